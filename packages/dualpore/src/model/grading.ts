import type { Mesh } from "@dualpore/mesh";

/** A cell is cut along with one at its corner that is smaller by this factor. */
const STEEPEST = 3;

/**
 * Marks also the far larger cells that touch a marked one. Otherwise all that such a cell takes from a boundary would pass
 * through a tiny facet, and the flux beside that would swing in and out.
 */
export function graded(
  { cellCount, cellNodes, cellOffsets, cellSizes, coordinates, dim }: Mesh,
  marked: Uint8Array,
): Uint8Array {
  const smallest = new Float64Array(coordinates.length / dim).fill(Infinity);
  const nodesOf = (cell: number): Int32Array => cellNodes.subarray(cellOffsets[cell], cellOffsets[cell + 1]);
  const fromSmallest = Int32Array.from({ length: cellCount }, (_, cell) => cell).sort(
    (a, b) => cellSizes[a] - cellSizes[b],
  );
  const all = marked.slice();
  for (const cell of fromSmallest) {
    const [nodes, size] = [nodesOf(cell), cellSizes[cell]];
    if (nodes.some((node) => size > STEEPEST * smallest[node])) all[cell] = 1;
    for (const node of all[cell] ? nodes : []) smallest[node] = Math.min(smallest[node], size);
  }
  return all;
}
