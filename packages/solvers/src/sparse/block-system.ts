import { written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { BlockMatrix, LinearOperator } from "./block-matrix.ts";
import { asCsr, type CsrMatrix } from "./legacy.ts";
import { type Pattern, type ScalarMatrix, squarePattern } from "./pattern.ts";
import { combine, span } from "./vectors.ts";

/** Where the blocks of a part lie in a whole vector: block `i` starts at `offset + i * stride`. */
export interface Slice {
  readonly offset: number;
  readonly stride: number;
}

/** A matrix in its place in a larger one. */
export interface Coupling {
  readonly matrix: BlockMatrix;
  readonly rows: Slice;
  readonly columns: Slice;
}

/** y = plus + scale × (the coupling) x on the coupling's rows, for whole vectors. */
export function multiplyCoupling(
  { matrix, rows, columns }: Coupling,
  x: Float64Array,
  y: Float64Array,
  scale = 1,
  plus?: Float64Array,
): void {
  const out = y.subarray(rows.offset);
  const base = plus === y ? out : plus?.subarray(rows.offset);
  matrix.multiply(x.subarray(columns.offset), out, {
    scale,
    plus: base,
    xStride: columns.stride,
    yStride: rows.stride,
  });
}

/** Clears a coupling's rows and columns that `isHeld` marks with a one, but for the diagonal, which it copies out. */
export function clearHeld({ matrix, rows, columns }: Coupling, isHeld: Float64Array, diagonal: Float64Array): void {
  const { heap, height, width, pattern, values } = matrix;
  const blocks = [pattern.rows, height, width, pattern.starts, pattern.indices, values];
  const places = [rows.offset, rows.stride, columns.offset, columns.stride];
  heap.run("clearHeld", chunksFor(values.length), ...blocks, ...places, isHeld, written(diagonal));
}

/** The shapes of block, as 10 × height + width, for which the kernel `addTwinProducts` has a loop. */
const TWIN_SHAPES = [12, 13, 21, 22, 31, 33];

function shapeOf({ matrix }: Coupling): number {
  return 10 * matrix.height + matrix.width;
}

function areTwins(a: Coupling, b: Coupling): boolean {
  const sameStrides = a.rows.stride === b.rows.stride && a.columns.stride === b.columns.stride;
  return sameStrides && shapeOf(a) === shapeOf(b) && a.matrix.pattern.indices === b.matrix.pattern.indices;
}

/** y += (the couplings) x, for whole vectors. Two with one pattern are applied in one pass. */
export function addCouplings(couplings: readonly Coupling[], x: Float64Array, y: Float64Array): void {
  const left = [...couplings];
  for (let first = left.shift(); first; first = left.shift()) {
    const { heap, pattern, values } = first.matrix;
    const inPlace = heap.holds(x) && heap.holds(y) && TWIN_SHAPES.includes(shapeOf(first));
    const index = inPlace ? left.findIndex(areTwins.bind(null, first)) : -1;
    if (index < 0) multiplyCoupling(first, x, y, 1, y);
    else {
      const twins = [first, ...left.splice(index, 1)];
      const from = twins.map(({ columns: c, matrix }) =>
        span(x.subarray(c.offset), pattern.columns, c.stride, matrix.width),
      );
      const to = twins.map(({ rows: r, matrix }) => span(y.subarray(r.offset), pattern.rows, r.stride, matrix.height));
      const matrices = [shapeOf(first), pattern.rows, pattern.starts, pattern.indices, values, twins[1].matrix.values];
      heap.run(
        "addTwinProducts",
        chunksFor(2 * values.length),
        ...matrices,
        ...from,
        first.columns.stride,
        ...to,
        first.rows.stride,
      );
    }
  }
}

/** A square matrix made of couplings, which add up where they overlap. */
export class BlockSystem implements LinearOperator {
  constructor(
    readonly size: number,
    readonly couplings: readonly Coupling[],
  ) {}

  apply(x: Float64Array, y: Float64Array): void {
    if (this.couplings.length === 0) y.fill(0, 0, this.size);
    else combine(this.couplings[0].matrix.workspace, 0, y, 0, y.subarray(0, this.size));
    addCouplings(this.couplings, x, y);
  }

  /** A copy with scalar entries, outside the workspace. Couplings must not overlap. */
  toScalar(): ScalarMatrix {
    const { size } = this;
    const starts = new Int32Array(size + 1);
    for (const coupling of this.couplings) spread(coupling, starts.subarray(1));
    for (let row = 0; row < size; row++) starts[row + 1] += starts[row];
    const pattern: Pattern = squarePattern(starts, new Int32Array(starts[size]));
    const scalar: ScalarMatrix = { pattern, values: new Float64Array(starts[size]) };
    const cursors = starts.slice();
    for (const coupling of this.couplings) spread(coupling, cursors, scalar);
    return scalar;
  }

  /** @deprecated Use `toScalar`. */
  toCsr(): CsrMatrix {
    return asCsr(this.toScalar());
  }
}

/** Advances each row's cursor by the coupling's entries, and writes them there if there is a target. */
function spread({ matrix, rows, columns }: Coupling, cursors: Int32Array, to?: ScalarMatrix): void {
  const { height, width, values } = matrix;
  const { starts, indices } = matrix.pattern;
  for (let node = 0; node < matrix.pattern.rows; node++) {
    for (let i = 0; i < height; i++) {
      const row = rows.offset + node * rows.stride + i;
      let cursor = cursors[row];
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        for (let j = 0; j < width; j++) {
          if (to) {
            to.pattern.indices[cursor] = columns.offset + indices[k] * columns.stride + j;
            to.values[cursor] = values[(k * width + j) * height + i];
          }
          cursor++;
        }
      }
      cursors[row] = cursor;
    }
  }
}
