import { add, cellSize, type Expression, integral, inv, total } from "@dualpore/fem";
import { largestSize, memo, netAndGrossOf, sharesOfCells, sumOverCells } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import { modelOf } from "../discretizations/index.ts";
import { inSolution, statesOf } from "../model/fields.ts";
import { lineOf, type ProcessTerm } from "../model/form.ts";
import type { FlowModel } from "../model/model.ts";
import { type NetworkState, outflowsOf } from "../model/outflows.ts";
import { meanMobility } from "../problem/medium.ts";
import type { FlowSolution } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";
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

/** Whether all the velocity is round-off. A trickle through a barrier is not, however small beside the pressure. */
export function isStill(balances: Balances): boolean {
  const { symbols, states, discretization } = balances;
  const { mesh, networks } = symbols;
  const steepest = networks.map(({ K }, i) => meanMobility(K, mesh.dim).times(states[i].p).times(states[i].p));
  const powers = [dissipation(balances), add(...steepest).over(cellSize.times(cellSize))];
  const shares = sharesOfCells(
    mesh,
    powers.map((power) => [integral(discretization.velocityCells, power)]),
  );
  return sumOverCells(mesh, shares[0]) <= STILL * sumOverCells(mesh, shares[1]);
}

/** Whether so much dissipation could be round-off, by a bound that needs no field in cells. */
export function mayBeStill({ p1, p2 }: FlowSolution, { symbols, discretization }: Balances, power: number): boolean {
  const { mesh, networks } = symbols;
  const highest = maxOverRanks(mesh, Math.max(largestSize(p1.values), largestSize(p2.values)));
  const stiffness = add(...networks.map(({ K }) => meanMobility(K, mesh.dim))).over(cellSize.times(cellSize));
  // Between its nodes a polynomial may be somewhat higher.
  return power <= STILL * (10 * highest) ** 2 * total(mesh, [integral(discretization.velocityCells, stiffness)]);
}

const budgets = new WeakMap<FlowSolution["p1"], Budget>();

/** The water budget of a solution, with a line for each boundary, the sources and each added process. Collective on a part. */
export function flowBudget(solution: FlowSolution): Budget {
  return budgets.get(solution.p1) ?? recordBudget(solution);
}

const grosses = new WeakMap<Budget, Map<string, number>>();

/** For each line of a solution's budget, all that it brings and all that it takes, added up. Collective on a part. */
export function grossFlows(solution: FlowSolution): ReadonlyMap<string, number> {
  return grosses.get(flowBudget(solution)) ?? new Map();
}

/** A budget's discrepancy beyond what is `excused`, relative to its flow or to `leastFlow`. */
export function openShare(budget: Budget, leastFlow: number, excused = 0): number {
  return (
    budget.discrepancy && (Math.abs(budget.in - budget.out) - excused) / Math.max(budget.in, budget.out, leastFlow)
  );
}

/** What one process takes from all the water together, or what it stores. */
export interface BudgetLine {
  readonly name: string;
  readonly terms: readonly ProcessTerm[];
}

const lines = new WeakMap<FlowModel, BudgetLine[]>();

function linesOf(model: FlowModel): BudgetLine[] {
  const byProcess = new Map<Process, ProcessTerm[][]>();
  for (const term of outflowsOf(model, model.terms))
    memo(byProcess, term.process, () => [[], [], []])[term.isMass ? 2 : Number(Boolean(term.isStored))].push(term);
  return [...byProcess.values()].flat().flatMap((terms) => (terms.length > 0 ? { name: lineOf(terms[0]), terms } : []));
}

/** A line's net and gross outflow, if there is a quick way to them. */
type Precomputed = (line: BudgetLine) => readonly number[] | undefined;

/** The net inflow of each line of a solution's budget, with its gross flow, and all that enters and leaves. Collective on a part. */
export function sumLines(
  solution: FlowSolution,
  precomputed?: Precomputed,
): { terms: Map<string, number>; moved: Map<string, number>; entering: number; leaving: number } {
  const model = modelOf(solution);
  const [terms, moved] = [new Map<string, number>(), new Map<string, number>()];
  let [entering, leaving] = [0, 0];
  let states: NetworkState[] | undefined;
  const integrate = (line: BudgetLine): number[] => {
    states ??= statesOf(model, solution);
    return netAndGrossOf(model.mesh, inSolution(model, line.terms, solution, states));
  };
  for (const line of memo(lines, model, () => linesOf(model))) {
    const [net, gross] = precomputed?.(line) ?? integrate(line);
    terms.set(line.name, (terms.get(line.name) ?? 0) - net);
    moved.set(line.name, (moved.get(line.name) ?? 0) + gross);
    entering += (gross - net) / 2;
    leaving += (gross + net) / 2;
  }
  return { terms, moved, entering, leaving };
}

/** Works out a solution's budget, and keeps it. Collective on a part. */
export function recordBudget(solution: FlowSolution, precomputed?: Precomputed): Budget {
  const { terms, moved, entering, leaving } = sumLines(solution, precomputed);
  const share = entering === leaving ? 0 : Math.abs(entering - leaving) / Math.max(entering, leaving);
  const discrepancy = share > CLOSED && isStill(balancesOf(solution)) ? 0 : share;
  const budget = { in: entering, out: leaving, discrepancy, terms: Object.fromEntries(terms) };
  budgets.set(solution.p1, budget);
  grosses.set(budget, moved);
  return budget;
}
