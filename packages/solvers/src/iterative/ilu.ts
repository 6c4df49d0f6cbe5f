import type { LinearOperator } from "../sparse/block-matrix.ts";
import { type ScalarMatrix, transposePattern } from "../sparse/pattern.ts";

/** Beside its diagonal entry, the least pivot that is trusted. */
const LEAST_PIVOT = 1e-8;

/** ILU(0): Gaussian elimination that drops all fill. The matrix must have no zero on its diagonal and no repeated entry. */
export function incompleteLu(matrix: ScalarMatrix): LinearOperator {
  // Transposing twice sorts each row.
  const once = transposePattern(matrix.pattern);
  const { rows: size, starts, indices, sources } = transposePattern(once);
  const values = new Float64Array(sources.length);
  for (let k = 0; k < values.length; k++) values[k] = matrix.values[once.sources[sources[k]]];
  const pivots = new Int32Array(size);
  const entryOf = new Int32Array(size).fill(-1);
  for (let row = 0; row < size; row++) {
    const [first, end] = [starts[row], starts[row + 1]];
    for (let k = first; k < end; k++) entryOf[indices[k]] = k;
    const pivot: number = entryOf[row];
    const diagonal: number = values[pivot];
    for (let k = first; k < pivot; k++) {
      const above: number = indices[k];
      values[k] /= values[pivots[above]];
      for (let m = pivots[above] + 1; m < starts[above + 1]; m++) {
        const entry: number = entryOf[indices[m]];
        if (entry >= first) values[entry] -= values[k] * values[m];
      }
    }
    if (Math.abs(values[pivot]) < LEAST_PIVOT * Math.abs(diagonal)) values[pivot] = diagonal;
    pivots[row] = pivot;
  }
  return {
    apply(b: Float64Array, x: Float64Array): void {
      for (let row = 0; row < size; row++) {
        let sum: number = b[row];
        for (let k = starts[row]; k < pivots[row]; k++) sum -= values[k] * x[indices[k]];
        x[row] = sum;
      }
      for (let row = size - 1; row >= 0; row--) {
        let sum: number = x[row];
        for (let k = pivots[row] + 1; k < starts[row + 1]; k++) sum -= values[k] * x[indices[k]];
        x[row] = sum / values[pivots[row]];
      }
    },
  };
}
