import { type Heap, written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { BlockSystem } from "./block-system.ts";
import { asCsr, type CsrMatrix } from "./legacy.ts";
import { checkPattern, type Pattern, type ScalarMatrix } from "./pattern.ts";
import { span } from "./vectors.ts";

/** All that a Krylov method knows of a matrix or a preconditioner. */
export interface LinearOperator {
  /** Overwrites `y`, which is not `x`. */
  apply(x: Float64Array, y: Float64Array): void;
}

/** Choices for `BlockMatrix.multiply`. */
export interface MultiplyOptions {
  /** A factor on the product. Default: 1. */
  readonly scale?: number;
  /** A vector to add, laid out as `y`. It may be `y` itself. */
  readonly plus?: Float64Array;
  /** How far apart the blocks of `x` and of `y` start. Default: a block's width and height. */
  readonly xStride?: number;
  readonly yStride?: number;
}

const LARGEST_BLOCK = 3;

/** A sparse matrix of dense blocks, up to 3 × 3. */
export class BlockMatrix implements LinearOperator {
  readonly workspace: Workspace;
  readonly pattern: Pattern;
  readonly height: number;
  readonly width: number;
  /** The blocks in the pattern's order, each by columns. They start as zero. */
  readonly values: Float64Array;
  /** @internal */
  readonly heap: Heap;

  constructor(workspace: Workspace, pattern: Pattern, height = 1, width: number = height) {
    if (Math.max(height, width) > LARGEST_BLOCK) throw new RangeError(`Blocks of ${height} × ${width} are too large`);
    const { starts, indices } = pattern;
    const heap = workspace.heapFor(8 * indices.length * height * width);
    this.workspace = workspace;
    this.heap = heap;
    this.pattern = heap.holds(indices)
      ? pattern
      : { ...pattern, starts: heap.copy(starts), indices: heap.copy(indices) };
    this.height = height;
    this.width = width;
    this.values = heap.f64(indices.length * height * width);
  }

  get rowCount(): number {
    return this.pattern.rows * this.height;
  }

  get columnCount(): number {
    return this.pattern.columns * this.width;
  }

  apply(x: Float64Array, y: Float64Array): void {
    this.multiply(x, y);
  }

  /** y = plus + scale × A x. */
  multiply(x: Float64Array, y: Float64Array, options: MultiplyOptions = {}): void {
    const { height, width } = this;
    const { scale = 1, plus, xStride = width, yStride = height } = options;
    const { rows, columns, starts, indices } = this.pattern;
    if (rows === 0) return;
    const input = span(x, columns, xStride, width);
    const out = span(y, rows, yStride, height);
    const base = plus === y ? out : plus ? span(plus, rows, yStride, height) : null;
    const matrix = [height, width, rows, starts, indices, this.values];
    this.heap.run("multiplyBlocks", this.chunks, ...matrix, input, xStride, scale, base, written(out), yStride);
  }

  /** As `multiply`, for a scalar matrix and `lanes` interleaved vectors. Other matrices take one lane. */
  multiplyEach(lanes: number, x: Float64Array, y: Float64Array, plus?: Float64Array): void {
    const { rows, starts, indices } = this.pattern;
    if (lanes === 1) this.multiply(x, y, { plus });
    else if (lanes === 2) {
      span(x, this.pattern.columns, 2, 2);
      for (const vector of [y, plus ?? y]) span(vector, rows, 2, 2);
      this.heap.run("multiplyPairs", this.chunks, rows, starts, indices, this.values, x, 1, plus ?? null, written(y));
    } else {
      for (let lane = 0; lane < lanes; lane++) {
        this.multiply(x.subarray(lane), y.subarray(lane), {
          plus: plus?.subarray(lane),
          xStride: lanes,
          yStride: lanes,
        });
      }
    }
  }

  /** Writes the diagonal, where the pattern has it, to `out`. The blocks must be square. */
  diagonal(out: Float64Array = new Float64Array(this.rowCount)): Float64Array {
    const { rows, starts, indices } = this.pattern;
    this.heap.run("readDiagonal", this.chunks, rows, this.height, starts, indices, this.values, written(out));
    return out;
  }

  /** A copy of a square matrix with scalar entries, outside the workspace. */
  toScalar(): ScalarMatrix {
    const whole = { offset: 0, stride: this.height };
    return new BlockSystem(this.rowCount, [{ matrix: this, rows: whole, columns: whole }]).toScalar();
  }

  /** @deprecated Use `toScalar`. */
  toCsr(): CsrMatrix {
    return asCsr(this.toScalar());
  }

  /** Sets all values to zero. */
  clear(): void {
    this.heap.run("combine", this.chunks, this.values.length, 0, null, 0, this.values);
  }

  /** Gives back the memory of the values, and of the pattern too if no other matrix shares it. */
  free({ pattern }: { pattern: boolean }): void {
    this.heap.free(this.values);
    if (pattern) this.heap.free(this.pattern.starts, this.pattern.indices);
  }

  private get chunks(): number {
    return chunksFor(this.values.length + 2 * this.pattern.indices.length);
  }
}

/** A matrix from plain arrays. */
export function blockMatrix(
  workspace: Workspace,
  pattern: Pattern,
  values: ArrayLike<number>,
  height = 1,
  width: number = height,
): BlockMatrix {
  checkPattern(pattern);
  const needed = pattern.indices.length * height * width;
  if (values.length !== needed) throw new RangeError(`A matrix has ${values.length} values where ${needed} are needed`);
  const matrix = new BlockMatrix(workspace, pattern, height, width);
  matrix.values.set(values);
  return matrix;
}
