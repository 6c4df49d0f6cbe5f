import { constant } from "./scalars.ts";
import type { Side } from "./side.ts";
import {
  addTensors,
  contract,
  inverse,
  multiplyTensors,
  polynomial,
  scalarOf,
  scalarTensor,
  type Tensor,
} from "./tensors.ts";

/** Data that a leaf of an expression reads, and that may change between assemblies. */
export interface Input {
  readonly source: object;
  /** Gives what changes whenever its values do. A plain function or array of the medium has no way to tell. */
  state?(): number | Float64Array;
}

/** How an expression follows from its operands. It holds none of them, so it serves for others too. */
export interface Definition {
  /** Whether it is linear in all its operands together, or in each on its own. */
  readonly linear?: "sum" | "product";
  evaluate(side: Side, operands: readonly Expression[]): Tensor;
  /** Its value, in which the entries that are not `wanted` may be left zero. */
  evaluateSome?(side: Side, wanted: (entry: number) => boolean): Tensor;
  /** Its derivative along an axis of space, where that is known. */
  differentiate?(side: Side, axis: number, operands: readonly Expression[]): Tensor;
  /** Unless it is linear: its first-order change when its operands change so, or undefined if that is zero. */
  variation?(value: Expression, changes: readonly (Expression | undefined)[]): Expression | undefined;
  /** Whether it makes a scalar of scalars, and reads nothing but its operands at the same point. */
  readonly algebraic?: boolean;
  /** Whether it needs its operands' numbers on this side, and not only arithmetic on them. It cannot be compiled then. */
  isOpaque?(side: Side): boolean;
  readonly input?: Input;
  /** Whether its value is promised not to change, whatever inputs its operands have. */
  readonly steady?: boolean;
  /** Which function of a form it stands for. */
  readonly role?: "test" | "trial";
  /** What is known of it before it is evaluated. */
  infer?(operands: readonly Expression[]): Partial<Traits>;
  /** The polynomial order in each cell, for a field. */
  readonly orders?: Uint8Array;
  /** For a field whose elements are vectors, the facets of each cell whose fluxes count inwards. */
  readonly flips?: Uint8Array;
  /** For a field that lives on a part of the mesh, the kind of that part. */
  readonly support?: "cells" | "interior" | "boundary";
  /** Whether it takes its operand from one side of a facet. */
  readonly sided?: boolean;
  /** Whether it may vary within a cell in a way that no order describes. */
  readonly rough?: boolean;
}

/** What lets a pass over the mesh, or a part of an integrand, be left out. */
export interface Traits {
  /** Its value is zero. */
  readonly zero: boolean;
  /** Its derivatives are zero. */
  readonly flat: boolean;
  /** The one value that a scalar has everywhere. */
  readonly constant: number | undefined;
  /** It holds a trial function. */
  readonly unknown: boolean;
  /** It is not affine in the trial functions. */
  readonly nonlinear: boolean;
  /** It is a scalar that is the same everywhere, though perhaps not at all times. */
  readonly uniform: boolean;
}

/** An expression, or a number that stands for a scalar one. */
export type Operand = Expression | number;

/** A scalar, vector or matrix in an integrand. It is evaluated on many cells or facets at once. */
export class Expression {
  /** What it is made of. */
  readonly operands: readonly Expression[];
  /** @internal */
  readonly definition: Definition;
  /** @internal */
  readonly traits: Traits;

  /** @internal */
  constructor(definition: Definition, given: readonly Operand[] = []) {
    const operands = given.map(expressionOf);
    const { linear } = definition;
    const { constant, ...inferred } = definition.infer?.(operands) ?? {};
    const vanishes = linear === "sum" ? operands.every(isZero) : linear === "product" && operands.some(isZero);
    const zero = inferred.zero ?? (vanishes || constant === 0);
    const unknowns = operands.filter(({ traits }) => traits.unknown).length;
    const isAffine = linear === "sum" || unknowns <= (linear === "product" ? 1 : 0);
    this.definition = definition;
    this.operands = operands;
    this.traits = {
      zero,
      constant,
      flat: inferred.flat ?? (definition.differentiate ? linear === "sum" && operands.every(isFlat) : zero),
      unknown: definition.role === "trial" || (!zero && unknowns > 0),
      nonlinear: !isAffine || operands.some(({ traits }) => traits.nonlinear),
      uniform: inferred.uniform ?? (definition.algebraic === true && operands.every(({ traits }) => traits.uniform)),
    };
  }

  /** this + other. */
  plus(other: Operand): Expression {
    return add(this, other);
  }

  /** this − other. */
  minus(other: Operand): Expression {
    return sub(this, other);
  }

  /** this × other, as `mul` takes them: a scalar and anything, or a matrix and a vector or matrix. */
  times(other: Operand): Expression {
    return mul(this, other);
  }

  /** this / other, for a scalar. */
  over(other: Operand): Expression {
    return mul(this, inv(other));
  }

  /** The inner product with a value of the same shape. */
  dot(other: Operand): Expression {
    return dot(this, other);
  }
}

/** Whether an expression is known to vanish without being evaluated. */
export function isZero(expression: Expression): boolean {
  return expression.traits.zero;
}

export function isFlat(expression: Expression): boolean {
  return expression.traits.flat;
}

/** Whether an expression is known to be the same everywhere, though it may change in time. */
export function isUniform(expression: Expression): boolean {
  return expression.traits.uniform;
}

/** The one value that a scalar is known to have everywhere. */
export function constantOf(expression: Expression): number | undefined {
  return expression.traits.constant;
}

export function expressionOf(operand: Operand): Expression {
  if (typeof operand === "number") return uniform(operand);
  if (operand?.traits) return operand;
  const hint = typeof operand === "function" ? "; wrap a function in coefficient()" : "";
  throw new TypeError(
    `A form is made of expressions and numbers, not of ${operand === null ? null : typeof operand}${hint}`,
  );
}

/** A scalar, or a vector, that is the same everywhere. */
export function uniform(value: number | readonly number[]): Expression {
  const scalar = typeof value === "number";
  const entries = scalar ? [value] : value;
  const tensor: Tensor = { rank: scalar ? 0 : 1, entries: entries.map((entry) => polynomial(constant(entry))) };
  return new Expression({
    evaluate: () => tensor,
    differentiate: () => ({ rank: tensor.rank, entries: entries.map(() => []) }),
    infer: () => ({
      zero: entries.every((entry) => entry === 0),
      flat: true,
      constant: scalar ? value : undefined,
      uniform: scalar,
    }),
  });
}

type Apply = (side: Side, ...values: Tensor[]) => Tensor;

/** Defines a function of the operands' values on the same side. */
export function operation(apply: Apply): Definition {
  return {
    algebraic: true,
    evaluate: (side, operands) => apply(side, ...operands.map((operand) => side.value(operand))),
  };
}

/** For a definition that reads its operands' numbers itself. */
export const OPAQUE: Pick<Definition, "isOpaque"> = { isOpaque: () => true };

/** Defines an operation that is linear with constant factors, so that derivatives pass through it. */
export function linearOperation(apply: Apply): Definition {
  return {
    ...operation(apply),
    linear: "sum",
    differentiate: (side, axis, operands) =>
      apply(side, ...operands.map((operand) => derivativeOf(operand, side, axis))),
  };
}

/** Infers the constant that a function gives where all its operands are constants. */
export function folding(apply: (values: number[]) => number): NonNullable<Definition["infer"]> {
  return (operands) => {
    const values = operands.map(({ traits }) => traits.constant);
    return values.includes(undefined) ? {} : { constant: apply(values as number[]) };
  };
}

export function derivativeOf(expression: Expression, side: Side, axis: number): Tensor {
  const { definition, operands } = expression;
  if (definition.differentiate) return definition.differentiate(side, axis, operands);
  if (isZero(expression)) return side.value(expression);
  throw new TypeError("grad and div take fields, their components, sums and negatives");
}

/** The expressions and all that they are made of, each once. */
export function partsOf(expressions: readonly Expression[]): Expression[] {
  const parts = new Set(expressions);
  for (const part of parts) for (const operand of part.operands) parts.add(operand);
  return [...parts];
}

/** The operands of a sum that count. If none does, the first still gives its shape. */
function without(vanishes: (operand: Expression) => boolean, operands: readonly Expression[]): Expression[] {
  const kept = operands.filter((operand) => !vanishes(operand));
  return kept.length > 0 ? kept : [operands[0]];
}

const SUM: Definition = {
  linear: "sum",
  algebraic: true,
  evaluate: (side, operands) =>
    addTensors(
      side.math,
      without(isZero, operands).map((operand) => side.value(operand)),
    ),
  differentiate: (side, axis, operands) =>
    addTensors(
      side.math,
      without(isFlat, operands).map((operand) => derivativeOf(operand, side, axis)),
    ),
  infer: (operands) =>
    folding((values) => values.reduce((sum, value) => sum + value))(
      without((operand) => isZero(operand) && isFlat(operand), operands),
    ),
};

const NEGATIVE: Definition = {
  ...linearOperation(({ math }, value) => multiplyTensors(math, scalarTensor(constant(-1)), value)),
  infer: folding(([value]) => -value),
};

const PRODUCT: Definition = {
  ...operation(({ math }, ...values) => values.reduce((left, factor) => multiplyTensors(math, left, factor))),
  linear: "product",
  infer: folding((values) => values.reduce((product, value) => product * value)),
};

const INNER_PRODUCT: Definition = {
  evaluate(side, [a, b]) {
    const { entries } = side.value(b);
    // On a grid, a normal has one entry.
    const left = a.definition.evaluateSome?.(side, (entry) => entries[entry]?.length > 0) ?? side.value(a);
    return { rank: 0, entries: [contract(side.math, left.entries, entries)] };
  },
  linear: "product",
};

const INVERSE: Definition = {
  ...operation(({ math }, { rank, entries }) => {
    if (rank === 1) throw new TypeError("A vector has no inverse");
    const values = entries.map(scalarOf);
    return { rank, entries: inverse(math, values).map(polynomial) };
  }),
  variation: (value, [change = uniform(0)]) => mul(-1, value, change, value),
};

/** The sum of values of one shape. */
export function add(...terms: Operand[]): Expression {
  return new Expression(SUM, terms);
}

/** −a. */
export function neg(a: Operand): Expression {
  return new Expression(NEGATIVE, [a]);
}

/** a − b. */
export function sub(a: Operand, b: Operand): Expression {
  return add(a, neg(b));
}

/** The product of scalars with at most one other value, or of a matrix with a vector or a matrix. */
export function mul(...factors: Operand[]): Expression {
  return new Expression(PRODUCT, factors);
}

/** The factors of a product that pass a test, and what is left of it without them. */
export function splitFactors(
  value: Expression,
  isTaken: (factor: Expression) => boolean,
): { factors: Expression[]; rest: Expression } {
  if (isTaken(value)) return { factors: [value], rest: uniform(1) };
  const isProduct = value.definition === PRODUCT || value.definition === NEGATIVE;
  const parts = isProduct ? value.operands.map((operand) => splitFactors(operand, isTaken)) : [];
  const [factors, rests] = [parts.flatMap(({ factors }) => factors), parts.map(({ rest }) => rest)];
  return { factors, rest: factors.length > 0 ? new Expression(value.definition, rests) : value };
}

/** The inner product of two values of one shape. */
export function dot(a: Operand, b: Operand): Expression {
  return new Expression(INNER_PRODUCT, [a, b]);
}

/** The reciprocal of a scalar, or the inverse of a matrix. */
export function inv(a: Operand): Expression {
  return new Expression(INVERSE, [a]);
}
