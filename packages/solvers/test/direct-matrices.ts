import type { ScalarMatrix } from "../src/index.ts";

export type Entry = [row: number, column: number, value: number];
export type Random = () => number;

/** Uniform in [0, 1). */
export function seeded(seed: number): Random {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((again ^ (again >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Keeps repeated entries, and the order in which they come. */
export function fromEntries(size: number, entries: Entry[]): ScalarMatrix {
  const starts = new Int32Array(size + 1);
  for (const [row] of entries) starts[row + 1]++;
  for (let row = 0; row < size; row++) starts[row + 1] += starts[row];
  const next = starts.slice();
  const indices = new Int32Array(entries.length);
  const values = new Float64Array(entries.length);
  for (const [row, column, value] of entries) {
    indices[next[row]] = column;
    values[next[row]++] = value;
  }
  return { pattern: { rows: size, columns: size, starts, indices }, values };
}

export function entriesOf({ pattern, values }: ScalarMatrix): Entry[] {
  const { rows: size, starts, indices } = pattern;
  const entries: Entry[] = [];
  for (let row = 0; row < size; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) entries.push([row, indices[k], values[k]]);
  }
  return entries;
}

export function fromDense(rows: number[][]): ScalarMatrix {
  const entries = rows.flatMap((row, i) => row.map((value, j): Entry => [i, j, value]));
  return fromEntries(rows.length, entries);
}

export function mirrored(row: number, column: number, value: number): Entry[] {
  return [
    [row, column, value],
    [column, row, value],
  ];
}

export function spring(i: number, j: number, stiffness: number): Entry[] {
  return [[i, i, stiffness], [j, j, stiffness], ...mirrored(i, j, -stiffness)];
}

export function randomVector(size: number, random: Random): Float64Array {
  return Float64Array.from({ length: size }, () => 2 * random() - 1);
}

export function times(matrix: ScalarMatrix, x: Float64Array): Float64Array {
  const result = new Float64Array(matrix.pattern.rows);
  for (const [row, column, value] of entriesOf(matrix)) result[row] += value * x[column];
  return result;
}

export function rescaled(matrix: ScalarMatrix, rows: Float64Array, columns: Float64Array): ScalarMatrix {
  return { ...matrix, values: Float64Array.from(entriesOf(matrix), ([i, j, value]) => rows[i] * value * columns[j]) };
}

export function relativeError(x: Float64Array, exact: Float64Array): number {
  const largest = (values: Float64Array) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(x.map((value, i) => value - exact[i])) / largest(exact);
}

/** Gaussian elimination with partial pivoting. */
export function solveDense(matrix: ScalarMatrix, rhs: Float64Array): Float64Array {
  const size = matrix.pattern.rows;
  const rows = Array.from(rhs, (value) => new Float64Array(size + 1).fill(value, size));
  for (const [row, column, value] of entriesOf(matrix)) rows[row][column] += value;
  for (let k = 0; k < size; k++) {
    for (let i = k + 1; i < size; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[k][k])) [rows[i], rows[k]] = [rows[k], rows[i]];
    }
    for (let i = k + 1; i < size; i++) {
      const factor = rows[i][k] / rows[k][k];
      const [row, pivot] = [rows[i], rows[k]];
      if (factor !== 0) for (let j = k; j <= size; j++) row[j] -= factor * pivot[j];
    }
  }
  const x = new Float64Array(size);
  for (let i = size - 1; i >= 0; i--)
    x[i] = x.reduce((sum, value, j) => sum - rows[i][j] * value, rows[i][size]) / rows[i][i];
  return x;
}

/** A positive definite block on the unknowns from `first`, times `sign`. */
export function definiteBlock(first: number, size: number, links: number, sign: number, random: Random): Entry[] {
  const pick = () => first + Math.floor(random() * size);
  const springs = Array.from({ length: size * links }, () => spring(pick(), pick(), sign * random())).flat();
  return [
    ...springs,
    ...Array.from({ length: size }, (_, i): Entry => [first + i, first + i, sign * (0.1 + random())]),
  ];
}

/** B and Bᵀ, of full rank: row `size + i` is tied most strongly to unknown i. */
export function ties(size: number, count: number, random: Random): Entry[] {
  const weak = (i: number) => mirrored(size + i, Math.floor(random() * size), 0.6 * random() - 0.3);
  return Array.from({ length: count }, (_, i) => [...mirrored(size + i, i, 1), ...weak(i), ...weak(i)]).flat();
}

/** The Laplacian of a grid, plus `shift` on the diagonal. */
export function gridEntries(sides: number[], shift: number, stiffness = (_i: number, _j: number) => 1): Entry[] {
  const size = sides.reduce((a, b) => a * b);
  const entries: Entry[] = [];
  for (let i = 0; i < size; i++) {
    entries.push([i, i, shift]);
    let stride = 1;
    for (const side of sides) {
      if (Math.floor(i / stride) % side > 0) entries.push(...spring(i, i - stride, stiffness(i, i - stride)));
      stride *= side;
    }
  }
  return entries;
}

export function grid(sides: number[], shift = 0.01): ScalarMatrix {
  return fromEntries(
    sides.reduce((a, b) => a * b),
    gridEntries(sides, shift),
  );
}
