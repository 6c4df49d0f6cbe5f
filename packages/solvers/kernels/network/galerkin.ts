// The lower triangle of R A P, row by row, with no product kept in between. Each lane has its own.

import { chunkStart, getInt, setInt, thread } from "../common";
import { sortRange } from "../pattern";
import { addToLanes, getLanes, setLanes } from "./lanes";

/** src/network/galerkin.ts writes this record. */
@unmanaged
class Triple {
  size: i32;
  fineRows: i32;
  coarseRows: i32;
  rStarts: usize;
  rIndices: usize;
  rValues: usize;
  aStarts: usize;
  aIndices: usize;
  aValues: usize;
  /** Where A's links, or their mirrors, are. */
  aEntries: usize;
  pStarts: usize;
  pIndices: usize;
  pValues: usize;
  /** For each thread, zeros for each fine row, each coarse one and one more: in `marks` a number, and in `sums` the lanes. */
  marks: usize;
  sums: usize;
  /** For each thread, as many numbers. */
  lists: usize;
}

/**
 * Lists the fine nodes in a row of R A, and after them the columns in that row of the result; returns how many the columns are.
 * With a `size` it also writes the row. No step branches on the data, as a wrong guess would cost more than the step.
 */
function visitRow(size: i32, t: Triple, row: i32, indices: usize, values: usize): i32 {
  const fine = t.fineRows;
  const own = usize(thread * (fine + t.coarseRows + 1));
  const marks = t.marks + (own << 2);
  const list = t.lists + (own << 2);
  const sums = t.sums + own * usize(8 * size);
  const rValues = t.rValues;
  const aIndices = t.aIndices;
  const aEntries = t.aEntries;
  const aValues = t.aValues;
  const pStarts = t.pStarts;
  const pIndices = t.pIndices;
  const pValues = t.pValues;
  const zero = f64x2.splat(0);
  const mark = size > 0 ? -1 - row : 1 + row;
  let length = 0;
  for (let r = getInt(t.rStarts, row); r < getInt(t.rStarts, row + 1); r++) {
    const node = getInt(t.rIndices, r);
    const left = size > 0 ? inline.always(getLanes(size, rValues, r)) : zero;
    const end = getInt(t.aStarts, node + 1);
    for (let a = getInt(t.aStarts, node); a < end; a++) {
      const middle = getInt(aIndices, a);
      setInt(list, length, middle);
      length += i32(getInt(marks, middle) !== mark);
      setInt(marks, middle, mark);
      if (size > 0) inline.always(addToLanes(size, sums, middle, left, getLanes(size, aValues, getInt(aEntries, a))));
    }
  }
  const width = length;
  // All columns above the diagonal go to the place after it.
  const beyond = fine + row + 1;
  setInt(marks, beyond, mark);
  for (let w = 0; w < width; w++) {
    const middle = getInt(list, w);
    const left = size > 0 ? inline.always(getLanes(size, sums, middle)) : zero;
    if (size > 0) inline.always(setLanes(size, sums, middle, zero));
    const last = getInt(pStarts, middle + 1);
    for (let p = getInt(pStarts, middle); p < last; p++) {
      const past = fine + getInt(pIndices, p) - beyond;
      const place = beyond + (past & (past >> 31));
      setInt(list, length, place);
      length += i32(getInt(marks, place) !== mark);
      setInt(marks, place, mark);
      if (size > 0) inline.always(addToLanes(size, sums, place, left, getLanes(size, pValues, p)));
    }
  }
  if (size === 0) return length - width;
  sortRange(list, width, length);
  for (let k = width; k < length; k++) {
    const place = getInt(list, k);
    setInt(indices, k - width, place - fine);
    inline.always(setLanes(size, values, k - width, getLanes(size, sums, place)));
    inline.always(setLanes(size, sums, place, zero));
  }
  inline.always(setLanes(size, sums, beyond, zero));
  return length - width;
}

/** Exported, so that V8 optimizes it between calls. */
export function galerkinRow(t: Triple, row: i32, starts: usize, indices: usize, values: usize): void {
  const first = usize(getInt(starts, row));
  const columns = indices + (first << 2);
  if (!indices) setInt(starts, row, inline.always(visitRow(0, t, row, 0, 0)));
  else if (t.size === 1) inline.always(visitRow(1, t, row, columns, values + (first << 3)));
  else inline.always(visitRow(2, t, row, columns, values + (first << 4)));
}

/** Without `indices` it counts each row's entries into `starts`; with them it writes the rows. */
export function galerkinRows(chunk: i32, chunks: i32, t: Triple, starts: usize, indices: usize, values: usize): void {
  const last = chunkStart(chunk + 1, chunks, t.coarseRows);
  for (let row = chunkStart(chunk, chunks, t.coarseRows); row < last; row++)
    galerkinRow(t, row, starts, indices, values);
}
