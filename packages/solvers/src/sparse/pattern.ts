import { SolverError } from "../errors.ts";
import { HEAP_BYTES, type Heap, written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { Workspace } from "../runtime/workspace.ts";

/** Where a matrix has blocks, by rows: row `i` has the columns `indices[starts[i] .. starts[i + 1]]`. */
export interface Pattern {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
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
    if (indices[k] < 0 || indices[k] >= columns)
      throw new RangeError(`A pattern names column ${indices[k]} of ${columns}`);
  }
}

/** Turns row lengths into starts, in place, and returns the number of entries. */
export function countsToStarts(heap: Heap, counts: Int32Array): number {
  const entries = heap.run("countsToStarts", 1, counts.length - 1, written(counts));
  if (4 * entries > HEAP_BYTES) throw new SolverError("memory", `a matrix of ${entries} blocks is too large`);
  return entries;
}

/** The sparsity pattern that holds all of some links, with sorted rows. */
export function linkPattern(workspace: Workspace, rows: number, columns: number, links: readonly Links[]): Pattern {
  const filled = links.filter(({ count }) => count > 0);
  const most = filled.reduce((sum, l) => sum + (l.rows.length * l.columns.length) / l.count, 0);
  const heap = workspace.heapFor(4 * most);
  const starts = heap.i32(rows + 1);
  for (const link of filled) {
    heap.run("countLinks", 1, link.rows, link.rows.length, link.columns.length / link.count, starts);
  }
  const indices = heap.i32(countsToStarts(heap, starts));
  const cursors = heap.copy(starts);
  for (const { count, rows: from, columns: to } of filled) {
    heap.run("appendLinks", 1, count, from, from.length / count, to, to.length / count, cursors, indices);
  }
  heap.run("sortRows", chunksFor(4 * most), rows, starts, indices, cursors);
  const entries = heap.run("packRows", 1, rows, starts, indices, cursors);
  heap.free(cursors);
  return { rows, columns, starts, indices: indices.subarray(0, entries) };
}
