import { referenceCell, SHAPES, type Shape } from "@dualpore/basis";
import type { Expression } from "../language/expression.ts";
import { avg, dot, grad, inv, jump, mul } from "../language/operators.ts";
import { cellHeight, coefficient } from "../language/terminals.ts";
import { integral, negated, type Term } from "../language/terms.ts";
import type { Space } from "../spaces/space.ts";
import type { BoundarySymbols, FlowFields, FlowForm, FlowSymbols, NetworkSymbols } from "./symbols.ts";

/** The share of the largest lifting that a typical jump has; found by counting iterations. Twice that on the boundary. */
const LIFTING = 0.3;
/** The velocity adds half the stiffness to a smooth pressure, and less to a rough one. */
const STIFFNESS = 0.35;

/** The constant of the trace inequality, ‖v‖² on a facet ≤ constant / height × ‖v‖² in the cell, for a space. */
function traceConstant({ mesh: { cellShapes, dim }, orders }: Space): Expression {
  const offsets = SHAPES.map((shape: Shape): number => (referenceCell(shape).simplex ? dim : 1));
  const constants = new Float64Array(orders.length);
  for (let cell = 0; cell < orders.length; cell++)
    constants[cell] = (orders[cell] + 1) * (orders[cell] + offsets[cellShapes[cell]]);
  return coefficient(constants);
}

/** What the velocity adds to C in Ŝ: more stiffness, and a penalty on each jump that it would have to lift. */
export function liftingTerms(symbols: FlowSymbols, { velocities }: FlowFields): Term[] {
  return symbols.networks.flatMap(({ p, q, K, kappa, pressureParts }: NetworkSymbols, i: number): Term[] => {
    const resistance = mul(cellHeight, inv(mul(LIFTING, traceConstant(velocities[i].space), kappa)));
    return [
      integral(symbols.cells, mul(STIFFNESS, dot(grad(q), mul(K, grad(p))))),
      ...(symbols.discontinuous ? [integral(symbols.facets, mul(inv(avg(resistance)), dot(jump(q), jump(p))))] : []),
      ...pressureParts.map(({ facets }: BoundarySymbols): Term => integral(facets, mul(2, inv(resistance), q, p))),
    ];
  });
}

/** Ŝ, a sparse stand-in for the Schur complement C + Bᵀ A⁻¹ B, in a system of the pressures alone. */
export function schurTerms(symbols: FlowSymbols, form: FlowForm, fields: FlowFields): Term[] {
  // As q is negated, so are the terms.
  return negated([...form.bilinear, ...liftingTerms(symbols, fields)]);
}
