import type { Graph } from "./graph.ts";

/** A graph whose edges stand for several edges of a finer one. */
export interface CoarseGraph extends Graph {
  readonly strengths: Int32Array;
}

/** Integers below a bound. */
export type Random = (bound: number) => number;

/** The same sequence on every run, so that orderings can be reproduced. */
export function fixedRandom(): Random {
  let state = 1;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((state >>> 8) / 2 ** 24) * bound);
  };
}

/** Vertices are shuffled within runs of this length, which keeps their rows in cache. */
const SHUFFLED_RUN = 256;

/** Pairs each vertex with the free neighbour that it is most strongly tied to for its weight, or with itself. */
function matchHeavyEdges(graph: CoarseGraph, heaviest: number, random: Random): Int32Array {
  const { rows: size, starts, indices, weights, strengths } = graph;
  const visits = new Int32Array(size);
  for (let v = 0; v < size; v++) {
    const other = v - random((v % SHUFFLED_RUN) + 1);
    visits[v] = visits[other];
    visits[other] = v;
  }
  const mates = new Int32Array(size).fill(-1);
  for (let i = 0; i < size; i++) {
    const v = visits[i];
    if (mates[v] >= 0) continue;
    let mate = v;
    let best = 0;
    for (let k = starts[v], end = starts[v + 1]; k < end; k++) {
      const other = indices[k];
      if (mates[other] >= 0 || weights[v] + weights[other] > heaviest) continue;
      const rating = strengths[k] / weights[other];
      if (rating <= best) continue;
      best = rating;
      mate = other;
    }
    mates[v] = mate;
    mates[mate] = v;
  }
  return mates;
}

/** Contracts a matching in which no pair weighs more than `heaviest`. */
export function coarsen(graph: CoarseGraph, heaviest: number, random: Random): [CoarseGraph, Int32Array] {
  const { starts: from, indices: neighbours } = graph;
  const mates = matchHeavyEdges(graph, heaviest, random);
  const coarseOf = new Int32Array(graph.rows);
  let size = 0;
  for (let v = 0; v < graph.rows; v++) coarseOf[v] = mates[v] < v ? coarseOf[mates[v]] : size++;
  const starts = new Int32Array(size + 1);
  const weights = new Int32Array(size);
  const indices = new Int32Array(from[graph.rows]);
  const strengths = new Int32Array(from[graph.rows]);
  const slots = new Int32Array(size).fill(-1);
  let count = 0;
  for (let first = 0; first < graph.rows; first++) {
    if (mates[first] < first) continue;
    const coarse = coarseOf[first];
    const start = count;
    for (let v = first; ; v = mates[first]) {
      weights[coarse] += graph.weights[v];
      for (let k = from[v], end = from[v + 1]; k < end; k++) {
        const other = coarseOf[neighbours[k]];
        if (other === coarse) continue;
        if (slots[other] < start) {
          slots[other] = count;
          indices[count++] = other;
        }
        strengths[slots[other]] += graph.strengths[k];
      }
      if (v === mates[first]) break;
    }
    starts[coarse + 1] = count;
  }
  return [{ rows: size, columns: size, starts, indices, weights, strengths }, coarseOf];
}
