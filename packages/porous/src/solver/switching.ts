// Rivers and drains switch with the latest pressures, so a flow that has them is solved until they settle.

import { AT_VERTICES, type Expression, type Term } from "@dualpore/fem";
import { netAndGross, partsOf, replace, sharesOfCells } from "@dualpore/fem/internal";
import { flowBudget } from "../fluxes/budget.ts";
import { floatingPieces } from "../model/floating.ts";
import type { FlowModel } from "../model/model.ts";
import { inState, statesOf } from "../model/outflows.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowSolution } from "../problem/problem.ts";

/** Beside the whole flow, a change in what rivers and drains take that does not call for another solve. */
const SETTLED = 1e-7;

/** Which of a matrix's terms are out of date. Each includes those before it. */
export const STALE = { none: 0, storage: 1, lumped: 2, all: 3 } as const;
export type Stale = (typeof STALE)[keyof typeof STALE];

/** Each network's `latest` that a term uses, with the network's number. */
function latestOf({ symbols, latest }: FlowModel): [Expression, number][] {
  return NETWORKS.flatMap((name, i) => (latest.has(i === 0 ? "p1" : "p2") ? [[symbols[name].latest, i]] : []));
}

function switches(model: FlowModel, { integrand }: Term): boolean {
  const parts = partsOf([integrand]);
  return latestOf(model).some(([head]) => parts.includes(head));
}

/** Whether some pressure would float if all rivers and drains were dry. Collective on a part. */
export function needsSwitches(model: FlowModel): boolean {
  return floatingPieces({ ...model, bilinear: model.bilinear.filter((term) => !switches(model, term)) }).length > 0;
}

/**
 * Gives the terms a solution's pressures as their `latest`. Says which of them that changes, and whether by little enough
 * for the solution to stand. Collective on a part.
 */
export function takeLatest(model: FlowModel, solution: FlowSolution): { stale: Stale; settled: boolean } {
  const { mesh, symbols, outflows, latest } = model;
  if (latest.size === 0) return { stale: STALE.none, settled: true };
  const states = statesOf(symbols, solution);
  const newest = latestOf(model).map(([head, i]) => [head, states[i].p] as const);
  const changes = inState(
    symbols,
    outflows.filter((term) => switches(model, term)),
    states,
  ).flatMap((term) =>
    replace([term], newest).map(({ integrand }) => ({ ...term, integrand: integrand.minus(term.integrand) })),
  );
  const [lumped, others] = sharesOfCells(
    mesh,
    [true, false].map((lumps) => changes.filter(({ domain }) => (domain.degree === AT_VERTICES) === lumps)),
  ).map((shares) => netAndGross(mesh, shares)[1]);
  const stale = others !== 0 ? STALE.all : lumped !== 0 ? STALE.lumped : STALE.none;
  // The budget is that of the terms as they were solved.
  const budget = stale === STALE.none ? undefined : flowBudget(solution);
  for (const [name, field] of latest) field.values.set(solution[name].values);
  return { stale, settled: !budget || lumped + others <= SETTLED * Math.max(budget.in, budget.out) };
}
