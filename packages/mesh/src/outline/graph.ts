// Paths as people draw them cross, overlap and nearly touch. A triangulation needs edges that meet only at their ends.

import { formatPoint, MeshError } from "../errors.ts";
import { crossing, distance, dotAt, endsOf, finderOf, nearestOn, type PlanePoint, type Segment } from "./plane.ts";
import { type Drawing, isRim, sidesOf } from "./shapes.ts";

export interface Edge {
  readonly ends: readonly [number, number];
  /** The paths that run along it, each as often as it does. */
  readonly paths: readonly number[];
}

export interface Graph {
  readonly points: readonly PlanePoint[];
  readonly edges: readonly Edge[];
  /** The vertex that each point of each path has become. */
  readonly placed: readonly (readonly number[])[];
}

const MOST_ROUNDS = 50;

/** Points that keep apart. */
class Vertices {
  readonly points: PlanePoint[] = [];
  private readonly buckets = new Map<string, number[]>();

  constructor(private readonly snap: number) {}

  /** The nearest vertex within `reach`, which is at most `snap`, or else a new one. */
  at(point: PlanePoint, reach: number): number {
    const [column, row] = point.map((value) => Math.floor(value / this.snap));
    const key = (k: number): string => `${column + (k % 3) - 1} ${row + Math.floor(k / 3) - 1}`;
    let [best, least] = [-1, reach];
    for (let k = 0; k < 9; k++) {
      for (const vertex of this.buckets.get(key(k)) ?? []) {
        const gap = distance(point, this.points[vertex]);
        if (gap < least) [best, least] = [vertex, gap];
      }
    }
    if (best >= 0) return best;
    this.buckets.set(key(4), [...(this.buckets.get(key(4)) ?? []), this.points.length]);
    return this.points.push(point) - 1;
  }
}

/** The edges of some chains of vertices, with those that coincide made one. */
function edgesOf(chains: readonly { vertices: readonly number[]; paths: readonly number[] }[]): Edge[] {
  const edges = new Map<string, Edge>();
  for (const { vertices, paths } of chains) {
    for (let at = 1; at < vertices.length; at++) {
      const ends = [Math.min(vertices[at - 1], vertices[at]), Math.max(vertices[at - 1], vertices[at])] as const;
      const key = ends.join();
      if (ends[0] !== ends[1]) edges.set(key, { ends, paths: [...(edges.get(key)?.paths ?? []), ...paths] });
    }
  }
  return [...edges.values()];
}

/** For each edge, the vertices that lie within their own reach beside it. */
function verticesBeside(
  points: readonly PlanePoint[],
  segments: readonly Segment[],
  reaches: readonly number[],
): number[][] {
  const reach = reaches.reduce((most, each) => Math.max(most, each), 0);
  const near = finderOf(points.map((point) => [point, point]));
  return segments.map((segment) =>
    near(...segment, reach).filter((vertex) => {
      const foot = nearestOn(segment, points[vertex]);
      return !segment.includes(foot) && distance(foot, points[vertex]) < reaches[vertex];
    }),
  );
}

/** For each edge, the vertices that `add` makes where others cross it. */
function crossings(segments: readonly Segment[], add: (point: PlanePoint) => number): number[][] {
  const near = finderOf(segments);
  const found = segments.map((): number[] => []);
  for (const [index, segment] of segments.entries()) {
    for (const other of near(...segment, 0)) {
      const point = other > index && crossing(segment, segments[other]);
      if (point) for (const edge of [index, other]) found[edge].push(add(point));
    }
  }
  return found;
}

/**
 * Joins paths where they cross, or come within `snap` of each other; `snapAt` may lower that from place to place. The
 * outline and the holes stay where they are, then the ends of lines, and all else moves onto those.
 */
export function planarGraph(drawing: Drawing, snap: number, snapAt: (point: PlanePoint) => number): Graph {
  const { paths, owners } = drawing;
  const vertices = new Vertices(snap);
  const { points } = vertices;
  const sides = sidesOf(drawing, isRim).map(({ segment }) => segment);
  const near = finderOf(sides);
  const drawn = (point: PlanePoint, share: number): number => {
    const feet = near(point, point, share * snap).map((side) => nearestOn(sides[side], point));
    const [foot] = feet.sort((a, b) => distance(a, point) - distance(b, point));
    const place = foot && distance(foot, point) < share * snap ? foot : point;
    return vertices.at(place, share * Math.min(snapAt(point), snapAt(place)));
  };
  for (const [at, path] of paths.entries())
    for (const point of isRim(owners[at]) ? path : owners[at].kind === "line" ? endsOf(path) : []) drawn(point, 1);
  const placed = paths.map((path) => path.map((point) => drawn(point, 1)));
  let edges = edgesOf(placed.map((vertices, at) => ({ vertices, paths: [at] })));
  for (let round = 0; ; round++) {
    const segments = edges.map(({ ends }): Segment => [points[ends[0]], points[ends[1]]]);
    // Each reach is well under the spacing of the vertices before it, so a cut shortens an edge and the rounds end.
    let cuts = verticesBeside(
      points,
      segments,
      points.map((point) => snapAt(point) / 4),
    );
    if (cuts.every(({ length }) => length === 0)) cuts = crossings(segments, (point) => drawn(point, 1 / 2));
    const [cut] = cuts.flat();
    if (cut === undefined) return { points, edges, placed };
    if (round === MOST_ROUNDS)
      throw new MeshError(`the lines are too tangled near ${formatPoint(points[cut])}; try a smaller "snap"`);
    edges = edgesOf(
      edges.map(({ ends, paths }, at) => {
        const along = (vertex: number): number => dotAt(...segments[at], points[vertex]);
        return { vertices: [ends[0], ...cuts[at].sort((a, b) => along(a) - along(b)), ends[1]], paths };
      }),
    );
  }
}
