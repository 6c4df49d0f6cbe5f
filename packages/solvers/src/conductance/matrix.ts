import type { ConductanceRows } from "../multigrid/aggregation.ts";
import { type KernelArgument, written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { BlockMatrix, LinearOperator } from "../sparse/block-matrix.ts";
import { countsToStarts, type Pattern, type ScalarMatrix, squarePattern } from "../sparse/pattern.ts";
import { combine } from "../sparse/vectors.ts";

/** In the order of the kernel `passStrip`. */
const PASSES = ["multiply", "forwards", "backwards"] as const;

/**
 * A positive definite matrix like that of a network of resistors, or of two on the same nodes, which are then its two lanes.
 * Each lane has its own `links`. The lanes meet only within a node, by its `exchange`; and a leak adds to one lane's diagonal.
 * A product or a sweep of Gauss–Seidel reads each link once. Threads take a strip of rows each, and the few links between
 * strips are a pass of their own.
 */
export class ConductanceMatrix implements LinearOperator {
  /** One for each lane of each node. A node's exchange is the mean of its two. Call `refresh` after changing them. */
  readonly leaks: Float64Array;
  readonly exchange: Float64Array;
  private strips = 1;
  private readonly inner: Int32Array;
  private readonly border: Int32Array;
  private readonly nodes: Float64Array;

  /** `links` is a lower triangle whose blocks are one column, with an entry for each lane. */
  constructor(readonly links: BlockMatrix) {
    const { heap, pattern, height, rowCount } = links;
    const { rows, starts, indices } = pattern;
    [this.leaks, this.exchange] = [heap.f64(rowCount), heap.f64(height > 1 ? rowCount : 0)];
    this.nodes = heap.uninitialized(Float64Array, rows * (height > 1 ? 6 : 2));
    this.inner = heap.i32(rows);
    const border = heap.uninitialized(Int32Array, rows + 1);
    const crossing = (strips: number): number =>
      heap.run("findInner", 1, strips, rows, starts, indices, this.inner, border);
    // That pass is serial, and may take a quarter of one strip's time.
    const most = Math.min(rows, chunksFor(2 * indices.length));
    while (2 * this.strips <= most && 8 * this.strips * crossing(2 * this.strips) <= indices.length) this.strips *= 2;
    crossing(this.strips);
    this.border = heap.copy(border.subarray(1, 1 + border[0]));
    heap.free(border);
  }

  /** Takes up the links, leaks and exchange as they are now. */
  refresh(): void {
    const { heap, height, pattern, values, rowCount } = this.links;
    const damping = heap.f64(rowCount);
    heap.run("measureCrossing", 1, ...this.crossing(), damping);
    const given = [height, pattern.rows, pattern.starts, values, this.leaks, this.exchange];
    heap.run("factorNodes", chunksFor(4 * this.nodes.length), ...given, damping, this.nodes);
    heap.free(damping);
  }

  diagonal(out: Float64Array): Float64Array {
    const { nodes } = this;
    const shift = this.links.height - 1;
    for (let i = 0; i < out.length; i++) out[i] = nodes[(i >> shift) * (2 + 4 * shift) + (i & shift)];
    return out;
  }

  apply(x: Float64Array, y: Float64Array): void {
    this.pass("multiply", null, x, y);
    this.addCrossing(1, x, y);
  }

  /** Sweeps forwards from x = 0, and finds the residual. */
  before(b: Float64Array, x: Float64Array, residual: Float64Array): void {
    this.pass("forwards", b, x, residual);
    this.addCrossing(-1, x, residual);
  }

  /** Sweeps backwards. It overwrites `room`. */
  after(b: Float64Array, x: Float64Array, room: Float64Array): void {
    combine(this.links.workspace, 1, b, 0, room);
    this.addCrossing(-1, x, room);
    this.pass("backwards", room, x, room);
  }

  /** Lends its whole rows to some work. */
  withRows<T>(work: (rows: ConductanceRows) => T): T {
    const { heap, pattern } = this.links;
    const { rows, starts, indices } = pattern;
    const counts = heap.i32(rows + 1);
    heap.run("countLinks", 1, indices, indices.length, 1, counts);
    heap.run("addRowLengths", 1, rows, starts, counts);
    const length = countsToStarts(heap, counts);
    const [columns, entries] = [0, 1].map(() => heap.uninitialized(Int32Array, length));
    const cursors = heap.copy(counts);
    // An engine optimizes a kernel only between calls.
    const addresses = [starts, indices, cursors, columns, entries].map(({ byteOffset }) => byteOffset);
    for (let chunk = 0; chunk < 32; chunk++) heap.kernels.mirrorPattern(chunk, 32, rows, ...addresses);
    const result = work({ starts: counts, indices: columns, entries, exchange: this.exchange });
    heap.free(cursors, counts, columns, entries);
    return result;
  }

  /** The same matrix with scalar entries and whole rows. */
  toScalar(): ScalarMatrix {
    const { height: lanes, rowCount: size, values } = this.links;
    const diagonal = this.diagonal(new Float64Array(size));
    return this.withRows(({ starts, indices, entries }) => {
      const length = lanes * indices.length + (lanes - 1) * size;
      const pattern: Pattern = squarePattern(new Int32Array(size + 1), new Int32Array(length));
      const scalar: ScalarMatrix = { pattern, values: new Float64Array(length) };
      for (let row = 0, at = 0; row < size; pattern.starts[++row] = at) {
        const [node, lane] = [Math.floor(row / lanes), row % lanes];
        for (let k = starts[node]; k < starts[node + 1]; k++) {
          pattern.indices[at] = indices[k] * lanes + lane;
          scalar.values[at++] = indices[k] === node ? diagonal[row] : values[entries[k] * lanes + lane];
        }
        if (lanes === 1) continue;
        pattern.indices[at] = row ^ 1;
        scalar.values[at++] = -(this.exchange[row] + this.exchange[row ^ 1]) / 2;
      }
      return scalar;
    });
  }

  private pass(name: (typeof PASSES)[number], b: Float64Array | null, x: Float64Array, y: Float64Array): void {
    const { heap, height, pattern, values, rowCount } = this.links;
    if ([b ?? x, x, y].some(({ length }) => length < rowCount))
      throw new RangeError("A vector is shorter than the matrix");
    const matrix = [pattern.rows, pattern.starts, this.inner, pattern.indices, values, this.nodes];
    heap.run("passStrip", this.strips, height, PASSES.indexOf(name), ...matrix, b, written(x), written(y));
  }

  private addCrossing(scale: number, x: Float64Array, y: Float64Array): void {
    if (this.strips > 1) this.links.heap.run("addCrossing", 1, ...this.crossing(), scale, x, written(y));
  }

  private crossing(): KernelArgument[] {
    const { height, pattern, values } = this.links;
    return [height, this.border.length, this.border, pattern.starts, this.inner, pattern.indices, values];
  }
}
