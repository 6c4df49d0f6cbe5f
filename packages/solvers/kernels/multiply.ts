import { addProduct, chunkStart, doubleAt, getDouble, getInt, sumLanes } from "./common";

// Blocks are stored by columns. The functions with `height` and `width` are inlined with constants,
// which leaves one branch-free loop for each block shape up to 3 × 3.

/** y = z + scale × (one block row of A) x. `z` may be null. */
export function multiplyRow(
  height: i32,
  width: i32,
  first: i32,
  last: i32,
  indices: usize,
  values: usize,
  x: usize,
  xStride: i32,
  scale: f64,
  z: usize,
  y: usize,
): void {
  let pair = f64x2.splat(0);
  let single: f64 = 0;
  let block = values + usize(first) * usize(8 * height * width);
  const end = indices + (usize(last) << 2);
  for (let index = indices + (usize(first) << 2); index < end; index += 4) {
    const from = doubleAt(x, load<i32>(index) * xStride);
    if (height === 1) {
      if (width > 1) pair = addProduct(pair, v128.load(block), v128.load(from));
      if (width !== 2) single += getDouble(block, width - 1) * getDouble(from, width - 1);
    } else {
      let part = f64x2.mul(v128.load(block), v128.load64_splat(from));
      if (width > 1) part = addProduct(part, v128.load(block + 8 * height), v128.load64_splat(from, 8));
      if (width > 2) part = addProduct(part, v128.load(block + 16 * height), v128.load64_splat(from, 16));
      pair = f64x2.add(pair, part);
      if (height > 2) {
        let third = load<f64>(block, 16) * load<f64>(from);
        if (width > 1) third += load<f64>(block, 40) * load<f64>(from, 8);
        if (width > 2) third += load<f64>(block, 64) * load<f64>(from, 16);
        single += third;
      }
    }
    block += 8 * height * width;
  }
  if (height === 1) {
    store<f64>(y, (z ? load<f64>(z) : 0) + scale * (single + sumLanes(pair)));
  } else {
    if (height > 2) store<f64>(y, (z ? load<f64>(z, 16) : 0) + scale * single, 16);
    v128.store(y, addProduct(z ? v128.load(z) : f64x2.splat(0), f64x2.splat(scale), pair));
  }
}

function multiplyRows(
  height: i32,
  width: i32,
  first: i32,
  last: i32,
  starts: usize,
  indices: usize,
  values: usize,
  x: usize,
  xStride: i32,
  scale: f64,
  z: usize,
  y: usize,
  yStride: i32,
): void {
  for (let row = first; row < last; row++) {
    const from = getInt(starts, row);
    const to = getInt(starts, row + 1);
    const base = z ? doubleAt(z, row * yStride) : 0;
    const out = doubleAt(y, row * yStride);
    inline.always(multiplyRow(height, width, from, to, indices, values, x, xStride, scale, base, out));
  }
}

/** y = z + scale × A x, where block i of x starts at i × xStride. `z` may be null, or `y` itself. */
export function multiplyBlocks(
  chunk: i32,
  chunks: i32,
  height: i32,
  width: i32,
  rows: i32,
  starts: usize,
  indices: usize,
  a: usize,
  x: usize,
  xStride: i32,
  scale: f64,
  z: usize,
  y: usize,
  yStride: i32,
): void {
  const i = chunkStart(chunk, chunks, rows);
  const j = chunkStart(chunk + 1, chunks, rows);
  const shape = 10 * height + width;
  if (shape === 11) inline.always(multiplyRows(1, 1, i, j, starts, indices, a, x, xStride, scale, z, y, yStride));
  if (shape === 12) inline.always(multiplyRows(1, 2, i, j, starts, indices, a, x, xStride, scale, z, y, yStride));
  if (shape === 13) inline.always(multiplyRows(1, 3, i, j, starts, indices, a, x, xStride, scale, z, y, yStride));
  if (shape === 21) inline.always(multiplyRows(2, 1, i, j, starts, indices, a, x, xStride, scale, z, y, yStride));
  if (shape === 22) inline.always(multiplyRows(2, 2, i, j, starts, indices, a, x, xStride, scale, z, y, yStride));
  if (shape === 23) inline.always(multiplyRows(2, 3, i, j, starts, indices, a, x, xStride, scale, z, y, yStride));
  if (shape === 31) inline.always(multiplyRows(3, 1, i, j, starts, indices, a, x, xStride, scale, z, y, yStride));
  if (shape === 32) inline.always(multiplyRows(3, 2, i, j, starts, indices, a, x, xStride, scale, z, y, yStride));
  if (shape === 33) inline.always(multiplyRows(3, 3, i, j, starts, indices, a, x, xStride, scale, z, y, yStride));
}

/** y = z + scale × A x for a scalar matrix and two interleaved vectors at once. */
export function multiplyPairs(
  chunk: i32,
  chunks: i32,
  rows: i32,
  starts: usize,
  indices: usize,
  values: usize,
  x: usize,
  scale: f64,
  z: usize,
  y: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    let sum = f64x2.splat(0);
    const end = getInt(starts, row + 1);
    for (let k = getInt(starts, row); k < end; k++) {
      sum = addProduct(sum, v128.load64_splat(doubleAt(values, k)), v128.load(doubleAt(x, 2 * getInt(indices, k))));
    }
    const base = z ? v128.load(doubleAt(z, 2 * row)) : f64x2.splat(0);
    v128.store(doubleAt(y, 2 * row), addProduct(base, f64x2.splat(scale), sum));
  }
}
