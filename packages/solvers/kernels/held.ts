import { chunkStart, getDouble, getInt, setDouble } from "./common";

/**
 * Clears the entries of a block matrix in the rows and columns that are held, but those on the diagonal, which it also
 * copies to `diagonal`. The offsets and strides place its blocks in the whole system.
 */
export function clearHeld(
  chunk: i32,
  chunks: i32,
  rows: i32,
  height: i32,
  width: i32,
  starts: usize,
  indices: usize,
  values: usize,
  rowOffset: i32,
  rowStride: i32,
  columnOffset: i32,
  columnStride: i32,
  isHeld: usize,
  diagonal: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let node = chunkStart(chunk, chunks, rows); node < last; node++) {
    const end = getInt(starts, node + 1);
    for (let i = 0; i < height; i++) {
      const row = rowOffset + node * rowStride + i;
      const own = getDouble(isHeld, row);
      for (let j = 0; j < width; j++) {
        for (let k = getInt(starts, node); k < end; k++) {
          const column = columnOffset + getInt(indices, k) * columnStride + j;
          const at = (k * width + j) * height + i;
          if (row === column) setDouble(diagonal, row, getDouble(values, at));
          else if (own + getDouble(isHeld, column) > 0) setDouble(values, at, 0);
        }
      }
    }
  }
}
