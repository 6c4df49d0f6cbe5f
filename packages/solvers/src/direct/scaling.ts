import { SolverError } from "../errors.ts";
import type { CsrMatrix } from "./csr.ts";

/** Factors for the rows and columns of a matrix that bring its entries to about 1 or less. */
export interface Scaling {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
}

/** Beside diagonals of 1, an entry this large suggests that one of the two is negligible. */
const HUGE = 1e3;
/** How far from 1 a row's largest entry may stay. */
const SLACK = 16;
const MOST_SWEEPS = 30;

/** 1/√|diagonal|, or 0 where there is none. */
function diagonalScales({ size, rowStarts, columns, values }: CsrMatrix): Float64Array {
  const scales = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    let diagonal = 0;
    let poison = 0;
    for (let k = rowStarts[row], end = rowStarts[row + 1]; k < end; k++) {
      if (columns[k] === row) diagonal += values[k];
      poison += 0 * values[k];
    }
    if (poison !== 0) throw new SolverError("singular", `row ${row} of the matrix has an entry that is not finite`);
    if (diagonal !== 0) scales[row] = 1 / Math.sqrt(Math.abs(diagonal));
  }
  return scales;
}

function largestInRow({ rowStarts, columns, values }: CsrMatrix, row: number, scales: Float64Array): number {
  let largest = 0;
  for (let k = rowStarts[row], end = rowStarts[row + 1]; k < end; k++) {
    const size = Math.abs(values[k]) * scales[columns[k]];
    if (size > largest) largest = size;
  }
  return largest;
}

/** Forgets the scale of each row in which huge entries outnumber the others: its diagonal is round-off, or as good. */
function dropNegligible({ size, rowStarts, columns, values }: CsrMatrix, scales: Float64Array): void {
  const negligible: number[] = [];
  for (let row = 0; row < size; row++) {
    let majority = 0;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      const entry = Math.abs(values[k]) * scales[row] * scales[columns[k]];
      if (entry > 0) majority += entry > HUGE ? 1 : -1;
    }
    if (majority > 0) negligible.push(row);
  }
  for (const row of negligible) scales[row] = 0;
}

/** Gives the rows without a scale one from their neighbours, in waves outwards from those that have one. */
function spreadScales(matrix: CsrMatrix, scales: Float64Array): void {
  const { size, rowStarts, columns } = matrix;
  const spread = (first: Iterable<number>): void => {
    for (let wave = [...first]; wave.length > 0; ) {
      const largest = wave.map((row: number): number => largestInRow(matrix, row, scales));
      const reached = wave.filter((_: number, i: number): boolean => largest[i] > 0);
      for (let i = 0; i < wave.length; i++) if (largest[i] > 0) scales[wave[i]] = 1 / largest[i];
      wave = [...unscaledNeighbours(reached)];
    }
  };
  const unscaledNeighbours = (rows: number[]): Set<number> => {
    const found = new Set<number>();
    for (const row of rows) {
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) if (scales[columns[k]] === 0) found.add(columns[k]);
    }
    return found;
  };
  const missing: number[] = [];
  for (let row = 0; row < size; row++) if (scales[row] === 0) missing.push(row);
  spread(missing);
  for (const row of missing) {
    if (scales[row] !== 0) continue;
    // A piece with no diagonal at all has nothing to take its unit from.
    scales[row] = 1;
    spread(unscaledNeighbours([row]));
  }
}

/** Writes each row's largest scaled entry, and says whether all are near 1. Rows without a scale do not count. */
function measureRows(matrix: CsrMatrix, scales: Float64Array, largest: Float64Array): boolean {
  let balanced = true;
  for (let row = 0; row < matrix.size; row++) {
    largest[row] = scales[row] * largestInRow(matrix, row, scales) || 1;
    if (largest[row] > SLACK || largest[row] < 1 / SLACK) balanced = false;
  }
  return balanced;
}

/** Starts from the diagonal, and uses only scaled entries after that, so the result does not depend on units. */
export function scaleSymmetric(matrix: CsrMatrix): Scaling {
  const scales = diagonalScales(matrix);
  const largest = new Float64Array(matrix.size);
  const balanced = measureRows(matrix, scales, largest);
  if (!balanced) dropNegligible(matrix, scales);
  if (balanced && !scales.includes(0)) return { rows: scales, columns: scales };
  spreadScales(matrix, scales);
  // Ruiz's iteration.
  for (let sweep = 0; sweep < MOST_SWEEPS && !measureRows(matrix, scales, largest); sweep++) {
    for (let row = 0; row < matrix.size; row++) scales[row] /= Math.sqrt(largest[row]);
  }
  return { rows: scales, columns: scales };
}

/** Scales the rows, then the columns, to a largest entry of 1. `volume` is the logarithm of all factors' product. */
function scaleRowsThenColumns(matrix: CsrMatrix, start: Float64Array): Scaling & { volume: number } {
  const { size, rowStarts, columns: indices, values } = matrix;
  const rows = new Float64Array(size);
  const columns = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    rows[row] = 1 / (largestInRow(matrix, row, start) || 1);
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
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
 * Either the equations alone have units of their own, or the unknowns have too. Of the scalings for these two cases,
 * this takes the one that leaves the larger determinant.
 */
export function scaleGeneral(matrix: CsrMatrix): Scaling {
  const byDiagonal = scaleRowsThenColumns(matrix, scaleSymmetric(matrix).columns);
  const byRows = scaleRowsThenColumns(matrix, new Float64Array(matrix.size).fill(1));
  return byRows.volume > byDiagonal.volume ? byRows : byDiagonal;
}

export function writeScaled(
  { size, rowStarts, columns, values }: CsrMatrix,
  scaling: Scaling,
  out: Float64Array,
): void {
  const columnScales = scaling.columns;
  for (let row = 0; row < size; row++) {
    const scale = scaling.rows[row];
    for (let k = rowStarts[row], end = rowStarts[row + 1]; k < end; k++) {
      out[k] = scale * values[k] * columnScales[columns[k]];
    }
  }
}
