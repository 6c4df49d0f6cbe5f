import { add, integral, integrateEach, minusSide, normal, plusSide } from "@dualpore/fem";
import { addAt, integrateTerms, sharesOfCells, sumOverBoundary } from "@dualpore/fem/internal";
import { type Mesh, maxOverRanks, ownsCell } from "@dualpore/mesh";
import { ofKind, tested } from "../model/outflows.ts";
import { conditionNames, facetsNamed, namedBoundaries, REST, remainingFacets } from "../problem/boundary.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowProblem, FlowSolution, NetworkName } from "../problem/problem.ts";
import { type Balances, balancesOf, divergences, fluxOf } from "./flux.ts";

function namesIn(problem: FlowProblem): string[] {
  return [...new Set(NETWORKS.flatMap((network) => conditionNames(problem, network)))];
}

/**
 * What leaves each network through named boundaries, by the conserved flux. By default they are those that the
 * problem names; `rest` is what neither network has named.
 */
export function boundaryOutflows(
  solution: FlowSolution,
  names: readonly string[] = namesIn(solution.problem),
): Map<string, Record<NetworkName, number>> {
  const { problem } = solution;
  const { mesh } = problem;
  const { symbols, terms } = balancesOf(solution);
  const crossing = ofKind("boundary", terms).filter(({ process }) => !process.fromAbove);
  const flows = integrateTerms(
    mesh,
    "boundary",
    NETWORKS.map((_, i) => tested(symbols, crossing, [i])),
  );
  const facetsOf = (name: string): Int32Array => facetsNamed(mesh, name, ["boundary", name]);
  const named = NETWORKS.flatMap((network) => namedBoundaries(problem, network));
  return new Map(
    names.map((name): [string, Record<NetworkName, number>] => {
      const facets = name === REST ? remainingFacets(mesh, named.map(facetsOf)) : facetsOf(name);
      const [macro, micro] = flows.map((flow) => sumOverBoundary(mesh, flow, facets));
      return [name, { macro, micro }];
    }),
  );
}

/** How well the water balances over each cell. */
export interface CellBalance {
  /** The worst imbalance of one network in one cell, by û·n. With DG it is as small as the solver's residual. */
  readonly conserved: number;
  /** The worst imbalance of both networks together in one cell, by each cell's own u·n. */
  readonly raw: number;
  /** For each network and cell, what leaves by û·n and by all processes. */
  readonly conservedByCell: Readonly<Record<NetworkName, Float64Array>>;
  /** For each cell, ∮ (u₁ + u₂)·n and what processes take inside it. */
  readonly rawByCell: Float64Array;
}

function largest(mesh: Mesh, values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (ownsCell(mesh, i)) most = Math.max(most, Math.abs(values[i]));
  return maxOverRanks(mesh, most);
}

function balanceByCell(balances: Balances): Pick<CellBalance, "conservedByCell" | "rawByCell"> {
  const { symbols, terms } = balances;
  const { mesh } = symbols;
  const { plus, minus } = mesh.interior;
  const { networks, facets, sinks } = fluxOf(balances);
  const ownFlow = add(...networks.map(({ u }) => u)).dot(normal);
  const [macro, micro, rawByCell] = sharesOfCells(mesh, [
    ...NETWORKS.map((_, i) => tested(symbols, terms, [i])),
    [...sinks, integral({ ...facets, kind: "boundary" }, ownFlow)],
  ]);
  const crossings = [plusSide(ownFlow), minusSide(ownFlow), ...networks.map(({ onFacets }) => onFacets)];
  const [fromPlus, fromMinus, ...across] = integrateEach(mesh, facets, crossings);
  addAt(rawByCell, plus.cells, 1, fromPlus);
  addAt(rawByCell, minus.cells, 1, fromMinus);
  for (const [i, balance] of [macro, micro].slice(0, networks.length).entries()) {
    addAt(balance, plus.cells, 1, across[i]);
    addAt(balance, minus.cells, -1, across[i]);
  }
  return { conservedByCell: { macro, micro }, rawByCell };
}

/**
 * Each cell's water balance, by the conserved flux and by the velocity itself. Collective on a part. The `primal` family's
 * flux is recovered only if the lists are read: its `conserved` is a bound, the sum of the solver's residuals, and its `raw`
 * is that of the solution's velocity fields.
 */
export function cellBalance(solution: FlowSolution): CellBalance {
  const balances = balancesOf(solution);
  const { symbols, recovery, discretization } = balances;
  const { mesh } = symbols;
  let lists: ReturnType<typeof balanceByCell> | undefined;
  const byCell = (): ReturnType<typeof balanceByCell> => {
    lists ??= balanceByCell(balances);
    return lists;
  };
  const spreading = integral(discretization.velocityCells, add(...divergences(solution, balances)));
  const raw = recovery ? sharesOfCells(mesh, [[...fluxOf(balances).sinks, spreading]])[0] : byCell().rawByCell;
  const worst = (): number => Math.max(...NETWORKS.map((name) => largest(mesh, byCell().conservedByCell[name])));
  return {
    conserved: (recovery ? solution.unbalanced : undefined) ?? worst(),
    raw: largest(mesh, raw),
    get conservedByCell() {
      return byCell().conservedByCell;
    },
    get rawByCell() {
      return raw;
    },
  };
}
