import { type DrawnLine, pointsOf } from "../drawing.ts";
import type { DataArray } from "./arrays.ts";
import { gridChunks } from "./vtu.ts";

/** Of two points. Not every reader knows VTK's longer lines. */
const SEGMENT = 3;
const POLYGON = 7;

function listed(
  section: DataArray["section"],
  name: string,
  type: DataArray["type"],
  values: readonly number[],
): DataArray<undefined> {
  return {
    section,
    name,
    type,
    components: section === "Points" ? 3 : 1,
    write(out) {
      for (const value of values) out.push(value);
    },
  };
}

/**
 * Writes lines as a VTU file of segments, or of polygons where they are filled. Each has the `id` of its line, which is that in `writeGeoJson`, and those of
 * its properties that are numbers in every line.
 */
export function writeVtuLines(given: readonly DrawnLine[]): Iterable<Uint8Array> {
  const lines = given.flatMap((line, id) => [
    { ...line, id },
    ...(line.holes ?? []).map((points) => ({ ...line, points, along: undefined, id })),
  ]);
  const points = lines.map((line) => pointsOf(line, 3));
  let count = 0;
  const cells = points.flatMap((own, id) => {
    const nodes = own.slice(1).map((_, k) => count + k);
    count += own.length;
    return lines[id].filled ? [{ id, nodes }] : nodes.map((node) => ({ id, nodes: [node, node + 1] }));
  });
  const ids = cells.map(({ id }) => id);
  const ends: number[] = [];
  for (const { nodes } of cells) ends.push((ends.at(-1) ?? 0) + nodes.length);
  const common = (of: (line: DrawnLine) => object | undefined): string[] =>
    Object.keys((lines[0] && of(lines[0])) ?? {}).filter((name) =>
      lines.every((line) => Object.entries(of(line) ?? {}).some(([key, value]) => key === name && isNumeric(value))),
    );
  const along = (name: string): number[] =>
    lines.flatMap((line, id) => points[id].map((_, i) => Number(line.along?.[name][i % line.points.length])));
  const arrays = [
    ...common((line) => line.along).map((name) => listed("PointData", name, "Float64", along(name))),
    listed(
      "CellData",
      "id",
      "Int32",
      ids.map((at) => lines[at].id),
    ),
    ...common((line) => line.properties).map((name) =>
      listed(
        "CellData",
        name,
        "Float64",
        ids.map((id) => Number(lines[id].properties[name])),
      ),
    ),
    listed("Points", "Points", "Float64", points.flat(2)),
    listed(
      "Cells",
      "connectivity",
      "Int32",
      cells.flatMap(({ nodes }) => nodes),
    ),
    listed("Cells", "offsets", "Int32", ends),
    listed(
      "Cells",
      "types",
      "UInt8",
      ids.map((id) => (lines[id].filled ? POLYGON : SEGMENT)),
    ),
  ];
  return gridChunks(arrays, undefined, { points: count, cells: ids.length, version: "1.0" });
}

function isNumeric(value: unknown): boolean {
  return typeof value === "number" || Array.isArray(value);
}
