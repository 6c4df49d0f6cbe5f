import { addProduct, chunkStart, doubleAt, getDouble, getInt, sumLanes } from "./common";

// Blocks are stored by columns. The functions with `height` and `width` are inlined with constants,
// which leaves one branch-free loop for each block shape up to 3 × 3.

/** A block times x: the first two entries of the product, or for a block of one row its first two terms. */
function pairOf(height: i32, width: i32, block: usize, x: usize): v128 {
  if (height === 1) return f64x2.mul(v128.load(block), v128.load(x));
  let part = f64x2.mul(v128.load(block), v128.load64_splat(x));
  if (width > 1) part = addProduct(part, v128.load(block + 8 * height), v128.load64_splat(x, 8));
  if (width > 2) part = addProduct(part, v128.load(block + 16 * height), v128.load64_splat(x, 16));
  return part;
}

/** What `pairOf` leaves: the third entry, or for a block of one row the odd term. */
function singleOf(height: i32, width: i32, block: usize, x: usize): f64 {
  if (height === 1) return getDouble(block, width - 1) * getDouble(x, width - 1);
  let third = load<f64>(block, 16) * load<f64>(x);
  if (width > 1) third += load<f64>(block, 40) * load<f64>(x, 8);
  if (width > 2) third += load<f64>(block, 64) * load<f64>(x, 16);
  return third;
}

/** y = z + scale × (the sums of both parts). `z` may be null. */
function storeRow(height: i32, pair: v128, single: f64, scale: f64, z: usize, y: usize): void {
  if (height === 1) {
    store<f64>(y, (z ? load<f64>(z) : 0) + scale * (single + sumLanes(pair)));
  } else {
    if (height > 2) store<f64>(y, (z ? load<f64>(z, 16) : 0) + scale * single, 16);
    v128.store(y, addProduct(z ? v128.load(z) : f64x2.splat(0), f64x2.splat(scale), pair));
  }
}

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
  for (let index = indices + (usize(first) << 2); index < end; index += 4, block += 8 * height * width) {
    const from = doubleAt(x, load<i32>(index) * xStride);
    if (height * width > 1) pair = f64x2.add(pair, inline.always(pairOf(height, width, block, from)));
    if (height === 3 || (height === 1 && width !== 2)) single += inline.always(singleOf(height, width, block, from));
  }
  inline.always(storeRow(height, pair, single, scale, z, y));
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

/** The second matrix, x and y lie `aGap`, `xGap` and `yGap` bytes after the first. */
function addTwinRows(
  height: i32,
  width: i32,
  first: i32,
  last: i32,
  starts: usize,
  indices: usize,
  a: usize,
  aGap: usize,
  x: usize,
  xGap: usize,
  xStride: i32,
  y: usize,
  yGap: usize,
  yStride: i32,
): void {
  let index = indices + (usize(getInt(starts, first)) << 2);
  let block = a + usize(getInt(starts, first)) * usize(8 * height * width);
  for (let row = first; row < last; row++) {
    let pair = f64x2.splat(0);
    let twinPair = pair;
    let single: f64 = 0;
    let twinSingle: f64 = 0;
    for (
      const end = indices + (usize(getInt(starts, row + 1)) << 2);
      index < end;
      index += 4, block += 8 * height * width
    ) {
      const from = doubleAt(x, load<i32>(index) * xStride);
      pair = f64x2.add(pair, inline.always(pairOf(height, width, block, from)));
      twinPair = f64x2.add(twinPair, inline.always(pairOf(height, width, block + aGap, from + xGap)));
      if (height === 3 || (height === 1 && width !== 2)) {
        single += inline.always(singleOf(height, width, block, from));
        twinSingle += inline.always(singleOf(height, width, block + aGap, from + xGap));
      }
    }
    const out = doubleAt(y, row * yStride);
    inline.always(storeRow(height, pair, single, 1, out, out));
    inline.always(storeRow(height, twinPair, twinSingle, 1, out + yGap, out + yGap));
  }
}

/**
 * y += A x and v += B u, for two matrices with one pattern and one shape of block (10 × height + width). On rows
 * this short the loops cost as much as the products, and here they are shared.
 */
export function addTwinProducts(
  chunk: i32,
  chunks: i32,
  shape: i32,
  rows: i32,
  starts: usize,
  at: usize,
  a: usize,
  b: usize,
  x: usize,
  u: usize,
  xs: i32,
  y: usize,
  v: usize,
  ys: i32,
): void {
  const i = chunkStart(chunk, chunks, rows);
  const j = chunkStart(chunk + 1, chunks, rows);
  if (shape === 12) inline.always(addTwinRows(1, 2, i, j, starts, at, a, b - a, x, u - x, xs, y, v - y, ys));
  if (shape === 13) inline.always(addTwinRows(1, 3, i, j, starts, at, a, b - a, x, u - x, xs, y, v - y, ys));
  if (shape === 21) inline.always(addTwinRows(2, 1, i, j, starts, at, a, b - a, x, u - x, xs, y, v - y, ys));
  if (shape === 22) inline.always(addTwinRows(2, 2, i, j, starts, at, a, b - a, x, u - x, xs, y, v - y, ys));
  if (shape === 31) inline.always(addTwinRows(3, 1, i, j, starts, at, a, b - a, x, u - x, xs, y, v - y, ys));
  if (shape === 33) inline.always(addTwinRows(3, 3, i, j, starts, at, a, b - a, x, u - x, xs, y, v - y, ys));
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
