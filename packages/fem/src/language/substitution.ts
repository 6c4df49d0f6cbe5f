// Forms from forms: the two sides of an equation, and the same terms in other functions.

import { memo } from "../memo.ts";
import { Expression, expressionOf, isZero, mul, neg, type Operand, uniform } from "./expression.ts";
import { constant } from "./scalars.ts";
import { scalarTensor } from "./tensors.ts";
import { inTerm, mapTerms, named, type Term } from "./terms.ts";

/** The same operation on other operands. What has not changed stays shared, and so is evaluated once. */
export function withOperands(expression: Expression, operands: readonly Expression[]): Expression {
  const same = operands.every((operand, i) => operand === expression.operands[i]);
  return same ? expression : new Expression(expression.definition, operands);
}

/** A function that rewrites each part of an expression once. `rule` is given that function, for the operands. */
export function rewriter(
  rule: (part: Expression, rewrite: (operand: Expression) => Expression) => Expression,
): (expression: Expression) => Expression {
  const done = new Map<Expression, Expression>();
  const rewrite = (part: Expression): Expression => memo(done, part, () => rule(part, rewrite));
  return rewrite;
}

/** Pairs of an expression and what takes its place. */
export type Replacements = Iterable<readonly [Expression, Operand]>;

/** A function that makes the replacements in an expression. */
export function substitution(replacements: Replacements): (expression: Expression) => Expression {
  const map = new Map(replacements);
  return rewriter((part, below) => expressionOf(map.get(part) ?? withOperands(part, part.operands.map(below))));
}

/** The terms with some of their parts replaced, such as a trial function by a known field. Those that then vanish are left out. */
export function replace<T extends Term>(terms: readonly T[], replacements: Replacements): T[] {
  return terms.length === 0 ? [] : mapTerms(terms, substitution(replacements));
}

function requireLinear<T extends Term>(terms: readonly T[]): T[] {
  const all = named(terms);
  const fault = all.find(({ integrand }) => integrand.traits.nonlinear && !isZero(integrand));
  if (!fault) return all;
  throw new TypeError(`A form must be linear in its trial functions, except in solveNonlinear ${inTerm(fault)}`);
}

/** The bilinear form of an equation `terms = 0`: all that holds a trial function. */
export function lhs<T extends Term>(terms: readonly T[]): T[] {
  const rewrite = rewriter((part, below) => {
    const { traits, definition, operands } = part;
    if (!traits.unknown) return mul(0, part);
    const isFactor = (operand: Expression): boolean => definition.linear !== "sum" && !operand.traits.unknown;
    return withOperands(
      part,
      operands.map((operand) => (isFactor(operand) ? operand : below(operand))),
    );
  });
  return mapTerms(requireLinear(terms), rewrite);
}

/** The linear form of an equation `terms = 0`: all that holds no trial function, moved to the right side. */
export function rhs<T extends Term>(terms: readonly T[]): T[] {
  const rewrite = rewriter((part, below) => {
    const { traits, operands } = part;
    return traits.unknown && operands.length === 0 ? mul(0, part) : withOperands(part, operands.map(below));
  });
  return mapTerms(requireLinear(terms), (integrand) => neg(rewrite(integrand)));
}

/** Stands for a trial or test function that `replace` will supply. */
export function placeholder(role: "trial" | "test"): Expression {
  const unset = (): never => {
    throw new TypeError(
      `This ${role} function has no space yet, so it can only stand in a term of its model; a process's own unknown must be among its unknowns`,
    );
  };
  return new Expression({ evaluate: unset, differentiate: unset, role });
}

/**
 * Has the value zero, and the derivative `slope` along one axis. In place of a function in a linear term, it leaves what
 * multiplies that derivative.
 */
export function unitSlope(axis: number, slope: number | readonly number[] = 1): Expression {
  const [value, nothing] = [uniform(slope), mul(0, uniform(slope))];
  return new Expression({
    evaluate: (side) => side.value(nothing),
    differentiate: (side, along) => side.value(along === axis ? value : nothing),
    infer: () => ({ zero: true, flat: false }),
  });
}

/** ½ on the plus side of a facet and −½ on the other. In place of a test function, it leaves what multiplies its jump. */
export const unitJump: Expression = new Expression({
  evaluate: (side) => scalarTensor(constant(side === side.ofFacet(0) ? 1 / 2 : -1 / 2)),
  differentiate: () => scalarTensor(constant(0)),
  infer: () => ({ flat: true }),
});
