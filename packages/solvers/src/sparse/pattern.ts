import { SolverError } from "../errors.ts";
import { HEAP_BYTES, type Heap, written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { bucketsOf, gather } from "./lists.ts";

/** Where a matrix has blocks, by rows: row `i` has the columns `indices[starts[i] .. starts[i + 1]]`. */
export interface Pattern {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  /** Marks the lower triangle of a symmetric matrix, with sorted rows that end on the diagonal. */
  readonly lower?: boolean;
}

/** A matrix with one value for each entry of its pattern, such as a `BlockMatrix` of 1 × 1 blocks. Repeated entries add up. */
export interface ScalarMatrix {
  readonly pattern: Pattern;
  readonly values: Float64Array;
}

/** Entities, such as cells, each of which links all of its rows to all of its columns. */
export interface Links {
  readonly count: number;
  /** Equally many for each entity. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** Kernels trust a pattern, so one from outside is checked first. */
export function checkPattern({ rows, columns, starts, indices }: Pattern): void {
  let sound = starts.length === rows + 1 && starts[0] === 0 && starts[rows] === indices.length;
  for (let row = 0; sound && row < rows; row++) sound = starts[row] <= starts[row + 1];
  if (!sound) throw new RangeError(`A pattern needs ${rows + 1} starts that rise from 0 to ${indices.length}`);
  for (let k = 0; k < indices.length; k++) {
    if (indices[k] >>> 0 < columns) continue;
    const row: number = starts.findIndex((start) => start > k) - 1;
    throw new RangeError(`Row ${row} of a pattern names column ${indices[k]} of ${columns}`);
  }
}

export function squarePattern(starts: Int32Array, indices: Int32Array): Pattern {
  return { rows: starts.length - 1, columns: starts.length - 1, starts, indices };
}

/** The transposed pattern, and for each of its entries the entry that it comes from. */
export function transposePattern({ rows, columns, starts, indices }: Pattern): Pattern & { sources: Int32Array } {
  const { starts: columnStarts, items } = bucketsOf(indices, columns);
  const rowOf = new Int32Array(indices.length);
  for (let row = 0; row < rows; row++) for (let k = starts[row]; k < starts[row + 1]; k++) rowOf[k] = row;
  return { rows: columns, columns: rows, starts: columnStarts, indices: gather(rowOf, items), sources: items };
}

/** Turns row lengths into starts, in place, and returns the number of entries. */
export function countsToStarts(heap: Heap, counts: Int32Array): number {
  const entries = heap.run("countsToStarts", 1, counts.length - 1, written(counts));
  if (4 * entries > HEAP_BYTES) throw new SolverError("memory", `a matrix of ${entries} blocks is too large`);
  return entries;
}

/** The sparsity pattern that holds all of some links, or with `lower` those up to the diagonal. Its rows are sorted. */
export function linkPattern(
  workspace: Workspace,
  rows: number,
  columns: number,
  links: readonly Links[],
  { lower = false }: { lower?: boolean } = {},
): Pattern {
  const filled = links.filter(({ count }) => count > 0);
  const most = filled.reduce((sum, l) => sum + (l.rows.length * l.columns.length) / l.count, 0);
  const heap = workspace.heapFor(4 * most);
  const starts = heap.i32(rows + 1);
  const copies = new Map(filled.flatMap((l) => [l.rows, l.columns]).map((list) => [list, list]));
  for (const list of copies.keys()) copies.set(list, heap.copy(list));
  const held = (list: Int32Array): Int32Array => copies.get(list) as Int32Array;
  const runStarts = heap.i32(rows + 1);
  for (const link of filled) heap.run("countLinks", 1, held(link.rows), link.rows.length, 1, runStarts);
  const runs = heap.uninitialized(Int32Array, 2 * countsToStarts(heap, runStarts));
  const cursors = heap.copy(runStarts);
  for (const { count, rows: from, columns: to } of filled)
    heap.run("appendLinks", 1, count, held(from), from.length / count, held(to), to.length / count, cursors, runs);
  const marks = heap.i32(columns * workspace.threadCount);
  const merge = (indices: Int32Array | null): number =>
    heap.run("mergeRuns", chunksFor(most), rows, runStarts, runs, lower ? 1 : 0, marks, columns, starts, indices);
  merge(null);
  const indices = heap.uninitialized(Int32Array, countsToStarts(heap, starts));
  merge(indices);
  heap.free(...copies.values(), runStarts, runs, cursors, marks);
  return { rows, columns, starts, indices, ...(lower && { lower }) };
}
