import { SolverError } from "../errors.ts";
import { type Heap, type KernelArgument, type KernelName, written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { ScalarMatrix } from "../sparse/pattern.ts";

/** Factors for the rows and columns of a matrix that bring its entries to about 1 or less. */
export interface Scaling {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
}

/** A matrix whose arrays are in a heap. */
export interface HeapMatrix extends ScalarMatrix {
  readonly heap: Heap;
}

/** Beside diagonals of 1, an entry this large suggests that one of the two is negligible. */
const HUGE = 1e3;
/** How far from 1 a row's largest entry may stay. */
const SLACK = 16;
const MOST_SWEEPS = 30;
/** How far a scale is handed on. Along a longer chain it would drift exponentially, and hide rows from the residual. */
const FARTHEST = 3;

function runOnRows(name: KernelName, { heap, pattern, values }: HeapMatrix, ...args: KernelArgument[]): void {
  heap.run(name, chunksFor(values.length), pattern.rows, pattern.starts, pattern.indices, values, ...args);
}

function largestInRows(matrix: HeapMatrix, columnScales: Float64Array): Float64Array {
  const largest = new Float64Array(matrix.pattern.rows);
  runOnRows("largestInRows", matrix, columnScales, written(largest));
  return largest;
}

/** Forgets the scale of each row in which huge entries outnumber the others: its diagonal is round-off, or as good. */
function dropNegligible({ pattern: { rows, starts, indices }, values }: ScalarMatrix, scales: Float64Array): void {
  const negligible: number[] = [];
  for (let row = 0; row < rows; row++) {
    let majority = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const entry = Math.abs(values[k]) * scales[row] * scales[indices[k]];
      if (entry > 0) majority += entry > HUGE ? 1 : -1;
    }
    if (majority > 0) negligible.push(row);
  }
  for (const row of negligible) scales[row] = 0;
}

/** Gives the rows without a scale one from their neighbours. Those too far from any diagonal keep the caller's unit. */
function fillMissing({ heap, pattern, values }: HeapMatrix, scales: Float64Array): void {
  const addresses = [pattern.starts.byteOffset, pattern.indices.byteOffset, values.byteOffset, scales.byteOffset];
  let missing: number[] = [];
  for (let row = 0; row < scales.length; row++) if (scales[row] === 0) missing.push(row);
  for (let step = 0; step < FARTHEST; step++) {
    const largest = missing.map((row) => heap.kernels.largestInRow(row, ...addresses));
    for (let i = 0; i < missing.length; i++) if (largest[i] > 0) scales[missing[i]] = 1 / largest[i];
    missing = missing.filter((row) => scales[row] === 0);
  }
  for (const row of missing) scales[row] = 1;
}

/** Each row's largest scaled entry, or undefined if all are near 1. Rows without a scale do not count. */
function imbalance(matrix: HeapMatrix, scales: Float64Array): Float64Array | undefined {
  const largest = largestInRows(matrix, scales);
  let balanced = true;
  for (let row = 0; row < largest.length; row++) {
    largest[row] = scales[row] * largest[row] || 1;
    if (largest[row] > SLACK || largest[row] < 1 / SLACK) balanced = false;
  }
  return balanced ? undefined : largest;
}

/** Ruiz's iteration. */
function balance(matrix: HeapMatrix, scales: Float64Array): void {
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const largest = imbalance(matrix, scales);
    if (!largest) return;
    for (let row = 0; row < scales.length; row++) scales[row] /= Math.sqrt(largest[row]);
  }
}

/** Starts from the diagonal, and uses only scaled entries after that, so the result does not depend on units. */
function symmetricScales(matrix: HeapMatrix): Float64Array {
  const scales = matrix.heap.f64(matrix.pattern.rows);
  try {
    runOnRows("scaleByDiagonal", matrix, scales);
    if (scales.includes(Number.NaN)) {
      const row = scales.findIndex(Number.isNaN);
      throw new SolverError("singular", `row ${row} of the matrix has an entry that is not finite`);
    }
    const unbalanced = imbalance(matrix, scales);
    if (unbalanced) dropNegligible(matrix, scales);
    if (unbalanced || scales.includes(0)) {
      fillMissing(matrix, scales);
      balance(matrix, scales);
    }
    return scales.slice();
  } finally {
    matrix.heap.free(scales);
  }
}

/** Scales the rows, then the columns, to a largest entry of 1. `volume` is the logarithm of all factors' product. */
function scaleRowsThenColumns(matrix: HeapMatrix, start: Float64Array): Scaling & { volume: number } {
  const { pattern, values } = matrix;
  const { rows: size, starts, indices } = pattern;
  const rows = largestInRows(matrix, start);
  const columns = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    rows[row] = 1 / (rows[row] || 1);
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const entry = rows[row] * Math.abs(values[k]);
      if (entry > columns[indices[k]]) columns[indices[k]] = entry;
    }
  }
  let volume = 0;
  for (let i = 0; i < size; i++) {
    columns[i] = 1 / (columns[i] || 1);
    volume += Math.log(rows[i] * columns[i]);
  }
  return { rows, columns, volume };
}

/**
 * In a nonsymmetric system either the equations alone have units of their own, or the unknowns have too. Of the
 * scalings for these two cases, this takes the one that leaves the larger determinant.
 */
function generalScaling(matrix: HeapMatrix, symmetric: Float64Array): Scaling {
  const byDiagonal = scaleRowsThenColumns(matrix, symmetric);
  const byRows = scaleRowsThenColumns(matrix, new Float64Array(matrix.pattern.rows).fill(1));
  return byRows.volume > byDiagonal.volume ? byRows : byDiagonal;
}

/** Scales a matrix in place. */
export function equilibrate(matrix: HeapMatrix, symmetric: boolean): Scaling {
  const scales = symmetricScales(matrix);
  const scaling = symmetric ? { rows: scales, columns: scales } : generalScaling(matrix, scales);
  runOnRows("scaleEntries", matrix, scaling.rows, scaling.columns);
  return scaling;
}
