// Takes data apart into signals, which are expressions of t alone. Steps that follow the signals follow the data.

import { type Box, boundsOf } from "./bounds.ts";
import type { Expression } from "./graph.ts";
import { halves, type Interval, width } from "./intervals.ts";

/** What cannot be taken apart is followed at this many places or more, which at most this many halvings of the box find. */
const PLACES = { least: 16, halvings: 60 };

function isTimed({ variables }: Expression): boolean {
  return variables.includes("t");
}

function isSignal({ variables }: Expression): boolean {
  return variables.join() === "t";
}

/** Whether a node mixes t with a place in some other way than by sums, products and choices, as a travelling wave does. */
export function isInseparable(node: Expression): boolean {
  const { operation = "+", operands } = node;
  if (!isTimed(node) || isSignal(node) || ["+", "-", "negate", "*", "choose"].includes(`${operation}`)) return false;
  return operation !== "/" || (isTimed(operands[1]) && !isSignal(operands[1]));
}

function restricted(expression: Expression, place: Box): Expression {
  return expression.substituted(({ variable, graph }) => {
    const range = variable && place[variable];
    return range && graph.constant((range[0] + range[1]) / 2);
  });
}

/** The corners of a box, and parts of it in which an expression is not constant. Halving closes in on a small spot. */
function placesOf(expression: Expression, box: Box, end: number): Box[] {
  const axes = expression.variables.filter((variable) => variable !== "t");
  const bounds = boundsOf(expression);
  const cut = (boxes: readonly Box[], turn: number, into: (range: Interval) => Interval[]): Box[] => {
    const axis = axes[turn % axes.length];
    return boxes.flatMap((each) => into(each[axis] as Interval).map((part) => ({ ...each, [axis]: part })));
  };
  let [corners, parts] = [[box], [box]];
  for (const turn of axes.keys()) corners = cut(corners, turn, (range) => range.map((side) => [side, side]));
  for (let turn = 0; turn < PLACES.halvings && parts.length < PLACES.least; turn++)
    parts = cut(parts, turn, halves).filter((part) => width(bounds(0, end, part).value) > 0);
  return [...corners, ...parts];
}

/** The signals of an expression whose other variables range over a box, up to the time `end`. */
export function signalsOf(expression: Expression, box: Box, end: number): Expression[] {
  const mixed = expression.nodes().filter((node) => isTimed(node) && !isSignal(node));
  const atPlaces = mixed
    .filter(isInseparable)
    .flatMap((node) => placesOf(node, box, end).map((place) => restricted(node, place)));
  return [...new Set([expression, ...mixed.flatMap(({ operands }) => operands), ...atPlaces])].filter(isSignal);
}

/** The terms of a signal that is a sum, or a multiple of one. */
export function termsOf(signal: Expression): Expression[] {
  const isLinear = ({ operation, operands }: Expression): boolean =>
    ["+", "-", "negate"].includes(`${operation}`) ||
    (operation === "*" && !operands.every(isTimed)) ||
    (operation === "/" && !isTimed(operands[1]));
  const parts = new Set([signal]);
  for (const part of parts) if (isLinear(part)) for (const operand of part.operands) parts.add(operand);
  return [...parts].filter((part) => isTimed(part) && !isLinear(part));
}
