import { addProduct, doubleAt, getDouble, getInt, setDouble, setInt } from "./common";
import { Panel, Plan, pivotAt, rowAt, Side, spareBlock, spareTile, tileAt, tilesFor } from "./direct-plan";
import { addColumn } from "./direct-tiles";

// A panel's diagonal block is factored in a square copy, by columns, with four more rows and columns: the probes.
// Each is a fixed combination of the rows outside the block. Elimination keeps the probes up to date, so they
// show how large a pivot's whole column is before the rest of that column has been computed.
const PROBES: i32 = 4;

/** Bunch and Kaufman's (1 + √17) / 8. */
const ALPHA: f64 = 0.6403882032022076;
/** About √ε, which balances the error of a perturbation against the growth that it allows. */
const PERTURBATION: f64 = 1e-8;
const ROUND_OFF: f64 = 1e-15;

function entry(block: usize, size: i32, row: i32, column: i32): usize {
  return doubleAt(block, column * size + row);
}

function magnitude(block: usize, size: i32, row: i32, column: i32): f64 {
  return abs(load<f64>(entry(block, size, row, column)));
}

function swapDoubles(a: usize, b: usize): void {
  const kept = load<f64>(a);
  store<f64>(a, load<f64>(b));
  store<f64>(b, kept);
}

function swapInts(array: usize, i: i32, j: i32): void {
  const kept = getInt(array, i);
  setInt(array, i, getInt(array, j));
  setInt(array, j, kept);
}

/** Subtracts a multiple of one column from another, from a row on. */
function subtractColumn(block: usize, size: i32, row: i32, to: i32, factor: f64, from: i32): void {
  const both = f64x2.splat(-factor);
  const end = entry(block, size, size, to);
  let target = entry(block, size, row, to);
  let source = entry(block, size, row, from);
  for (; target + 8 < end; target += 16, source += 16) {
    v128.store(target, addProduct(v128.load(target), both, v128.load(source)));
  }
  if (target < end) store<f64>(target, load<f64>(target) - factor * load<f64>(source));
}

function scaleRun(start: usize, step: i32, count: i32, factor: f64): void {
  for (let i = 0; i < count; i++) setDouble(start, i * step, factor * getDouble(start, i * step));
}

/** Writes a side's probes into the block, with the given distances between probes and between their entries. */
function writeProbes(plan: Plan, side: Side, panel: Panel, to: usize, probeStep: i32, entryStep: i32): void {
  const sums = spareTile(plan);
  const bytes = usize(panel.width) << 5;
  memory.fill(sums, 0, bytes);
  for (let t = 0; t < tilesFor(panel.rowCount); t++) {
    const tile = tileAt(side, panel, tilesFor(panel.width) + t);
    const scattered = f64((t + 1) * 0x61c88647) / 4294967296.0;
    const weight = scattered + copysign(0.75, scattered);
    for (let k: usize = 0; k < bytes; k += 32) addColumn(sums + k, weight, tile + k);
  }
  for (let k = 0; k < panel.width; k++) {
    for (let i = 0; i < PROBES; i++) setDouble(to, i * probeStep + k * entryStep, getDouble(sums, 4 * k + i));
  }
}

function largestProbe(first: usize, step: i32): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < PROBES; i++) {
    const size = abs(getDouble(first, i * step));
    if (size > largest) largest = size;
  }
  return largest;
}

/** The least pivot that keeps growth bounded. A small pivot is sound if its row and column are small too. */
function leastPivot(column: f64, row: f64): f64 {
  return max(ROUND_OFF, PERTURBATION * min(column * row, max(column, row)));
}

/** Records a 1 × 1 pivot, perturbed if it is too small, and returns its inverse. */
function acceptPivot(plan: Plan, column: i32, value: f64, least: f64): f64 {
  let pivot = value;
  if (abs(value) < least) {
    // Zero is taken as negative, like the block that multipliers belong to.
    pivot = abs(value) < ROUND_OFF ? -max(least, PERTURBATION) : copysign(least, value);
    atomic.add<i32>(plan.perturbed, 1);
  }
  v128.store(pivotAt(plan.pivots, column), f64x2(pivot, 0));
  v128.store(pivotAt(plan.inverses, column), f64x2(1 / pivot, 0));
  return 1 / pivot;
}

function loadBlock(plan: Plan, panel: Panel): void {
  const width = panel.width;
  const size = width + PROBES;
  const block = spareBlock(plan);
  for (let i = 0; i < width; i++) {
    const row = rowAt(tileAt(plan.lower, panel, 0), width, i);
    for (let j = 0; j < width; j++) setDouble(block, j * size + i, getDouble(row, 4 * j));
    setInt(plan.lower.order, panel.first + i, i);
    setInt(plan.upper.order, panel.first + i, i);
  }
  writeProbes(plan, plan.lower, panel, entry(block, size, width, 0), 1, size);
  if (plan.upper !== plan.lower) writeProbes(plan, plan.upper, panel, entry(block, size, 0, width), size, 1);
}

/** Stores the block's strict lower triangle, or with the steps exchanged its upper one, with zeros elsewhere. */
function storeTriangle(block: usize, rowStep: i32, columnStep: i32, side: Side, panel: Panel): void {
  const width = panel.width;
  for (let i = 0; i < 4 * tilesFor(width); i++) {
    const row = rowAt(tileAt(side, panel, 0), width, i);
    for (let j = 0; j < width; j++) {
      setDouble(row, 4 * j, j < i && i < width ? getDouble(block, i * rowStep + j * columnStep) : 0);
    }
  }
}

/** An off-diagonal magnitude of a symmetric block, of which the lower triangle is kept. */
function coupling(block: usize, size: i32, i: i32, j: i32): f64 {
  return magnitude(block, size, max(i, j), min(i, j));
}

/** The unknown from `from` on that is most strongly coupled to `column`, or -1 if none is. */
function strongestPartner(block: usize, size: i32, from: i32, column: i32): i32 {
  let partner = -1;
  let largest: f64 = 0;
  for (let i = from; i < size - PROBES; i++) {
    const strength = coupling(block, size, i, column);
    if (i !== column && strength > largest) {
      largest = strength;
      partner = i;
    }
  }
  return partner;
}

/** Exchanges unknowns i ≤ j of a symmetric block. */
function swapUnknowns(block: usize, size: i32, order: usize, i: i32, j: i32): void {
  if (i === j) return;
  swapInts(order, i, j);
  swapDoubles(entry(block, size, i, i), entry(block, size, j, j));
  for (let k = 0; k < i; k++) swapDoubles(entry(block, size, i, k), entry(block, size, j, k));
  for (let k = i + 1; k < j; k++) swapDoubles(entry(block, size, k, i), entry(block, size, j, k));
  for (let k = j + 1; k < size; k++) swapDoubles(entry(block, size, k, i), entry(block, size, k, j));
}

/** Brings the next pivot to place k by rook pivoting (bounded Bunch–Kaufman), and returns its size. */
function choosePivot(block: usize, size: i32, order: usize, k: i32): i32 {
  let previous = -1;
  let column = k;
  let reached: f64 = 0;
  while (true) {
    const partner = strongestPartner(block, size, k, column);
    const strength = partner < 0 ? 0 : coupling(block, size, partner, column);
    if (partner < 0 || !(magnitude(block, size, column, column) < ALPHA * strength)) {
      swapUnknowns(block, size, order, k, column);
      return 1;
    }
    if (strength <= reached) break;
    reached = strength;
    previous = column;
    column = partner;
  }
  swapUnknowns(block, size, order, k, min(previous, column));
  swapUnknowns(block, size, order, k + 1, max(previous, column));
  return 2;
}

function eliminatePair(plan: Plan, block: usize, size: i32, k: i32, column: i32): void {
  const a = load<f64>(entry(block, size, k, k));
  const b = load<f64>(entry(block, size, k + 1, k));
  const c = load<f64>(entry(block, size, k + 1, k + 1));
  const scale = 1 / (a * c - b * b);
  v128.store(pivotAt(plan.pivots, column), f64x2(a, b));
  v128.store(pivotAt(plan.pivots, column + 1), f64x2(c, 0));
  v128.store(pivotAt(plan.inverses, column), f64x2(c * scale, -b * scale));
  v128.store(pivotAt(plan.inverses, column + 1), f64x2(a * scale, 0));
  store<f64>(entry(block, size, k + 1, k), 0);
  for (let j = k + 2; j < size - PROBES; j++) {
    const first = load<f64>(entry(block, size, j, k));
    const second = load<f64>(entry(block, size, j, k + 1));
    const left = (c * first - b * second) * scale;
    const right = (a * second - b * first) * scale;
    subtractColumn(block, size, j, j, left, k);
    subtractColumn(block, size, j, j, right, k + 1);
    store<f64>(entry(block, size, j, k), left);
    store<f64>(entry(block, size, j, k + 1), right);
  }
}

/** P A Pᵀ = L D Lᵀ, for a panel's diagonal block. */
export function factorSymmetricBlock(plan: Plan, panel: Panel): void {
  const width = panel.width;
  const size = width + PROBES;
  const block = spareBlock(plan);
  loadBlock(plan, panel);
  for (let k = 0; k < width; k++) {
    const paired = choosePivot(block, size, plan.lower.order + (usize(panel.first) << 2), k) === 2;
    let probe = largestProbe(entry(block, size, width, k), 1);
    if (paired) probe = max(probe, largestProbe(entry(block, size, width, k + 1), 1));
    const least = leastPivot(probe, probe);
    if (paired && magnitude(block, size, k + 1, k) >= least) {
      eliminatePair(plan, block, size, k, panel.first + k);
      k++;
      continue;
    }
    const inverse = acceptPivot(plan, panel.first + k, load<f64>(entry(block, size, k, k)), least);
    for (let j = k + 1; j < width; j++) {
      const factor = inverse * load<f64>(entry(block, size, j, k));
      subtractColumn(block, size, j, j, factor, k);
      store<f64>(entry(block, size, j, k), factor);
    }
  }
  storeTriangle(block, 1, size, plan.lower, panel);
}

/** P A = L D U, by partial pivoting, for a panel's diagonal block. */
export function factorGeneralBlock(plan: Plan, panel: Panel): void {
  const width = panel.width;
  const size = width + PROBES;
  const block = spareBlock(plan);
  loadBlock(plan, panel);
  for (let k = 0; k < width; k++) {
    let best = k;
    for (let i = k + 1; i < width; i++) if (magnitude(block, size, i, k) > magnitude(block, size, best, k)) best = i;
    swapInts(plan.lower.order, panel.first + k, panel.first + best);
    for (let j = 0; j < size; j++) swapDoubles(entry(block, size, k, j), entry(block, size, best, j));
    const below = largestProbe(entry(block, size, width, k), 1);
    const beside = largestProbe(entry(block, size, k, width), size);
    const inverse = acceptPivot(plan, panel.first + k, load<f64>(entry(block, size, k, k)), leastPivot(below, beside));
    scaleRun(entry(block, size, k + 1, k), 1, size - k - 1, inverse);
    for (let j = k + 1; j < size; j++) subtractColumn(block, size, k + 1, j, load<f64>(entry(block, size, k, j)), k);
    scaleRun(entry(block, size, k, k + 1), size, width - k - 1, inverse);
  }
  storeTriangle(block, 1, size, plan.lower, panel);
  storeTriangle(block, size, 1, plan.upper, panel);
}
