import type { Mesh, NodalField } from "@dualpore/mesh";
import { quote } from "../errors.ts";
import { type DataArray, describe, fieldArray, pointsArray, regionArrays, TOPOLOGY } from "./arrays.ts";
import { BlockWriter } from "./blocks.ts";
import { geometryField, type OutputCells, planCells, withSharedPoints } from "./cells.ts";
import { vtkCellType } from "./node-order.ts";
import { attributes, openVtkFile } from "./xml.ts";

/**
 * With expat 2.6 or later, which may put off parsing a tag, VTK 9.1 and 9.2 overlook where the XML ends and feed the
 * parser one more block of 4 KiB. Blanks before the data make that block harmless, wherever it starts.
 */
const PADDING = " ".repeat(2 * 4096);

/** The cells of a file, with the layouts of the fields that they suit. */
interface Planned {
  readonly layouts: readonly unknown[];
  readonly geometry: NodalField;
  readonly cells: OutputCells;
  readonly topology: readonly DataArray[];
}

/** The steps of a run all have the same cells, which are half of the work of a file. */
const lastPlanned = new WeakMap<Mesh, Planned>();

function planFor(mesh: Mesh, atPoints: readonly NodalField[], sharePoints: boolean): Planned {
  const layouts = [sharePoints, ...atPoints.flatMap(({ orders, cellNodes }) => [orders, cellNodes])];
  const last = lastPlanned.get(mesh);
  if (last?.layouts.length === layouts.length && layouts.every((each, i) => each === last.layouts[i])) return last;
  const geometry = geometryField(mesh);
  const apart = planCells(mesh, [geometry, ...atPoints]);
  if (apart.pointCount >= 2 ** 31) throw new RangeError("a VTU file holds up to 2^31 points; write the mesh in pieces");
  const cells = sharePoints ? withSharedPoints(apart, atPoints) : apart;
  const topology = TOPOLOGY.map((array) => ({ ...array, blocks: compress(array, cells) }));
  lastPlanned.set(mesh, { layouts, geometry, cells, topology });
  return { layouts, geometry, cells, topology };
}

/**
 * Writes a mesh and its fields as a compressed binary VTU file, in chunks to be stored one after another.
 * Each cell has its own points and the highest order among the fields and its geometry, so nothing is smoothed or lost.
 * Fields of order 0 and the mesh's regions become cell data. With `sharePoints`, cells share their points where all
 * other fields are continuous in the same nodes.
 * @throws {RangeError} before the first chunk, if a field is of another mesh or holds a number that is not finite.
 */
export function* writeVtu(
  mesh: Mesh,
  fields: Record<string, NodalField>,
  { sharePoints = false }: { sharePoints?: boolean } = {},
): Iterable<Uint8Array> {
  for (const [name, field] of Object.entries(fields)) {
    if (field.orders.length !== mesh.cellCount) throw new RangeError(`the field ${quote(name)} is of another mesh`);
  }
  const data = Object.entries(fields).map(([name, field]) => fieldArray(name, field));
  const atPoints = Object.values(fields).filter((_, i) => data[i].section === "PointData");
  const { geometry, cells, topology } = planFor(mesh, atPoints, sharePoints);
  const arrays = [
    ...data,
    // A piece with no cells cannot tell cell data from point data, so it has each array where VTK may look for it.
    ...(mesh.cellCount === 0 ? data.map((array): DataArray => ({ ...array, section: "CellData" })) : []),
    ...regionArrays(mesh).filter(({ name }) => !Object.hasOwn(fields, name)),
    pointsArray(geometry),
    ...topology,
  ];
  // Only the node order of Lagrange hexahedra needs version 2.2, and readers such as meshio refuse that version.
  const version = cells.kinds.some((kind) => kind.vtkType === vtkCellType("hexahedron", 2)) ? "2.2" : "1.0";
  yield* gridChunks(arrays, cells, { points: cells.pointCount, cells: cells.kindOfCell.length, version });
}

function compress<Cells>(array: DataArray<Cells>, cells: Cells): Uint8Array[] {
  const out = new BlockWriter(array.type);
  array.write(out, cells);
  return out.finish();
}

interface Grid {
  readonly points: number;
  readonly cells: number;
  readonly version: string;
}

/** A VTU file of some arrays. */
export function* gridChunks<Cells>(
  arrays: readonly DataArray<Cells>[],
  cells: Cells,
  grid: Grid,
): Iterable<Uint8Array> {
  // The XML in front gives each array's offset, so all must be compressed before any is written.
  const stored = arrays.map((array) => array.blocks?.map((block) => new Uint8Array(block)) ?? compress(array, cells));
  const encoder = new TextEncoder();
  yield encoder.encode(header(grid, arrays, stored));
  yield* stored.flat();
  yield encoder.encode("\n  </AppendedData>\n</VTKFile>\n");
}

function header(
  { points, cells, version }: Grid,
  arrays: readonly Omit<DataArray, "write">[],
  stored: readonly Uint8Array[][],
): string {
  let offset = 0;
  const tags = arrays.map((array, i) => {
    const tag = `        <DataArray${attributes({ ...describe(array), format: "appended", offset })}/>`;
    for (const chunk of stored[i]) offset += chunk.length;
    return tag;
  });
  return [
    openVtkFile("UnstructuredGrid", version, { header_type: "UInt64", compressor: "vtkZLibDataCompressor" }),
    "  <UnstructuredGrid>",
    `    <Piece${attributes({ NumberOfPoints: points, NumberOfCells: cells })}>`,
    ...["PointData", "CellData", "Points", "Cells"].flatMap((section) => [
      `      <${section}>`,
      ...tags.filter((_, i) => arrays[i].section === section),
      `      </${section}>`,
    ]),
    "    </Piece>",
    "  </UnstructuredGrid>",
    '  <AppendedData encoding="raw">',
    `${PADDING}_`,
  ].join("\n");
}
