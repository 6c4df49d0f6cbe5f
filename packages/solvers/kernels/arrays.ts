import { addProduct, doubleAt, getDouble, setDouble } from "./common";

// These work on whole pairs, so an array of odd length is followed by a number that means nothing. Where there is a
// `repeat`, each entry of b stands for that many of a.

/** out = fa a + fb b if `sum`, else a b. */
function joinArrays(sum: bool, count: i32, repeat: i32, fa: f64, a: usize, fb: f64, b: usize, out: usize): void {
  const first = f64x2.splat(fa);
  const second = f64x2.splat(fb);
  if (repeat === 1) {
    for (let at: usize = 0; at < usize(count) << 3; at += 16) {
      const x = v128.load(a + at);
      const y = v128.load(b + at);
      v128.store(out + at, sum ? addProduct(f64x2.mul(first, x), second, y) : f64x2.mul(x, y));
    }
    return;
  }
  const bytes = usize(repeat) << 3;
  for (let e = 0; e < count; e++) {
    const y = sum ? f64x2.mul(second, v128.load64_splat(doubleAt(b, e))) : v128.load64_splat(doubleAt(b, e));
    for (let at = usize(e) * bytes; at < usize(e + 1) * bytes; at += 16) {
      const x = v128.load(a + at);
      v128.store(out + at, sum ? addProduct(y, first, x) : f64x2.mul(x, y));
    }
  }
}

export function multiplyArrays(count: i32, repeat: i32, a: usize, b: usize, out: usize): void {
  inline.always(joinArrays(false, count, repeat, 0, a, 0, b, out));
}

export function addArrays(count: i32, repeat: i32, fa: f64, a: usize, fb: f64, b: usize, out: usize): void {
  inline.always(joinArrays(true, count, repeat, fa, a, fb, b, out));
}

/** Applies function `which` of src/runtime/scratch.ts to factor × a. */
export function mapArray(which: i32, length: i32, factor: f64, a: usize, out: usize): void {
  for (let at: usize = 0; at < usize(length) << 3; at += 16) {
    const x = f64x2.mul(f64x2.splat(factor), v128.load(a + at));
    if (which === 0) v128.store(out + at, f64x2.div(f64x2.splat(1), x));
    else if (which === 1) v128.store(out + at, f64x2.abs(x));
    else if (which === 2) v128.store(out + at, f64x2.sqrt(x));
    else v128.store(out + at, f64x2.pmax(x, f64x2.splat(0)));
  }
}

/** The first index at which factor × a is not from `least` to `most`, or -1. */
export function firstOutside(length: i32, factor: f64, a: usize, least: f64, most: f64): i32 {
  for (let i = 0; i < length; i++) {
    const x = factor * getDouble(a, i);
    if (!(x >= least && x <= most)) return i;
  }
  return -1;
}

/** Writes the first entry of each run, and returns whether the others all equal it but for round-off. */
export function collapseRuns(count: i32, run: i32, a: usize, out: usize): bool {
  for (let e = 0; e < count; e++) {
    const first = getDouble(a, e * run);
    const slack = 4 * f64.EPSILON * abs(first);
    for (let i = e * run + 1; i < (e + 1) * run; i++) if (!(abs(getDouble(a, i) - first) <= slack)) return false;
    setDouble(out, e, first);
  }
  return true;
}

/**
 * out[e][i] = Σ table[i][j] a[e][j]. With a `unity` of 0 or more, which is what each row of the table sums to, sums are
 * taken from a[e][0]. Two entities go through the two lanes.
 */
export function applyTable(count: i32, rows: i32, columns: i32, table: usize, unity: f64, a: usize, out: usize): void {
  const bytes = usize(columns) << 3;
  const skipped: usize = unity < 0 ? 0 : 8;
  for (let e = 0; e < count; e += 2) {
    const other = min(e + 1, count - 1);
    const first = a + usize(e) * bytes;
    const second = a + usize(other) * bytes;
    const base = unity < 0 ? f64x2.splat(0) : v128.load64_lane(second, v128.load64_zero(first), 1);
    for (let i = 0, row = table; i < rows; i++, row += bytes) {
      let sum = f64x2.splat(0);
      for (let at = skipped; at < bytes; at += 8) {
        const values = v128.load64_lane(second + at, v128.load64_zero(first + at), 1);
        sum = addProduct(sum, v128.load64_splat(row + at), f64x2.sub(values, base));
      }
      sum = addProduct(sum, f64x2.splat(unity), base);
      v128.store64_lane(doubleAt(out, e * rows + i), sum, 0);
      v128.store64_lane(doubleAt(out, other * rows + i), sum, 1);
    }
  }
}
