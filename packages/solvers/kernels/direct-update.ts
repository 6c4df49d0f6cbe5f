import { getDouble, getInt, setInt } from "./common";
import {
  firstAtLeast,
  Panel,
  Plan,
  panelAt,
  pivotAt,
  rowAt,
  rowsOf,
  Side,
  spareBlock,
  spareMap,
  spareOffsets,
  spareTile,
  tileAt,
  tilesFor,
  Update,
} from "./direct-plan";
import { multiplyByPivots, subtractTiles } from "./direct-tiles";

/** The row of the factor with which a panel's tile starts. */
function firstRow(plan: Plan, panel: Panel, tile: i32): i32 {
  const below = 4 * (tile - tilesFor(panel.width));
  if (below < 0) return panel.first + 4 * tile;
  return below < panel.rowCount ? getInt(rowsOf(plan, panel), below) : i32.MAX_VALUE;
}

/** Notes the address of each row in some tiles. */
function mapRows(plan: Plan, side: Side, panel: Panel, fromTile: i32, toTile: i32): void {
  const map = spareMap(plan);
  const rows = rowsOf(plan, panel);
  const tiles = tileAt(side, panel, 0);
  const padded = 4 * tilesFor(panel.width);
  for (let i = 4 * fromTile; i < min(4 * toTile, panel.width); i++) {
    setInt(map, panel.first + i, i32(rowAt(tiles, panel.width, i)));
  }
  for (let i = max(4 * fromTile, padded); i < min(4 * toTile, padded + panel.rowCount); i++) {
    setInt(map, getInt(rows, i - padded), i32(rowAt(tiles, panel.width, i)));
  }
}

function addMatrixEntries(plan: Plan, side: Side, panel: Panel, low: i32, high: i32): void {
  const map = spareMap(plan);
  for (let column = 0; column < panel.width; column++) {
    const unknown = getInt(plan.unknownAt, panel.first + column);
    const end = getInt(side.starts, unknown + 1);
    for (let k = getInt(side.starts, unknown); k < end; k++) {
      const row = getInt(plan.placeOf, getInt(side.indices, k));
      if (row < low || row >= high) continue;
      const at = usize(getInt(map, row)) + (usize(column) << 5);
      store<f64>(at, load<f64>(at) + getDouble(side.entries, k));
    }
  }
}

/** Packs an update's rows times D, and notes the offsets of the columns that they stand for. */
function packColumns(plan: Plan, side: Side, update: Update, first: i32): void {
  const source = panelAt(plan, update.source);
  const width = source.width;
  const rows = rowsOf(plan, source);
  const below = tileAt(side, source, tilesFor(width));
  const pivots = pivotAt(plan.pivots, source.first);
  const offsets = spareOffsets(plan);
  const count = update.end - update.start;
  for (let j = 0; j < 4 * tilesFor(count); j++) {
    // Padding goes to the last column, and is zero.
    setInt(offsets, j, (getInt(rows, update.start + min(j, count - 1)) - first) << 5);
  }
  for (let j = 0; j < count; j += 2) {
    const one = rowAt(below, width, update.start + j);
    const other = rowAt(below, width, update.start + min(j + 1, count - 1));
    multiplyByPivots(pivots, width, one, other, rowAt(spareBlock(plan), width, j));
  }
  for (let j = count; j < 4 * tilesFor(count); j++) {
    const row = rowAt(spareBlock(plan), width, j);
    for (let k = 0; k < width; k++) store<f64>(row + (usize(k) << 5), 0);
  }
}

function targetOf(map: usize, rows: usize, index: i32, start: i32, end: i32, discard: usize): usize {
  return index >= start && index < end ? usize(getInt(map, getInt(rows, index))) : discard;
}

/** Subtracts an earlier panel's share from the rows `low` to `high` of the panel whose columns start at `first`. */
export function applyUpdate(
  plan: Plan,
  side: Side,
  other: Side,
  update: Update,
  first: i32,
  low: i32,
  high: i32,
): void {
  const source = panelAt(plan, update.source);
  const rows = rowsOf(plan, source);
  const start = low === first ? update.start : firstAtLeast(rows, update.start, source.rowCount, low);
  const end = high === i32.MAX_VALUE ? source.rowCount : firstAtLeast(rows, start, source.rowCount, high);
  if (start === end) return;
  packColumns(plan, other, update, first);
  const map = spareMap(plan);
  const discard = spareTile(plan);
  const packed = spareBlock(plan);
  const offsets = spareOffsets(plan);
  for (let i = start & ~3; i < end; i += 4) {
    // A symmetric panel needs nothing above its diagonal.
    const columns = (side === other ? min(update.end, i + 4) : update.end) - update.start;
    subtractTiles(
      tileAt(side, source, tilesFor(source.width) + (i >> 2)),
      packed,
      tilesFor(columns),
      source.width,
      targetOf(map, rows, i, start, end, discard),
      targetOf(map, rows, i + 1, start, end, discard + 8),
      targetOf(map, rows, i + 2, start, end, discard + 16),
      targetOf(map, rows, i + 3, start, end, discard + 24),
      offsets,
    );
  }
}

/** Sets some tiles of a panel to the matrix's entries, less the shares of all earlier panels. */
export function assembleTiles(plan: Plan, side: Side, other: Side, panel: Panel, fromTile: i32, toTile: i32): void {
  if (fromTile >= toTile) return;
  const low = firstRow(plan, panel, fromTile);
  const high = firstRow(plan, panel, toTile);
  const tiles = tileAt(side, panel, fromTile);
  memory.fill(tiles, 0, tileAt(side, panel, toTile) - tiles);
  mapRows(plan, side, panel, fromTile, toTile);
  addMatrixEntries(plan, side, panel, low, high);
  for (let k = panel.updateStart; k < panel.updateEnd; k++) {
    applyUpdate(
      plan,
      side,
      other,
      changetype<Update>(plan.updates + usize(k) * offsetof<Update>()),
      panel.first,
      low,
      high,
    );
  }
}
