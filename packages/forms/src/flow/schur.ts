import { referenceCell } from "@dualpore/basis";
import { cellShape } from "@dualpore/mesh";
import { type Group, groupsOf } from "../assembly/groups.ts";
import type { Expression } from "../language/expression.ts";
import { avg, dot, grad, inv, jump, mul } from "../language/operators.ts";
import { cellHeight, coefficient } from "../language/terminals.ts";
import { CELLS, integral, negated, type Term } from "../language/terms.ts";
import { fillAt } from "../lists.ts";
import type { Space } from "../spaces/space.ts";
import type { FlowFields, FlowForm, FlowSymbols } from "./symbols.ts";

/** The share of the largest lifting that a typical jump has; found by counting iterations. Twice that on the boundary. */
const LIFTING = 0.3;
/** The velocity adds half the stiffness to a smooth pressure, and less to a rough one. */
const STIFFNESS = 0.35;

/** The constant of the trace inequality, ‖v‖² on a facet ≤ constant / height × ‖v‖² in the cell, for a space. */
function traceConstant({ mesh, orders }: Space): Expression {
  const groups = groupsOf(mesh, CELLS, [orders]);
  const constantOf = ({ entities: [cell] }: Group): number =>
    (orders[cell] + 1) * (orders[cell] + (referenceCell(cellShape(mesh, cell)).simplex ? mesh.dim : 1));
  if (groups.length === 1) return coefficient(constantOf(groups[0]));
  const constants = new Float64Array(orders.length);
  for (const group of groups) fillAt(constants, group.entities, constantOf(group));
  return coefficient(constants);
}

/** What the velocity adds to C in Ŝ: more stiffness, and a penalty on each jump that it would have to lift. */
export function liftingTerms(symbols: FlowSymbols, { velocities }: FlowFields): Term[] {
  return symbols.networks.flatMap(({ p, q, K, kappa, pressureParts }, i) => {
    const resistance = mul(cellHeight, inv(mul(LIFTING, traceConstant(velocities[i].space), kappa)));
    return [
      integral(symbols.cells, mul(STIFFNESS, dot(grad(q), mul(K, grad(p))))),
      ...(symbols.discontinuous ? [integral(symbols.facets, mul(inv(avg(resistance)), dot(jump(q), jump(p))))] : []),
      ...pressureParts.map(({ facets }) => integral(facets, mul(2, inv(resistance), q, p))),
    ];
  });
}

/** Ŝ, a sparse stand-in for the Schur complement C + Bᵀ A⁻¹ B, in a system of the pressures alone. */
export function schurTerms(symbols: FlowSymbols, form: FlowForm, fields: FlowFields): Term[] {
  // As q is negated, so are the terms.
  return negated([...form.bilinear, ...liftingTerms(symbols, fields)]);
}
