import { bucketsOf, gather } from "../sparse/lists.ts";
import { type CoarseGraph, coarsen, fixedRandom, type Random } from "./coarsen.ts";
import { type Graph, identity, subgraph, totalWeight } from "./graph.ts";
import { SEPARATOR, SeparatorRefiner } from "./separator.ts";

/** Parts with no more vertices than this are left to minimum degree. */
const LEAF = 120;
const COARSEST = 60;
const SEEDS = 4;
const DEEPEST = 48;
/** The first separators cause most of the work, so each is the best of several. */
const ATTEMPTS_BY_DEPTH = [4, 3, 2, 2];

interface Split {
  readonly parts: Int32Array;
  readonly cost: number;
}

function bestOf(attempts: number, attempt: () => Split): Split {
  let best = attempt();
  for (let i = 1; i < attempts; i++) {
    const next = attempt();
    if (next.cost < best.cost) best = next;
  }
  return best;
}

/** Grows part 0 breadth first to about half the weight. Its frontier is the separator. */
function growPart(graph: Graph, seed: number): Int32Array {
  const { rows: size, starts, indices, weights } = graph;
  const parts = new Int32Array(size).fill(1);
  const frontier = new Int32Array(size);
  let [head, tail, unvisited, lead] = [0, 0, seed, totalWeight(graph)];
  const reach = (vertex: number): void => {
    parts[vertex] = SEPARATOR;
    frontier[tail++] = vertex;
    lead -= weights[vertex];
  };
  while (lead > 0) {
    if (head === tail) {
      while (parts[unvisited] !== 1) unvisited = (unvisited + 1) % size;
      reach(unvisited);
    }
    const v = frontier[head++];
    parts[v] = 0;
    lead -= weights[v];
    for (let k = starts[v]; k < starts[v + 1]; k++) if (parts[indices[k]] === 1) reach(indices[k]);
  }
  return parts;
}

class Dissection {
  /** How deep each vertex's separator is, or -1 in a leaf. */
  readonly depths: Int32Array;
  private readonly refiner: SeparatorRefiner;
  private readonly random: Random = fixedRandom();
  private readonly ones: Int32Array;

  constructor({ rows: size, indices }: Graph) {
    this.depths = new Int32Array(size).fill(-1);
    this.refiner = new SeparatorRefiner(size);
    this.ones = new Int32Array(indices.length).fill(1);
  }

  dissect(graph: Graph, vertices: Int32Array, depth: number): void {
    const { rows: size, indices } = graph;
    if (size <= LEAF || indices.length === 0 || depth === DEEPEST) return;
    const finest = { ...graph, strengths: this.ones };
    const heaviest = (2 * totalWeight(graph)) / COARSEST;
    const { parts } = this.split(finest, heaviest, ATTEMPTS_BY_DEPTH[depth] ?? 1, size / 6);
    const { starts, items } = bucketsOf(parts, 3);
    if (starts[1] === 0 || starts[2] === starts[1]) return;
    for (let k = starts[SEPARATOR]; k < size; k++) this.depths[vertices[items[k]]] = depth;
    for (let part = 0; part < 2; part++) {
      const inside = items.subarray(starts[part], starts[part + 1]);
      if (inside.length > LEAF) this.dissect(subgraph(graph, inside), gather(vertices, inside), depth + 1);
    }
  }

  /** A multilevel separator. The attempts share their coarsening down to `forkSize` vertices. */
  private split(graph: CoarseGraph, heaviest: number, attempts: number, forkSize: number): Split {
    if (attempts > 1 && graph.rows <= forkSize) return bestOf(attempts, () => this.split(graph, heaviest, 1, 0));
    if (graph.rows > COARSEST) {
      const [coarse, coarseOf] = coarsen(graph, heaviest, this.random);
      if (coarse.rows < 0.9 * graph.rows) {
        return this.refine(graph, gather(this.split(coarse, heaviest, attempts, forkSize).parts, coarseOf));
      }
    }
    return bestOf(SEEDS, () => this.refine(graph, growPart(graph, this.random(graph.rows))));
  }

  private refine(graph: Graph, parts: Int32Array): Split {
    return { parts, cost: this.refiner.refine(graph, parts) };
  }
}

/** Nested dissection, as stages for minimum degree: 0 for the leaves, then the separators from the deepest up. */
export function dissectionStages(graph: Graph): Int32Array {
  const dissection = new Dissection(graph);
  dissection.dissect(graph, identity(graph.rows), 0);
  return dissection.depths.map((depth) => (depth < 0 ? 0 : DEEPEST - depth));
}
