import { addProduct } from "./common";

function subtractPair(first: usize, second: usize, pair: v128): void {
  const old = v128.load64_lane(second, v128.load64_zero(first), 1);
  const result = f64x2.sub(old, pair);
  v128.store64_lane(first, result, 0);
  v128.store64_lane(second, result, 1);
}

function subtractAdjacent(at: usize, pair: v128): void {
  v128.store(at, f64x2.sub(v128.load(at), pair));
}

/**
 * Subtracts a bᵀ, for one tile `a` and `count` consecutive tiles `b`, all `depth` ≥ 1 wide.
 * Entry (i, j) is taken from the address row_i + offsets[j]. Nearly all the factorization's time is spent here.
 */
export function subtractTiles(
  a: usize,
  b: usize,
  count: i32,
  depth: i32,
  row0: usize,
  row1: usize,
  row2: usize,
  row3: usize,
  offsets: usize,
): void {
  const end = a + (usize(depth) << 5);
  const adjacent = row1 === row0 + 8 && row3 === row2 + 8;
  for (let tile = 0; tile < count; tile++, offsets += 16) {
    let top0 = f64x2.splat(0);
    let top1 = top0;
    let top2 = top0;
    let top3 = top0;
    let bottom0 = top0;
    let bottom1 = top0;
    let bottom2 = top0;
    let bottom3 = top0;
    let at = a;
    do {
      const top = v128.load(at);
      const bottom = v128.load(at, 16);
      let factor = v128.load64_splat(b);
      top0 = addProduct(top0, top, factor);
      bottom0 = addProduct(bottom0, bottom, factor);
      factor = v128.load64_splat(b, 8);
      top1 = addProduct(top1, top, factor);
      bottom1 = addProduct(bottom1, bottom, factor);
      factor = v128.load64_splat(b, 16);
      top2 = addProduct(top2, top, factor);
      bottom2 = addProduct(bottom2, bottom, factor);
      factor = v128.load64_splat(b, 24);
      top3 = addProduct(top3, top, factor);
      bottom3 = addProduct(bottom3, bottom, factor);
      at += 32;
      b += 32;
    } while (at !== end);
    const column0 = load<usize>(offsets);
    const column1 = load<usize>(offsets, 4);
    const column2 = load<usize>(offsets, 8);
    const column3 = load<usize>(offsets, 12);
    if (adjacent) {
      subtractAdjacent(row0 + column0, top0);
      subtractAdjacent(row2 + column0, bottom0);
      subtractAdjacent(row0 + column1, top1);
      subtractAdjacent(row2 + column1, bottom1);
      subtractAdjacent(row0 + column2, top2);
      subtractAdjacent(row2 + column2, bottom2);
      subtractAdjacent(row0 + column3, top3);
      subtractAdjacent(row2 + column3, bottom3);
    } else {
      subtractPair(row0 + column0, row1 + column0, top0);
      subtractPair(row2 + column0, row3 + column0, bottom0);
      subtractPair(row0 + column1, row1 + column1, top1);
      subtractPair(row2 + column1, row3 + column1, bottom1);
      subtractPair(row0 + column2, row1 + column2, top2);
      subtractPair(row2 + column2, row3 + column2, bottom2);
      subtractPair(row0 + column3, row1 + column3, top3);
      subtractPair(row2 + column3, row3 + column3, bottom3);
    }
  }
}

/** Writes two rows of a tile, times a matrix of 1 × 1 and 2 × 2 pivots, as adjacent rows of another. */
export function multiplyByPivots(pivots: usize, width: i32, first: usize, second: usize, to: usize): void {
  const end = usize(width) << 5;
  for (let k: usize = 0; k < end; k += 32, pivots += 16) {
    const own = v128.load64_lane(second + k, v128.load64_zero(first + k), 1);
    const scaled = f64x2.mul(own, v128.load64_splat(pivots));
    if (load<f64>(pivots, 8) === 0) {
      v128.store(to + k, scaled);
      continue;
    }
    const coupling = v128.load64_splat(pivots, 8);
    const next = v128.load64_lane(second + k + 32, v128.load64_zero(first + k + 32), 1);
    v128.store(to + k, addProduct(scaled, next, coupling));
    v128.store(to + k, addProduct(f64x2.mul(own, coupling), next, v128.load64_splat(pivots, 16)), 32);
    k += 32;
    pivots += 16;
  }
}

/** to += factor × from, for one column of a tile. */
export function addColumn(to: usize, factor: f64, from: usize): void {
  const both = f64x2.splat(factor);
  v128.store(to, addProduct(v128.load(to), both, v128.load(from)));
  v128.store(to, addProduct(v128.load(to, 16), both, v128.load(from, 16)), 16);
}
