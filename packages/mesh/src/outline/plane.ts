import { incircle, orient2d } from "robust-predicates";
import { BoxTree } from "../box-tree.ts";

/** x and y. */
export type PlanePoint = readonly number[];
export type Segment = readonly [PlanePoint, PlanePoint];

/** Positive if a, b, c turn left, and zero if they are in line. The sign is exact. */
export function turn(a: PlanePoint, b: PlanePoint, c: PlanePoint): number {
  // The library's y points down.
  return -orient2d(a[0], a[1], b[0], b[1], c[0], c[1]);
}

/** Whether d is inside the circle through a, b, c, which turn left. It is exact. */
export function inCircle(a: PlanePoint, b: PlanePoint, c: PlanePoint, d: PlanePoint): boolean {
  return incircle(a[0], a[1], b[0], b[1], c[0], c[1], d[0], d[1]) > 0;
}

export function distance(a: PlanePoint, b: PlanePoint): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

/** (b − a) · (c − a). */
export function dotAt(a: PlanePoint, b: PlanePoint, c: PlanePoint): number {
  return (b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1]);
}

export function between(a: PlanePoint, b: PlanePoint, share: number): PlanePoint {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

export function nearestOn([a, b]: Segment, point: PlanePoint): PlanePoint {
  const [along, square] = [dotAt(a, b, point), dotAt(a, b, b)];
  return along <= 0 ? a : along >= square ? b : between(a, b, along / square);
}

/** Where each of two segments passes from one side of the other to the other side. */
export function crossing([a, b]: Segment, [c, d]: Segment): PlanePoint | undefined {
  const [fromA, fromB] = [turn(c, d, a), turn(c, d, b)];
  const crosses = fromA * fromB < 0 && turn(a, b, c) * turn(a, b, d) < 0;
  return crosses ? between(a, b, fromA / (fromA - fromB)) : undefined;
}

/** The shortest way from one segment to another. */
export function separation(first: Segment, second: Segment): Segment {
  const point = crossing(first, second);
  if (point) return [point, point];
  return [
    ...first.map((end): Segment => [end, nearestOn(second, end)]),
    ...second.map((end): Segment => [nearestOn(first, end), end]),
  ].reduce((best, link) => (distance(link[0], link[1]) < distance(best[0], best[1]) ? link : best));
}

export function endsOf(path: readonly PlanePoint[]): Segment {
  return [path[0], path[path.length - 1]];
}

export function lengthOf(path: readonly PlanePoint[]): number {
  return segmentsOf(path).reduce((sum, segment) => sum + distance(...segment), 0);
}

export function segmentsOf(path: readonly PlanePoint[]): Segment[] {
  return path.slice(1).map((point, at) => [path[at], point]);
}

/** The area of a closed ring, which is positive if it runs anticlockwise. */
export function ringArea(ring: readonly PlanePoint[]): number {
  return segmentsOf(ring).reduce((sum, [a, b]) => sum + turn(ring[0], a, b) / 2, 0);
}

/** Gives the indices of the segments whose boxes come within a margin of that of a and b. */
export type Finder = (a: PlanePoint, b: PlanePoint, margin: number) => number[];

export function finderOf(segments: readonly Segment[]): Finder {
  if (segments.length === 0) return () => [];
  const write = (a: PlanePoint, b: PlanePoint, margin: number, into: Float64Array, at: number): void => {
    for (let axis = 0; axis < 2; axis++) {
      into[at + axis] = Math.min(a[axis], b[axis]) - margin;
      into[at + 2 + axis] = Math.max(a[axis], b[axis]) + margin;
    }
  };
  const [boxes, asked] = [new Float64Array(4 * segments.length), new Float64Array(4)];
  for (const [index, [a, b]] of segments.entries()) write(a, b, 0, boxes, 4 * index);
  const tree = new BoxTree(boxes, 2);
  return (a, b, margin) => {
    const hits: number[] = [];
    write(a, b, margin, asked, 0);
    tree.search(asked, 0, hits);
    return hits;
  };
}
