// Short lines and the gaps at the ends of walls decide a flow, though they are far smaller than the cells.

import type { Graph } from "./graph.ts";
import { distance, dotAt, endsOf, finderOf, lengthOf, nearestOn, type PlanePoint, type Segment } from "./plane.ts";
import { type Drawing, isRim, isWall, type Shape, sidesOf } from "./shapes.ts";

/** A short line, from end to end, or a gap between the ends of two walls. */
export interface Narrow {
  readonly segment: Segment;
  readonly width: number;
  readonly shapes: readonly Shape[];
}

/** The ends of walls that are closer than this share of `snap` are taken for a slip of the hand. */
const SLIP = 0.1;

/** The lines that are shorter than `limit` gives for their shape. A piece of a longer line is not one. */
export function shortLines(drawing: Drawing, snap: number, limit: (shape: Shape) => number): Narrow[] {
  const { shapes, paths, owners } = drawing;
  const sides = sidesOf(drawing, ({ kind }) => kind === "line");
  const near = finderOf(sides.map(({ segment }) => segment));
  const isAlone = (path: number): boolean =>
    endsOf(paths[path]).every((end) =>
      near(end, end, snap)
        .map((at) => sides[at])
        .filter((side) => side.path !== path && owners[side.path] === owners[path])
        .every(({ segment }) => distance(end, nearestOn(segment, end)) >= snap),
    );
  return shapes.flatMap((shape) => {
    const own = shape.kind === "line" ? shape.parts.flat() : [];
    const isShort = own.reduce((sum, path) => sum + lengthOf(paths[path]), 0) < limit(shape);
    return own
      .map((path) => ({ path, segment: endsOf(paths[path]), width: lengthOf(paths[path]), shapes: [shape] }))
      .filter(({ path, width }) => isShort || (width < limit(shape) && isAlone(path)));
  });
}

/** The gaps narrower than `snap` that look meant: two ends of walls face each other, and no other wall or rim is near. */
export function gates(drawing: Drawing, snap: number): Narrow[] {
  const { paths, owners } = drawing;
  const sides = sidesOf(drawing, (shape) => isWall(shape) || isRim(shape));
  const nearSides = finderOf(sides.map(({ segment }) => segment));
  const tips = paths.flatMap((points, path) =>
    isWall(owners[path]) ? [points, points.toReversed()].map(([tip, behind]) => ({ tip, behind, path })) : [],
  );
  const nearTips = finderOf(tips.map(({ tip }) => [tip, tip]));
  return tips.flatMap((a, index) =>
    nearTips(a.tip, a.tip, snap).flatMap((other) => {
      const b = tips[other];
      const width = distance(a.tip, b.tip);
      if (other <= index || width < SLIP * snap || width >= snap) return [];
      const faces = dotAt(a.tip, a.behind, b.tip) <= 0 && dotAt(b.tip, b.behind, a.tip) <= 0;
      const isClear = nearSides(a.tip, b.tip, snap).every((at) => {
        const { path, segment } = sides[at];
        const isFar = (tip: PlanePoint): boolean => distance(tip, nearestOn(segment, tip)) >= snap;
        return path === a.path || path === b.path || (isFar(a.tip) && isFar(b.tip));
      });
      return faces && isClear ? { segment: [a.tip, b.tip], width, shapes: [owners[a.path], owners[b.path]] } : [];
    }),
  );
}

/** The distance within which points are one, at a place: `snap`, but too little near a narrow to close it. */
export function snapAround(narrows: readonly Narrow[], snap: number, least: number): (point: PlanePoint) => number {
  const near = finderOf(narrows.map(({ segment }) => segment));
  return (point) =>
    near(point, point, 2 * snap).reduce((reach, at) => {
      const { segment, width } = narrows[at];
      return Math.min(reach, Math.max(least, width / 4, distance(point, nearestOn(segment, point)) / 2));
    }, snap);
}

/** The vertices at which a wall ends within `limit` of a wall or a rim that is not behind it, with that distance. */
export function wallTips(
  { owners }: Drawing,
  { points, edges }: Graph,
  limit: (shape: Shape) => number,
): { vertex: number; gap: number }[] {
  const closed = edges.filter(({ paths }) => paths.some((path) => isWall(owners[path]) || isRim(owners[path])));
  const segments = closed.map(({ ends }): Segment => [points[ends[0]], points[ends[1]]]);
  const near = finderOf(segments);
  const degrees = new Int32Array(points.length);
  for (const { ends } of closed) for (const end of ends) degrees[end]++;
  return closed.flatMap(({ ends, paths }) =>
    ends.flatMap((vertex, at) => {
      if (degrees[vertex] > 1) return [];
      const [tip, behind] = [points[vertex], points[ends[1 - at]]];
      const reach = Math.min(...paths.map((path) => limit(owners[path])));
      const gap = near(tip, tip, reach)
        .map((edge) => nearestOn(segments[edge], tip))
        .filter((foot) => dotAt(tip, behind, foot) < (distance(tip, behind) * distance(tip, foot)) / 2)
        .reduce((least, foot) => Math.min(least, distance(tip, foot)), reach);
      return gap < reach ? { vertex, gap } : [];
    }),
  );
}
