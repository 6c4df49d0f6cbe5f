import { integral, integrateEach, type Term } from "@dualpore/fem";
import { indicesWhere, integrateTerms, KINDS, memo } from "@dualpore/fem/internal";
import { ofKind, tested } from "../model/outflows.ts";
import { isStill } from "../postprocess/budget.ts";
import { balancesOf, fluxOf } from "../postprocess/flux.ts";
import type { FlowSolution } from "../problem/problem.ts";

/** What processes take from each cell or facet, or else what they bring. */
export class Losses {
  readonly totals: Float64Array;
  private readonly largest: Float64Array;
  private readonly owners: Int32Array;
  private readonly names: string[] = [];

  constructor(count: number) {
    this.totals = new Float64Array(count);
    this.largest = new Float64Array(count);
    this.owners = new Int32Array(count).fill(-1);
  }

  add(name: string, rates: Float64Array, sign: number, first = 0): void {
    const owner = this.names.push(name) - 1;
    for (let i = first; i < first + rates.length; i++) {
      const rate = sign * rates[i - first];
      if (rate > 0) this.totals[i] += rate;
      if (rate > this.largest[i]) [this.largest[i], this.owners[i]] = [rate, owner];
    }
  }

  /** The process with the largest part in one of them. */
  chief(index: number): string | undefined {
    return this.names[this.owners[index]];
  }
}

/** The conserved flux of one network, as numbers. Pairs are for water that is taken, then for water that is brought. */
export interface NetworkFlows {
  /** Out of its cell, through the plus side of each interior facet, then each minus side, then each boundary facet. */
  readonly outflows: Float64Array;
  readonly inCells: readonly Losses[];
  /** For the same sides. Both of an interior facet have the whole of what a river on it takes. */
  readonly onSides: readonly Losses[];
  /** The cells over which each well at a point is spread, or the boundary facets that are its face. */
  readonly wells: ReadonlyMap<
    string,
    { readonly cells: Set<number>; readonly facets: Int32Array; readonly taken: number }
  >;
}

const known = new WeakMap<FlowSolution["p1"], Map<number, NetworkFlows>>();

/** Paths and the report's flow lines share them. */
export function networkFlows(solution: FlowSolution, network: number): NetworkFlows {
  return memo(
    memo(known, solution.p1, () => new Map()),
    network,
    () => findFlows(solution, network),
  );
}

function findFlows(solution: FlowSolution, network: number): NetworkFlows {
  const { mesh, wells: given = {} } = solution.problem;
  const { interior, boundary } = mesh;
  const balances = balancesOf(solution);
  const { networks, facets } = fluxOf(balances);
  const flows = {
    outflows: new Float64Array(2 * interior.count + boundary.count),
    inCells: [0, 1].map(() => new Losses(mesh.cellCount)),
    onSides: [0, 1].map(() => new Losses(2 * interior.count + boundary.count)),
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
    flows.wells.set(name, { cells: new Set(cells), facets, taken });
  }
  return flows;
}
