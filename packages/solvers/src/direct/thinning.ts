import { type Buckets, bucketsOf, gather } from "../sparse/lists.ts";
import type { Pattern } from "../sparse/pattern.ts";
import type { Groups } from "./graph.ts";
import type { Supernodes } from "./supernodes.ts";

// A separator of groups can be thicker than it need be: on a facet along the axes, say, only one component of a vector
// couples across. The other unknowns can sink to the lowest supernode that has all their earlier neighbours under it.

/** Smaller supernodes cost too little to be worth breaking their groups. */
const LEAST_HEIGHT = 64;
/** If fewer of the unknowns that may sink do, a second analysis does not pay. */
const LEAST_SHARE = 0.02;

/** The lowest common ancestor of supernodes a ≤ b of one tree, which is numbered in postorder. */
function meeting(parents: Int32Array, a: number, b: number): number {
  let at = a;
  while (at >= 0 && at < b) at = parents[at];
  return Math.max(at, b);
}

function hasDiagonal({ starts, indices }: Pattern, row: number): boolean {
  for (let k = starts[row]; k < starts[row + 1]; k++) if (indices[k] === row) return true;
  return false;
}

function lowestHome({ starts, indices }: Pattern, parents: Int32Array, homes: Int32Array, row: number): number {
  const own = homes[row];
  let first = own;
  let last = -1;
  for (let k = starts[row]; k < starts[row + 1]; k++) {
    const home = homes[indices[k]];
    if (home >= own) continue;
    if (home < first) first = home;
    if (home > last) last = home;
  }
  return last < 0 ? own : meeting(parents, first, last);
}

/** Lifts an unknown until each of its neighbours is above or below it. */
function reconcile({ starts, indices }: Pattern, parents: Int32Array, homes: Int32Array, row: number): void {
  for (let k = starts[row]; k < starts[row + 1]; k++) {
    const other = homes[indices[k]];
    const common = meeting(parents, Math.min(homes[row], other), Math.max(homes[row], other));
    if (common !== other) homes[row] = common;
  }
}

/** The unknowns in order, each one's supernode, and those that may leave their group. */
function listUnknowns(
  pattern: Pattern,
  { starts, items }: Buckets,
  { count, vertices, widths, below }: Supernodes,
): { order: Int32Array; homes: Int32Array; movable: Int32Array } {
  const order = new Int32Array(pattern.rows);
  const homes = new Int32Array(pattern.rows);
  const movable = new Int32Array(pattern.rows);
  let [placed, movableCount] = [0, 0];
  for (let s = 0; s < count; s++) {
    for (let k = vertices.starts[s]; k < vertices.starts[s + 1]; k++) {
      const group = vertices.items[k];
      let loose = widths[s] + below[s] >= LEAST_HEIGHT;
      for (let m = starts[group]; m < starts[group + 1]; m++) {
        order[placed++] = items[m];
        homes[items[m]] = s;
        // A missing diagonal needs a partner to pivot with.
        loose &&= hasDiagonal(pattern, items[m]);
      }
      if (loose) for (let m = starts[group]; m < starts[group + 1]; m++) movable[movableCount++] = items[m];
    }
  }
  return { order, homes, movable: movable.subarray(0, movableCount) };
}

/** Smaller groups with thinner separators, numbered in the order of elimination; undefined if little would change. */
export function thinSeparators(pattern: Pattern, groups: Groups, supernodes: Supernodes): Groups | undefined {
  const { count, parents } = supernodes;
  const { order, homes, movable } = listUnknowns(pattern, groups.members, supernodes);
  const sunk = homes.slice();
  for (let k = 0; k < movable.length; k++) sunk[movable[k]] = lowestHome(pattern, parents, homes, movable[k]);
  let moved = 0;
  for (let k = 0; k < movable.length; k++) {
    const row = movable[k];
    if (sunk[row] !== homes[row]) reconcile(pattern, parents, sunk, row);
    if (sunk[row] !== homes[row]) moved++;
  }
  if (moved <= LEAST_SHARE * movable.length) return undefined;

  const sorted = gather(order, bucketsOf(gather(sunk, order), count).items);
  const groupOf = new Int32Array(pattern.rows);
  let group = 0;
  for (let k = 1; k < sorted.length; k++) {
    const row = sorted[k];
    const previous = sorted[k - 1];
    if (groups.groupOf[row] !== groups.groupOf[previous] || sunk[row] !== sunk[previous]) group++;
    groupOf[row] = group;
  }
  return { groupOf, members: bucketsOf(groupOf, group + 1) };
}
