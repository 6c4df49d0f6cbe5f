// Differentiation of forms by the chain rule, part by part, as in UFL.

import { memo } from "../memo.ts";
import { add, type Expression, expressionOf, mul } from "./expression.ts";
import { type Replacements, rewriter, substitution, withOperands } from "./substitution.ts";
import { mapTerms, namingMistakes, type Term } from "./terms.ts";

type Change = Expression | undefined;

/** The first-order change of an expression when its operands change so. Undefined stands for none. */
function chainRule(value: Expression, changes: readonly Change[]): Change {
  const { definition, operands } = value;
  if (changes.every((change) => !change)) return undefined;
  if (definition.linear === "sum")
    return withOperands(
      value,
      changes.map((change, i) => change ?? mul(0, operands[i])),
    );
  if (definition.linear === "product")
    return add(...changes.flatMap((change, i) => (change ? withOperands(value, operands.with(i, change)) : [])));
  if (definition.variation) return definition.variation(value, changes);
  throw new TypeError("A function in the form has no known derivative; give pointwise one as its third argument");
}

/** The derivative of a form when each of some of its parts moves in a direction. */
export function variation<T extends Term>(terms: readonly T[], directions: Replacements): T[] {
  const changes = new Map<Expression, { change: Change }>();
  for (const [part, direction] of directions) changes.set(part, { change: expressionOf(direction) });
  const changeOf = (part: Expression): Change =>
    memo(changes, part, () => ({ change: chainRule(part, part.operands.map(changeOf)) })).change;
  return namingMistakes(terms, (some) => mapTerms(some, (integrand) => changeOf(integrand) ?? expressionOf(0)));
}

/**
 * The tangent of a form at a point, which gives each unknown a known value. It is affine in the unknowns. What is piecewise
 * linear keeps its own terms on each piece, so that it is exact to the last digit for as long as no piece changes.
 */
export function linearize<T extends Term>(terms: readonly T[], point: Replacements): T[] {
  const atPoint = substitution(point);
  const tangent = rewriter((part, below) => {
    if (!part.traits.nonlinear) return part;
    const operands = part.operands.map(below);
    const direct = withOperands(part, operands);
    if (!direct.traits.nonlinear) return direct;
    const value = atPoint(part);
    const changes = operands.map((operand, i) =>
      operand.traits.unknown ? operand.minus(value.operands[i]) : undefined,
    );
    return value.plus(chainRule(value, changes) ?? 0);
  });
  return namingMistakes(terms, (some) => mapTerms(some, tangent));
}
