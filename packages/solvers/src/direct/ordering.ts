import { bucketsOf, gather } from "../sparse/lists.ts";
import type { Pattern } from "../sparse/pattern.ts";
import { dissectionStages } from "./dissection.ts";
import { type EliminationTree, eliminationTree } from "./elimination-tree.ts";
import { type Graph, type Groups, identity, quotientGraph, subgraph } from "./graph.ts";
import { minimumDegree } from "./minimum-degree.ts";
import { findSupernodes } from "./supernodes.ts";
import { thinSeparators } from "./thinning.ts";

/** How unknowns are ordered to reduce fill. */
export type SparseOrdering = "minimum-degree" | "nested-dissection";

/** An order of elimination, for the groups that `graph` is the graph of. */
export interface Ordered {
  readonly ordering: SparseOrdering;
  readonly groups: Groups;
  readonly graph: Graph;
  readonly tree: EliminationTree;
}

// The flops from which a better order is likely to save more time than it takes to find.
const WORTH_IMPROVING = 4e8;
const WORTH_DISSECTING_PER_ENTRY = 50_000;

function orderWith(graph: Graph, ordering: SparseOrdering): EliminationTree {
  const { rows: size, starts } = graph;
  // Nearly full rows, such as a constraint on a mean, would make ordering quadratic. They go last.
  const dense = new Int32Array(size);
  const most = Math.max(16, 10 * Math.sqrt(size));
  for (let v = 0; v < size; v++) if (starts[v + 1] - starts[v] > most) dense[v] = 1;
  const { starts: firsts, items } = bucketsOf(dense, 2);
  const kept = items.subarray(0, firsts[1]);
  const sparse = kept.length === size ? graph : subgraph(graph, kept);
  const stages = ordering === "nested-dissection" ? dissectionStages(sparse) : undefined;
  items.set(gather(kept, minimumDegree(sparse, stages)));
  return eliminationTree(graph, items);
}

function thinned(pattern: Pattern, ordered: Ordered): Ordered {
  if (ordered.tree.flops < WORTH_IMPROVING) return ordered;
  const groups = thinSeparators(pattern, ordered.groups, findSupernodes(ordered.tree));
  if (!groups) return ordered;
  const graph = quotientGraph(pattern, groups);
  return cheaper(ordered, { ...ordered, groups, graph, tree: eliminationTree(graph, identity(graph.rows)) });
}

function cheaper(a: Ordered, b: Ordered): Ordered {
  return b.tree.flops < a.tree.flops ? b : a;
}

/** Without a choice: minimum degree, unless dissection is worth trying and gives less work. */
export function orderGroups(pattern: Pattern, groups: Groups, split: boolean, choice?: SparseOrdering): Ordered {
  const graph = quotientGraph(pattern, groups);
  const order = (ordering: SparseOrdering): Ordered => {
    const whole = { ordering, groups, graph, tree: orderWith(graph, ordering) };
    return split ? thinned(pattern, whole) : whole;
  };
  const first = order(choice ?? "minimum-degree");
  if (choice || first.tree.flops < WORTH_IMPROVING + WORTH_DISSECTING_PER_ENTRY * graph.indices.length) return first;
  return cheaper(first, order("nested-dissection"));
}
