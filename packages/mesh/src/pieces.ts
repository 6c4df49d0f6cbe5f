import { DisjointSets } from "./disjoint-sets.ts";
import { joinPieces } from "./partition/join-pieces.ts";
import type { Mesh } from "./types.ts";

/** The parts of a mesh that facets hold together, numbered in the order of their lowest cells. */
export function connectedPieces({ cellCount, interior, part }: Mesh): { count: number; pieceOfCell: Int32Array } {
  const sets = new DisjointSets(cellCount);
  for (let facet = 0; facet < interior.count; facet++)
    sets.join(interior.plus.cells[facet], interior.minus.cells[facet]);
  const { count, setOf: pieceOfCell } = sets.numbered();
  return { count: part ? joinPieces(part, count, pieceOfCell) : count, pieceOfCell };
}
