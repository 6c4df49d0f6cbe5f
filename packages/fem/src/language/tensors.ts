import type { Field } from "../spaces/field.ts";
import { type Arithmetic, constant, type Scalar } from "./scalars.ts";
import type { Side } from "./side.ts";

/** One component of a field's basis functions, or of a reference derivative of them, on one side. Interned. */
export interface Basis {
  readonly field: Field;
  readonly component: number;
  /** A reference axis, or -1 for the value. */
  readonly derivative: number;
  readonly side: Side;
}

export interface Monomial {
  readonly coefficient: Scalar;
  readonly test?: Basis;
  readonly trial?: Basis;
}

/** A sum of unlike monomials. The empty sum is a structural zero. */
export type Polynomial = readonly Monomial[];

/** A scalar, a vector or a square matrix by rows. */
export interface Tensor {
  readonly rank: 0 | 1 | 2;
  readonly entries: readonly Polynomial[];
}

const NOT_LINEAR = "A form must be linear in its test functions and, except in solveNonlinear, in its trial functions";

export function polynomial(coefficient: Scalar): Polynomial {
  return coefficient.factor === 0 ? [] : [{ coefficient }];
}

export function scalarTensor(value: Scalar): Tensor {
  return { rank: 0, entries: [polynomial(value)] };
}

/** The value of a polynomial without test and trial functions. */
export function scalarOf(entry: Polynomial): Scalar {
  if (entry.some(({ test, trial }) => Boolean(test || trial))) {
    throw new TypeError(NOT_LINEAR);
  }
  return entry[0]?.coefficient ?? constant(0);
}

export function sumPolynomials(math: Arithmetic, parts: readonly Polynomial[]): Polynomial {
  const sum: Monomial[] = [];
  for (const part of parts) {
    for (const next of part) {
      let at = 0;
      while (at < sum.length && (sum[at].test !== next.test || sum[at].trial !== next.trial)) at++;
      const { test, trial } = next;
      sum[at] = at < sum.length ? { coefficient: math.add(sum[at].coefficient, next.coefficient), test, trial } : next;
    }
  }
  return sum;
}

export function multiplyPolynomials(math: Arithmetic, left: Polynomial, right: Polynomial): Polynomial {
  const products: Monomial[] = [];
  for (const a of left) {
    for (const b of right) {
      if ((a.test && b.test) || (a.trial && b.trial)) throw new TypeError(NOT_LINEAR);
      const coefficient = math.multiply(a.coefficient, b.coefficient);
      products.push({ coefficient, test: a.test ?? b.test, trial: a.trial ?? b.trial });
    }
  }
  return left.length > 1 && right.length > 1 ? sumPolynomials(math, [products]) : products;
}

export function contract(math: Arithmetic, a: readonly Polynomial[], b: readonly Polynomial[]): Polynomial {
  if (a.length !== b.length) throw new TypeError(`Vectors of ${a.length} and ${b.length} entries have no product`);
  return sumPolynomials(
    math,
    a.map((entry, i) => multiplyPolynomials(math, entry, b[i])),
  );
}

export function addTensors(math: Arithmetic, parts: readonly Tensor[]): Tensor {
  const [{ rank, entries }] = parts;
  if (parts.some((part) => part.rank !== rank || part.entries.length !== entries.length)) {
    throw new TypeError("Only values of one shape can be added");
  }
  const sumAt = (_: Polynomial, i: number): Polynomial =>
    sumPolynomials(
      math,
      parts.map((part) => part.entries[i]),
    );
  return { rank, entries: entries.map(sumAt) };
}

/** A scalar times anything, or a matrix times a vector or a matrix. */
export function multiplyTensors(math: Arithmetic, a: Tensor, b: Tensor): Tensor {
  if (a.rank === 0 || b.rank === 0) {
    const [[scale], { rank, entries }] = a.rank === 0 ? [a.entries, b] : [b.entries, a];
    return { rank, entries: entries.map((entry) => multiplyPolynomials(math, scale, entry)) };
  }
  const size = b.rank === 1 ? b.entries.length : Math.sqrt(b.entries.length);
  if (a.rank !== 2 || a.entries.length !== size * size || !Number.isInteger(size)) {
    throw new TypeError("mul takes scalars, or a matrix and then a vector; dot multiplies two vectors");
  }
  const width = b.entries.length / size;
  const entry = (_: Polynomial, k: number): Polynomial => {
    const row = Math.floor(k / width);
    const column = b.entries.filter((_, at) => at % width === k % width);
    return contract(math, a.entries.slice(row * size, (row + 1) * size), column);
  };
  return { rank: b.rank, entries: b.entries.map(entry) };
}

/** The signed minor of entry (i, j) of a matrix of up to three rows. */
function cofactor(math: Arithmetic, matrix: readonly Scalar[], size: number, i: number, j: number): Scalar {
  const at = (down: number, right: number): Scalar => matrix[((i + down) % size) * size + ((j + right) % size)];
  if (size === 1) return constant(1);
  if (size === 2) return math.multiply(constant(i === j ? 1 : -1), at(1, 1));
  return math.add(math.multiply(at(1, 1), at(2, 2)), math.multiply(constant(-1), math.multiply(at(1, 2), at(2, 1))));
}

/** All but the last row and column, if that column is zero above them. So it is in the Jacobian of an upright cell. */
function leadingBlock(matrix: readonly Scalar[], size: number): Scalar[] | undefined {
  const rows = matrix.slice(0, -size);
  if (size === 1 || rows.some(({ factor }, k) => k % size === size - 1 && factor !== 0)) return undefined;
  return rows.filter((_, k) => k % size < size - 1);
}

export function determinant(math: Arithmetic, matrix: readonly Scalar[]): Scalar {
  const size = Math.sqrt(matrix.length);
  const block = leadingBlock(matrix, size);
  if (block) return math.multiply(determinant(math, block), matrix[matrix.length - 1]);
  return matrix
    .slice(0, size)
    .map((entry, j) => math.multiply(entry, cofactor(math, matrix, size, 0, j)))
    .reduce((sum, part) => math.add(sum, part));
}

/** The inverse of a matrix of up to three rows. Where a leading block is uniform over a cell, so is that of the inverse. */
export function inverse(math: Arithmetic, matrix: readonly Scalar[], det?: Scalar): Scalar[] {
  const size = Math.sqrt(matrix.length);
  const block = leadingBlock(matrix, size);
  if (!block) {
    const scale = math.reciprocal(det ?? determinant(math, matrix));
    return matrix.map((_, k) => math.multiply(scale, cofactor(math, matrix, size, k % size, Math.floor(k / size))));
  }
  const last = size - 1;
  const [inverted, corner] = [inverse(math, block), math.reciprocal(matrix[matrix.length - 1])];
  const below = (j: number): Scalar =>
    matrix
      .slice(-size, -1)
      .map((entry, i) => math.multiply(entry, inverted[i * last + j]))
      .reduce((sum, part) => math.add(sum, part));
  return matrix.map((_, k) => {
    const [i, j] = [Math.floor(k / size), k % size];
    if (i < last) return j < last ? inverted[i * last + j] : constant(0);
    return j < last ? math.multiply(math.multiply(constant(-1), corner), below(j)) : corner;
  });
}
