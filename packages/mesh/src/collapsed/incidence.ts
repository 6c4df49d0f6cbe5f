import type { Cells } from "../cells.ts";

/** Makes a search for the cells that have all of some nodes. */
export function cellsWithNodes({
  dim,
  coordinates,
  cellOffsets,
  cellNodes,
}: Omit<Cells, "cellCount">): (nodes: readonly number[]) => number[] {
  const starts = new Int32Array(coordinates.length / dim + 1);
  for (const node of cellNodes) starts[node]++;
  for (let node = 1; node < starts.length; node++) starts[node] += starts[node - 1];
  const cells = new Int32Array(cellNodes.length);
  for (let cell = 0; cell + 1 < cellOffsets.length; cell++) {
    for (let at = cellOffsets[cell]; at < cellOffsets[cell + 1]; at++) cells[--starts[cellNodes[at]]] = cell;
  }
  const around = (node: number): Int32Array => cells.subarray(starts[node] ?? 0, starts[node + 1] ?? 0);
  return ([first, ...others]) =>
    [...new Set(around(first))].filter((cell) => others.every((node) => around(node).includes(cell)));
}
