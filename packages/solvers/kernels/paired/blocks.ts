import { addProduct, getInt, pairAt, swapped } from "../common";
import { blockBytes } from "./slab";

// These are inlined with a constant `side` of 3 or 4. A node's pairs are called a, b, c and last; side 3 has no c.

export function addPair(at: usize, pair: v128): void {
  v128.store(at, f64x2.add(v128.load(at), pair));
}

/** Pair `index` of a block, which may be in single precision. */
export function entryOf(single: bool, block: usize, index: i32): v128 {
  return single ? f64x2.promote_low_f32x4(v128.load64_zero(block + 8 * index)) : v128.load(block + 16 * index);
}

/** Row `line` of a block, or of its transpose, times a node's pairs. */
export function lineTimes(
  side: i32,
  single: bool,
  transposed: bool,
  block: usize,
  line: i32,
  a: v128,
  b: v128,
  c: v128,
  last: v128,
): v128 {
  const first = transposed ? line : line * side;
  const step = transposed ? side : 1;
  let sum = f64x2.mul(inline.always(entryOf(single, block, first)), a);
  sum = addProduct(sum, inline.always(entryOf(single, block, first + step)), b);
  if (side === 4) sum = addProduct(sum, inline.always(entryOf(single, block, first + 2 * step)), c);
  return addProduct(sum, inline.always(entryOf(single, block, first + (side - 1) * step)), last);
}

/** Adds blocks `from` up to `to` times x to one node's pairs, at `leading` and `last`. */
export function gather(
  side: i32,
  from: i32,
  to: i32,
  indices: usize,
  values: usize,
  x: usize,
  xLast: usize,
  leading: usize,
  last: usize,
): void {
  let sumA = v128.load(leading);
  let sumB = v128.load(leading, 16);
  let sumC = side === 4 ? v128.load(leading, 32) : sumA;
  let sumLast = v128.load(last);
  for (let k = from; k < to; k++) {
    const block = values + usize(k) * inline.always(blockBytes(side));
    const column = getInt(indices, k);
    const at = pairAt(x, column * (side - 1));
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = side === 4 ? v128.load(at, 32) : a;
    const p = v128.load(pairAt(xLast, column));
    sumA = f64x2.add(sumA, inline.always(lineTimes(side, false, false, block, 0, a, b, c, p)));
    sumB = f64x2.add(sumB, inline.always(lineTimes(side, false, false, block, 1, a, b, c, p)));
    if (side === 4) sumC = f64x2.add(sumC, inline.always(lineTimes(side, false, false, block, 2, a, b, c, p)));
    const own = inline.always(lineTimes(side, false, false, block, side - 1, a, b, c, p));
    sumLast = f64x2.add(sumLast, addProduct(own, v128.load(block + 16 * side * side), swapped(p)));
  }
  v128.store(leading, sumA);
  v128.store(leading, sumB, 16);
  if (side === 4) v128.store(leading, sumC, 32);
  v128.store(last, sumLast);
}

/** Adds the transposes of blocks `from` up to `to`, times one node's pairs, to y. */
export function scatter(
  side: i32,
  from: i32,
  to: i32,
  indices: usize,
  values: usize,
  leading: usize,
  last: usize,
  y: usize,
  yLast: usize,
): void {
  const a = v128.load(leading);
  const b = v128.load(leading, 16);
  const c = side === 4 ? v128.load(leading, 32) : a;
  const p = v128.load(last);
  for (let k = from; k < to; k++) {
    const block = values + usize(k) * inline.always(blockBytes(side));
    const column = getInt(indices, k);
    const at = pairAt(y, column * (side - 1));
    addPair(at, inline.always(lineTimes(side, false, true, block, 0, a, b, c, p)));
    addPair(at + 16, inline.always(lineTimes(side, false, true, block, 1, a, b, c, p)));
    if (side === 4) addPair(at + 32, inline.always(lineTimes(side, false, true, block, 2, a, b, c, p)));
    const own = inline.always(lineTimes(side, false, true, block, side - 1, a, b, c, p));
    addPair(pairAt(yLast, column), f64x2.add(own, swapped(f64x2.mul(v128.load(block + 16 * side * side), p))));
  }
}
