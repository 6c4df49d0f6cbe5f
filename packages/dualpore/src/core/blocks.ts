import type { DrawnLine, Table } from "@dualpore/io";
import { boundingBox, type Mesh } from "@dualpore/mesh";
import type * as Plot from "@dualpore/plot";

/** A function stands for a figure. It is handed the plotting code, which a run without output never loads. */
export type Block = Plot.ReportBlock | ((plot: typeof Plot) => string);

/** The lines of a GeoJSON file and of its twin for VTK. */
export type Drawing = (plot: typeof Plot) => DrawnLine[];

/** A part of the report. One without blocks is left out. */
export interface Section {
  /** Lower places come first. */
  readonly place: number;
  readonly heading: string;
  readonly blocks: readonly Block[];
  /** Its figures for the top of the report. */
  readonly answers?: readonly Plot.KeyFigure[];
  /** The drawings that go with it, by the stem of their files' names. */
  readonly drawings?: ReadonlyMap<string, Drawing>;
  /** The GeoTIFFs that go with it, by name. */
  readonly maps?: ReadonlyMap<string, () => Uint8Array>;
  /** The CSV files that go with it, by name. */
  readonly files?: ReadonlyMap<string, Table>;
}

export const MOST_ROWS = 500;

export function paragraph(text: string): Block {
  return { type: "paragraph", text };
}

export function tableBlock({ columns, rows }: Plot.Table, caption?: string): Block[] {
  if (rows.length === 0) return [];
  const table: Block = { type: "table", columns, rows: rows.slice(0, MOST_ROWS), caption };
  return rows.length > MOST_ROWS ? [table, paragraph("summary.json has the other rows.")] : [table];
}

/** A long, low section takes the page's whole width. */
export function mapSize(mesh: Mesh): Plot.MeshMapOptions {
  const { min, max } = boundingBox(mesh);
  return mesh.dim === 2 && max[0] - min[0] >= 2.5 * (max[1] - min[1]) ? { width: 860 } : {};
}

/** What takes the place of maps when ranks share the mesh. */
export function noteInPlaceOfMaps({ part }: Mesh): Block[] | undefined {
  if (!part || part.ranks.size === 1) return undefined;
  return [paragraph("No rank of this run held the whole fields. ParaView shows them from the VTK files.")];
}
