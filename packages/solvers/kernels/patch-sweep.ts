import { addProduct, chunkStart, doubleAt, getDouble, getInt, setDouble, setInt, sumLanes, thread } from "./common";
import { multiplyRow } from "./multiply";

function addProduct32(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** The sums of the four arguments' lanes. */
function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), v128.shuffle<f32>(ab, cd, 2, 3, 6, 7));
}

/** out = Wᵀ W input, for the tiles of patch-factor.ts and vectors of `bytes` bytes in single precision. */
function applyTiles(tiles: usize, bytes: usize, input: usize, out: usize): void {
  let band = tiles;
  for (let i: usize = 0; i < bytes; i += 16) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let j: usize = 0; j <= i; j += 16) {
      const tile = band + (j << 2);
      const part = v128.load(input + j);
      a = addProduct32(a, v128.load(tile), part);
      b = addProduct32(b, v128.load(tile, 16), part);
      c = addProduct32(c, v128.load(tile, 32), part);
      d = addProduct32(d, v128.load(tile, 48), part);
    }
    const sums = inline.always(sumEach(a, b, c, d));
    a = v128.shuffle<f32>(sums, sums, 0, 0, 0, 0);
    b = v128.shuffle<f32>(sums, sums, 1, 1, 1, 1);
    c = v128.shuffle<f32>(sums, sums, 2, 2, 2, 2);
    d = v128.shuffle<f32>(sums, sums, 3, 3, 3, 3);
    v128.store(out + i, f32x4.splat(0));
    for (let j: usize = 0; j <= i; j += 16, band += 64) {
      const upper = addProduct32(f32x4.mul(v128.load(band), a), v128.load(band, 16), b);
      const lower = addProduct32(f32x4.mul(v128.load(band, 32), c), v128.load(band, 48), d);
      v128.store(out + j, f32x4.add(v128.load(out + j), f32x4.add(upper, lower)));
    }
  }
}

/** Solves one patch for the residual b − A x and adds the result to x. Without a matrix, sets x = scale × D⁻¹ (b − `values`). */
function relaxPatch(
  block: i32,
  nodes: usize,
  count: i32,
  tiles: usize,
  starts: usize,
  indices: usize,
  values: usize,
  b: usize,
  x: usize,
  scale: f64,
  work: usize,
): void {
  const padded = (count * block + 3) & ~3;
  const input = doubleAt(work, padded);
  const out = input + (usize(padded) << 2);
  v128.store(doubleAt(work, padded - 4), f64x2.splat(0));
  v128.store(doubleAt(work, padded - 2), f64x2.splat(0));
  for (let i = 0; i < count; i++) {
    const row = getInt(nodes, i);
    const rhs = doubleAt(b, row * block);
    const to = doubleAt(work, i * block);
    if (starts) {
      const first = getInt(starts, row);
      inline.always(multiplyRow(block, block, first, getInt(starts, row + 1), indices, values, x, block, -1, rhs, to));
    } else {
      const less = doubleAt(values, row * block);
      if (block > 1) v128.store(to, values ? f64x2.sub(v128.load(rhs), v128.load(less)) : v128.load(rhs));
      if (block !== 2) setDouble(to, block - 1, getDouble(rhs, block - 1) - (values ? getDouble(less, block - 1) : 0));
    }
  }
  for (let k = 0; k < padded; k += 4) {
    const low = f32x4.demote_f64x2_zero(v128.load(doubleAt(work, k)));
    const high = f32x4.demote_f64x2_zero(v128.load(doubleAt(work, k), 16));
    v128.store(input + (usize(k) << 2), v128.shuffle<f32>(low, high, 0, 1, 4, 5));
  }
  inline.always(applyTiles(tiles, usize(padded) << 2, input, out));
  for (let i = 0; i < count; i++) {
    const to = doubleAt(x, getInt(nodes, i) * block);
    const from = out + (usize(i * block) << 2);
    if (block > 1) {
      const change = f64x2.mul(f64x2.splat(scale), f64x2.promote_low_f32x4(v128.load64_zero(from)));
      v128.store(to, starts ? f64x2.add(v128.load(to), change) : change);
    }
    if (block !== 2) {
      const change = scale * f64(load<f32>(from + 4 * (block - 1)));
      setDouble(to, block - 1, starts ? getDouble(to, block - 1) + change : change);
    }
  }
}

/** `relaxPatch` for one node of two components, which is what multigrid's coarse levels consist of. */
function relaxNode(
  row: i32,
  tile: usize,
  starts: usize,
  indices: usize,
  values: usize,
  b: usize,
  x: usize,
  work: usize,
): void {
  const first = getInt(starts, row);
  inline.always(
    multiplyRow(2, 2, first, getInt(starts, row + 1), indices, values, x, 2, -1, doubleAt(b, 2 * row), work),
  );
  const upper = f64x2.promote_low_f32x4(v128.load64_zero(tile));
  const lower = f64x2.promote_low_f32x4(v128.load64_zero(tile, 16));
  const residual = v128.load(work);
  const change = f64x2.mul(upper, f64x2.splat(sumLanes(f64x2.mul(upper, residual))));
  const to = doubleAt(x, 2 * row);
  v128.store(
    to,
    addProduct(f64x2.add(v128.load(to), change), lower, f64x2.splat(sumLanes(f64x2.mul(lower, residual)))),
  );
}

/** `relaxPatch` for one unknown. */
function relaxScalar(
  row: i32,
  tile: usize,
  starts: usize,
  indices: usize,
  values: usize,
  b: usize,
  x: usize,
  work: usize,
): void {
  const first = getInt(starts, row);
  inline.always(multiplyRow(1, 1, first, getInt(starts, row + 1), indices, values, x, 1, -1, doubleAt(b, row), work));
  const root = f64(load<f32>(tile));
  setDouble(x, row, getDouble(x, row) + root * root * load<f64>(work));
}

/** Relaxes the patches of strip `strips[chunk]`, one after another, forwards (1) or backwards (-1). */
export function sweepPatches(
  chunk: i32,
  _chunks: i32,
  strips: usize,
  stripCount: i32,
  direction: i32,
  patches: i32,
  patchStarts: usize,
  patchNodes: usize,
  tileStarts: usize,
  tiles: usize,
  block: i32,
  starts: usize,
  indices: usize,
  values: usize,
  b: usize,
  x: usize,
  scale: f64,
  scratch: usize,
  scratchLength: i32,
): void {
  const strip = strips ? getInt(strips, chunk) : chunk;
  const first = chunkStart(strip, stripCount, patches);
  const last = chunkStart(strip + 1, stripCount, patches);
  const work = doubleAt(scratch, thread * scratchLength);
  for (let patch = direction > 0 ? first : last - 1; patch >= first && patch < last; patch += direction) {
    const nodes = patchNodes + (usize(getInt(patchStarts, patch)) << 2);
    const count = getInt(patchStarts, patch + 1) - getInt(patchStarts, patch);
    const own = tiles + (usize(getInt(tileStarts, patch)) << 6);
    if (block === 2 && count === 1 && starts !== 0)
      inline.always(relaxNode(load<i32>(nodes), own, starts, indices, values, b, x, work));
    else if (block === 1 && count === 1 && starts !== 0)
      inline.always(relaxScalar(load<i32>(nodes), own, starts, indices, values, b, x, work));
    else if (block === 1) inline.always(relaxPatch(1, nodes, count, own, starts, indices, values, b, x, scale, work));
    else if (block === 2) inline.always(relaxPatch(2, nodes, count, own, starts, indices, values, b, x, scale, work));
    else inline.always(relaxPatch(3, nodes, count, own, starts, indices, values, b, x, scale, work));
  }
}

/** Sets bit `strip` of the 64 that each node has, on the nodes that the strip writes. */
export function markWriters(
  _chunk: i32,
  _chunks: i32,
  stripCount: i32,
  patches: i32,
  patchStarts: usize,
  patchNodes: usize,
  writers: usize,
): void {
  for (let strip = 0; strip < stripCount; strip++) {
    const end = getInt(patchStarts, chunkStart(strip + 1, stripCount, patches));
    for (let k = getInt(patchStarts, chunkStart(strip, stripCount, patches)); k < end; k++) {
      const at = doubleAt(writers, getInt(patchNodes, k));
      store<u64>(at, load<u64>(at) | (u64(1) << strip));
    }
  }
}

/** For strip `chunk`, lists in a row of `conflicts` the strips that write what it reads. */
export function findConflicts(
  chunk: i32,
  chunks: i32,
  patches: i32,
  patchStarts: usize,
  patchNodes: usize,
  starts: usize,
  indices: usize,
  writers: usize,
  conflicts: usize,
): void {
  let others: u64 = 0;
  const end = getInt(patchStarts, chunkStart(chunk + 1, chunks, patches));
  for (let k = getInt(patchStarts, chunkStart(chunk, chunks, patches)); k < end; k++) {
    const row = getInt(patchNodes, k);
    const last = getInt(starts, row + 1);
    for (let e = getInt(starts, row); e < last; e++) others |= load<u64>(doubleAt(writers, getInt(indices, e)));
  }
  for (let other = 0; other < chunks; other++) setInt(conflicts, chunk * chunks + other, i32((others >> other) & 1));
}
