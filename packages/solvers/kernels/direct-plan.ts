import { thread } from "./common";

// The records that src/direct/layout.ts and src/direct/factor.ts lay out.
// A panel is stored as tiles of four rows; a tile holds its columns one after another, 32 bytes each.
// The square diagonal block comes first, then the rows below it. Both are padded to whole tiles.

export const WIDEST: i32 = 96;
const TILE_BYTES: usize = 32 * WIDEST;

/** Consecutive columns of the factor that share their rows. */
@unmanaged
export class Panel {
  first!: i32;
  width!: i32;
  rowStart!: i32;
  rowCount!: i32;
  valueStart!: i32;
  updateStart!: i32;
  updateEnd!: i32;
  productStart!: i32;
}

/** A run of an earlier panel's rows that are columns of a later one. */
@unmanaged
export class Update {
  source!: i32;
  start!: i32;
  end!: i32;
}

/** L, or the transpose of U. A symmetric factor has one side, which plays both parts. */
@unmanaged
export class Side {
  values!: usize;
  /** For each pivot, its place in its panel before pivoting. */
  order!: usize;
  /** The scaled matrix: by columns for L, by rows for U. */
  starts!: usize;
  indices!: usize;
  entries!: usize;
}

@unmanaged
export class Plan {
  // Not `!`: its null check would put a message in static data, over what the host has laid out.
  lower: Side = changetype<Side>(0);
  upper: Side = changetype<Side>(0);
  panels!: usize;
  rows!: usize;
  updates!: usize;
  unknownAt!: usize;
  placeOf!: usize;
  /** D and its inverse: for each column the diagonal entry, then the entry below it. */
  pivots!: usize;
  inverses!: usize;
  perturbed!: usize;
  scratch!: usize;
  scratchBytes!: usize;
}

export function panelAt(plan: Plan, index: i32): Panel {
  return changetype<Panel>(plan.panels + usize(index) * offsetof<Panel>());
}

export function rowsOf(plan: Plan, panel: Panel): usize {
  return plan.rows + (usize(panel.rowStart) << 2);
}

export function tilesFor(rows: i32): i32 {
  return (rows + 3) >> 2;
}

export function tileAt(side: Side, panel: Panel, tile: i32): usize {
  return side.values + (usize(panel.valueStart) << 3) + (usize(tile * panel.width) << 5);
}

/** The address of a row's first entry, among tiles of a given width. */
export function rowAt(tiles: usize, width: i32, row: i32): usize {
  return tiles + (usize((row >> 2) * width) << 5) + (usize(row & 3) << 3);
}

export function pivotAt(pivots: usize, column: i32): usize {
  return pivots + (usize(column) << 4);
}

/** This thread's room for one tile. */
export function spareTile(plan: Plan): usize {
  return plan.scratch + usize(thread) * plan.scratchBytes;
}

/** This thread's room for an integer per column of a panel. */
export function spareOffsets(plan: Plan): usize {
  return spareTile(plan) + TILE_BYTES;
}

/** This thread's room for a square of WIDEST + 4 rows. */
export function spareBlock(plan: Plan): usize {
  return spareTile(plan) + 2 * TILE_BYTES;
}

/** This thread's room for an integer per unknown. */
export function spareMap(plan: Plan): usize {
  return spareBlock(plan) + 8 * (WIDEST + 4) * (WIDEST + 4);
}

/** The first index from `low` whose entry is at least `value`, in a sorted list. */
export function firstAtLeast(list: usize, low: i32, high: i32, value: i32): i32 {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (load<i32>(list + (usize(middle) << 2)) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
