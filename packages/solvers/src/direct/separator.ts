import type { Graph } from "./graph.ts";
import { BucketQueue } from "./queue.ts";

/** A vertex is in part 0, in part 1, or in the separator between them. */
export const SEPARATOR = 2;

/** No move may leave more than this share of the weight in one part. */
const LARGEST_PART = 0.68;
const MOST_PASSES = 8;
/** Gains are told apart up to this many times a typical vertex's weight, in steps of 1/KEYS of that range. */
const GAIN_RANGE = 16;
const KEYS = 256;

/**
 * Shrinks a vertex separator by Fiduccia–Mattheyses passes. A move takes a vertex from the separator to one part, and
 * pulls its neighbours in the other part into the separator. Each pass moves one way, then returns to its best state.
 */
export class SeparatorRefiner {
  private readonly queue: BucketQueue;
  private readonly gains: Int32Array;
  /** The vertices that have changed part in this pass; those that were pulled in are complemented. */
  private readonly log: Int32Array;
  private logged = 0;
  private readonly members: Int32Array;
  private memberCount = 0;
  private readonly sums = new Int32Array(3);
  private keyScale = 1;
  private graph!: Graph;
  private parts!: Int32Array;

  constructor(size: number) {
    this.queue = new BucketQueue(size, 2 * KEYS);
    this.gains = new Int32Array(size);
    this.log = new Int32Array(2 * size);
    this.members = new Int32Array(size);
  }

  /** Improves `parts` in place and returns its cost. */
  refine(graph: Graph, parts: Int32Array): number {
    const { sums, members } = this;
    this.graph = graph;
    this.parts = parts;
    this.memberCount = 0;
    sums.fill(0);
    for (let v = 0; v < graph.rows; v++) {
      sums[parts[v]] += graph.weights[v];
      if (parts[v] === SEPARATOR) members[this.memberCount++] = v;
    }
    this.keyScale = (KEYS * graph.rows) / (GAIN_RANGE * (sums[0] + sums[1] + sums[SEPARATOR]));
    let to = sums[0] < sums[1] ? 0 : 1;
    for (let pass = 0, idle = 0; pass < 2 * MOST_PASSES && idle < 2; pass++, to = 1 - to) {
      idle = this.pass(to) ? 0 : idle + 1;
    }
    return this.cost();
  }

  /** The separator's weight, made dearer by imbalance. */
  private cost(): number {
    const { sums } = this;
    return ((sums[SEPARATOR] + 0.5) * (sums[0] + sums[1] + sums[SEPARATOR]) ** 2) / (sums[0] * sums[1] + 0.5);
  }

  private pass(to: number): boolean {
    const { queue, sums, members, log, parts } = this;
    const { weights } = this.graph;
    const heaviest = LARGEST_PART * (sums[0] + sums[1] + sums[SEPARATOR]);
    const patience = Math.min(3 * this.memberCount, 400);
    for (let i = 0; i < this.memberCount; i++) this.enqueue(members[i], 1 - to);
    let best = this.cost();
    let kept = 0;
    this.logged = 0;
    for (let idle = 0, v = queue.first(); v >= 0 && idle <= patience; v = queue.first(), idle++) {
      if (sums[to] + weights[v] > heaviest) break;
      this.move(v, to);
      const cost = this.cost();
      if (cost >= best) continue;
      best = cost;
      kept = this.logged;
      idle = 0;
    }
    for (let v = queue.first(); v >= 0; v = queue.first()) queue.remove(v);
    for (let i = this.logged - 1; i >= kept; i--) {
      if (log[i] < 0) this.assign(~log[i], 1 - to);
      else this.assign(log[i], SEPARATOR);
    }
    let count = 0;
    for (let i = 0; i < this.memberCount; i++) if (parts[members[i]] === SEPARATOR) members[count++] = members[i];
    for (let i = 0; i < kept; i++) if (log[i] < 0 && parts[~log[i]] === SEPARATOR) members[count++] = ~log[i];
    this.memberCount = count;
    return kept > 0;
  }

  private assign(vertex: number, part: number): void {
    const weight = this.graph.weights[vertex];
    this.sums[this.parts[vertex]] -= weight;
    this.sums[part] += weight;
    this.parts[vertex] = part;
  }

  private setGain(vertex: number, gain: number): void {
    this.gains[vertex] = gain;
    this.queue.add(vertex, Math.max(0, Math.min(2 * KEYS, (KEYS - gain * this.keyScale) | 0)));
  }

  private enqueue(vertex: number, from: number): void {
    const { starts, indices, weights } = this.graph;
    const { parts } = this;
    let gain = weights[vertex];
    for (let k = starts[vertex], end = starts[vertex + 1]; k < end; k++) {
      if (parts[indices[k]] === from) gain -= weights[indices[k]];
    }
    this.setGain(vertex, gain);
  }

  private move(vertex: number, to: number): void {
    const { starts, indices, weights } = this.graph;
    const { parts, queue } = this;
    queue.remove(vertex);
    this.assign(vertex, to);
    this.log[this.logged++] = vertex;
    for (let k = starts[vertex]; k < starts[vertex + 1]; k++) {
      const pulled = indices[k];
      if (parts[pulled] !== 1 - to) continue;
      this.assign(pulled, SEPARATOR);
      this.log[this.logged++] = ~pulled;
      for (let m = starts[pulled], end = starts[pulled + 1]; m < end; m++) {
        if (queue.remove(indices[m])) this.setGain(indices[m], this.gains[indices[m]] + weights[pulled]);
      }
      this.enqueue(pulled, 1 - to);
    }
  }
}
