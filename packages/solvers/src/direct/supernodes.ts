import { type Buckets, bucketsOf, gather } from "../sparse/lists.ts";
import { type EliminationTree, eliminationFlops } from "./elimination-tree.ts";

/** Runs of vertices whose columns are stored with the same rows, in postorder. */
export interface Supernodes {
  readonly count: number;
  readonly vertices: Buckets;
  readonly parents: Int32Array;
  readonly widths: Int32Array;
  readonly below: Int32Array;
}

// What else takes time, in flops.
const STORED_ZERO = 60;
const SCATTERED_ENTRY = 12;
const SUPERNODE = 3000;

/** Whether a child's columns are cheaper padded with zeros to their parent's `height` than on their own. */
function worthMerging(width: number, below: number, height: number): boolean {
  const extra = eliminationFlops(width, height) - eliminationFlops(width, below);
  return extra + STORED_ZERO * width * (height - below) <= SUPERNODE + (SCATTERED_ENTRY * below * below) / 2;
}

/** Relaxed supernodes: each node takes in the children that are worth it, the tallest first. */
export function findSupernodes(tree: EliminationTree): Supernodes {
  const { parents, below } = tree;
  const size = parents.length;
  const widths = tree.widths.slice();
  const merged = new Uint8Array(size);
  const tallest = new Int32Array(size).fill(-1);
  const siblings = new Int32Array(size).fill(-1);
  let count = size;
  for (let node = 0; node < size; node++) {
    for (let child = tallest[node]; child >= 0; child = siblings[child]) {
      if (!worthMerging(widths[child], below[child], widths[node] + below[node])) continue;
      widths[node] += widths[child];
      merged[child] = 1;
      count--;
    }
    if (parents[node] < 0) continue;
    const head = tallest[parents[node]];
    if (head < 0 || below[node] >= below[head]) {
      siblings[node] = head;
      tallest[parents[node]] = node;
    } else {
      siblings[node] = siblings[head];
      siblings[head] = node;
    }
  }
  const supernodeOf = new Int32Array(size);
  const tops = new Int32Array(count);
  const supernodeParents = new Int32Array(count);
  for (let node = size - 1, next = count; node >= 0; node--) {
    const above = parents[node] < 0 ? -1 : supernodeOf[parents[node]];
    supernodeOf[node] = merged[node] ? above : --next;
    if (merged[node]) continue;
    tops[next] = node;
    supernodeParents[next] = above;
  }
  const { starts, items } = bucketsOf(supernodeOf, count);
  const vertices = { starts, items: gather(tree.order, items) };
  return { count, vertices, parents: supernodeParents, widths: gather(widths, tops), below: gather(below, tops) };
}
