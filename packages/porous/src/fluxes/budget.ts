import { sumOverCells } from "@dualpore/fem/internal";
import { sharesOfCells } from "../model/outflows.ts";
import type { FlowSolution } from "../problem/problem.ts";
import { balancesOf, outflowsByProcess } from "./flux.ts";

/** Where a flow's water comes from and goes to, as volumes per time. */
export interface Budget {
  /** All that enters, and all that leaves. A process may do both, in different cells. */
  readonly in: number;
  readonly out: number;
  /** |in − out| / max(in, out). */
  readonly discrepancy: number;
  /** The net inflow of each process that brings or takes water, by its name. */
  readonly terms: Readonly<Record<string, number>>;
}

/** The water budget of a solution, with a line for each boundary, the sources and each added process. Collective on a part. */
export function flowBudget(solution: FlowSolution): Budget {
  const { mesh } = solution.problem;
  const outflows = outflowsByProcess(balancesOf(solution));
  const shares = sharesOfCells(mesh, [...outflows.values()]);
  const terms = new Map<string, number>();
  let [entering, leaving] = [0, 0];
  for (const [i, { name }] of [...outflows.keys()].entries()) {
    const [net, gross] = [shares[i], shares[i].map(Math.abs)].map((values) => sumOverCells(mesh, values));
    terms.set(name, (terms.get(name) ?? 0) - net);
    entering += (gross - net) / 2;
    leaving += (gross + net) / 2;
  }
  const discrepancy = entering === leaving ? 0 : Math.abs(entering - leaving) / Math.max(entering, leaving);
  return { in: entering, out: leaving, discrepancy, terms: Object.fromEntries(terms) };
}
