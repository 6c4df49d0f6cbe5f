import type { BlockMatrix } from "../sparse/block-matrix.ts";

/** The share of its nodes' strongest links that makes a link strong. It is low, as six modes need large aggregates. */
const STRONG = 0.1;

/** The aggregate of each block row. A row with no links, as a Dirichlet value leaves it, is in none and has `count`. */
export interface Aggregates {
  readonly groups: Int32Array;
  readonly count: number;
}

/** Groups nodes by the Frobenius norms of the blocks between their first rows, which belong to translations. */
export function aggregatesByNorm({ heap, height, values, pattern }: BlockMatrix, rowsPerNode: number): Aggregates {
  const { rows, starts, indices } = pattern;
  const area: number = height * height;
  const [norms, greatest] = [new Float64Array(indices.length), new Float64Array(rows)];
  for (let row = 0; row < rows; row += rowsPerNode) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (indices[k] === row || indices[k] % rowsPerNode !== 0) continue;
      let sum = 0;
      for (let e = k * area; e < (k + 1) * area; e++) sum += values[e] * values[e];
      norms[k] = Math.sqrt(sum);
      greatest[row] = Math.max(greatest[row], norms[k]);
    }
  }
  // As the kernel takes them: positive if strong for both nodes, and negative if only for the row.
  const strengths: Uint8Array = heap.uninitialized(Uint8Array, indices.length).fill(0);
  for (let row = 0; row < rows; row += rowsPerNode) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (norms[k] === 0) continue;
      const mutual: number = Math.min(1, norms[k] / Math.sqrt(greatest[row] * greatest[indices[k]]));
      const own: number = norms[k] / greatest[row];
      strengths[k] = 127 * (mutual >= STRONG ? mutual : own >= STRONG ? -own : 0);
    }
  }
  const [found, rooted] = [heap.i32(rows), heap.i32(rows)];
  const numbers = new Int32Array(heap.run("aggregateNodes", 1, rows, starts, indices, strengths, rooted, found));
  let count = 0;
  for (let row = 0; row < rows; row++) if (greatest[row] > 0) numbers[found[row]] ||= ++count;
  const groups = new Int32Array(rows).map((_, row) => (numbers[found[row - (row % rowsPerNode)]] || count + 1) - 1);
  heap.free(strengths, found, rooted);
  return { groups, count };
}
