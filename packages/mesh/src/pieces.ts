import { DisjointSets } from "./disjoint-sets.ts";
import type { Mesh } from "./types.ts";

/** The parts of a mesh that facets hold together, numbered in the order of their lowest cells. */
export function connectedPieces({ cellCount, interior }: Mesh): { count: number; pieceOfCell: Int32Array } {
  const sets = new DisjointSets(cellCount);
  for (let facet = 0; facet < interior.count; facet++)
    sets.join(interior.plus.cells[facet], interior.minus.cells[facet]);
  const pieceOfCell = new Int32Array(cellCount);
  let count = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    const lowest = sets.lowest(cell);
    pieceOfCell[cell] = lowest === cell ? count++ : pieceOfCell[lowest];
  }
  return { count, pieceOfCell };
}
