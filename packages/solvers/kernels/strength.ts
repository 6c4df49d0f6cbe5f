import { chunkStart, doubleAt, getDouble, getInt, sumLanes } from "./common";

// The strength of a conductance matrix's links, which `entries` locates. A link pulls in each lane, and in both together. `scales` has
// four numbers for each row: one over the least pull that is strong, first for each lane and last for the whole.

/** The share of a row's strongest link that makes a link strong. */
const STRONG: f32 = 0.35;
/**
 * Stretched quadrilaterals and hexahedra have false links across their long axis. Those pull no harder than others push,
 * and at most half as hard as the true ones.
 */
const ABOVE_PUSH: f32 = 1.05;
const SURELY_TRUE: f32 = 0.6;
/** A component whose links are below this share of its diagonal follows the others, or needs no coarse level. */
const NEGLIGIBLE: f32 = 0.01;

/** The pulls of entry k, times a factor that keeps them within single precision. */
function pullsOf(size: i32, k: i32, entries: usize, values: usize, factor: f64): v128 {
  const link = doubleAt(values, getInt(entries, k) * size);
  const pair = f64x2.mul(size === 1 ? v128.load64_zero(link) : v128.load(link), f64x2.splat(-factor));
  return v128.shuffle<f32>(
    f32x4.demote_f64x2_zero(pair),
    f32x4.demote_f64x2_zero(f64x2(0, sumLanes(pair))),
    0,
    1,
    4,
    5,
  );
}

/** Each lane's entry on the diagonal, times that factor. */
function diagonalOf(size: i32, row: i32, k: i32, entries: usize, values: usize, exchange: usize, factor: f64): v128 {
  const link = doubleAt(values, getInt(entries, k) * size);
  const coupling = size === 2 ? getDouble(exchange, 2 * row) : 0;
  return f32x4(
    f32(factor * (load<f64>(link) + coupling)),
    size === 2 ? f32(factor * (getDouble(link, 1) + coupling)) : 0,
    0,
    0,
  );
}

function scaleRow(
  size: i32,
  row: i32,
  starts: usize,
  indices: usize,
  entries: usize,
  values: usize,
  exchange: usize,
  factor: f64,
): v128 {
  const zero = f32x4.splat(0);
  let greatest = zero;
  let push = zero;
  let diagonal = zero;
  const end = getInt(starts, row + 1);
  for (let k = getInt(starts, row); k < end; k++) {
    if (getInt(indices, k) === row) {
      diagonal = diagonalOf(size, row, k, entries, values, exchange, factor);
      continue;
    }
    const pulls = inline.always(pullsOf(size, k, entries, values, factor));
    greatest = f32x4.pmax(greatest, pulls);
    push = f32x4.pmax(push, f32x4.neg(pulls));
  }
  const aboveFalse = f32x4.pmin(
    f32x4.mul(push, f32x4.splat(ABOVE_PUSH)),
    f32x4.mul(greatest, f32x4.splat(SURELY_TRUE)),
  );
  const least = f32x4.pmax(aboveFalse, f32x4.mul(greatest, f32x4.splat(STRONG)));
  const counts = f32x4.gt(greatest, f32x4.mul(diagonal, f32x4.splat(NEGLIGIBLE)));
  return v128.and(counts, f32x4.div(f32x4.splat(1), least));
}

export function measureScales(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  indices: usize,
  entries: usize,
  values: usize,
  exchange: usize,
  factor: f64,
  scales: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const out = scales + (usize(row) << 4);
    if (size === 2)
      v128.store(out, inline.always(scaleRow(2, row, starts, indices, entries, values, exchange, factor)));
    else v128.store(out, inline.always(scaleRow(size, row, starts, indices, entries, values, exchange, factor)));
  }
}

/** The least of the pulls that count, in units of the least that is strong. */
function strengthFor(pulls: v128, scales: v128, lenient: bool): f32 {
  const ratios = f32x4.mul(pulls, scales);
  if (lenient) return f32x4.extract_lane(ratios, 3);
  const whole = v128.shuffle<f32>(ratios, ratios, 3, 3, 3, 3);
  const each = v128.bitselect(ratios, whole, f32x4.gt(scales, f32x4.splat(0)));
  const pairs = f32x4.pmin(each, v128.shuffle<f32>(each, each, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmin(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 1, 0)), 0);
}

/**
 * Each link's strength, as a byte: positive if it is strong for its two nodes together, negative if only for its row, else
 * zero. It must be so in every component that counts, or with `lenient` in all together.
 */
export function classifyLinks(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  indices: usize,
  entries: usize,
  values: usize,
  factor: f64,
  scales: usize,
  lenient: bool,
  strengths: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const end = getInt(starts, row + 1);
    const here = scales + (usize(row) << 4);
    for (let k = getInt(starts, row); k < end; k++) {
      const there = scales + (usize(getInt(indices, k)) << 4);
      const link = doubleAt(values, getInt(entries, k) * size);
      const whole = -factor * (size === 2 ? load<f64>(link) + load<f64>(link, 8) : load<f64>(link));
      let byte = 0;
      // Most links are too weak even in all components together.
      if ((whole * load<f32>(here, 12) > 0.99 || whole * load<f32>(there, 12) > 0.99) && there !== here) {
        const pulls = inline.always(pullsOf(size, k, entries, values, factor));
        const own = inline.always(strengthFor(pulls, v128.load(here), lenient));
        const other = inline.always(strengthFor(pulls, v128.load(there), lenient));
        const strength: f32 = own > 0 && own * other >= 1 ? Mathf.sqrt(own * other) : own >= 1 ? -own : 0;
        byte = i32(strength * 32);
      }
      store<i8>(strengths + k, byte);
    }
  }
}
