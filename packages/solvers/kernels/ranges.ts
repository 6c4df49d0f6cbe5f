import { addProduct, chunkStart, doubleAt, getDouble, getInt, pairAt, setDouble, swapped } from "./common";

// A range is the pair (−low, high), so that one maximum of two pairs is their union.

/** Far ahead of a front, values would decay into subnormal numbers, on which arithmetic is slow. */
const VANISHING: f64 = 1e-200;

/** The range of one number, given in both lanes. */
function rangeAt(value: v128): v128 {
  return v128.xor(value, f64x2.replace_lane(f64x2.splat(0), 0, -0.0));
}

/** Gives each group the range of x over its slots, and writes the union of the chunk's to `unions`. */
export function measureGroups(
  chunk: i32,
  chunks: i32,
  groups: i32,
  starts: usize,
  x: usize,
  out: usize,
  unions: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, groups);
  const empty = f64x2.splat(-Infinity);
  let union = empty;
  for (let group = chunkStart(chunk, chunks, groups); group < last; group++) {
    const end = doubleAt(x, getInt(starts, group + 1));
    let range = empty;
    for (let at = doubleAt(x, getInt(starts, group)); at < end; at += 8)
      range = f64x2.pmax(range, rangeAt(v128.load64_splat(at)));
    v128.store(pairAt(out, group), range);
    union = f64x2.pmax(union, range);
  }
  v128.store(pairAt(unions, chunk), union);
}

function unionOf(starts: usize, members: usize, ranges: usize, group: i32): v128 {
  const end = members + (usize(getInt(starts, group + 1)) << 2);
  let range = f64x2.splat(-Infinity);
  for (let at = members + (usize(getInt(starts, group)) << 2); at < end; at += 4)
    range = f64x2.pmax(range, v128.load(pairAt(ranges, load<i32>(at))));
  return range;
}

/** Gives each group the union of its members' ranges, cut to lie from `floor` to `ceiling`. */
export function uniteGroups(
  chunk: i32,
  chunks: i32,
  groups: i32,
  starts: usize,
  members: usize,
  ranges: usize,
  floor: f64,
  ceiling: f64,
  out: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, groups);
  const widest = f64x2.replace_lane(f64x2.splat(ceiling), 0, -floor);
  for (let group = chunkStart(chunk, chunks, groups); group < last; group++)
    v128.store(pairAt(out, group), f64x2.pmin(inline.always(unionOf(starts, members, ranges, group)), widest));
}

/** See `Groups.widen`. */
export function widenGroups(
  chunk: i32,
  chunks: i32,
  groups: i32,
  starts: usize,
  members: usize,
  ranges: usize,
  evenness: f64,
  factors: usize,
  out: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, groups);
  for (let group = chunkStart(chunk, chunks, groups); group < last; group++) {
    const union = inline.always(unionOf(starts, members, ranges, group));
    const even = f64x2.lt(addProduct(union, f64x2.splat(evenness), swapped(union)), f64x2.splat(0));
    const room = v128.and(even, f64x2.mul(union, v128.load64_splat(doubleAt(factors, group))));
    v128.store(pairAt(out, group), f64x2.sub(v128.load(pairAt(out, group)), room));
  }
}

/** How far a slot lies below `present`, and how far above, as far as its range has room round the new mean. */
function departureOf(x: usize, members: usize, ranges: usize, slot: i32, present: v128, mean: v128): v128 {
  const wanted = f64x2.sub(rangeAt(v128.load64_splat(doubleAt(x, slot))), present);
  const room = f64x2.pmax(f64x2.sub(v128.load(pairAt(ranges, getInt(members, slot))), mean), f64x2.splat(0));
  return v128.and(f64x2.gt(wanted, f64x2.splat(VANISHING)), f64x2.pmin(wanted, room));
}

/** See `Groups.limit`. `means` may be null. */
export function limitGroups(
  chunk: i32,
  chunks: i32,
  groups: i32,
  starts: usize,
  members: usize,
  ranges: usize,
  weights: usize,
  means: usize,
  x: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, groups);
  const zero = f64x2.splat(0);
  for (let group = chunkStart(chunk, chunks, groups); group < last; group++) {
    const first = getInt(starts, group);
    const end = getInt(starts, group + 1);
    let outside = zero;
    for (let slot = first; slot < end; slot++) {
      const own = rangeAt(v128.load64_splat(doubleAt(x, slot)));
      const vanishing = v128.and(f64x2.gt(own, zero), f64x2.le(own, f64x2.splat(VANISHING)));
      outside = v128.or(outside, v128.or(vanishing, f64x2.gt(own, v128.load(pairAt(ranges, getInt(members, slot))))));
    }
    if (first === end || !(means || v128.any_true(outside))) continue;

    // Summed from the first value, so that the mean of equal values is exact.
    const base = getDouble(x, first);
    let total = getDouble(weights, first);
    let sum: f64 = 0;
    for (let slot = first + 1; slot < end; slot++) {
      total += getDouble(weights, slot);
      sum += getDouble(weights, slot) * (getDouble(x, slot) - base);
    }
    const present = rangeAt(f64x2.splat(base + sum / total));
    const wanted = means ? getDouble(means, group) : f64x2.extract_lane(present, 1);
    const level = abs(wanted) < VANISHING ? 0 : wanted;
    const mean = rangeAt(f64x2.splat(level));
    let sums = zero;
    for (let slot = first; slot < end; slot++) {
      const departure = inline.always(departureOf(x, members, ranges, slot, present, mean));
      sums = addProduct(sums, departure, v128.load64_splat(doubleAt(weights, slot)));
    }
    // Where both sums are zero the quotient is NaN, and this minimum is 1.
    const shares = f64x2.pmin(f64x2.splat(1), f64x2.div(swapped(sums), sums));
    for (let slot = first; slot < end; slot++) {
      const kept = f64x2.mul(shares, inline.always(departureOf(x, members, ranges, slot, present, mean)));
      setDouble(x, slot, level + (f64x2.extract_lane(kept, 1) - f64x2.extract_lane(kept, 0)));
    }
  }
}
