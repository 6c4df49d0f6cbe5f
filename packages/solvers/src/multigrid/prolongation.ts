import { type BlockMatrix, blockMatrix } from "../sparse/block-matrix.ts";
import type { Aggregates } from "./aggregation.ts";

/** Jacobi's damping, 4/3 over the spectral radius of a diagonally dominant matrix. */
const DAMPING = 2 / 3;

/** Inverts a small matrix in place by Gauss–Jordan. Returns false if it is not safely positive definite. */
function invert(block: Float64Array, size: number, least: Float64Array): boolean {
  for (let k = 0; k < size; k++) {
    const pivot = block[k * size + k];
    if (!(pivot > least[k])) return false;
    block[k * size + k] = 1;
    for (let j = 0; j < size; j++) block[j * size + k] /= pivot;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = block[k * size + i];
      block[k * size + i] = 0;
      for (let j = 0; j < size; j++) block[j * size + i] -= factor * block[j * size + k];
    }
  }
  return true;
}

/**
 * Smoothed aggregation: one Jacobi step on the aggregates' indicators. Weak links are moved to the diagonal, which
 * keeps constants exact and the result sparse.
 */
export function smoothedProlongation(
  matrix: BlockMatrix,
  strengths: Float32Array,
  aggregates: Aggregates,
): BlockMatrix {
  const { height: size, values: entries, workspace } = matrix;
  const { rows, starts: rowStarts, indices: neighbours } = matrix.pattern;
  const area = size * size;
  const starts = new Int32Array(rows + 1);
  const indices = new Int32Array(neighbours.length + rows);
  const values = new Float64Array(indices.length * area);
  const inverse = new Float64Array(area);
  const least = new Float64Array(size);
  let used = 0;
  for (let row = 0; row < rows; row++) {
    const first = used;
    let links = 0;
    inverse.fill(0);
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      if (strengths[k] > 0) links++;
      else for (let e = 0; e < area; e++) inverse[e] += entries[k * area + e];
      if (neighbours[k] === row) for (let i = 0; i < size; i++) least[i] = 1e-12 * entries[k * area + i * size + i];
    }
    const smoothed = links > 0 && invert(inverse, size, least);
    indices[used++] = aggregates.ofNode[row];
    for (let i = 0; i < size; i++) values[first * area + i * size + i] = smoothed ? 1 - DAMPING : 1;
    for (let k = rowStarts[row]; smoothed && k < rowStarts[row + 1]; k++) {
      if (strengths[k] === 0) continue;
      const column = aggregates.ofNode[neighbours[k]];
      let at = first;
      while (at < used && indices[at] !== column) at++;
      if (at === used) indices[used++] = column;
      for (let j = 0; j < size; j++) {
        for (let m = 0; m < size; m++) {
          const entry = DAMPING * entries[k * area + j * size + m];
          for (let i = 0; i < size; i++) values[at * area + j * size + i] -= inverse[m * size + i] * entry;
        }
      }
    }
    starts[row + 1] = used;
  }
  const pattern = { rows, columns: aggregates.count, starts, indices: indices.subarray(0, used) };
  return blockMatrix(workspace, pattern, values.subarray(0, used * area), size);
}
