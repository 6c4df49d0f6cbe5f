import { chunkStart, getDouble, getInt, setDouble, setInt } from "../common";

/** A link that is no more than this share of both its nodes' diagonals is round-off, as those across right angles are. */
const ROUND_OFF: f64 = 1e-14;

/**
 * Finds the links below the diagonal of a scalar matrix with sorted rows. Without `outIndices` it counts them, and the
 * diagonal, into `outStarts`. With them it writes the triangle, whose rows add up to zero, and the matrix's row sums.
 */
export function splitLinks(
  chunk: i32,
  chunks: i32,
  rows: i32,
  starts: usize,
  indices: usize,
  values: usize,
  diagonals: usize,
  outStarts: usize,
  outIndices: usize,
  outValues: usize,
  sums: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const first = getInt(starts, row);
    const end = getInt(starts, row + 1);
    const diagonal = getDouble(diagonals, row);
    let next = outIndices ? getInt(outStarts, row) : 0;
    for (let k = first; k < end && getInt(indices, k) < row; k++) {
      const link = getDouble(values, k);
      const other = getInt(indices, k);
      if (abs(link) <= ROUND_OFF * min(diagonal, getDouble(diagonals, other))) continue;
      if (outIndices) {
        setInt(outIndices, next, other);
        setDouble(outValues, next, link);
      }
      next++;
    }
    if (!outIndices) {
      setInt(outStarts, row, next + 1);
      continue;
    }
    let sum: f64 = 0;
    for (let k = first; k < end; k++) sum += getDouble(values, k);
    setInt(outIndices, next, row);
    setDouble(outValues, next, diagonal - sum);
    setDouble(sums, row, sum);
  }
}
