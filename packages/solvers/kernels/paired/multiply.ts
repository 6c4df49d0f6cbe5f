import { chunkStart, getInt, pairAt } from "../common";
import { findColumn } from "../pattern";
import { gather, scatter } from "./blocks";
import { blockBytes, enterStrip, leaveStrip, runOf, Slab } from "./slab";

/** Adds to y all that a row's blocks give, but for the product with earlier patches. */
export function finishRow(side: i32, slab: Slab, row: i32, x: usize, y: usize): void {
  const indices = slab.indices;
  const values = slab.values;
  const xLast = x + slab.lastPairs;
  const yLast = y + slab.lastPairs;
  const node = slab.first + row;
  const leading = pairAt(x, node * (side - 1));
  const last = pairAt(xLast, node);
  const outLeading = pairAt(y, node * (side - 1));
  const outLast = pairAt(yLast, node);
  let from = getInt(slab.starts, row);
  let to = getInt(slab.starts, row + 1);
  inline.always(scatter(side, from, to, indices, values, leading, last, y, yLast));
  from = getInt(slab.starts, slab.rows + row);
  to = getInt(slab.starts, slab.rows + row + 1);
  inline.always(gather(side, from, to, indices, values, x, xLast, outLeading, outLast));
  // The diagonal block comes last.
  to--;
  inline.always(scatter(side, from, to, indices, values, leading, last, y, yLast));
}

/** Adds the product of one of a row's three runs with x to y. */
export function addRun(side: i32, slab: Slab, row: i32, run: i32, x: usize, y: usize): void {
  const from = getInt(slab.starts, run * slab.rows + row);
  const to = getInt(slab.starts, run * slab.rows + row + 1);
  const indices = slab.indices;
  const values = slab.values;
  const xLast = x + slab.lastPairs;
  const leading = pairAt(y, (slab.first + row) * (side - 1));
  const last = pairAt(y + slab.lastPairs, slab.first + row);
  inline.always(gather(side, from, to, indices, values, x, xLast, leading, last));
}

function multiplyRows(side: i32, slab: Slab, from: i32, to: i32, x: usize, y: usize): void {
  for (let row = from; row < to; row++) {
    const node = slab.first + row;
    for (let k = 0; k < side - 1; k++) v128.store(pairAt(y, node * (side - 1) + k), f64x2.splat(0));
    v128.store(pairAt(y + slab.lastPairs, node), f64x2.splat(0));
    inline.always(addRun(side, slab, row, 0, x, y));
    inline.always(finishRow(side, slab, row, x, y));
  }
}

/** y = A x on a slab's rows, but for the blocks to later slabs. It spoils y on earlier slabs. */
export function multiplyPaired(chunk: i32, _chunks: i32, slab: Slab, x: usize, y: usize): void {
  const strip = enterStrip(slab, chunk);
  const from = getInt(slab.patchStarts, getInt(slab.stripStarts, strip));
  const to = getInt(slab.patchStarts, getInt(slab.stripStarts, strip + 1));
  if (slab.side === 3) inline.always(multiplyRows(3, slab, from, to, x, y));
  else inline.always(multiplyRows(4, slab, from, to, x, y));
  leaveStrip(slab, strip);
}

/** Adds the products with later slabs to y. */
export function addLaterSlabs(chunk: i32, chunks: i32, slab: Slab, x: usize, y: usize): void {
  const end = chunkStart(chunk + 1, chunks, slab.rows);
  for (let row = chunkStart(chunk, chunks, slab.rows); row < end; row++) {
    const run = 2 * slab.rows + row;
    if (getInt(slab.starts, run) < getInt(slab.starts, run + 1)) addRun(slab.side, slab, row, 2, x, y);
  }
}

/** A block's entries of −Ŝ, where Ŝ is the Schur complement approximation. */
export function schurApproximationOf(side: i32, block: usize): v128 {
  return f64x2.add(v128.load(pairAt(block, side * side - 1)), v128.load(pairAt(block, side * side + 1)));
}

function inverseRoot(pair: v128): v128 {
  return f64x2.div(f64x2.splat(1), f64x2.sqrt(f64x2.abs(pair)));
}

/** Writes 1/√|diagonal| of the slab's rows to a vector. For the last components it is the diagonal of Ŝ. */
export function weighPaired(chunk: i32, chunks: i32, slab: Slab, out: usize): void {
  const side = slab.side;
  const end = chunkStart(chunk + 1, chunks, slab.rows);
  for (let row = chunkStart(chunk, chunks, slab.rows); row < end; row++) {
    const block = slab.values + usize(getInt(slab.starts, slab.rows + row + 1) - 1) * blockBytes(side);
    const node = slab.first + row;
    for (let k = 0; k < side - 1; k++)
      v128.store(pairAt(out, node * (side - 1) + k), inverseRoot(v128.load(pairAt(block, k * side + k))));
    v128.store(pairAt(out + slab.lastPairs, node), inverseRoot(schurApproximationOf(side, block)));
  }
}

/** Writes the Schur complement approximation's pair between each two nodes whose block the slab holds. */
export function readSchurApproximation(
  chunk: i32,
  chunks: i32,
  slab: Slab,
  count: i32,
  rows: usize,
  columns: usize,
  out: usize,
): void {
  const end = chunkStart(chunk + 1, chunks, count);
  for (let k = chunkStart(chunk, chunks, count); k < end; k++) {
    for (let flip = 0; flip < 2; flip++) {
      const row = getInt(flip ? columns : rows, k) - slab.first;
      const column = getInt(flip ? rows : columns, k);
      const run = u32(row) < u32(slab.rows) ? runOf(slab, row, column) : -1;
      if (run < 0) continue;
      const at = findColumn(slab.indices, getInt(slab.starts, run), getInt(slab.starts, run + 1), column);
      if (at >= 0)
        v128.store(pairAt(out, k), schurApproximationOf(slab.side, slab.values + usize(at) * blockBytes(slab.side)));
    }
  }
}
