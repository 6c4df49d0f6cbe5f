import { boundingBox, type Mesh } from "@dualpore/mesh";
import { type MeshMapOptions, PlotError, type ReportBlock, type Table } from "@dualpore/plot";

export const MOST_ROWS = 500;

/** A figure that cannot be drawn, such as a cut that misses the mesh, must not cost the run its results. */
export function figure(draw: () => string): ReportBlock {
  try {
    return { type: "figure", svg: draw() };
  } catch (error) {
    if (error instanceof PlotError) return { type: "warning", text: `A figure is left out: ${error.message}` };
    throw error;
  }
}

export function tableBlock({ columns, rows }: Table, caption?: string): ReportBlock[] {
  if (rows.length === 0) return [];
  const table: ReportBlock = { type: "table", columns, rows: rows.slice(0, MOST_ROWS), caption };
  return rows.length > MOST_ROWS ? [table, { type: "paragraph", text: "summary.json has the other rows." }] : [table];
}

/** A long, low section takes the page's whole width. */
export function mapSize(mesh: Mesh): MeshMapOptions {
  const { min, max } = boundingBox(mesh);
  return mesh.dim === 2 && max[0] - min[0] >= 2.5 * (max[1] - min[1]) ? { width: 860 } : {};
}

/** What takes the place of maps when ranks share the mesh. */
export function unseenWhole({ part }: Mesh): ReportBlock | undefined {
  if (!part || part.ranks.size === 1) return undefined;
  return {
    type: "paragraph",
    text: "No rank of this run held the whole fields. ParaView shows them from the VTK files.",
  };
}
