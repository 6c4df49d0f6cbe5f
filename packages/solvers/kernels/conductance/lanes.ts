// A node, or a link, has one number for each of `size` lanes. A single lane is the first of a pair. These functions are
// inlined with a constant `size`.

import { addProduct, getInt } from "../common";

export function getLanes(size: i32, array: usize, index: i32): v128 {
  const at = array + usize(index) * usize(8 * size);
  return size === 1 ? v128.load64_zero(at) : v128.load(at);
}

export function setLanes(size: i32, array: usize, index: i32, value: v128): void {
  const at = array + usize(index) * usize(8 * size);
  if (size === 1) v128.store64_lane(at, value, 0);
  else v128.store(at, value);
}

/** array[index] += a b. */
export function addToLanes(size: i32, array: usize, index: i32, a: v128, b: v128): void {
  inline.always(setLanes(size, array, index, addProduct(getLanes(size, array, index), a, b)));
}

/** Σ link × x over some entries of a row. */
export function gather(size: i32, from: i32, to: i32, indices: usize, values: usize, x: usize): v128 {
  let sum = f64x2.splat(0);
  for (let k = from; k < to; k++)
    sum = inline.always(addProduct(sum, getLanes(size, values, k), getLanes(size, x, getInt(indices, k))));
  return sum;
}

/** Adds those links, times a value, to their columns of y. */
export function scatter(size: i32, from: i32, to: i32, indices: usize, values: usize, value: v128, y: usize): void {
  for (let k = from; k < to; k++)
    inline.always(addToLanes(size, y, getInt(indices, k), getLanes(size, values, k), value));
}
