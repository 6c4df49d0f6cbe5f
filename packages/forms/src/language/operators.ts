import type { Side } from "../assembly/side.ts";
import {
  derivativeOf,
  type Expression,
  expressionOf,
  linearOperation,
  type Operand,
  operation,
  product,
} from "./expression.ts";
import { applyTo, constant, type Pointwise } from "./scalars.ts";
import {
  addTensors,
  contract,
  determinant,
  inverse,
  multiplyTensors,
  type Polynomial,
  polynomial,
  scalarOf,
  scalarTensor,
  sumPolynomials,
  type Tensor,
} from "./tensors.ts";

function scale({ math }: Side, factor: number, value: Tensor): Tensor {
  return multiplyTensors(math, scalarTensor(constant(factor)), value);
}

export function add(...terms: Operand[]): Expression {
  return linearOperation(terms, ({ math }, ...values: Tensor[]) => addTensors(math, values));
}

export function neg(a: Operand): Expression {
  return linearOperation([a], (side, value) => scale(side, -1, value));
}

export function sub(a: Operand, b: Operand): Expression {
  return add(a, neg(b));
}

/** The product of scalars with at most one other value, or of a matrix with a vector. */
export function mul(...factors: Operand[]): Expression {
  return product(factors, ({ math }, ...values: Tensor[]) =>
    values.reduce((left, factor) => multiplyTensors(math, left, factor)),
  );
}

/** The inner product of two values of one shape. */
export function dot(a: Operand, b: Operand): Expression {
  return product([a, b], ({ math }, left, right) => {
    return { rank: 0, entries: [contract(math, left.entries, right.entries)] };
  });
}

/** The reciprocal of a scalar, or the inverse of a matrix. */
export function inv(a: Operand): Expression {
  return operation([a], ({ math }, { rank, entries }) => {
    if (rank === 1) throw new TypeError("A vector has no inverse");
    const values = entries.map(scalarOf);
    return { rank, entries: inverse(math, values, determinant(math, values)).map(polynomial) };
  });
}

export function det(a: Operand): Expression {
  return operation([a], ({ math }, { rank, entries }) => {
    if (rank === 1) throw new TypeError("det takes a square matrix");
    return scalarTensor(determinant(math, entries.map(scalarOf)));
  });
}

/** A function, such as `Math.exp` or, more quickly, `"sqrt"`, of each entry of a known value. */
export function pointwise(apply: Pointwise, a: Operand): Expression {
  const result = operation([a], ({ math }, { rank, entries }) => {
    return {
      rank,
      entries: entries.map((entry) => polynomial(math.map(scalarOf(entry), apply))),
    };
  });
  return { ...result, rough: true, zero: result.operands[0].zero && applyTo(apply, 0) === 0 };
}

function firstEntries(values: readonly Tensor[]): Polynomial[] {
  if (values.some(({ rank }) => rank !== 0)) throw new TypeError("Entries must be scalars");
  return values.map(({ entries }) => entries[0]);
}

export function vector(entries: readonly Operand[]): Expression {
  return linearOperation(entries, (_, ...values: Tensor[]) => ({ rank: 1, entries: firstEntries(values) }));
}

export function matrix(rows: readonly (readonly Operand[])[]): Expression {
  if (rows.length > 3 || rows.some((row) => row.length !== rows.length)) {
    throw new TypeError("matrix takes the rows of a square matrix of up to 3 × 3");
  }
  return operation(rows.flat(), (_, ...values: Tensor[]) => ({ rank: 2, entries: firstEntries(values) }));
}

/** One entry of a vector. */
export function component(a: Expression, index: number): Expression {
  return linearOperation([a], (_, { entries }) => {
    if (!entries[index]) throw new RangeError(`A value of ${entries.length} entries has no component ${index}`);
    return { rank: 0, entries: [entries[index]] };
  });
}

/** ∂aᵢ/∂xⱼ as a function of i and j. */
function partials(a: Expression, side: Side): (i: number, j: number) => Polynomial {
  const axes = Array.from({ length: side.dim }, (_, axis) => derivativeOf(a, side, axis));
  return (i, j) =>
    contract(
      side.math,
      axes.map((_, axis) => polynomial(side.geometry.inverse[axis * side.dim + j])),
      axes.map(({ entries }) => entries[i]),
    );
}

/** The gradient of a scalar field, or the matrix ∂aᵢ/∂xⱼ of a vector field. */
export function grad(a: Expression): Expression {
  const evaluate = (side: Side): Tensor => {
    const { dim } = side;
    const { rank, entries } = derivativeOf(a, side, 0);
    const partial = partials(a, side);
    const entry = (_: unknown, k: number): Polynomial => partial(Math.floor(k / dim), k % dim);
    return { rank: rank === 0 ? 1 : 2, entries: Array.from({ length: entries.length * dim }, entry) };
  };
  return { operands: [a], evaluate };
}

export function div(a: Expression): Expression {
  const evaluate = (side: Side): Tensor => {
    if (derivativeOf(a, side, 0).entries.length !== side.dim) {
      throw new TypeError(`div takes a vector of ${side.dim} components`);
    }
    const partial = partials(a, side);
    const parts = Array.from({ length: side.dim }, (_, i) => partial(i, i));
    return { rank: 0, entries: [sumPolynomials(side.math, parts)] };
  };
  return { operands: [a], evaluate };
}

/** The unit normal of a facet, pointing out of the cell on whose side it is evaluated. */
export const normal: Expression = {
  operands: [],
  evaluate: (side) => ({ rank: 1, entries: side.normal.map(polynomial) }),
};

function onSide(index: number, a: Operand): Expression {
  const operand = expressionOf(a);
  return { operands: [operand], evaluate: (side) => side.ofFacet(index).value(operand) };
}

/** The limit from the first cell of an interior facet, which at a hanging interface is the fine one. */
export function plus(a: Operand): Expression {
  return onSide(0, a);
}

/** The limit from the second cell of an interior facet. */
export function minus(a: Operand): Expression {
  return onSide(1, a);
}

/** {a} = (a⁺ + a⁻)/2. */
export function avg(a: Operand): Expression {
  return mul(0.5, add(plus(a), minus(a)));
}

/** ⟦u⟧ = u⁺·n⁺ + u⁻·n⁻ of a vector, or the vector ⟦p⟧ = p⁺n⁺ + p⁻n⁻ of a scalar. */
export function jump(a: Operand): Expression {
  const outward = operation([a, normal], ({ math }, value, n) =>
    value.rank === 1
      ? { rank: 0, entries: [contract(math, value.entries, n.entries)] }
      : multiplyTensors(math, value, n),
  );
  return add(plus(outward), minus(outward));
}
