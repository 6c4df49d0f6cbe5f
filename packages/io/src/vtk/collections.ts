import type { NodalField } from "@dualpore/mesh";
import { describe, fieldArray } from "./arrays.ts";
import { attributes, openVtkFile } from "./xml.ts";

/** One time of a series, and its VTU or PVTU file relative to the PVD file. */
export interface TimeStep {
  readonly time: number;
  readonly file: string;
}

/** Writes the PVD file that lets ParaView play a series of results. */
export function writePvd(steps: readonly TimeStep[]): string {
  return [
    openVtkFile("Collection", "1.0"),
    "  <Collection>",
    ...steps.map(({ time, file }) => `    <DataSet${attributes({ timestep: time, part: 0, file })}/>`),
    "  </Collection>",
    "</VTKFile>\n",
  ].join("\n");
}

/**
 * Writes the PVTU file that joins VTU pieces, named relative to it, into one result.
 * `fields` are those given to `writeVtu` for any one piece that has cells; only their names and kinds are used.
 */
export function writePvtu(pieceFiles: readonly string[], fields: Record<string, NodalField>): string {
  const arrays = Object.entries(fields).map(([name, field]) => fieldArray(name, field));
  return [
    openVtkFile("PUnstructuredGrid", "1.0"),
    '  <PUnstructuredGrid GhostLevel="0">',
    ...["PointData", "CellData"].flatMap((section) => [
      `    <P${section}>`,
      ...arrays
        .filter((array) => array.section === section)
        .map((array) => `      <PDataArray${attributes(describe(array))}/>`),
      `    </P${section}>`,
    ]),
    '    <PPoints><PDataArray type="Float64" Name="Points" NumberOfComponents="3"/></PPoints>',
    ...pieceFiles.map((file) => `    <Piece${attributes({ Source: file })}/>`),
    "  </PUnstructuredGrid>",
    "</VTKFile>\n",
  ].join("\n");
}
