import type { Block } from "../box/box.ts";

export function brickCount({ from, to }: Block): number {
  return from.reduce((product, start, axis) => product * (to[axis] - start), 1);
}

/**
 * Cuts a block across its longest side, again and again, into one block for each rank. Sides are measured with the bricks'
 * `widths`, which keeps stacks of flat ones whole, unless they have too few layers to be shared evenly.
 */
export function bisectBlock(block: Block, ranks: number, widths: readonly number[]): Block[] {
  if (ranks === 1) return [block];
  const { from, to } = block;
  const sides = from.map((start, axis) => to[axis] - start);
  const lengths = sides.map((count, axis) => (count >= 4 * ranks ? count * widths[axis] : 0));
  const measures = lengths.some(Boolean) ? lengths : sides;
  const axis = measures.lastIndexOf(Math.max(...measures));
  const layers = Math.max(1, Math.round((sides[axis] * (ranks >> 1)) / ranks));
  const low = { from, to: to.with(axis, from[axis] + layers) };
  const high = { from: from.with(axis, from[axis] + layers), to };
  const lowRanks = Math.min(brickCount(low), Math.max(ranks >> 1, ranks - brickCount(high)));
  return [...bisectBlock(low, lowRanks, widths), ...bisectBlock(high, ranks - lowRanks, widths)];
}

function widestAxis(points: Float64Array, dim: number, members: Int32Array): number {
  const extents = Array.from({ length: dim }, (_, axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = 0; at < members.length; at++) {
      low = Math.min(low, points[members[at] * dim + axis]);
      high = Math.max(high, points[members[at] * dim + axis]);
    }
    return high - low;
  });
  return extents.indexOf(Math.max(...extents));
}

/** Moves the `count` members that come first by `before` to the front, by Hoare's selection. */
function select(members: Int32Array, count: number, before: (a: number, b: number) => boolean): void {
  for (let low = 0, high = members.length - 1; low < high; ) {
    const pivot = members[(low + high) >>> 1];
    let [up, down] = [low, high];
    while (up <= down) {
      while (before(members[up], pivot)) up++;
      while (before(pivot, members[down])) down--;
      if (up > down) break;
      const swapped = members[up];
      members[up++] = members[down];
      members[down--] = swapped;
    }
    if (count <= down) high = down;
    else if (count >= up) low = up;
    else return;
  }
}

/** Each point's rank, by recursive coordinate bisection. The shares differ by at most one point at each cut. */
export function bisectPoints(points: Float64Array, dim: number, ranks: number): Int32Array {
  const owners = new Int32Array(points.length / dim);
  const cut = (members: Int32Array, first: number, count: number): void => {
    if (count === 1) {
      for (let at = 0; at < members.length; at++) owners[members[at]] = first;
      return;
    }
    const axis = widestAxis(points, dim, members);
    const half = count >> 1;
    const share = Math.floor((members.length * half) / count);
    select(members, share, (a, b) => (points[a * dim + axis] - points[b * dim + axis] || a - b) < 0);
    cut(members.subarray(0, share), first, half);
    cut(members.subarray(share), first + half, count - half);
  };
  cut(
    owners.map((_, point) => point),
    0,
    ranks,
  );
  return owners;
}
