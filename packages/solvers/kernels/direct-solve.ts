import { addDouble, addProduct, doubleAt, getDouble, getInt, setDouble, sumLanes } from "./common";
import {
  firstAtLeast,
  Panel,
  Plan,
  panelAt,
  pivotAt,
  rowsOf,
  spareBlock,
  spareTile,
  tileAt,
  tilesFor,
} from "./direct-plan";

/** Writes the four products of a tile's first columns with x. */
function multiplyTile(tile: usize, columns: i32, x: usize, out: usize): void {
  let top = f64x2.splat(0);
  let bottom = top;
  for (const end = doubleAt(x, columns); x < end; x += 8, tile += 32) {
    const factor = v128.load64_splat(x);
    top = addProduct(top, factor, v128.load(tile));
    bottom = addProduct(bottom, factor, v128.load(tile, 16));
  }
  v128.store(out, top);
  v128.store(out, bottom, 16);
}

/** Adds each of a tile's first columns, times four values, to that column's two lanes of `sums`. */
function multiplyTransposed(tile: usize, columns: i32, top: v128, bottom: v128, sums: usize): void {
  for (const end = doubleAt(sums, 2 * columns); sums < end; sums += 16, tile += 32) {
    v128.store(sums, addProduct(addProduct(v128.load(sums), top, v128.load(tile)), bottom, v128.load(tile, 16)));
  }
}

function subtractProducts(plan: Plan, panel: Panel, from: i32, to: i32, x: usize, products: usize): void {
  const rows = rowsOf(plan, panel);
  for (let i = from; i < to; i++) addDouble(x, getInt(rows, i), -getDouble(products, panel.productStart + i));
}

/** Solves with a panel of L and of D. What the rows from `limit` on are owed stays in `products`. */
export function forwardPanel(plan: Plan, index: i32, limit: i32, x: usize, products: usize): void {
  const panel = panelAt(plan, index);
  const width = panel.width;
  const own = doubleAt(x, panel.first);
  const y = spareTile(plan);
  for (let k = 0; k < width; k += 4) {
    const tile = tileAt(plan.lower, panel, k >> 2);
    multiplyTile(tile, k, y, doubleAt(y, k));
    for (let i = k; i < min(k + 4, width); i++) {
      let value = getDouble(own, getInt(plan.lower.order, panel.first + i)) - getDouble(y, i);
      for (let j = k; j < i; j++) value -= getDouble(tile, 4 * j + i - k) * getDouble(y, j);
      setDouble(y, i, value);
    }
  }
  for (let i = 0; i < panel.rowCount; i += 4) {
    const tile = tileAt(plan.lower, panel, tilesFor(width) + (i >> 2));
    multiplyTile(tile, width, y, doubleAt(products, panel.productStart + i));
  }
  subtractProducts(plan, panel, 0, firstAtLeast(rowsOf(plan, panel), 0, panel.rowCount, limit), x, products);
  const inverses = pivotAt(plan.inverses, panel.first);
  for (let k = 0; k < width; k++) {
    let value = getDouble(inverses, 2 * k) * getDouble(y, k);
    if (k + 1 < width) value += getDouble(inverses, 2 * k + 1) * getDouble(y, k + 1);
    if (k > 0) value += getDouble(inverses, 2 * k - 1) * getDouble(y, k - 1);
    setDouble(own, k, value);
  }
}

function valueBelow(plan: Plan, panel: Panel, x: usize, index: i32): f64 {
  return index < panel.rowCount ? getDouble(x, getInt(rowsOf(plan, panel), index)) : 0;
}

/** Solves with a panel of U. */
export function backwardPanel(plan: Plan, index: i32, x: usize): void {
  const panel = panelAt(plan, index);
  const width = panel.width;
  const own = doubleAt(x, panel.first);
  const y = spareTile(plan);
  const sums = spareBlock(plan);
  for (let k = 0; k < width; k++) v128.store(doubleAt(sums, 2 * k), f64x2.splat(0));
  for (let i = 0; i < panel.rowCount; i += 4) {
    const top = f64x2(valueBelow(plan, panel, x, i), valueBelow(plan, panel, x, i + 1));
    const bottom = f64x2(valueBelow(plan, panel, x, i + 2), valueBelow(plan, panel, x, i + 3));
    multiplyTransposed(tileAt(plan.upper, panel, tilesFor(width) + (i >> 2)), width, top, bottom, sums);
  }
  for (let k = width; k < 4 * tilesFor(width); k++) setDouble(y, k, 0);
  for (let k = (width - 1) & ~3; k >= 0; k -= 4) {
    const tile = tileAt(plan.upper, panel, k >> 2);
    const end = min(k + 4, width);
    for (let j = end - 1; j >= k; j--) {
      let value = getDouble(own, j) - sumLanes(v128.load(doubleAt(sums, 2 * j)));
      for (let i = j + 1; i < end; i++) value -= getDouble(tile, 4 * j + i - k) * getDouble(y, i);
      setDouble(y, j, value);
    }
    multiplyTransposed(tile, k, v128.load(doubleAt(y, k)), v128.load(doubleAt(y, k + 2)), sums);
  }
  for (let k = 0; k < width; k++) setDouble(own, getInt(plan.upper.order, panel.first + k), getDouble(y, k));
}

function columnAfter(plan: Plan, panelEnd: i32): i32 {
  const last = panelAt(plan, panelEnd - 1);
  return last.first + last.width;
}

export function forwardSubtrees(chunk: i32, _chunks: i32, plan: Plan, ranges: usize, x: usize, products: usize): void {
  const end = getInt(ranges, 2 * chunk + 1);
  const limit = columnAfter(plan, end);
  for (let index = getInt(ranges, 2 * chunk); index < end; index++) forwardPanel(plan, index, limit, x, products);
}

/**
 * Solves forwards, then backwards, with the panels above the subtrees. `rangeEnds` is zero for those, and the end of
 * its range for any other. What the subtrees owe is paid in the order of the panels, as one thread alone would.
 */
export function solveTop(plan: Plan, count: i32, rangeEnds: usize, x: usize, products: usize): void {
  for (let index = 0; index < count; index++) {
    const end = getInt(rangeEnds, index);
    const panel = panelAt(plan, index);
    if (end === 0) forwardPanel(plan, index, i32.MAX_VALUE, x, products);
    else {
      const paid = firstAtLeast(rowsOf(plan, panel), 0, panel.rowCount, columnAfter(plan, end));
      subtractProducts(plan, panel, paid, panel.rowCount, x, products);
    }
  }
  for (let index = count - 1; index >= 0; index--) if (getInt(rangeEnds, index) === 0) backwardPanel(plan, index, x);
}

export function backwardSubtrees(chunk: i32, _chunks: i32, plan: Plan, ranges: usize, x: usize): void {
  const start = getInt(ranges, 2 * chunk);
  for (let index = getInt(ranges, 2 * chunk + 1) - 1; index >= start; index--) backwardPanel(plan, index, x);
}
