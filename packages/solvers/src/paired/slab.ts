import type { Heap, KernelArgument, KernelName } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import { countsToStarts, type Links } from "../sparse/pattern.ts";
import { cutEvenly, orderStrips } from "./strips.ts";

/** The doubles in a block: side × side pairs, the cross pair and the Schur complement approximation's pair. */
export function blockLength(side: number): number {
  return 2 * (side * side + 2);
}

/** Some links in a heap, as kernels take them, with the chunks that they are worth. */
interface PlacedLinks {
  readonly chunks: number;
  readonly args: KernelArgument[];
}

/** The rows of a paired matrix that one memory holds. kernels/paired/slab.ts describes its record. */
export class Slab {
  readonly heap: Heap;
  readonly side: number;
  readonly first: number;
  readonly rows: number;
  /** Counted from `first`. */
  readonly patchStarts: Int32Array;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly record: Int32Array;
  private readonly done: Int32Array;

  /** `patchStarts` is the slab's part of the whole matrix's, and `blocks` about how many it will hold. */
  constructor(
    heap: Heap,
    side: number,
    nodes: number,
    patchStarts: Int32Array,
    links: readonly Links[],
    blocks: number,
  ) {
    this.heap = heap;
    this.side = side;
    this.first = patchStarts[0];
    this.rows = patchStarts[patchStarts.length - 1] - this.first;
    this.patchStarts = heap.copy(patchStarts);
    if (this.first > 0) for (let patch = 0; patch < patchStarts.length; patch++) this.patchStarts[patch] -= this.first;
    const stripStarts = heap.copy(cutEvenly(this.patchStarts, chunksFor(blocks * blockLength(side))));
    const strips = stripStarts.length - 1;
    const [turns, order, waits] = [heap.i32(this.rows), heap.i32(strips), heap.i32(2 * strips)];
    this.starts = heap.i32(3 * this.rows + 1);
    this.done = heap.i32(strips);
    const arrays = [this.patchStarts, turns, this.starts, null, null, stripStarts, order, waits, this.done];
    const addresses = arrays.map((array) => array?.byteOffset ?? 0);
    this.record = heap.copy(Int32Array.of(side, 16 * nodes * (side - 1), this.first, this.rows, ...addresses));

    const copies: Int32Array[] = [];
    const placed = links.map(({ count, rows, columns }) => {
      const [from, to] = [heap.copy(rows), heap.copy(columns)];
      copies.push(from, to);
      const args = [this.record, count, from, from.length / count, to, to.length / count];
      return { chunks: chunksFor((8 * from.length * to.length) / count), args };
    });
    this.scheduleStrips(placed, stripStarts, order, waits);
    this.indices = this.linkRuns(placed);
    heap.free(...copies);
    this.values = heap.f64(this.indices.length * blockLength(side));
    this.record.set([this.indices.byteOffset, this.values.byteOffset], 7);
  }

  /** Runs a kernel on each strip, after the earlier strips that touch its nodes. */
  runStrips(name: KernelName, ...args: KernelArgument[]): void {
    this.heap.run(name, this.done.fill(0).length, this.record, ...args);
  }

  /** Runs a kernel on chunks that are independent. `work` is in multiply-adds. */
  run(name: KernelName, work: number, ...args: KernelArgument[]): void {
    this.heap.run(name, chunksFor(work), this.record, ...args);
  }

  private scheduleStrips(links: PlacedLinks[], stripStarts: Int32Array, order: Int32Array, waits: Int32Array): void {
    const { heap, record, rows } = this;
    order.set([...order.keys()]);
    heap.run("setTurns", order.length, record, order, 0);
    const marks = heap.f64(rows);
    for (const { chunks, args } of links) heap.run("markStrips", chunks, ...args, marks);
    heap.run("findClashes", chunksFor(8 * rows), rows, marks, waits);
    heap.free(marks);
    order.set(orderStrips(waits));
    const firstTurns = new Int32Array(order.length + 1);
    for (const [k, strip] of order.entries())
      firstTurns[k + 1] = firstTurns[k] + stripStarts[strip + 1] - stripStarts[strip];
    heap.run("setTurns", order.length, record, firstTurns, 1);
  }

  private linkRuns(links: PlacedLinks[]): Int32Array {
    const { heap, starts } = this;
    const runs = starts.length - 1;
    for (const { chunks, args } of links) heap.run("linkRuns", chunks, ...args, starts, null);
    const indices = heap.i32(countsToStarts(heap, starts));
    const cursors = heap.copy(starts);
    for (const { chunks, args } of links) heap.run("linkRuns", chunks, ...args, cursors, indices);
    heap.run("sortRows", chunksFor(8 * indices.length), runs, starts, indices, cursors);
    const entries = heap.run("packRows", 1, runs, starts, indices, cursors);
    heap.free(cursors);
    return indices.subarray(0, entries);
  }
}
