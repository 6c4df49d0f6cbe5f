// The lower triangle of R A P, row by row, with no product kept in between. Each lane has its own.

import { chunkStart, getInt, setInt, thread } from "../common";
import { sortRange } from "../pattern";
import { addToLanes, getLanes, setLanes } from "./lanes";

/** src/conductance/galerkin.ts writes this record. */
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
  /** Rows wait here, in any order, until all lengths are known. Those that find no room are worked out again. */
  waitingIndices: usize;
  waitingValues: usize;
  /** Where each row begins. One that begins at `room` is lost; the arrays are longer by a whole row. */
  places: usize;
  room: i32;
  used: i32;
}

/**
 * Lists the fine nodes in a row of R A, and after them the columns in that row of the result; writes the row, and returns its
 * length. No step branches on the data, as a wrong guess would cost more than the step.
 */
function visitRow(size: i32, t: Triple, row: i32, starts: usize, indices: usize, values: usize): i32 {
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
  const mark = starts ? -1 - row : 1 + row;
  let length = 0;
  for (let r = getInt(t.rStarts, row); r < getInt(t.rStarts, row + 1); r++) {
    const node = getInt(t.rIndices, r);
    const left = inline.always(getLanes(size, rValues, r));
    const end = getInt(t.aStarts, node + 1);
    for (let a = getInt(t.aStarts, node); a < end; a++) {
      const middle = getInt(aIndices, a);
      setInt(list, length, middle);
      length += i32(getInt(marks, middle) !== mark);
      setInt(marks, middle, mark);
      inline.always(addToLanes(size, sums, middle, left, getLanes(size, aValues, getInt(aEntries, a))));
    }
  }
  const width = length;
  // All columns above the diagonal go to the place after it.
  const beyond = fine + row + 1;
  setInt(marks, beyond, mark);
  for (let w = 0; w < width; w++) {
    const middle = getInt(list, w);
    const left = inline.always(getLanes(size, sums, middle));
    inline.always(setLanes(size, sums, middle, zero));
    const last = getInt(pStarts, middle + 1);
    for (let p = getInt(pStarts, middle); p < last; p++) {
      const past = fine + getInt(pIndices, p) - beyond;
      const place = beyond + (past & (past >> 31));
      setInt(list, length, place);
      length += i32(getInt(marks, place) !== mark);
      setInt(marks, place, mark);
      inline.always(addToLanes(size, sums, place, left, getLanes(size, pValues, p)));
    }
  }
  const count = length - width;
  const first = starts ? getInt(starts, row) : placeFor(t, row, count);
  sortRange(list, width, length);
  for (let k = 0; k < count; k++) {
    const place = getInt(list, width + k);
    setInt(indices, first + k, place - fine);
    inline.always(setLanes(size, values, first + k, getLanes(size, sums, place)));
    inline.always(setLanes(size, sums, place, zero));
  }
  inline.always(setLanes(size, sums, beyond, zero));
  return count;
}

function placeFor(t: Triple, row: i32, count: i32): i32 {
  const next = atomic.add<u32>(changetype<usize>(t) + offsetof<Triple>("used"), count);
  const place = u64(next) + count < u64(t.room) ? i32(next) : t.room;
  setInt(t.places, row, place);
  return place;
}

/** Exported, so that V8 optimizes it between calls. */
export function galerkinRow(t: Triple, row: i32, starts: usize, indices: usize, values: usize): i32 {
  if (t.size === 1) return inline.always(visitRow(1, t, row, starts, indices, values));
  return inline.always(visitRow(2, t, row, starts, indices, values));
}

/** Leaves the rows waiting, and their lengths in `counts`. */
export function galerkinRows(chunk: i32, chunks: i32, t: Triple, counts: usize): void {
  const last = chunkStart(chunk + 1, chunks, t.coarseRows);
  for (let row = chunkStart(chunk, chunks, t.coarseRows); row < last; row++)
    setInt(counts, row, galerkinRow(t, row, 0, t.waitingIndices, t.waitingValues));
}

/** Puts the rows in their order. */
export function collectRows(chunk: i32, chunks: i32, t: Triple, starts: usize, indices: usize, values: usize): void {
  const last = chunkStart(chunk + 1, chunks, t.coarseRows);
  const bytes = usize(8 * t.size);
  for (let row = chunkStart(chunk, chunks, t.coarseRows); row < last; row++) {
    const from = usize(getInt(t.places, row));
    const to = usize(getInt(starts, row));
    const count = usize(getInt(starts, row + 1)) - to;
    if (from === usize(t.room)) galerkinRow(t, row, starts, indices, values);
    else {
      for (let k: usize = 0; k < 4 * count; k += 4)
        store<i32>(indices + 4 * to + k, load<i32>(t.waitingIndices + 4 * from + k));
      for (let k: usize = 0; k < bytes * count; k += 8)
        store<f64>(values + bytes * to + k, load<f64>(t.waitingValues + bytes * from + k));
    }
  }
}
