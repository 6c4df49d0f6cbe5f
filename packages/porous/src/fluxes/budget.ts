import { add, cellSize, type Domain, type Expression, integral, inv, type Term } from "@dualpore/fem";
import { largestSize, memo, sharesOfCells, sumOverCells } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import { isLumpedStorage } from "../model/form.ts";
import { flowModel } from "../model/model.ts";
import { inState, statesOf, totalsOf } from "../model/outflows.ts";
import { meanMobility } from "../problem/medium.ts";
import type { FlowSolution } from "../problem/problem.ts";
import type { FlowSymbols, Process } from "../problem/process.ts";
import { STORAGE } from "../processes/storage.ts";
import { type Balances, balancesOf } from "./flux.ts";

/** Where a flow's water comes from and goes to, as volumes per time. */
export interface Budget {
  /** All that enters, and all that leaves. A process may do both, in different cells. */
  readonly in: number;
  readonly out: number;
  /** |in − out| / max(in, out); or zero for water that is at rest but for round-off. */
  readonly discrepancy: number;
  /** The net inflow of each process that brings or takes water, by its name. */
  readonly terms: Readonly<Record<string, number>>;
}

/** Beside what the pressures would drive if they fell to zero within each cell, a dissipation that is round-off. */
const STILL = 1e-21;
/** The discrepancy up to which a budget counts as closed. */
export const CLOSED = 1e-6;

/** The power that the flow spends on drag, per volume. */
export function dissipation({ symbols, states }: Balances): Expression {
  return add(...symbols.networks.map(({ K }, i) => states[i].u.dot(inv(K).times(states[i].u))));
}

function cellsForPower({ primal, cells, order }: FlowSymbols): Domain {
  return primal ? { ...cells, degree: 2 * order - 2 } : cells;
}

/** Whether all the velocity is round-off. A trickle through a barrier is not, however small beside the pressure. */
export function isStill(balances: Balances): boolean {
  const { symbols, states } = balances;
  const { mesh, networks } = symbols;
  const steepest = networks.map(({ K }, i) => meanMobility(K, mesh.dim).times(states[i].p).times(states[i].p));
  const powers = [dissipation(balances), add(...steepest).over(cellSize.times(cellSize))];
  const shares = sharesOfCells(
    mesh,
    powers.map((power) => [integral(cellsForPower(symbols), power)]),
  );
  return sumOverCells(mesh, shares[0]) <= STILL * sumOverCells(mesh, shares[1]);
}

/** Whether so much dissipation could be round-off, by a bound that needs no field in cells. */
export function mayBeStill({ p1, p2 }: FlowSolution, symbols: FlowSymbols, power: number): boolean {
  const { mesh, networks } = symbols;
  const highest = maxOverRanks(mesh, Math.max(largestSize(p1.values), largestSize(p2.values)));
  const stiffness = add(...networks.map(({ K }) => meanMobility(K, mesh.dim))).over(cellSize.times(cellSize));
  // Between its nodes a polynomial may be somewhat higher.
  return power <= STILL * (10 * highest) ** 2 * totalsOf(mesh, [integral(cellsForPower(symbols), stiffness)])[0];
}

const budgets = new WeakMap<FlowSolution["p1"], Budget>();

/** The water budget of a solution, with a line for each boundary, the sources and each added process. Collective on a part. */
export function flowBudget(solution: FlowSolution): Budget {
  return memo(budgets, solution.p1, () => budgetOf(solution));
}

/** A budget's discrepancy beyond what is `excused`, relative to its flow or to `leastFlow`. */
export function openShare(budget: Budget, leastFlow: number, excused = 0): number {
  return (
    budget.discrepancy && (Math.abs(budget.in - budget.out) - excused) / Math.max(budget.in, budget.out, leastFlow)
  );
}

function budgetOf(solution: FlowSolution): Budget {
  const { mesh, symbols, outflows: all } = flowModel(solution.problem, solution.method);
  const outflows = new Map<Process, Term[]>();
  const { stored } = solution;
  // A body knows its own rate.
  for (const term of inState(symbols, all, statesOf(symbols, solution)))
    memo(outflows, term.process, () => []).push(
      ...(term.process.body || (stored && isLumpedStorage(term)) ? [] : [term]),
    );
  const terms = new Map<string, number>();
  let [entering, leaving] = [0, 0];
  const count = (name: string, net: number, gross = Math.abs(net)): void => {
    terms.set(name, (terms.get(name) ?? 0) + net);
    entering += (gross + net) / 2;
    leaving += (gross - net) / 2;
  };
  for (const [{ name, body }, own] of outflows) {
    // Water that a well takes from one layer and gives to another never leaves the ground.
    if (body) count(name, body.rate);
    else {
      const [net, gross] = totalsOf(mesh, own);
      count(name, -net, gross);
    }
    if (body?.uptake) count(STORAGE, body.release);
  }
  if (stored) count(STORAGE, -stored[0], stored[1]);
  const share = entering === leaving ? 0 : Math.abs(entering - leaving) / Math.max(entering, leaving);
  const discrepancy = share > CLOSED && isStill(balancesOf(solution)) ? 0 : share;
  return { in: entering, out: leaving, discrepancy, terms: Object.fromEntries(terms) };
}
