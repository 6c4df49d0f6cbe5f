import type { Face } from "./walls.ts";

/** A solid between two loops of three or four nodes. Nodes may repeat, so it may also be a pyramid or a tetrahedron. */
export interface Slab {
  readonly top: readonly number[];
  readonly bottom: readonly number[];
}

/** A slab whose edges may hold more nodes. */
export interface Block extends Slab {
  /** The faces of the side from each corner to the next. They run forwards along their tops. */
  readonly sides: readonly Face[][];
  /** The faces of the top, and of the bottom. They run the way of the corners. */
  readonly caps: readonly Face[][];
}

/** Which of three pillars a step moves down, the most first. */
const MOVES = [7, 3, 5, 6, 1, 2, 4];

function keyOf(face: readonly number[]): string {
  return [...new Set(face)].sort((a, b) => a - b).join();
}

/**
 * Slices a three-sided block by moving a triangle down its pillars, a face of its sides at a time, if they allow that.
 * Each slice has an upright edge, which suits thin cells, and none needs a new node.
 */
function slice({ top, bottom, sides, caps }: Block): Slab[] | undefined {
  if (caps.some((faces) => faces.length > 1)) return undefined;
  const faces = new Set(sides.flat().map(keyOf));
  const slabs: Slab[] = [];
  for (let front = top; front.some((node, corner) => node < bottom[corner]); ) {
    const from = front;
    const fits = (to: number[]): boolean =>
      to.every((node, corner) => {
        const next = (corner + 1) % 3;
        const still = node === from[corner] && to[next] === from[next];
        return node <= bottom[corner] && (still || faces.has(keyOf([from[corner], from[next], to[next], node])));
      });
    const to = MOVES.map((move) => from.map((node, corner) => node + ((move >> corner) & 1))).find(fits);
    if (!to) return undefined;
    slabs.push({ top: from, bottom: to });
    front = to;
  }
  return slabs;
}

/** Joins each face of a three-sided block to a new node in its middle. Such a block is convex, however thin it is. */
function star({ top, bottom, sides, caps }: Block, coordinates: number[]): Slab[] {
  const middle = coordinates.length / 3;
  const corners = [...top, ...bottom];
  coordinates.push(
    ...[0, 1, 2].map((axis) => corners.reduce((sum, node) => sum + coordinates[3 * node + axis], 0) / 6),
  );
  const faces = [...caps[0], ...[...caps[1], ...sides.flat()].map((face) => face.toReversed())];
  return faces.map((face) => ({ top: face, bottom: face.map(() => middle) }));
}

/** Cuts a three-sided block in slabs that have its faces. It may add a node to `coordinates`. */
export function cutBlock(block: Block, coordinates: number[]): Slab[] {
  if (block.top.every((node, corner) => node === block.bottom[corner])) return [];
  return slice(block) ?? star(block, coordinates);
}

/** The sign that a slab's Jacobian has at all its corners, or 0 if it is flat or tangled. */
export function orientation({ top, bottom }: Slab, coordinates: readonly number[]): number {
  const edge = (from: number, to: number): number[] =>
    [0, 1, 2].map((axis) => coordinates[3 * to + axis] - coordinates[3 * from + axis]);
  const noise = 1e-14 * Math.max(...[0, 1, 2].map((axis) => Math.abs(coordinates[3 * top[0] + axis])));
  let sign = 0;
  for (const loop of bottom[0] === bottom[1] ? [top] : [top, bottom]) {
    for (const [corner, node] of loop.entries()) {
      if (top[corner] === bottom[corner]) continue;
      const [a, b] = [1, loop.length - 1].map((step) => edge(node, loop[(corner + step) % loop.length]));
      const c = edge(top[corner], bottom[corner]);
      const normals = [crossProduct(a, b), crossProduct(b, c), crossProduct(c, a)];
      const volume = normals[0][0] * c[0] + normals[0][1] * c[1] + normals[0][2] * c[2];
      const least = (noise + 1e-12 * Math.hypot(...a, ...b, ...c)) * Math.hypot(...normals.flat());
      if (!(Math.abs(volume) > least) || sign * volume < 0) return 0;
      sign = Math.sign(volume);
    }
  }
  return sign;
}

function crossProduct(a: number[], b: number[]): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}
