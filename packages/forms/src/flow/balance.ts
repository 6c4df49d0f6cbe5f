import { type Mesh, maxOverRanks, ownsCell } from "@dualpore/mesh";
import { integrateEach } from "../assembly/integrate.ts";
import { sumOverBoundary } from "../distributed/sums.ts";
import { add, dot, minus, normal, plus } from "../language/operators.ts";
import { addAt, addScaled } from "../lists.ts";
import { facetsNamed, namedBoundaries, REST, remainingFacets } from "./boundary.ts";
import { conservedFlux, type NetworkFlux } from "./flux.ts";
import { NETWORKS } from "./medium.ts";
import type { FlowProblem, FlowSolution, NetworkName } from "./problem.ts";

/** ∫ û·n over each boundary facet. */
function facetOutflows(mesh: Mesh, { onBoundary }: NetworkFlux): Float64Array {
  const flows = new Float64Array(mesh.boundary.count);
  for (const { domain, outward } of onBoundary) {
    const [part] = integrateEach(mesh, domain, [outward]);
    for (const facet of domain.subset ?? []) flows[facet] = part[facet];
  }
  return flows;
}

function namesIn(problem: FlowProblem): string[] {
  return [...new Set(NETWORKS.flatMap((network) => Object.keys(problem[network].boundary ?? {})))];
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
  const flows = conservedFlux(solution).networks.map((network) => facetOutflows(mesh, network));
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

export interface CellBalance {
  /** The worst imbalance of one network in one cell, by û·n. With DG it is as small as the solver's residual. */
  readonly conserved: number;
  /** The worst imbalance of both networks together in one cell, by each cell's own u·n. */
  readonly raw: number;
  /** For each network and cell, what leaves by û·n and by transfer, less its source. */
  readonly conservedByCell: Readonly<Record<NetworkName, Float64Array>>;
  /** For each cell, ∮ (u₁ + u₂)·n less its sources. */
  readonly rawByCell: Float64Array;
}

function largest(mesh: Mesh, values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (ownsCell(mesh, i)) most = Math.max(most, Math.abs(values[i]));
  return maxOverRanks(mesh, most);
}

export function cellBalance(solution: FlowSolution): CellBalance {
  const { mesh } = solution.problem;
  const { interior, boundary } = mesh;
  const { networks, transfer, cells, facets, sourceCells } = conservedFlux(solution);
  const ownFlow = dot(add(networks[0].u, networks[1].u), normal);
  const conservedFlows = networks.map(({ onFacets }) => onFacets);
  const [fromPlus, fromMinus, ...across] = integrateEach(mesh, facets, [
    plus(ownFlow),
    minus(ownFlow),
    ...conservedFlows,
  ]);
  const [transferred] = integrateEach(mesh, cells, [transfer]);

  const rawByCell = new Float64Array(mesh.cellCount);
  addAt(rawByCell, interior.plus.cells, 1, fromPlus);
  addAt(rawByCell, interior.minus.cells, 1, fromMinus);
  addAt(rawByCell, boundary.cells, 1, integrateEach(mesh, { ...facets, kind: "boundary" }, [ownFlow])[0]);
  const [macro, micro] = networks.map((network, i) => {
    const balance = new Float64Array(mesh.cellCount);
    const [supplied] = integrateEach(mesh, sourceCells, [network.f]);
    addAt(balance, interior.plus.cells, 1, across[i]);
    addAt(balance, interior.minus.cells, -1, across[i]);
    addAt(balance, boundary.cells, 1, facetOutflows(mesh, network));
    addScaled(balance, i === 0 ? 1 : -1, transferred);
    for (const totals of [balance, rawByCell]) addScaled(totals, -1, supplied);
    return balance;
  });
  const conserved = Math.max(largest(mesh, macro), largest(mesh, micro));
  return { conserved, raw: largest(mesh, rawByCell), conservedByCell: { macro, micro }, rawByCell };
}
