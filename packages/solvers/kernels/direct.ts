// Left-looking supernodal factorization. However a panel is cut into chunks, each entry sees the same operations.
import { chunkStart, getDouble, getInt, setInt } from "./common";
import { factorGeneralBlock, factorSymmetricBlock } from "./direct-pivot";
import { Panel, Plan, panelAt, pivotAt, Side, spareOffsets, spareTile, tileAt, tilesFor } from "./direct-plan";
import { addColumn, multiplyByPivots, subtractTiles } from "./direct-tiles";
import { assembleTiles } from "./direct-update";

/** Brings a panel up to date with all earlier ones. */
export function assemblePanel(chunk: i32, chunks: i32, plan: Plan, index: i32): void {
  const panel = panelAt(plan, index);
  const square = tilesFor(panel.width);
  const tiles = square + tilesFor(panel.rowCount);
  const from = chunkStart(chunk, chunks, tiles);
  const to = chunkStart(chunk + 1, chunks, tiles);
  assembleTiles(plan, plan.lower, plan.upper, panel, from, to);
  if (plan.upper !== plan.lower) assembleTiles(plan, plan.upper, plan.lower, panel, max(from, square), to);
}

export function pivotPanel(plan: Plan, index: i32): void {
  if (plan.upper === plan.lower) factorSymmetricBlock(plan, panelAt(plan, index));
  else factorGeneralBlock(plan, panelAt(plan, index));
}

/** tile ← tile Pᵀ T⁻ᵀ D⁻¹, where P and T are the other side's pivot order and triangle. */
function divideTile(plan: Plan, other: Side, panel: Panel, tile: usize): void {
  const width = panel.width;
  const work = spareTile(plan);
  for (let k = 0; k < width; k++) {
    const from = tile + (usize(getInt(other.order, panel.first + k)) << 5);
    v128.store(work + (usize(k) << 5), v128.load(from));
    v128.store(work + (usize(k) << 5), v128.load(from, 16), 16);
  }
  for (let k = 0; k < width; k += 4) {
    const triangle = tileAt(other, panel, k >> 2);
    const at = work + (usize(k) << 5);
    if (k > 0) subtractTiles(work, triangle, 1, k, at, at + 8, at + 16, at + 24, spareOffsets(plan));
    for (let i = 1; i < min(4, width - k); i++) {
      for (let j = 0; j < i; j++) {
        addColumn(at + (usize(i) << 5), -getDouble(triangle, 4 * (k + j) + i), at + (usize(j) << 5));
      }
    }
  }
  const inverses = pivotAt(plan.inverses, panel.first);
  multiplyByPivots(inverses, width, work, work + 8, tile);
  multiplyByPivots(inverses, width, work + 16, work + 24, tile + 16);
}

/** Finishes the rows below a panel's factored diagonal block. */
export function dividePanel(chunk: i32, chunks: i32, plan: Plan, index: i32): void {
  const panel = panelAt(plan, index);
  const square = tilesFor(panel.width);
  const tiles = tilesFor(panel.rowCount);
  const end = square + chunkStart(chunk + 1, chunks, tiles);
  for (let j = 0; j < 4; j++) setInt(spareOffsets(plan), j, j << 5);
  for (let tile = square + chunkStart(chunk, chunks, tiles); tile < end; tile++) {
    divideTile(plan, plan.upper, panel, tileAt(plan.lower, panel, tile));
    if (plan.upper !== plan.lower) divideTile(plan, plan.lower, panel, tileAt(plan.upper, panel, tile));
  }
}

/** Factors one of the ranges of panels that depend on no panel outside them. */
export function factorSubtrees(chunk: i32, _chunks: i32, plan: Plan, ranges: usize): void {
  for (let index = getInt(ranges, 2 * chunk); index < getInt(ranges, 2 * chunk + 1); index++) {
    assemblePanel(0, 1, plan, index);
    pivotPanel(plan, index);
    dividePanel(0, 1, plan, index);
  }
}
