import { type Line, sampleLine, type Table, writePvtu, writeVtu } from "@dualpore/io";
import { cellField, fromAllRanks, type Mesh, type NodalField, ownsCell, withoutGhosts } from "@dualpore/mesh";
import type { OutputFile } from "../output/files.ts";

type Fields = Readonly<Record<string, NodalField>>;
type Row = Table["rows"][number];

/** `STEM.vtu`; or for a part of a mesh, this rank's `STEM-rankN.vtu`, and on the first rank `STEM.pvtu`. */
export function* gridFiles(stem: string, mesh: Mesh, fields: Fields): Iterable<OutputFile> {
  if (!mesh.part) {
    yield { name: `${stem}.vtu`, chunks: writeVtu(mesh, fields) };
    return;
  }
  const { rank, size } = mesh.part.ranks;
  const names = Array.from({ length: size }, (_, each) => `${stem}-rank${each}.vtu`);
  const own = withoutGhosts(mesh, fields);
  if (rank === 0) yield { name: `${stem}.pvtu`, chunks: [new TextEncoder().encode(writePvtu(names, own.fields))] };
  yield { name: names[rank], chunks: writeVtu(own.mesh, own.fields) };
}

/** `sampleLine` on the whole mesh: each point's row comes from the rank that owns its cell. Collective. */
export function sampleWholeLine(mesh: Mesh, fields: Fields, line: Line): Table {
  if (!mesh.part) return sampleLine(fields, line);
  const marks = new Float64Array(mesh.cellCount).map((_, cell) => Number(ownsCell(mesh, cell)));
  const { columns, rows } = sampleLine({ ...fields, owned: cellField(mesh, marks) }, line);
  const own = rows.flatMap((row, at): [number, Row][] => (row.at(-1) === 1 ? [[at, row]] : []));
  const claimed = new Map(fromAllRanks(mesh, own).flat());
  return {
    columns: columns.slice(0, -1),
    rows: rows.map((row, at) => (claimed.get(at) ?? row).slice(0, -1)),
  };
}
