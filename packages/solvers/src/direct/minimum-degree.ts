import { bucketsOf } from "../sparse/lists.ts";
import { type Graph, totalWeight } from "./graph.ts";
import { BucketQueue } from "./queue.ts";

const VARIABLE = 0;
const ELEMENT = 1;
const GONE = 2;

/**
 * Elimination on a quotient graph, with the approximate degrees of Amestoy, Davis and Duff. An eliminated vertex
 * becomes an element, which lists the variables of its clique. A variable lists its elements, then other variables.
 */
class Elimination {
  readonly order: Int32Array;
  private placed = 0;
  private lists: Int32Array;
  private used: number;
  private readonly starts: Int32Array;
  private readonly lengths: Int32Array;
  private readonly elementCounts: Int32Array;
  private readonly states: Uint8Array;
  private readonly weights: Int32Array;
  /** For a variable, a bound on the weight of its neighbours. For an element, the weight of its variables. */
  private readonly degrees: Int32Array;
  /** For a variable, the last pivot whose clique held it. For an element, the last pivot that set `outside`. */
  private readonly seenBy: Int32Array;
  private readonly outside: Int32Array;
  /** Each variable heads a ring of the vertices merged into it. */
  private readonly rings: Int32Array;
  private readonly hashes: Int32Array;
  private readonly hashHeads: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly marks: Int32Array;
  private mark = 0;
  private remaining: number;
  private readonly queue: BucketQueue;
  private readonly stages: Int32Array;

  constructor(graph: Graph, stages: Int32Array) {
    const { rows: size, starts, indices, weights } = graph;
    this.stages = stages;
    this.order = new Int32Array(size);
    this.lists = new Int32Array(2 * indices.length + size);
    this.lists.set(indices);
    this.used = indices.length;
    this.starts = starts.slice(0, size);
    this.lengths = new Int32Array(size);
    this.elementCounts = new Int32Array(size);
    this.states = new Uint8Array(size);
    this.weights = weights.slice();
    this.degrees = new Int32Array(size);
    this.seenBy = new Int32Array(size).fill(-1);
    this.outside = new Int32Array(size);
    this.rings = new Int32Array(size);
    this.hashes = new Int32Array(size);
    this.hashHeads = new Int32Array(size).fill(-1);
    this.hashNext = new Int32Array(size);
    this.marks = new Int32Array(size);
    this.remaining = totalWeight(graph);
    this.queue = new BucketQueue(size, this.remaining);
    for (let v = 0; v < size; v++) {
      this.rings[v] = v;
      this.lengths[v] = starts[v + 1] - starts[v];
      for (let k = starts[v]; k < starts[v + 1]; k++) this.degrees[v] += weights[indices[k]];
    }
  }

  eliminateStage(vertices: Int32Array): void {
    const { queue } = this;
    for (let i = 0; i < vertices.length; i++) {
      if (this.states[vertices[i]] === VARIABLE) queue.add(vertices[i], this.degrees[vertices[i]]);
    }
    for (let pivot = queue.first(); pivot >= 0; pivot = queue.first()) {
      queue.remove(pivot);
      this.place(pivot, ELEMENT);
      this.formClique(pivot);
      const start = this.starts[pivot];
      const end = start + this.lengths[pivot];
      for (let k = start; k < end; k++) this.measureElements(pivot, this.lists[k]);
      for (let k = start; k < end; k++) this.updateVariable(pivot, this.lists[k]);
      for (let k = start; k < end; k++) this.mergeTwins(this.hashes[this.lists[k]]);
      this.finishClique(pivot);
    }
  }

  private place(variable: number, state: number): void {
    this.states[variable] = state;
    this.remaining -= this.weights[variable];
    let vertex = variable;
    do {
      this.order[this.placed++] = vertex;
      vertex = this.rings[vertex];
    } while (vertex !== variable);
  }

  /** Moves the live lists to a new array, with room for any clique. */
  private compact(): void {
    const { lists, starts, lengths, states } = this;
    let live = 0;
    for (let v = 0; v < starts.length; v++) if (states[v] !== GONE) live += lengths[v];
    this.lists = new Int32Array(2 * (live + starts.length));
    this.used = 0;
    for (let v = 0; v < starts.length; v++) {
      if (states[v] === GONE) continue;
      const start = starts[v];
      starts[v] = this.used;
      for (let k = 0; k < lengths[v]; k++) this.lists[this.used++] = lists[start + k];
    }
  }

  private formClique(pivot: number): void {
    if (this.used + this.order.length - this.placed > this.lists.length) this.compact();
    const { lists, starts, lengths } = this;
    const clique = this.used;
    const variables = starts[pivot] + this.elementCounts[pivot];
    for (let k = starts[pivot]; k < variables; k++) {
      const element = lists[k];
      if (this.states[element] !== ELEMENT) continue;
      this.addToClique(pivot, starts[element], starts[element] + lengths[element]);
      this.states[element] = GONE;
    }
    this.addToClique(pivot, variables, starts[pivot] + lengths[pivot]);
    starts[pivot] = clique;
    lengths[pivot] = this.used - clique;
  }

  private addToClique(pivot: number, start: number, end: number): void {
    const { lists, seenBy, states } = this;
    for (let k = start; k < end; k++) {
      const variable = lists[k];
      if (states[variable] !== VARIABLE || seenBy[variable] === pivot) continue;
      seenBy[variable] = pivot;
      lists[this.used++] = variable;
      this.queue.remove(variable);
    }
  }

  /** Counts towards the weight that each of a variable's elements has outside the pivot's clique. */
  private measureElements(pivot: number, variable: number): void {
    const { lists, seenBy, outside, degrees } = this;
    const weight = this.weights[variable];
    for (let k = this.starts[variable], end = k + this.elementCounts[variable]; k < end; k++) {
      const element = lists[k];
      outside[element] = (seenBy[element] === pivot ? outside[element] : degrees[element]) - weight;
      seenBy[element] = pivot;
    }
  }

  /** Prunes a variable's list, adds the pivot to it, and bounds its degree outside the pivot's clique. */
  private updateVariable(pivot: number, variable: number): void {
    const { lists, states, outside, seenBy, weights } = this;
    const start = this.starts[variable];
    const variables = start + this.elementCounts[variable];
    let kept = start;
    let degree = 0;
    let hash = 0;
    for (let k = start; k < variables; k++) {
      const element = lists[k];
      if (outside[element] === 0) states[element] = GONE;
      if (states[element] !== ELEMENT) continue;
      degree += outside[element];
      hash = (hash + element) | 0;
      lists[kept++] = element;
    }
    const elementsEnd = kept;
    for (let k = variables, end = start + this.lengths[variable]; k < end; k++) {
      const other = lists[k];
      if (states[other] !== VARIABLE || seenBy[other] === pivot) continue;
      degree += weights[other];
      hash = (hash + other) | 0;
      lists[kept++] = other;
    }
    if (kept === start && this.stages[variable] === this.stages[pivot]) {
      this.place(variable, GONE);
      return;
    }
    // There is room: the list has lost the pivot or one of the pivot's elements.
    lists[kept] = lists[elementsEnd];
    lists[elementsEnd] = pivot;
    this.elementCounts[variable] = elementsEnd + 1 - start;
    this.lengths[variable] = kept + 1 - start;
    this.degrees[variable] = Math.min(this.degrees[variable], degree);
    hash = (hash & 0x7fffffff) % weights.length;
    this.hashes[variable] = hash;
    this.hashNext[variable] = this.hashHeads[hash];
    this.hashHeads[hash] = variable;
  }

  /** Merges the variables with one hash whose lists are equal. */
  private mergeTwins(hash: number): void {
    const { lists, starts, lengths, states, marks, rings, hashNext, stages } = this;
    for (let kept = this.hashHeads[hash]; kept >= 0 && hashNext[kept] >= 0; kept = hashNext[kept]) {
      if (states[kept] !== VARIABLE) continue;
      const mark = ++this.mark;
      const length = lengths[kept];
      for (let k = 0; k < length; k++) marks[lists[starts[kept] + k]] = mark;
      for (let twin = hashNext[kept]; twin >= 0; twin = hashNext[twin]) {
        let same = states[twin] === VARIABLE && lengths[twin] === length && stages[twin] === stages[kept];
        for (let k = 0; same && k < length; k++) same = marks[lists[starts[twin] + k]] === mark;
        if (!same) continue;
        states[twin] = GONE;
        this.weights[kept] += this.weights[twin];
        const after = rings[kept];
        rings[kept] = rings[twin];
        rings[twin] = after;
      }
    }
    this.hashHeads[hash] = -1;
  }

  private finishClique(pivot: number): void {
    const { lists, weights, degrees, stages } = this;
    const start = this.starts[pivot];
    let end = start;
    let weight = 0;
    for (let k = start; k < start + this.lengths[pivot]; k++) {
      if (this.states[lists[k]] !== VARIABLE) continue;
      weight += weights[lists[k]];
      lists[end++] = lists[k];
    }
    this.lengths[pivot] = end - start;
    this.used = end;
    degrees[pivot] = weight;
    for (let k = start; k < end; k++) {
      const variable = lists[k];
      degrees[variable] = Math.min(degrees[variable] + weight, this.remaining) - weights[variable];
      if (stages[variable] === stages[pivot]) this.queue.add(variable, degrees[variable]);
    }
  }
}

/** The vertices in an order of approximate minimum degree, with each stage (from 0) finished before the next. */
export function minimumDegree(graph: Graph, stages: Int32Array = new Int32Array(graph.rows)): Int32Array {
  let last = 0;
  for (let v = 0; v < stages.length; v++) last = Math.max(last, stages[v]);
  const { starts, items } = bucketsOf(stages, last + 1);
  const elimination = new Elimination(graph, stages);
  for (let stage = 0; stage <= last; stage++)
    elimination.eliminateStage(items.subarray(starts[stage], starts[stage + 1]));
  return elimination.order;
}
