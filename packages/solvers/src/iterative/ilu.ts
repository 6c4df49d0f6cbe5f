import type { LinearOperator } from "../sparse/block-matrix.ts";
import { type CsrMatrix, transposePattern } from "../sparse/csr.ts";

/** Beside its diagonal entry, the least pivot that is trusted. */
const LEAST_PIVOT = 1e-8;

/** A copy whose rows have ascending columns. */
function sorted(matrix: CsrMatrix): CsrMatrix {
  const once = transposePattern(matrix);
  const { sources, ...pattern } = transposePattern(once);
  const values = new Float64Array(sources.length);
  for (let k = 0; k < values.length; k++) values[k] = matrix.values[once.sources[sources[k]]];
  return { ...pattern, values };
}

/** ILU(0): Gaussian elimination that drops all fill. The matrix must have no zero on its diagonal and no repeated entry. */
export function incompleteLu(matrix: CsrMatrix): LinearOperator {
  const { size, rowStarts, columns, values } = sorted(matrix);
  const pivots = new Int32Array(size);
  const entryOf = new Int32Array(size).fill(-1);
  for (let row = 0; row < size; row++) {
    const [first, end] = [rowStarts[row], rowStarts[row + 1]];
    for (let k = first; k < end; k++) entryOf[columns[k]] = k;
    const pivot: number = entryOf[row];
    const diagonal: number = values[pivot];
    for (let k = first; k < pivot; k++) {
      const above: number = columns[k];
      values[k] /= values[pivots[above]];
      for (let m = pivots[above] + 1; m < rowStarts[above + 1]; m++) {
        const entry: number = entryOf[columns[m]];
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
        for (let k = rowStarts[row]; k < pivots[row]; k++) sum -= values[k] * x[columns[k]];
        x[row] = sum;
      }
      for (let row = size - 1; row >= 0; row--) {
        let sum: number = x[row];
        for (let k = pivots[row] + 1; k < rowStarts[row + 1]; k++) sum -= values[k] * x[columns[k]];
        x[row] = sum / values[pivots[row]];
      }
    },
  };
}
