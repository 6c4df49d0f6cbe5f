import type { Side } from "../assembly/side.ts";
import { constant } from "./scalars.ts";
import { scalarTensor, type Tensor } from "./tensors.ts";

/** A scalar, vector or matrix in an integrand. It is evaluated on many cells or facets at once. */
export interface Expression {
  readonly operands: readonly Expression[];
  /** @internal The polynomial order in each cell, for a field. */
  readonly orders?: Uint8Array;
  /** @internal Whether it may vary within a cell in a way that no order describes. */
  readonly rough?: boolean;
  /** @internal Whether it is zero whatever it is evaluated on, so that its integral needs no pass. */
  readonly zero?: boolean;
  /** @internal */
  evaluate(side: Side): Tensor;
  /** @internal Its derivative along a reference axis, where that is known. */
  differentiate?(side: Side, axis: number): Tensor;
}

export type Operand = Expression | number;

export function expressionOf(operand: Operand): Expression {
  if (typeof operand !== "number") return operand;
  return { operands: [], zero: operand === 0, evaluate: () => scalarTensor(constant(operand)) };
}

/** An expression that is a function of its operands' values on the same side. */
export function operation(given: readonly Operand[], apply: (side: Side, ...values: Tensor[]) => Tensor): Expression {
  const operands = given.map(expressionOf);
  return {
    operands,
    evaluate: (side) => apply(side, ...operands.map((operand) => side.value(operand))),
  };
}

/** An operation that is linear with constant factors, so that derivatives pass through it. */
export function linearOperation(
  given: readonly Operand[],
  apply: (side: Side, ...values: Tensor[]) => Tensor,
): Expression {
  const result = operation(given, apply);
  const differentiate = (side: Side, axis: number): Tensor =>
    apply(side, ...result.operands.map((operand) => derivativeOf(operand, side, axis)));
  return { ...result, differentiate, zero: result.operands.every(isZero) };
}

/** An operation that is linear in each of its operands. */
export function product(given: readonly Operand[], apply: (side: Side, ...values: Tensor[]) => Tensor): Expression {
  const result = operation(given, apply);
  return { ...result, zero: result.operands.some(isZero) };
}

function isZero({ zero }: Expression): boolean {
  return zero === true;
}

export function derivativeOf(expression: Expression, side: Side, axis: number): Tensor {
  if (!expression.differentiate) throw new TypeError("grad and div take fields, their components, sums and negatives");
  return expression.differentiate(side, axis);
}

/** The expressions and all that they are made of, each once. */
export function partsOf(expressions: readonly Expression[]): Expression[] {
  const parts = new Set(expressions);
  for (const part of parts) for (const operand of part.operands) parts.add(operand);
  return [...parts];
}
