import type { Workspace } from "../runtime/workspace.ts";
import { type BlockMatrix, blockMatrix, type LinearOperator } from "./block-matrix.ts";
import type { Pattern, ScalarMatrix } from "./pattern.ts";

/** A matrix of small dense blocks along its diagonal. Block k has the rows from `offsets[k]` up to `offsets[k + 1]`. */
export class BlockDiagonal implements LinearOperator {
  /** The largest side of a BlockMatrix's blocks that divides that of each of these. */
  readonly side: number;
  private readonly matrix: BlockMatrix;

  /** `values` has the blocks one after another, each by rows. */
  constructor(
    private readonly workspace: Workspace,
    private readonly offsets: Int32Array,
    readonly values: Float64Array,
  ) {
    const side = [3, 2].find((divisor) => offsets.every((offset) => offset % divisor === 0)) ?? 1;
    const rows = offsets[offsets.length - 1] / side;
    const [starts, indices] = [new Int32Array(rows + 1), new Int32Array(values.length / side ** 2)];
    const tiles = new Float64Array(values.length);
    for (let block = 0, at = 0, entry = 0, value = 0; block < offsets.length - 1; block++) {
      const n = offsets[block + 1] - offsets[block];
      for (let top = 0; top < n; top += side) {
        for (let left = 0; left < n; left += side) indices[entry++] = (offsets[block] + left) / side;
        for (let j = 0; j < n; j++) for (let i = top; i < top + side; i++) tiles[value++] = values[at + i * n + j];
        starts[(offsets[block] + top) / side + 1] = entry;
      }
      at += n * n;
    }
    this.side = side;
    this.matrix = blockMatrix(workspace, { rows, columns: rows, starts, indices }, tiles, side);
  }

  /** The diagonal blocks of a matrix. */
  static of(workspace: Workspace, matrix: ScalarMatrix, offsets: Int32Array): BlockDiagonal {
    const values = new Float64Array(matrix.values.length);
    const length = matchEntries(matrix.pattern, offsets, (entry, at) => {
      values[at] += matrix.values[entry];
    });
    return new BlockDiagonal(workspace, offsets, values.subarray(0, length));
  }

  apply(x: Float64Array, y: Float64Array): void {
    this.matrix.apply(x, y);
  }

  /** Its values on a pattern that holds all its blocks. */
  on(pattern: Pattern): Float64Array {
    const values = new Float64Array(pattern.indices.length);
    matchEntries(pattern, this.offsets, (entry, at) => {
      values[entry] = this.values[at];
    });
    return values;
  }

  /** The blocks must be positive definite. */
  inverse(): BlockDiagonal {
    const { offsets } = this;
    const values = this.values.slice();
    for (let block = 0, at = 0; block < offsets.length - 1; block++) {
      const n = offsets[block + 1] - offsets[block];
      invert(values, at, n);
      at += n * n;
    }
    return new BlockDiagonal(this.workspace, offsets, values);
  }
}

/** Visits each entry of a pattern that lies in a block, with its place among the blocks' values. Returns their number. */
function matchEntries(
  { starts, indices }: Pattern,
  offsets: Int32Array,
  visit: (entry: number, at: number) => void,
): number {
  let at = 0;
  for (let block = 0; block < offsets.length - 1; block++) {
    const [first, end] = [offsets[block], offsets[block + 1]];
    for (let row = first; row < end; row++, at += end - first) {
      for (let k = starts[row]; k < starts[row + 1]; k++)
        if (indices[k] >= first && indices[k] < end) visit(k, at + indices[k] - first);
    }
  }
  return at;
}

/** Gauss–Jordan, in place. */
function invert(a: Float64Array, at: number, n: number): void {
  for (let k = 0; k < n; k++) {
    const row = at + k * n;
    const pivot = 1 / a[row + k];
    a[row + k] = 1;
    for (let j = 0; j < n; j++) a[row + j] *= pivot;
    for (let other = at; other < at + n * n; other += n) {
      if (other === row) continue;
      const factor = a[other + k];
      a[other + k] = 0;
      for (let j = 0; j < n; j++) a[other + j] -= factor * a[row + j];
    }
  }
}
