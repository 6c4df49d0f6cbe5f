// The flux that balances each cell of a primal solution. See docs/methods/primal.md.

import {
  assembleVector,
  type Domain,
  difference,
  type Expression,
  indicator,
  integral,
  integrateEach,
  type Space,
  scalarField,
  type Term,
  test,
  Unknowns,
} from "@dualpore/fem";
import { aroundNodes, balancingFlows, brokenSpace, onEntities, uniform } from "@dualpore/fem/internal";
import { ofKind, tested } from "../../model/outflows.ts";
import type { FlowSymbols } from "../../problem/process.ts";
import { crossing } from "../../processes/primal-darcy.ts";

/** The water that crosses a network's interior facets in a primal solution, beyond what its terms have at the seams. */
export class Recovery {
  /** The mean of both sides' velocities along n⁺. */
  private readonly mean: Expression;
  private readonly facets: Domain;
  private corrections: Float64Array | undefined;

  /** `terms` are the water balances, and `u` is the network's velocity. */
  constructor(
    private readonly symbols: FlowSymbols,
    readonly space: Space,
    private readonly terms: readonly Term[],
    private readonly network: number,
    u: Expression,
  ) {
    const { mesh, seams, facets, networks } = symbols;
    this.mean = crossing(networks[network])
      .flux(u)
      .times(uniform(1).minus(indicator(mesh, seams)));
    // One rule must serve these terms and those that read the flux.
    this.facets = { ...facets, degree: (ofKind("interior", terms)[0]?.domain ?? facets).degree };
  }

  /** Its part of û·n⁺. The flows that balance each cell are found when it is first evaluated. */
  get flux(): Expression {
    const find = (): Float64Array => {
      const { flows, areas } = this.balance();
      for (let facet = 0; facet < flows.length; facet++) flows[facet] /= areas[facet];
      return flows;
    };
    const corrections = (): Float64Array => {
      this.corrections ??= find();
      return this.corrections;
    };
    return this.mean.plus(onEntities(corrections));
  }

  /** For each interior facet, the power that it takes to balance the cells at the marked nodes, with a drop of `most` at most. */
  effort(marked: Uint8Array, most: number): Float64Array {
    const { flows, conductances } = this.balance(marked);
    for (let facet = 0; facet < flows.length; facet++) {
      const flow = Math.abs(flows[facet]);
      if (flow > 0) flows[facet] = flow * Math.min(flow / conductances[facet], most);
    }
    return flows;
  }

  private balance(marked?: Uint8Array): Record<"flows" | "areas" | "conductances", Float64Array> {
    const { symbols, space, network, facets } = this;
    const { mesh } = space;
    const around = marked && aroundNodes(space, marked);
    // At a seam, a node's balance has terms on facets that it does not lie on.
    const within = (domain: Domain): Domain => (around && !domain.subset ? around(domain) : domain);
    const field = scalarField(brokenSpace(space));
    const across = within(facets);
    const balances = [
      ...tested(symbols, this.terms, [network], test(field)).map((term) => ({ ...term, domain: within(term.domain) })),
      integral(across, difference(test(field)).times(this.mean)),
    ];
    const [areas, conductances] = integrateEach(mesh, across, [1, crossing(symbols.networks[network]).conductance]);
    const flows = balancingFlows(space, assembleVector(new Unknowns([field]), balances), conductances, marked);
    return { flows, areas, conductances };
  }
}
