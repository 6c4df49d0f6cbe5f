import type { MeasuredCells } from "./cells.ts";
import { EmbeddingTable } from "./embeddings.ts";
import { FacetTable } from "./facet-table.ts";
import { inspectCells } from "./inspect.ts";
import { InterfaceSearch } from "./interfaces/search.ts";
import { checkNeighbours } from "./neighbours.ts";
import { type BareMesh, listFacets } from "./topology.ts";

/**
 * Checks the cells and finds their neighbours, by vertices and then by geometry.
 * `walls`, if given, is the whole boundary: for each cell, a bit for each facet. `conforming` cells meet by vertices alone.
 */
export function connectCells(
  cells: MeasuredCells,
  walls?: Uint8Array,
  conforming = false,
): { mesh: BareMesh; table: FacetTable; warnings: string[] } {
  const orientations = inspectCells(cells);
  const table = new FacetTable(cells, walls);
  const embeddings = new EmbeddingTable();
  // A fold also makes boundary facets overlap, and is the better thing to report.
  let search: Pick<InterfaceSearch, "joints" | "warnings"> = { joints: [], warnings: [] };
  try {
    if (!conforming) search = new InterfaceSearch(cells, table, embeddings, walls !== undefined);
  } catch (error) {
    checkNeighbours(cells, listFacets(cells, table, embeddings, []), orientations);
    throw error;
  }
  const mesh = listFacets(cells, table, embeddings, search.joints);
  checkNeighbours(cells, mesh, orientations);
  return { mesh, table, warnings: search.warnings };
}
