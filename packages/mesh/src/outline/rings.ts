import { formatPoint, MeshError } from "../errors.ts";
import { between, crossing, distance, dotAt, finderOf, nearestOn, type PlanePoint, segmentsOf, turn } from "./plane.ts";

function same(a: PlanePoint, b: PlanePoint): boolean {
  return a[0] === b[0] && a[1] === b[1];
}

/** A path without repeated points. `subject` names it in a `MeshError`. */
export function checkedPath(given: readonly PlanePoint[], subject: string): PlanePoint[] {
  const faulty = given.find(([x, y]) => !(Math.abs(x) < 1e15 && Math.abs(y) < 1e15));
  if (faulty) throw new MeshError(`${subject} has the point ${formatPoint(faulty)}, which is on no map`);
  const path = given.filter((point, at) => at === 0 || !same(point, given[at - 1])).map(([x, y]) => [x, y]);
  if (path.length < 2) throw new MeshError(`${subject} has no two points that differ`);
  return path;
}

/** A ring that ends where it starts. */
export function checkedRing(given: readonly PlanePoint[], subject: string): PlanePoint[] {
  const ring = checkedPath([...given, ...given.slice(0, 1)], subject);
  if (ring.every((point) => turn(ring[0], ring[1], point) === 0))
    throw new MeshError(`${subject} encloses nothing: its corners, from ${formatPoint(ring[0])}, are in line`);
  return ring;
}

/** A ring without its loops that are shorter than `snap`, and far shorter than itself. It may touch itself, but not cross. */
export function withoutLoops(ring: readonly PlanePoint[], snap: number, subject: string): PlanePoint[] {
  const sides = segmentsOf(ring);
  const near = finderOf(sides);
  const starts = [0];
  for (const side of sides) starts.push(starts[starts.length - 1] + distance(...side));
  const whole = starts[sides.length];
  const mended = ring.slice(0, -1);
  for (const [first, side] of sides.entries()) {
    for (const second of near(...side, 0)) {
      const place = second > first && crossing(side, sides[second]);
      if (!place) continue;
      const loop = starts[second] + distance(ring[second], place) - starts[first] - distance(ring[first], place);
      if (Math.min(loop, whole - loop) > Math.min(snap, whole / 10))
        throw new MeshError(`${subject} crosses itself at ${formatPoint(place)}`);
      if (loop < whole / 2) mended.fill(place, first + 1, second + 1);
      else mended.fill(place, 0, first + 1).fill(place, second + 1);
    }
  }
  return checkedRing(mended, subject);
}

/**
 * The least gap, up to `most`, between sides of a polygon that face each other: the width of a thin zone, or of a notch.
 * Sides that are closer than `touching` leave no gap.
 */
export function narrowest(rings: readonly (readonly PlanePoint[])[], most: number, touching: number): number {
  const sides = rings.flatMap((ring) => segmentsOf(ring).map((segment) => ({ segment, ring })));
  const near = finderOf(sides.map(({ segment }) => segment));
  let least = most;
  for (const { segment, ring } of sides) {
    const middle = between(...segment, 0.5);
    for (const other of near(middle, middle, least).map((at) => sides[at])) {
      const [[from, to], foot] = [other.segment, nearestOn(other.segment, middle)];
      const cosine = (dotAt(...segment, to) - dotAt(...segment, from)) / (distance(...segment) * distance(from, to));
      const faces = other.ring !== ring || cosine < -1 / 3;
      const gap = distance(middle, foot);
      if (faces && foot !== from && foot !== to && gap > touching) least = Math.min(least, gap);
    }
  }
  return least;
}
