import { chunkStart, getDouble, getInt, setDouble } from "./common";

/** Writes 1/√|diagonal|: 0 where there is none, and NaN for a row with an entry that is not finite. */
export function scaleByDiagonal(
  chunk: i32,
  chunks: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  scales: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, size);
  for (let row = chunkStart(chunk, chunks, size); row < last; row++) {
    let diagonal: f64 = 0;
    let finite = true;
    for (let k = getInt(starts, row), end = getInt(starts, row + 1); k < end; k++) {
      if (getInt(columns, k) === row) diagonal += getDouble(values, k);
      if (!(abs(getDouble(values, k)) <= f64.MAX_VALUE)) finite = false;
    }
    setDouble(scales, row, !finite ? f64.NaN : diagonal === 0 ? 0 : 1 / sqrt(abs(diagonal)));
  }
}

/** The largest magnitude in a row, once its columns are scaled. */
export function largestInRow(row: i32, starts: usize, columns: usize, values: usize, scales: usize): f64 {
  let largest: f64 = 0;
  for (let k = getInt(starts, row), end = getInt(starts, row + 1); k < end; k++) {
    const size = abs(getDouble(values, k)) * getDouble(scales, getInt(columns, k));
    if (size > largest) largest = size;
  }
  return largest;
}

export function largestInRows(
  chunk: i32,
  chunks: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  scales: usize,
  out: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, size);
  for (let row = chunkStart(chunk, chunks, size); row < last; row++) {
    setDouble(out, row, largestInRow(row, starts, columns, values, scales));
  }
}

export function scaleEntries(
  chunk: i32,
  chunks: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  rowScales: usize,
  columnScales: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, size);
  for (let row = chunkStart(chunk, chunks, size); row < last; row++) {
    const scale = getDouble(rowScales, row);
    for (let k = getInt(starts, row), end = getInt(starts, row + 1); k < end; k++) {
      setDouble(values, k, scale * getDouble(values, k) * getDouble(columnScales, getInt(columns, k)));
    }
  }
}
