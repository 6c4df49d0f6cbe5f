import { gather, invert } from "../sparse/lists.ts";
import type { Graph } from "./graph.ts";

/** An elimination tree, numbered in postorder. */
export interface EliminationTree {
  /** The graph's vertex at each node. */
  readonly order: Int32Array;
  /** -1 for a root. */
  readonly parents: Int32Array;
  readonly widths: Int32Array;
  /** How many rows of the factor lie below each node's own. */
  readonly below: Int32Array;
  readonly flops: number;
}

/** The multiplications and additions that eliminate `width` columns with `below` rows under them. */
export function eliminationFlops(width: number, below: number): number {
  return width * (below * (below + width) + (width * width) / 3);
}

function findParents({ rows: size, starts, indices }: Graph, order: Int32Array): Int32Array {
  const places = invert(order);
  const parents = new Int32Array(size).fill(-1);
  const shortcuts = new Int32Array(size).fill(-1);
  for (let node = 0; node < size; node++) {
    for (let k = starts[order[node]], end = starts[order[node] + 1]; k < end; k++) {
      for (let at = places[indices[k]]; at >= 0 && at < node; ) {
        const next = shortcuts[at];
        shortcuts[at] = node;
        if (next < 0) parents[at] = node;
        at = next;
      }
    }
  }
  return parents;
}

/** Each node's place in a postorder, for a forest in which parents follow their children. */
function postorderPlaces(parents: Int32Array): Int32Array {
  const size = parents.length;
  const counts = new Int32Array(size).fill(1);
  for (let node = 0; node < size; node++) if (parents[node] >= 0) counts[parents[node]] += counts[node];
  const places = new Int32Array(size);
  // Shifted by one, so that the roots have a slot too.
  const freeEnds = new Int32Array(size + 1);
  freeEnds[0] = size;
  for (let node = size - 1; node >= 0; node--) {
    places[node] = freeEnds[parents[node] + 1] - 1;
    freeEnds[parents[node] + 1] -= counts[node];
    freeEnds[node + 1] = places[node];
  }
  return places;
}

/**
 * Weighted column counts, after Gilbert, Ng and Peyton. A row of the factor is a subtree. Its weight is added at each
 * of the matrix's entries, and taken off where two paths meet and at the diagonal, so sums over subtrees count it once.
 */
function countBelow({ rows, starts, indices, weights }: Graph, order: Int32Array, parents: Int32Array): Int32Array {
  const places = invert(order);
  const counts = new Int32Array(rows);
  const lastEntries = new Int32Array(rows).fill(-1);
  const ancestors = new Int32Array(rows).fill(-1);
  for (let node = 0; node < rows; node++) {
    for (let k = starts[order[node]], end = starts[order[node] + 1]; k < end; k++) {
      const row = places[indices[k]];
      if (row < node) continue;
      let meeting = lastEntries[row];
      if (meeting < 0) meeting = row;
      for (; ancestors[meeting] >= 0; meeting = ancestors[meeting]) {
        if (ancestors[ancestors[meeting]] >= 0) ancestors[meeting] = ancestors[ancestors[meeting]];
      }
      counts[node] += weights[indices[k]];
      counts[meeting] -= weights[indices[k]];
      lastEntries[row] = node;
    }
    ancestors[node] = parents[node];
    if (parents[node] >= 0) counts[parents[node]] += counts[node];
  }
  return counts;
}

export function eliminationTree(graph: Graph, pivotOrder: Int32Array): EliminationTree {
  const unsorted = findParents(graph, pivotOrder);
  const places = postorderPlaces(unsorted);
  const order = new Int32Array(graph.rows);
  const parents = new Int32Array(graph.rows);
  for (let node = 0; node < graph.rows; node++) {
    order[places[node]] = pivotOrder[node];
    parents[places[node]] = unsorted[node] < 0 ? -1 : places[unsorted[node]];
  }
  const widths = gather(graph.weights, order);
  const below = countBelow(graph, order, parents);
  let flops = 0;
  for (let node = 0; node < graph.rows; node++) flops += eliminationFlops(widths[node], below[node]);
  return { order, parents, widths, below, flops };
}
