// A continuous solution balances its flux round each node, and not in each cell. Small flows between the cells that meet at
// a node mend that, as in the element equilibration of Ladevèze and Leguillon.

import type { Mesh } from "@dualpore/mesh";
import { countOf, type Domain } from "../domains/domain.ts";
import { type Lists, listsByKey, multiples, pick, whereMarked } from "../lists.ts";
import { memo } from "../memo.ts";
import type { Space } from "../spaces/space.ts";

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

/** The links on the marked interior facets. With `nodes`, it gives only the links of the marked nodes. */
export function linksOn(space: Space, marked: Uint8Array, nodes?: Uint8Array): Links {
  const { cellOffsets, cellNodes } = space;
  const runs = space.sites.contacts.map(({ group: { entities, sides }, pairs }) => {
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

function patchesOf(space: Space, nodes: Uint8Array): Patches {
  const { cellNodes, nodeCount } = space;
  const { facets, plus, minus } = linksOn(space, facetsBetween(space.mesh, cellsAt(space, nodes)), nodes);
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

/**
 * The flows across the facets, from plus to minus, that make up each slot's `outflows` with the least dissipation, given
 * the facets' conductances. It balances the `marked` nodes, or else all.
 */
export function balancingFlows(
  space: Space,
  outflows: Float64Array,
  ofFacets: Float64Array,
  marked?: Uint8Array,
): Float64Array {
  const { slots, links, facets, plus, minus } = marked
    ? patchesOf(space, marked)
    : memo(known, space, () => patchesOf(space, new Uint8Array(space.nodeCount).fill(1)));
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

/** A function that cuts a whole domain down to the cells at some marked nodes, and to the facets of those cells. */
export function aroundNodes(space: Space, marked: Uint8Array): (domain: Domain) => Domain {
  const { mesh } = space;
  const cells = cellsAt(space, marked);
  const facets = facetsBetween(mesh, cells);
  return (domain) => {
    const keys = domain.kind === "boundary" ? mesh.boundary.cells : multiples(countOf(mesh, domain));
    return { ...domain, subset: whereMarked(domain.kind === "interior" ? facets : cells, keys) };
  };
}
