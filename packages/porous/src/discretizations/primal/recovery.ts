// Continuous pressures balance the water round each node, and not in each cell. Small flows between the cells that meet at
// a node mend that (Ladevèze and Leguillon). See docs/method.md.

import {
  assembleVector,
  type Domain,
  difference,
  type Expression,
  integral,
  integrateEach,
  normal,
  type Space,
  scalarField,
  type Term,
  test,
  Unknowns,
} from "@dualpore/fem";
import {
  brokenSpace,
  countOf,
  indicator,
  type Lists,
  listsByKey,
  memo,
  multiples,
  onEntities,
  pick,
  sitesOf,
  uniform,
  whereMarked,
} from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import { ofKind, tested } from "../../model/outflows.ts";
import type { FlowSymbols } from "../../problem/process.ts";
import { crossing } from "../../processes/primal-darcy.ts";

/** Each link joins the slots that one node has in the two cells of a facet. A slot is an index into `cellNodes`. */
interface Links {
  readonly facets: Int32Array;
  readonly plus: Int32Array;
  readonly minus: Int32Array;
}

/** The slots and the links of each node. */
interface Patches extends Links {
  readonly slots: Lists;
  readonly links: Lists;
}

/** No open link counts for less than this share of the best at its node, as the flows would lose their digits. */
const LEAST_SHARE = 1e-5;

const known = new WeakMap<Space, Patches>();

/** The links on the marked interior facets: all, or those of the marked nodes. */
export function linksOn(space: Space, marked: Uint8Array, nodes?: Uint8Array): Links {
  const { cellOffsets, cellNodes } = space;
  const runs = sitesOf(space).contacts.map(({ group: { entities, sides }, pairs }) => {
    const chosen = whereMarked(marked, entities);
    const [heres, theres] = sides.map(({ cells }) => pick(cellOffsets, pick(cells, chosen)));
    return { pairs, heres, theres, on: pick(entities, chosen) };
  });
  const most = runs.reduce((sum, { pairs, on }) => sum + (on.length * pairs.length) / 2, 0);
  const [facets, plus, minus] = [0, 1, 2].map(() => new Int32Array(most));
  let count = 0;
  const add = (facet: number, here: number, there: number, pairs: Int32Array): void => {
    for (let k = 0; k < pairs.length; k += 2) {
      const node = cellNodes[here + pairs[k]];
      // At a wall the two sides have nodes of their own.
      if (node !== cellNodes[there + pairs[k + 1]] || nodes?.[node] === 0) continue;
      facets[count] = facet;
      plus[count] = here + pairs[k];
      minus[count++] = there + pairs[k + 1];
    }
  };
  for (const { pairs, heres, theres, on } of runs)
    for (let e = 0; e < on.length; e++) add(on[e], heres[e], theres[e], pairs);
  return { facets: facets.subarray(0, count), plus: plus.subarray(0, count), minus: minus.subarray(0, count) };
}

/** Marks the interior facets between two marked cells. */
export function facetsBetween({ interior: { plus, minus } }: Mesh, cells: Uint8Array): Uint8Array {
  const facets = new Uint8Array(plus.cells.length);
  for (let facet = 0; facet < facets.length; facet++)
    facets[facet] = cells[plus.cells[facet]] & cells[minus.cells[facet]];
  return facets;
}

/** Marks the cells that have a marked node. */
export function cellsAt({ mesh, cellOffsets, cellNodes }: Space, nodes: Uint8Array): Uint8Array {
  const cells = new Uint8Array(mesh.cellCount);
  for (let cell = 0; cell < cells.length; cell++)
    for (let slot = cellOffsets[cell]; slot < cellOffsets[cell + 1]; slot++) cells[cell] |= nodes[cellNodes[slot]];
  return cells;
}

/** Those of the marked nodes, which lie on the marked facets. */
function patchesOf(space: Space, nodes: Uint8Array, onFacets: Uint8Array): Patches {
  const { cellNodes, nodeCount } = space;
  const { facets, plus, minus } = linksOn(space, onFacets, nodes);
  const chosen = whereMarked(nodes, cellNodes);
  const slots = listsByKey(nodeCount, [pick(cellNodes, chosen)], [chosen]);
  const links = listsByKey(nodeCount, [pick(cellNodes, plus)], [multiples(plus.length)]);
  return { slots, links, facets, plus, minus };
}

/**
 * Turns the inflows of a small network of conductances, of which the upper triangle is given, into its potentials. Each
 * step is the star-mesh transform, which never subtracts. The last point is held at zero.
 */
function solveNetwork(size: number, conductances: Float64Array, values: Float64Array): void {
  for (let k = 0; k < size; k++) {
    let total = 0;
    for (let j = k + 1; j < size; j++) total += conductances[k * size + j];
    for (let i = k + 1; i < size; i++) {
      if (conductances[k * size + i] === 0) continue;
      const share = conductances[k * size + i] / total;
      values[i] += share * values[k];
      for (let j = i + 1; j < size; j++) conductances[i * size + j] += share * conductances[k * size + j];
    }
    conductances[k * size + k] = total;
  }
  for (let k = size - 1; k >= 0; k--) {
    for (let j = k + 1; j < size; j++) values[k] += conductances[k * size + j] * values[j];
    values[k] = conductances[k * size + k] > 0 ? values[k] / conductances[k * size + k] : 0;
  }
}

/** The flows across the facets, from plus to minus, that make up each slot's `outflows` with the least dissipation. */
function balancingFlows(patches: Patches, outflows: Float64Array, ofFacets: Float64Array): Float64Array {
  const { slots, links, facets, plus, minus } = patches;
  const flows = new Float64Array(ofFacets.length);
  const places = new Int32Array(outflows.length);
  let [conductances, values] = [new Float64Array(0), new Float64Array(0)];
  for (let node = 0; node + 1 < slots.starts.length; node++) {
    const size = slots.starts[node + 1] - slots.starts[node];
    const [first, end] = [links.starts[node], links.starts[node + 1]];
    if (first === end) continue;
    if (size > values.length) [conductances, values] = [new Float64Array(size * size), new Float64Array(size)];
    conductances.fill(0, 0, size * size);
    // What the solver has left of the node's balance stays, in equal shares, so that every rank finds the same flows.
    let left = 0;
    for (let i = 0; i < size; i++) left += outflows[slots.members[slots.starts[node] + i]] / size;
    for (let i = 0; i < size; i++) {
      const slot = slots.members[slots.starts[node] + i];
      places[slot] = i;
      values[i] = left - outflows[slot];
    }
    let least = 0;
    for (let k = first; k < end; k++) least = Math.max(least, LEAST_SHARE * ofFacets[facets[links.members[k]]]);
    for (let k = first; k < end; k++) {
      const link = links.members[k];
      const at =
        Math.min(places[plus[link]], places[minus[link]]) * size + Math.max(places[plus[link]], places[minus[link]]);
      conductances[at] += ofFacets[facets[link]] && Math.max(least, ofFacets[facets[link]]);
    }
    solveNetwork(size, conductances, values);
    for (let k = first; k < end; k++) {
      const link = links.members[k];
      const drop = values[places[plus[link]]] - values[places[minus[link]]];
      flows[facets[link]] += drop * (ofFacets[facets[link]] && Math.max(least, ofFacets[facets[link]]));
    }
  }
  return flows;
}

/** The part of a whole domain that is among the marked cells, their boundary facets, or the marked interior facets. */
function among(mesh: Mesh, domain: Domain, cells: Uint8Array, facets: Uint8Array): Domain {
  const keys = domain.kind === "boundary" ? mesh.boundary.cells : multiples(countOf(mesh, domain));
  return { ...domain, subset: whereMarked(domain.kind === "interior" ? facets : cells, keys) };
}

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
      .mean(u)
      .dot(normal)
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
    const ones = (count: number): Uint8Array => new Uint8Array(count).fill(1);
    const cells = marked ? cellsAt(space, marked) : ones(mesh.cellCount);
    const between = facetsBetween(mesh, cells);
    // At a seam, a node's balance has terms on facets that it does not lie on.
    const within = (domain: Domain): Domain =>
      marked && !domain.subset ? among(mesh, domain, cells, between) : domain;
    const field = scalarField(brokenSpace(space));
    const across = within(facets);
    const balances = [
      ...tested(symbols, this.terms, [network], test(field)).map((term) => ({ ...term, domain: within(term.domain) })),
      integral(across, difference(test(field)).times(this.mean)),
    ];
    const [areas, conductances] = integrateEach(mesh, across, [1, crossing(symbols.networks[network]).conductance]);
    const patches = marked
      ? patchesOf(space, marked, between)
      : memo(known, space, () => patchesOf(space, ones(space.nodeCount), between));
    const flows = balancingFlows(patches, assembleVector(new Unknowns([field]), balances), conductances);
    return { flows, areas, conductances };
  }
}
