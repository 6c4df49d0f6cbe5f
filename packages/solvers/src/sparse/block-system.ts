import type { CsrMatrix } from "../direct/index.ts";
import { combine } from "../iterative/vectors.ts";
import type { BlockMatrix, LinearOperator } from "./block-matrix.ts";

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

/** A square matrix made of couplings, which add up where they overlap. */
export class BlockSystem implements LinearOperator {
  readonly size: number;
  readonly couplings: readonly Coupling[];

  constructor(size: number, couplings: readonly Coupling[]) {
    this.size = size;
    this.couplings = couplings;
  }

  apply(x: Float64Array, y: Float64Array): void {
    if (this.couplings.length === 0) y.fill(0, 0, this.size);
    else combine(this.couplings[0].matrix.workspace, 0, y, 0, y.subarray(0, this.size));
    for (const coupling of this.couplings) multiplyCoupling(coupling, x, y, 1, y);
  }

  /** The same matrix with scalar entries. Couplings must not overlap. */
  toCsr(): CsrMatrix {
    const { size } = this;
    const rowStarts = new Int32Array(size + 1);
    for (const coupling of this.couplings) spread(coupling, rowStarts.subarray(1));
    for (let row = 0; row < size; row++) rowStarts[row + 1] += rowStarts[row];
    const csr = {
      size,
      rowStarts,
      columns: new Int32Array(rowStarts[size]),
      values: new Float64Array(rowStarts[size]),
    };
    const cursors = rowStarts.slice();
    for (const coupling of this.couplings) spread(coupling, cursors, csr);
    return csr;
  }
}

/** Advances each row's cursor by the coupling's entries, and writes them there if there is a target. */
function spread({ matrix, rows, columns }: Coupling, cursors: Int32Array, to?: CsrMatrix): void {
  const { height, width, values } = matrix;
  const { starts, indices } = matrix.pattern;
  for (let node = 0; node < matrix.pattern.rows; node++) {
    for (let i = 0; i < height; i++) {
      const row = rows.offset + node * rows.stride + i;
      let cursor = cursors[row];
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        for (let j = 0; j < width; j++) {
          if (to) {
            to.columns[cursor] = columns.offset + indices[k] * columns.stride + j;
            to.values[cursor] = values[(k * width + j) * height + i];
          }
          cursor++;
        }
      }
      cursors[row] = cursor;
    }
  }
}
