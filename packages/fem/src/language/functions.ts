// Nonlinear functions of scalars. Each states its derivative in the same language, so it can be differentiated again.

import {
  add,
  type Definition,
  Expression,
  expressionOf,
  inv,
  isZero,
  mul,
  neg,
  type Operand,
  operation,
  partsOf,
  sub,
} from "./expression.ts";
import { applyTo, type Pointwise, type Scalar } from "./scalars.ts";
import { polynomial, scalarOf, scalarTensor, type Tensor } from "./tensors.ts";

type Slope = (a: Expression, value: Expression) => Operand;

function onlyScalar({ rank, entries }: Tensor): Scalar {
  if (rank !== 0) throw new TypeError("pow, min, max, abs, clamp and comparisons take scalars");
  return scalarOf(entries[0]);
}

function unary(apply: Pointwise, a: Operand, slope?: Slope): Expression {
  const definition: Definition = {
    ...operation(({ math }, { rank, entries }) => ({
      rank,
      entries: entries.map((entry) => polynomial(math.map(scalarOf(entry), apply))),
    })),
    rough: true,
    infer: ([x]) => ({ zero: isZero(x) && applyTo(apply, 0) === 0 }),
    variation: slope && ((value, [change]) => change && mul(slope(value.operands[0], value), change)),
  };
  return new Expression(definition, [a]);
}

const SLOPES: Record<Pointwise & string, Slope> = {
  reciprocal: (a) => neg(inv(a.times(a))),
  abs: (a) => conditional(a, 1, -1),
  sqrt: (a) => new Expression(FINITE_POWER, [a, -1 / 2]).times(1 / 2),
  positivePart: (a) => greaterThan(a, 0),
};

/**
 * A function, such as `Math.exp` or, more quickly, `"sqrt"`, of each entry of a value. To apply a function of your own to
 * an unknown scalar, give its `derivative` too.
 */
export function pointwise(apply: Pointwise, a: Operand, derivative?: (value: number) => number): Expression {
  return unary(apply, a, typeof apply === "string" ? SLOPES[apply] : derivative && ((x) => unary(derivative, x)));
}

/** eᵃ. */
export function exp(a: Operand): Expression {
  return unary(Math.exp, a, (_, value) => value);
}

/** The natural logarithm. */
export function log(a: Operand): Expression {
  return unary(Math.log, a, (x) => inv(x));
}

/** √a. Its slope at zero is taken as zero, so that a speed such as `sqrt(u.dot(u))` has a derivative at rest. */
export function sqrt(a: Operand): Expression {
  return pointwise("sqrt", a);
}

function power(apply: (base: number, exponent: number) => number): Definition {
  return {
    ...operation(({ math }, a, b) => scalarTensor(math.combine(onlyScalar(a), onlyScalar(b), apply))),
    rough: true,
    variation(value, [ofBase, ofExponent]) {
      const [a, b] = value.operands;
      return add(
        ofBase ? mul(b, new Expression(FINITE_POWER, [a, b.minus(1)]), ofBase) : 0,
        ofExponent ? mul(value, log(conditional(a, a, 1)), ofExponent) : 0,
      );
    },
  };
}

const POWER: Definition = power((base, exponent) => base ** exponent);
const FINITE_POWER: Definition = power((base, exponent) => (base === 0 && exponent < 0 ? 0 : base ** exponent));

/** aᵇ. Where its slope at a = 0 would be infinite, that is taken as zero. */
export function pow(a: Operand, b: Operand): Expression {
  return new Expression(POWER, [a, b]);
}

function heaviside(value: number): number {
  return value > 0 ? 1 : value <= 0 ? 0 : Number.NaN;
}

const STEP: Definition = {
  ...operation(({ math }, a) => scalarTensor(math.map(onlyScalar(a), heaviside))),
  rough: true,
  variation: () => undefined,
};

/** Whether some expressions have a kink or a jump in an unknown. */
export function hasKinks(expressions: readonly Expression[]): boolean {
  return partsOf(expressions).some(({ definition, traits }) => definition === STEP && traits.unknown);
}

function masked(mask: number, value: number): number {
  return mask === 0 ? 0 : mask * value;
}

/** A step times a value. Where the step is zero so is the result, even if the value is not a number there. */
const MASK: Definition = {
  ...operation(({ math }, step, { rank, entries }) => ({
    rank,
    entries: entries.map((entry) =>
      entry.map((monomial) => ({
        ...monomial,
        coefficient: math.combine(onlyScalar(step), monomial.coefficient, masked),
      })),
    ),
  })),
  linear: "product",
};

/** One where a > b, and otherwise zero. */
export function greaterThan(a: Operand, b: Operand): Expression {
  return new Expression(STEP, [sub(a, b)]);
}

/** One where a < b, and otherwise zero. */
export function lessThan(a: Operand, b: Operand): Expression {
  return greaterThan(b, a);
}

/** `ifTrue` where the condition, such as `greaterThan(a, b)`, is above zero, and `ifFalse` elsewhere. */
export function conditional(condition: Operand, ifTrue: Operand, ifFalse: Operand): Expression {
  const given = expressionOf(condition);
  const holds = given.definition === STEP ? given : new Expression(STEP, [given]);
  return add(new Expression(MASK, [holds, ifTrue]), new Expression(MASK, [sub(1, holds), ifFalse]));
}

/** The greater of two scalars. */
export function max(a: Operand, b: Operand): Expression {
  return conditional(greaterThan(a, b), a, b);
}

/** The lesser of two scalars. */
export function min(a: Operand, b: Operand): Expression {
  return conditional(lessThan(a, b), a, b);
}

/** |a|. */
export function abs(a: Operand): Expression {
  return conditional(lessThan(a, 0), neg(a), a);
}

/** a, but no less than `low` and no more than `high`. */
export function clamp(a: Operand, low: Operand, high: Operand): Expression {
  return min(max(a, low), high);
}
