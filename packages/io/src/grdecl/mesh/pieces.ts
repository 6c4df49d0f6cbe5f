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

/** The three edges at a corner, three numbers each. */
const edges = new Float64Array(9);

/** The sign of the volume that `edges` span, or 0 if moving a node by `noise` could change it. */
function spanSign(noise: number): number {
  let [volume, lengths, areas] = [0, 0, 0];
  for (let at = 0; at < 9; at++) {
    const [a, b] = [(at - (at % 3) + 3) % 9, (at - (at % 3) + 6) % 9];
    const minor =
      edges[a + ((at + 1) % 3)] * edges[b + ((at + 2) % 3)] - edges[a + ((at + 2) % 3)] * edges[b + ((at + 1) % 3)];
    if (at < 3) volume += edges[at] * minor;
    lengths += edges[at] * edges[at];
    areas += minor * minor;
  }
  return Math.abs(volume) > (noise + 1e-12 * Math.sqrt(lengths)) * Math.sqrt(areas) ? Math.sign(volume) : 0;
}

/** The sign that a slab's Jacobian has at all its corners, or 0 if it is flat or tangled. */
export function orientation({ top, bottom }: Slab, coordinates: readonly number[]): number {
  const setEdge = (edge: number, from: number, to: number): void => {
    for (let axis = 0; axis < 3; axis++)
      edges[3 * edge + axis] = coordinates[3 * to + axis] - coordinates[3 * from + axis];
  };
  const noise = 1e-14 * Math.max(...coordinates.slice(3 * top[0], 3 * top[0] + 3).map(Math.abs));
  let sign = 0;
  for (const loop of bottom[0] === bottom[1] ? [top] : [top, bottom]) {
    for (let corner = 0; corner < loop.length; corner++) {
      if (top[corner] === bottom[corner]) continue;
      setEdge(0, loop[corner], loop[(corner + 1) % loop.length]);
      setEdge(1, loop[corner], loop[(corner + loop.length - 1) % loop.length]);
      setEdge(2, top[corner], bottom[corner]);
      const own = spanSign(noise);
      if (own === 0 || own === -sign) return 0;
      sign = own;
    }
  }
  return sign;
}
