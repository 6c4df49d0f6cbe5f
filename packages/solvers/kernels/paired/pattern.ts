import { chunkStart, doubleAt, getInt, setInt } from "../common";
import { runOf, Slab } from "./slab";

/** Sets, in each linked node's 64 bits, those of the strips whose rows reach it. `turns` holds each row's strip. */
export function markStrips(
  chunk: i32,
  chunks: i32,
  slab: Slab,
  entities: i32,
  rows: usize,
  rowsEach: i32,
  columns: usize,
  columnsEach: i32,
  marks: usize,
): void {
  const end = chunkStart(chunk + 1, chunks, entities);
  for (let entity = chunkStart(chunk, chunks, entities); entity < end; entity++) {
    let strips: u64 = 0;
    for (let i = 0; i < rowsEach; i++) {
      const row = getInt(rows, entity * rowsEach + i) - slab.first;
      if (u32(row) < u32(slab.rows)) strips |= u64(1) << getInt(slab.turns, row);
    }
    for (let j = 0; j < columnsEach; j++) {
      const own = getInt(columns, entity * columnsEach + j) - slab.first;
      if (u32(own) >= u32(slab.rows)) continue;
      const mark = doubleAt(marks, own);
      if (strips & ~load<u64>(mark)) atomic.or<u64>(mark, strips);
    }
  }
}

/** Gives each strip the 64 bits of those that reach a node which it reaches too. */
export function findClashes(chunk: i32, chunks: i32, rows: i32, marks: usize, clashes: usize): void {
  const end = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < end; row++) {
    const strips = load<u64>(doubleAt(marks, row));
    for (let left = strips; left !== 0; left &= left - 1) {
      const own = doubleAt(clashes, i32(ctz(left)));
      if (strips & ~load<u64>(own)) atomic.or<u64>(own, strips);
    }
  }
}

/** Gives the rows of strip `order[chunk]` their turns, which rise from `firstTurns[chunk]`. */
export function setTurns(chunk: i32, _chunks: i32, slab: Slab, firstTurns: usize, step: i32): void {
  const strip = getInt(slab.order, chunk);
  let turn = getInt(firstTurns, chunk);
  for (
    let patch = getInt(slab.stripStarts, strip);
    patch < getInt(slab.stripStarts, strip + 1);
    patch++, turn += step
  ) {
    const end = getInt(slab.patchStarts, patch + 1);
    for (let row = getInt(slab.patchStarts, patch); row < end; row++) setInt(slab.turns, row, turn);
  }
}

/** Advances each run's cursor by the links that it stores, and writes their columns there if `indices` is given. */
export function linkRuns(
  chunk: i32,
  chunks: i32,
  slab: Slab,
  entities: i32,
  rows: usize,
  rowsEach: i32,
  columns: usize,
  columnsEach: i32,
  cursors: usize,
  indices: usize,
): void {
  const end = chunkStart(chunk + 1, chunks, entities);
  for (let entity = chunkStart(chunk, chunks, entities); entity < end; entity++) {
    for (let i = 0; i < rowsEach; i++) {
      const row = getInt(rows, entity * rowsEach + i) - slab.first;
      for (let j = 0; u32(row) < u32(slab.rows) && j < columnsEach; j++) {
        const column = getInt(columns, entity * columnsEach + j);
        const run = inline.always(runOf(slab, row, column));
        if (run < 0) continue;
        const at = atomic.add<i32>(cursors + (usize(run) << 2), 1);
        if (indices) setInt(indices, at, column);
      }
    }
  }
}
