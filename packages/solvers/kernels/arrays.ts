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

function storeRow(sum: v128, out: usize, at: i32, otherAt: i32): void {
  v128.store64_lane(doubleAt(out, at), sum, 0);
  v128.store64_lane(doubleAt(out, otherAt), sum, 1);
}

/** `height` rows of a table, from `row` on, times two entities' values. They share the loads of those. */
function applyRows(
  height: i32,
  row: usize,
  bytes: usize,
  unity: f64,
  first: usize,
  second: usize,
  out: usize,
  at: i32,
  otherAt: i32,
): void {
  const zero = f64x2.splat(0);
  const base = unity < 0 ? zero : v128.load64_lane(second, v128.load64_zero(first), 1);
  let a = zero;
  let b = zero;
  let c = zero;
  for (let k: usize = unity < 0 ? 0 : 8; k < bytes; k += 8) {
    const values = f64x2.sub(v128.load64_lane(second + k, v128.load64_zero(first + k), 1), base);
    a = addProduct(a, v128.load64_splat(row + k), values);
    if (height === 1) continue;
    b = addProduct(b, v128.load64_splat(row + bytes + k), values);
    c = addProduct(c, v128.load64_splat(row + 2 * bytes + k), values);
  }
  const rest = f64x2.mul(f64x2.splat(unity), base);
  storeRow(f64x2.add(a, rest), out, at, otherAt);
  if (height === 1) return;
  storeRow(f64x2.add(b, rest), out, at + 1, otherAt + 1);
  storeRow(f64x2.add(c, rest), out, at + 2, otherAt + 2);
}

/**
 * out[e][i] = Σ table[i][j] a[e][j]. With a `unity` of 0 or more, which is what each row of the table sums to, sums are
 * taken from a[e][0]. Two entities go through the two lanes.
 */
export function applyTable(count: i32, rows: i32, columns: i32, table: usize, unity: f64, a: usize, out: usize): void {
  const bytes = usize(columns) << 3;
  for (let e = 0; e < count; e += 2) {
    const other = min(e + 1, count - 1);
    const first = a + usize(e) * bytes;
    const second = a + usize(other) * bytes;
    let i = 0;
    for (; i + 2 < rows; i += 3)
      inline.always(
        applyRows(3, table + usize(i) * bytes, bytes, unity, first, second, out, e * rows + i, other * rows + i),
      );
    for (; i < rows; i++)
      inline.always(
        applyRows(1, table + usize(i) * bytes, bytes, unity, first, second, out, e * rows + i, other * rows + i),
      );
  }
}
