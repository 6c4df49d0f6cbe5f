/** This instance's thread, from 0. It selects the thread's part of a scratch array. */
export let thread: i32 = 0;

export function setThread(index: i32): void {
  thread = index;
}

/** Where a chunk starts, when `count` items are dealt evenly. */
export function chunkStart(chunk: i32, chunks: i32, count: i32): i32 {
  return i32((i64(count) * chunk) / chunks);
}

export function getInt(array: usize, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + (usize(index) << 2), value);
}

/** The address of an entry of an array of doubles. */
export function doubleAt(array: usize, index: i32): usize {
  return array + (usize(index) << 3);
}

export function getDouble(array: usize, index: i32): f64 {
  return load<f64>(array + (usize(index) << 3));
}

export function setDouble(array: usize, index: i32, value: f64): void {
  store<f64>(array + (usize(index) << 3), value);
}

export function addDouble(array: usize, index: i32, value: f64): void {
  setDouble(array, index, getDouble(array, index) + value);
}

/** The address of an entry of an array of pairs. */
export function pairAt(array: usize, index: i32): usize {
  return array + (usize(index) << 4);
}

export function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0);
}

export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** sum + a b, in two lanes. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Where `touch` leaves what it has read, so that the reading is not optimized away. */
export let touched: i32 = 0;

/** Reads a word of each cache line in a range. WebAssembly has no prefetch, but such loads wait for memory together. */
export function touch(from: usize, to: usize): void {
  let seen = 0;
  for (let at = from; at < to; at += 64) seen |= load<i32>(at);
  touched |= seen;
}
