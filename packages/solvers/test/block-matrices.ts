import { type BlockMatrix, blockMatrix, type Patches, type Workspace } from "../src/index.ts";
import { type Entry, fromEntries, gridEntries, type Random } from "./direct-matrices.ts";

export type Dense = number[][];

export const SIZES = [1, 2, 3];
export const BLOCK_SHAPES = SIZES.flatMap((height) => SIZES.map((width) => [height, width]));

export function zeros(rows: number, columns: number): Dense {
  return Array.from({ length: rows }, () => Array(columns).fill(0));
}

export function denseOf({ pattern, values, height, width, rowCount, columnCount }: BlockMatrix): Dense {
  const dense = zeros(rowCount, columnCount);
  for (let row = 0; row < pattern.rows; row++) {
    for (let k = pattern.starts[row]; k < pattern.starts[row + 1]; k++) {
      for (let at = 0; at < height * width; at++) {
        const column = pattern.indices[k] * width + Math.floor(at / height);
        dense[row * height + (at % height)][column] += values[k * height * width + at];
      }
    }
  }
  return dense;
}

export function inner(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const transposed = (a: Dense): Dense => a[0].map((_, j) => a.map((row) => row[j]));
export const applied = (a: Dense, x: ArrayLike<number>) => Float64Array.from(a, (row) => inner(row, x));

export function product(a: Dense, b: Dense): Dense {
  const columns = transposed(b);
  return a.map((row) => [...applied(columns, row)]);
}

/** Each entry becomes that multiple of the identity. */
export function widened(a: Dense, size: number): Dense {
  return zeros(a.length * size, a[0].length * size).map((row, i) =>
    row.map((_, j) => (i % size === j % size ? a[Math.floor(i / size)][Math.floor(j / size)] : 0)),
  );
}

export function largestGap(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let gap = a.length === b.length ? 0 : Number.POSITIVE_INFINITY;
  for (let i = 0; i < a.length; i++) gap = Math.max(gap, Math.abs(a[i] - b[i]));
  return gap;
}

/** Rows of every length, from empty to full. */
export function randomMatrix(workspace: Workspace, [rows, columns, height, width]: number[], random: Random) {
  const lists = Array.from({ length: rows }, (_, row) =>
    [...Array(columns).keys()].filter(() => random() < (row % 5) / 4),
  );
  const starts = new Int32Array(rows + 1);
  for (const [row, list] of lists.entries()) starts[row + 1] = starts[row] + list.length;
  const values = Array.from({ length: starts[rows] * height * width }, () => 2 * random() - 1);
  return blockMatrix(
    workspace,
    { rows, columns, starts, indices: Int32Array.from(lists.flat()) },
    values,
    height,
    width,
  );
}

/** Each entry times a positive definite block. Repeated entries are summed. */
export function fromScalars(workspace: Workspace, size: number, entries: Entry[], height = 1): BlockMatrix {
  const sums = new Map<number, number>();
  for (const [i, j, value] of entries) sums.set(i * size + j, (sums.get(i * size + j) ?? 0) + value);
  const merged = Array.from(
    Float64Array.from(sums.keys()).sort(),
    (key): Entry => [Math.floor(key / size), key % size, sums.get(key)],
  );
  const { pattern, values } = fromEntries(size, merged);
  const area = height * height;
  const blocks = new Float64Array(values.length * area).map(
    (_, k) => values[Math.floor(k / area)] * ((k % area) % (height + 1) ? 0.2 : 1),
  );
  return blockMatrix(workspace, pattern, blocks, height);
}

export function laplacian(workspace: Workspace, sides: number[], height = 1, shift = 1e-4, stiffness?): BlockMatrix {
  return fromScalars(
    workspace,
    sides.reduce((a, b) => a * b),
    gridEntries(sides, shift, stiffness),
    height,
  );
}

export function patchesOf(lists: number[][]): Patches {
  const starts = new Int32Array(lists.length + 1);
  for (const [i, list] of lists.entries()) starts[i + 1] = starts[i] + list.length;
  return { starts, nodes: Int32Array.from(lists.flat()) };
}

/** |b − A x| / |b|. */
export function residualOf(matrix: BlockMatrix, b: Float64Array, x: Float64Array): number {
  const residual = new Float64Array(b.length);
  matrix.multiply(x, residual, { scale: -1, plus: b });
  return Math.sqrt(inner(residual, residual) / inner(b, b));
}
