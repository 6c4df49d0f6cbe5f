import { integral, integrateEach, type Term } from "@dualpore/fem";
import { type FacetFlows, indicesWhere, integrateTerms, KINDS, memo, SinkRates } from "@dualpore/fem/internal";
import { ofKind, tested } from "../model/outflows.ts";
import type { FlowSolution } from "../problem/problem.ts";
import { isStill } from "./budget.ts";
import { balancesOf, fluxOf } from "./flux.ts";

const known = new WeakMap<FlowSolution["p1"], Map<number, FacetFlows>>();

/** The conserved flux of one network, as numbers. Paths and the report's flow lines share them. */
export function networkFlows(solution: FlowSolution, network: number): FacetFlows {
  return memo(
    memo(known, solution.p1, () => new Map()),
    network,
    () => findFlows(solution, network),
  );
}

function findFlows(solution: FlowSolution, network: number): FacetFlows {
  const { mesh, wells: given = {} } = solution.problem;
  const { interior, boundary } = mesh;
  const balances = balancesOf(solution);
  const { networks, facets } = fluxOf(balances);
  const flows = {
    outflows: new Float64Array(2 * interior.count + boundary.count),
    inCells: [0, 1].map(() => new SinkRates(mesh.cellCount)),
    onSides: [0, 1].map(() => new SinkRates(2 * interior.count + boundary.count)),
    wells: new Map(),
  };
  // Round-off would lead paths astray.
  if (!networks[network] || isStill(balances)) return flows;
  const { onFacets, onBoundary } = networks[network];
  const [across] = integrateEach(mesh, facets, [onFacets]);
  const outward = onBoundary.map(({ domain, outward }) => integral(domain, outward));
  flows.outflows.set(across);
  for (let facet = 0; facet < interior.count; facet++) flows.outflows[interior.count + facet] = -across[facet];
  flows.outflows.set(integrateTerms(mesh, "boundary", [outward])[0], 2 * interior.count);

  const byName = new Map<string, Term[]>();
  for (const term of tested(balances.symbols, balances.terms, [network]))
    memo(byName, term.process.name, () => []).push(term);
  for (const [name, terms] of byName) {
    const [inCells, between, onFaces] = KINDS.map((kind) =>
      ofKind(kind, terms).length > 0 ? integrateTerms(mesh, kind, [terms])[0] : new Float64Array(0),
    );
    for (const first of [0, interior.count])
      for (let facet = 0; facet < between.length; facet++) flows.outflows[first + facet] += between[facet] / 2;
    for (const [way, sign] of [1, -1].entries()) {
      flows.inCells[way].add(name, inCells, sign);
      for (const [k, rates] of [between, between, onFaces].entries())
        flows.onSides[way].add(name, rates, sign, k * interior.count);
    }
    if (!Object.hasOwn(given, name)) continue;
    const [cells, facets] = [inCells, onFaces].map((rates) => indicesWhere(rates.length, (i) => rates[i] !== 0));
    const taken = [inCells, onFaces].reduce((sum, rates) => rates.reduce((total, rate) => total + rate, sum), 0);
    flows.wells.set(name, { cells: new Set(cells), facets, taken, at: given[name].at });
  }
  return flows;
}
