import { bucketsOf, gather } from "./csr.ts";
import { dissectionStages } from "./dissection.ts";
import { type EliminationTree, eliminationTree } from "./elimination-tree.ts";
import { type Graph, subgraph } from "./graph.ts";
import { minimumDegree } from "./minimum-degree.ts";

/** How unknowns are ordered to reduce fill. */
export type SparseOrdering = "minimum-degree" | "nested-dissection";

/** The flops that take as long as a dissection: to start, and for each entry of the graph. */
const DISSECTION_START = 4e8;
const DISSECTION_ENTRY = 8000;

function orderWith(graph: Graph, ordering: SparseOrdering): EliminationTree {
  const { size, rowStarts } = graph;
  // Nearly full rows, such as a constraint on a mean, would make ordering quadratic. They go last.
  const dense = new Int32Array(size);
  const most = Math.max(16, 10 * Math.sqrt(size));
  for (let v = 0; v < size; v++) if (rowStarts[v + 1] - rowStarts[v] > most) dense[v] = 1;
  const { starts, items } = bucketsOf(dense, 2);
  const kept = items.subarray(0, starts[1]);
  const sparse = kept.length === size ? graph : subgraph(graph, kept);
  const stages = ordering === "nested-dissection" ? dissectionStages(sparse) : undefined;
  items.set(gather(kept, minimumDegree(sparse, stages)));
  return eliminationTree(graph, items);
}

/** Without a choice: minimum degree, unless dissection is worth trying and gives less work. */
export function orderGraph(graph: Graph, choice?: SparseOrdering): { ordering: SparseOrdering; tree: EliminationTree } {
  const ordering = choice ?? "minimum-degree";
  const tree = orderWith(graph, ordering);
  if (choice || tree.flops < DISSECTION_START + DISSECTION_ENTRY * graph.columns.length) return { ordering, tree };
  const dissected = orderWith(graph, "nested-dissection");
  return dissected.flops < tree.flops ? { ordering: "nested-dissection", tree: dissected } : { ordering, tree };
}
