import { addDouble, addProduct, chunkStart, doubleAt, getDouble, getInt, setDouble, sumLanes, thread } from "./common";
import { findColumn } from "./pattern";

// src/sparse/assembly-plan.ts writes these records.

/** Local matrices to add to one matrix: all made of table products, or all of point products. */
@unmanaged
class Task {
  values: usize;
  blockSize: i32;
  entities: i32;
  rows: i32;
  columns: i32;
  /** For each entity, row and column, the block that it adds to. */
  positions: usize;
  products: usize;
  productCount: i32;
  /** Zero for point products. */
  tableCount: i32;
  /** [row][column][table]. */
  tables: usize;
}

@unmanaged
class Product {
  /** The entry of a block; for a table product, plus blockSize × its table. */
  slot: i32;
  points: i32;
  factor: usize;
  weights: usize;
  left: usize;
  right: usize;
}

/** Entities whose weights are gathered at a time. */
const RUN: i32 = 32;

function productAt(task: Task, index: i32): Product {
  return changetype<Product>(task.products + usize(index) * offsetof<Product>());
}

/** Finds the block of each entity's rows and columns; with `lower`, −1 above the diagonal. Sets `lacks` if the pattern has none. */
export function locateBlocks(
  chunk: i32,
  chunks: i32,
  entities: i32,
  rowNodes: usize,
  rows: i32,
  columnNodes: usize,
  columns: i32,
  starts: usize,
  indices: usize,
  lower: bool,
  positions: usize,
  lacks: usize,
): void {
  const back = usize(rows * columns) << 2;
  let signs = 0;
  let misses = 0;
  const from = rows * chunkStart(chunk, chunks, entities);
  const to = rows * chunkStart(chunk + 1, chunks, entities);
  let out = positions + (usize(from * columns) << 2);
  for (let k = from; k < to; k++) {
    const row = getInt(rowNodes, k);
    const first = getInt(starts, row);
    const last = getInt(starts, row + 1);
    const most = lower ? row : i32.MAX_VALUE;
    // Entities that follow each other are often alike, and then have their blocks at the same places in their rows.
    // A wrong guess costs more than the search, so guessing ends when a third of the guesses have been wrong.
    const guesses = k >= from + rows && 3 * misses < (k - from + 8 * rows) * columns;
    const shift = guesses ? first - getInt(starts, getInt(rowNodes, k - rows)) : 0;
    const wanted = columnNodes + (usize((k / rows) * columns) << 2);
    for (let j = 0; j < columns; j++, out += 4) {
      const column = getInt(wanted, j);
      let position = -1;
      if (column <= most) {
        if (guesses) position = load<i32>(out - back) + shift;
        if (u32(position - first) >= u32(last - first) || getInt(indices, position) !== column) {
          position = inline.always(findColumn(indices, first, last, column));
          misses++;
        }
        signs |= position;
      }
      store<i32>(out, position);
    }
  }
  if (signs < 0) store<i32>(lacks, 1);
}

/** Adds Σ tables[pair][t] × weights[t] to each pair's block. It is inlined for each `size`, and for one table. */
function addBlocks(
  size: i32,
  count: i32,
  tables: usize,
  weights: usize,
  first: usize,
  last: usize,
  values: usize,
): void {
  let table = tables;
  for (let position = first; position < last; position += 4) {
    if (load<i32>(position) < 0) {
      table += 8 * count;
      continue;
    }
    const block = values + usize(load<i32>(position)) * usize(8 * size);
    let a = size > 1 ? v128.load(block) : f64x2.splat(0);
    let b = size > 3 ? v128.load(block, 16) : a;
    let c = size > 5 ? v128.load(block, 32) : a;
    let d = size > 7 ? v128.load(block, 48) : a;
    let odd: f64 = size & 1 ? getDouble(block, size - 1) : 0;
    let weight = weights;
    let t = 0;
    // Where a block is one number, the two lanes take two tables.
    if (size === 1 && count > 2) {
      for (; t + 2 < count; t += 2, table += 16, weight += 16) a = addProduct(a, v128.load(table), v128.load(weight));
      odd += sumLanes(a);
    }
    do {
      const entry = v128.load64_splat(table);
      if (size > 1) a = addProduct(a, entry, v128.load(weight));
      if (size > 3) b = addProduct(b, entry, v128.load(weight, 16));
      if (size > 5) c = addProduct(c, entry, v128.load(weight, 32));
      if (size > 7) d = addProduct(d, entry, v128.load(weight, 48));
      if (size & 1) odd += load<f64>(table) * getDouble(weight, size - 1);
      table += 8;
      weight += 8 * size;
    } while (count > 1 && ++t < count);
    if (size > 1) v128.store(block, a);
    if (size > 3) v128.store(block, b, 16);
    if (size > 5) v128.store(block, c, 32);
    if (size > 7) v128.store(block, d, 48);
    if (size & 1) setDouble(block, size - 1, odd);
  }
}

function addRun(size: i32, task: Task, first: i32, entities: i32, weights: usize): void {
  const count = task.tableCount;
  const bytes = usize(task.rows * task.columns) << 2;
  const tables = task.tables;
  const values = task.values;
  let from = task.positions + usize(first) * bytes;
  for (let e = 0; e < entities; e++, from += bytes) {
    const own = doubleAt(weights, e * count * size);
    if (count === 1) inline.always(addBlocks(size, 1, tables, own, from, from + bytes, values));
    else inline.always(addBlocks(size, count, tables, own, from, from + bytes, values));
  }
}

/** Exported, as is `addPointProducts`, so that it is not inlined and V8 optimizes it between calls. */
export function addTableProducts(task: Task, first: i32, weights: usize): void {
  const entities = min(RUN, task.entities - first);
  const stride = task.tableCount * task.blockSize;
  for (let k = 0; k < entities * stride; k += 2) v128.store(doubleAt(weights, k), f64x2.splat(0));
  for (let k = 0; k < task.productCount; k++) {
    const product = productAt(task, k);
    const factor = load<f64>(product.factor);
    const from = doubleAt(product.weights, first);
    const to = doubleAt(weights, product.slot);
    for (let e = 0; e < entities; e++) addDouble(to, e * stride, factor * getDouble(from, e));
  }
  const size = task.blockSize;
  if (size === 1) inline.always(addRun(1, task, first, entities, weights));
  if (size === 2) inline.always(addRun(2, task, first, entities, weights));
  if (size === 3) inline.always(addRun(3, task, first, entities, weights));
  if (size === 4) inline.always(addRun(4, task, first, entities, weights));
  if (size === 6) inline.always(addRun(6, task, first, entities, weights));
  if (size === 9) inline.always(addRun(9, task, first, entities, weights));
}

/** Adds to a local matrix, two rows and four columns at a time, Σ scaled[q][i] × right[q][j]. */
function addOuterProducts(
  points: i32,
  scaled: usize,
  rows: i32,
  right: usize,
  columns: i32,
  local: usize,
  stride: i32,
): void {
  for (let i = 0; i < rows; i += 2) {
    for (let j = 0; j < columns; j += 4) {
      const upper = doubleAt(local, i * stride + j);
      const lower = doubleAt(upper, stride);
      let a = v128.load(upper);
      let b = v128.load(upper, 16);
      let c = v128.load(lower);
      let d = v128.load(lower, 16);
      let from = doubleAt(right, j);
      const end = doubleAt(scaled, points * rows + i);
      for (let scale = doubleAt(scaled, i); scale < end; scale += 8 * rows, from += 8 * columns) {
        a = addProduct(a, v128.load64_splat(scale), v128.load(from));
        b = addProduct(b, v128.load64_splat(scale), v128.load(from, 16));
        c = addProduct(c, v128.load64_splat(scale, 8), v128.load(from));
        d = addProduct(d, v128.load64_splat(scale, 8), v128.load(from, 16));
      }
      v128.store(upper, a);
      v128.store(upper, b, 16);
      v128.store(lower, c);
      v128.store(lower, d, 16);
    }
  }
}

/** Adds one entity's point products. They come sorted by slot and right table; those that share both are merged. */
export function addPointProducts(task: Task, entity: i32, scratch: usize): void {
  const rows = task.rows;
  const columns = task.columns;
  const stride = (columns + 3) & ~3;
  const scaled = doubleAt(scratch, (rows + 1) * stride);
  const positions = task.positions + (usize(entity * rows * columns) << 2);
  let newSlot = true;
  let newTable = true;
  for (let k = 0; k < task.productCount; k++) {
    const product = productAt(task, k);
    const points = product.points;
    if (newSlot) for (let at = scratch; at < scaled; at += 16) v128.store(at, f64x2.splat(0));
    if (newTable) for (let m = 0; m < points * rows + 2; m += 2) v128.store(doubleAt(scaled, m), f64x2.splat(0));
    for (let q = 0; q < points; q++) {
      const weight = load<f64>(product.factor) * getDouble(product.weights, entity * points + q);
      const from = doubleAt(product.left, q * rows);
      const to = doubleAt(scaled, q * rows);
      for (let i = 0; i + 1 < rows; i += 2) {
        v128.store(
          doubleAt(to, i),
          addProduct(v128.load(doubleAt(to, i)), f64x2.splat(weight), v128.load(doubleAt(from, i))),
        );
      }
      if (rows & 1) addDouble(to, rows - 1, weight * getDouble(from, rows - 1));
    }
    newSlot = k + 1 === task.productCount || productAt(task, k + 1).slot !== product.slot;
    newTable = newSlot || productAt(task, k + 1).right !== product.right;
    const right = product.right;
    if (newTable) inline.always(addOuterProducts(points, scaled, rows, right, columns, scratch, stride));
    if (!newSlot) continue;
    const slot = doubleAt(task.values, product.slot);
    const size = task.blockSize;
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        const position = getInt(positions, i * columns + j);
        if (position >= 0) addDouble(slot, position * size, getDouble(scratch, i * stride + j));
      }
    }
  }
}

/** Runs the tasks from `bounds[chunk]` to `bounds[chunk + 1]`. A chunk has all tasks of its matrix, in order. */
export function runAssemblyTasks(chunk: i32, _chunks: i32, bounds: usize, scratch: usize, scratchLength: i32): void {
  const own = doubleAt(scratch, thread * scratchLength);
  const end = usize(getInt(bounds, chunk + 1));
  for (let address = usize(getInt(bounds, chunk)); address < end; address += offsetof<Task>()) {
    const task = changetype<Task>(address);
    if (task.tableCount > 0)
      for (let first = 0; first < task.entities; first += RUN) addTableProducts(task, first, own);
    else for (let entity = 0; entity < task.entities; entity++) addPointProducts(task, entity, own);
  }
}
