import type { Term } from "@dualpore/fem";
import { partsOf, sharesOfCells, sumOverCells } from "@dualpore/fem/internal";
import { flowBudget } from "../fluxes/budget.ts";
import type { FlowModel } from "../model/model.ts";
import { inState, statesOf } from "../model/outflows.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowSolution } from "../problem/problem.ts";

/** Beside the whole flow, a change in what rivers and drains take that does not call for another solve. */
const SETTLED = 1e-7;

/**
 * Gives the terms a solution's pressures as their `latest`, and says what that changes in the water that they take:
 * nothing, too little to matter, or enough to solve again. Collective on a part.
 */
export function takeLatest(
  { mesh, symbols, outflows, latest }: FlowModel,
  solution: FlowSolution,
): "same" | "settled" | "moved" {
  if (latest.size === 0) return "same";
  const { in: inflow, out } = flowBudget(solution);
  const heads = NETWORKS.flatMap((name, i) => (latest.has(i === 0 ? "p1" : "p2") ? symbols[name].latest : []));
  const uses = ({ integrand }: Term): boolean => partsOf([integrand]).some((part) => heads.includes(part));
  const terms = inState(symbols, outflows.filter(uses), statesOf(symbols, solution));
  const [before] = sharesOfCells(mesh, [terms]);
  for (const [name, field] of latest) field.values.set(solution[name].values);
  const [after] = sharesOfCells(mesh, [terms]);
  const change = sumOverCells(
    mesh,
    after.map((value, cell) => Math.abs(value - before[cell])),
  );
  return change === 0 ? "same" : change <= SETTLED * Math.max(inflow, out) ? "settled" : "moved";
}
