import { addProduct, doubleAt, getInt, pairAt, setInt, thread, touch } from "../common";
import { findColumn } from "../pattern";
import { addPair } from "./blocks";
import { blockBytes, runOf, Slab } from "./slab";

// src/paired/assembly.ts writes these records.

/** Local matrices that are all made of table products, or all of point products. */
@unmanaged
class Task {
  entities: i32;
  rowNodes: usize;
  rows: i32;
  columnNodes: usize;
  columns: i32;
  products: usize;
  productCount: i32;
  /** Zero for table products. */
  points: i32;
}

@unmanaged
class Product {
  /** In bytes, the pair of a block that it adds to. */
  slot: usize;
  factors: usize;
  weights: usize;
  otherWeights: usize;
  /** For a table product, its table. */
  left: usize;
  right: usize;
}

/** Chunks take turns at runs of 2⁸ rows, so that most entities fall to one chunk. */
const RUN_BITS: i32 = 8;
/** The local entries that are located, and fetched, before any is added to. As in src/paired/assembly.ts. */
const ENTRIES_AT_ONCE: i32 = 512;

function productAt(task: Task, index: i32): Product {
  return changetype<Product>(task.products + usize(index) * offsetof<Product>());
}

/** Writes an entity's weights, a pair for each product and point. */
function gatherWeights(task: Task, entity: i32, out: usize): void {
  const points = max(1, task.points);
  let to = out;
  for (let k = 0; k < task.productCount; k++) {
    const product = productAt(task, k);
    const factors = v128.load(product.factors);
    for (let at = entity * points; at < (entity + 1) * points; at++, to += 16) {
      const first = v128.load64_zero(doubleAt(product.weights, at));
      v128.store(to, f64x2.mul(factors, v128.load64_lane(doubleAt(product.otherWeights, at), first, 1)));
    }
  }
}

/** A local entry that the matrix stores. */
@unmanaged
class Entry {
  entity: i32;
  i: i32;
  j: i32;
  block: usize;
}

/** Lists the entries of some entities that fall to a chunk. Returns the list's end, or 0 if one has no block. */
function listEntries(slab: Slab, task: Task, first: i32, end: i32, chunk: i32, mask: i32, list: usize): usize {
  const indices = slab.indices;
  const bytes = blockBytes(slab.side);
  let next = list;
  for (let entity = first; entity < end; entity++) {
    for (let i = 0; i < task.rows; i++) {
      const row = getInt(task.rowNodes, entity * task.rows + i) - slab.first;
      if (u32(row) >= u32(slab.rows) || ((row >> RUN_BITS) & mask) !== chunk) continue;
      for (let j = 0; j < task.columns; j++) {
        const column = getInt(task.columnNodes, entity * task.columns + j);
        const run = inline.always(runOf(slab, row, column));
        if (run < 0) continue;
        const from = getInt(slab.starts, run);
        const to = getInt(slab.starts, run + 1);
        const at = inline.always(findColumn(indices, from, to, column));
        if (at < 0) return 0;
        const entry = changetype<Entry>(next);
        entry.entity = entity;
        entry.i = i;
        entry.j = j;
        entry.block = slab.values + usize(at) * bytes;
        next += offsetof<Entry>();
      }
    }
  }
  return next;
}

function addTables(task: Task, entry: Entry, weights: usize): void {
  const end = task.products + usize(task.productCount) * offsetof<Product>();
  const offset = usize(entry.i * task.columns + entry.j) << 3;
  const block = entry.block;
  for (let at = task.products, weight = weights; at < end; at += offsetof<Product>(), weight += 16) {
    const product = changetype<Product>(at);
    addPair(block + product.slot, f64x2.mul(v128.load64_splat(product.left + offset), v128.load(weight)));
  }
}

/**
 * Adds the entries of one local row. Products come sorted by slot and right table; those that share both are summed
 * before they meet the columns.
 */
function addPoints(task: Task, list: usize, listEnd: usize, weights: usize, scaled: usize): void {
  const i = changetype<Entry>(list).i;
  const points = task.points;
  const end = pairAt(scaled, points);
  const leftStep = usize(task.rows) << 3;
  const rightStep = usize(task.columns) << 3;
  let weight = weights;
  let fresh = true;
  for (let k = 0; k < task.productCount; k++) {
    const product = productAt(task, k);
    for (let to = scaled, left = doubleAt(product.left, i); to < end; to += 16, left += leftStep, weight += 16) {
      const part = f64x2.mul(v128.load(weight), v128.load64_splat(left));
      v128.store(to, fresh ? part : f64x2.add(part, v128.load(to)));
    }
    const next = productAt(task, k + 1);
    fresh = k + 1 === task.productCount || next.slot !== product.slot || next.right !== product.right;
    for (let at = list; fresh && at < listEnd; at += 2 * offsetof<Entry>()) {
      const entry = changetype<Entry>(at);
      const other = changetype<Entry>(min(at + offsetof<Entry>(), listEnd - offsetof<Entry>()));
      const gap = usize(other.j - entry.j) << 3;
      let right = doubleAt(product.right, entry.j);
      let sum = f64x2.splat(0);
      let otherSum = sum;
      for (let from = scaled; from < end; from += 16, right += rightStep) {
        sum = addProduct(sum, v128.load(from), v128.load64_splat(right));
        otherSum = addProduct(otherSum, v128.load(from), v128.load64_splat(right + gap));
      }
      addPair(entry.block + product.slot, sum);
      if (other !== entry) addPair(other.block + product.slot, otherSum);
    }
  }
}

/** Exported so that it is not inlined, and V8 optimizes it between calls. Returns false if the pattern lacks a block. */
export function addPairedEntities(
  slab: Slab,
  task: Task,
  first: i32,
  end: i32,
  chunk: i32,
  mask: i32,
  scratch: usize,
): bool {
  const scaled = pairAt(scratch, task.productCount * max(1, task.points));
  const list = pairAt(scaled, task.points);
  const listEnd = listEntries(slab, task, first, end, chunk, mask, list);
  const bytes = blockBytes(slab.side);
  for (let at = list; at < listEnd; at += offsetof<Entry>()) {
    const block = changetype<Entry>(at).block;
    const blockEnd = block + bytes;
    inline.always(touch(block, blockEnd));
  }
  for (let at = list, entity = -1; at < listEnd; ) {
    const from = at;
    const entry = changetype<Entry>(at);
    if (entry.entity !== entity) {
      entity = entry.entity;
      inline.always(gatherWeights(task, entity, scratch));
    }
    at += offsetof<Entry>();
    if (task.points === 0) inline.always(addTables(task, entry, scratch));
    else {
      while (at < listEnd && changetype<Entry>(at).entity === entity && changetype<Entry>(at).i === entry.i)
        at += offsetof<Entry>();
      inline.always(addPoints(task, from, at, scratch, scaled));
    }
  }
  return listEnd !== 0;
}

/** Adds the chunk's rows of all tasks, for a number of chunks that is a power of two. */
export function runPairedTasks(
  chunk: i32,
  chunks: i32,
  slab: Slab,
  tasks: usize,
  count: i32,
  scratch: usize,
  scratchPairs: i32,
  missed: usize,
): void {
  const own = pairAt(scratch, thread * scratchPairs);
  for (let k = 0; k < count; k++) {
    const task = changetype<Task>(tasks + usize(k) * offsetof<Task>());
    const step = max(1, ENTRIES_AT_ONCE / (task.rows * task.columns));
    for (let first = 0; first < task.entities; first += step) {
      const end = min(task.entities, first + step);
      if (!addPairedEntities(slab, task, first, end, chunk, chunks - 1, own)) setInt(missed, 0, 1);
    }
  }
}
