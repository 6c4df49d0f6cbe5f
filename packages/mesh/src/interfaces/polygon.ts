import type { ReferenceCell } from "@dualpore/basis";

/** A convex polygon, a segment or a point in a facet's reference coordinates: its corners, in order around it. */
export type Polygon = number[][];

/** The fraction with a small denominator within `tolerance` of `x`, by continued fractions, or else `x`. */
export function snap(x: number, tolerance: number): number {
  let [top, bottom, lastTop, lastBottom] = [Math.floor(x), 1, 1, 0];
  // Larger denominators come this near to any number by chance.
  for (let rest = x - top; bottom * bottom * tolerance < 0.01; ) {
    if (Math.abs(x - top / bottom) <= tolerance) return top / bottom + 0; // Adding 0 turns −0 into 0.
    const whole = Math.floor(1 / rest);
    rest = 1 / rest - whole;
    [top, bottom, lastTop, lastBottom] = [whole * top + lastTop, whole * bottom + lastBottom, top, bottom];
  }
  return x;
}

/** Moves a point that is within `tolerance` of the lines of a reference facet's sides onto them. */
export function snapToSides(facet: ReferenceCell, point: number[], tolerance: number): number[] {
  const moved = point.map((x) => (Math.abs(x) <= tolerance ? 0 : Math.abs(x - 1) <= tolerance ? 1 : x));
  if (facet.shape === "triangle" && Math.abs(moved[0] + moved[1] - 1) <= tolerance) moved[1] = 1 - moved[0];
  return moved;
}

/** Turns a shape's vertex order into the order around it. */
export function outline(vertices: number[][]): Polygon {
  return vertices.length === 4 ? [vertices[0], vertices[1], vertices[3], vertices[2]] : vertices;
}

/** A polygon's area, a segment's length, or 1 for a point. */
export function measure(polygon: Polygon): number {
  if (polygon.length === 0) return 0;
  const [origin] = polygon;
  if (origin.length < 2) return origin.length === 0 ? 1 : Math.abs(polygon[1][0] - origin[0]);
  let twice = 0;
  for (let at = 2; at < polygon.length; at++) {
    const [a, b] = [polygon[at - 1], polygon[at]];
    twice += (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0]);
  }
  return Math.abs(twice) / 2;
}

/** The part of a polygon inside a reference facet, cut off by one side after another. */
export function clip(facet: ReferenceCell, polygon: Polygon): Polygon {
  if (facet.dim < 2) return polygon.map((point) => point.map((x) => Math.max(0, Math.min(1, x))));
  return facet.normals.reduce((kept: Polygon, normal: number[], side: number): Polygon => {
    const [x, y] = facet.vertices[facet.facets[side][0]];
    const heights = kept.map((point) => (point[0] - x) * normal[0] + (point[1] - y) * normal[1]);
    const signs = heights.map((height) => (Math.abs(height) < 1e-14 ? 0 : Math.sign(height)));
    const rest: Polygon = [];
    kept.forEach((point, at) => {
      const next = (at + 1) % kept.length;
      if (signs[at] <= 0) rest.push(point);
      if (signs[at] * signs[next] >= 0) return;
      const share = heights[at] / (heights[at] - heights[next]);
      rest.push(point.map((from, axis) => from + share * (kept[next][axis] - from)));
    });
    return rest;
  }, polygon);
}

/** A segment as it is, and a polygon as a fan of triangles. */
export function simplices(polygon: Polygon): Polygon[] {
  return polygon.length === 2 ? [polygon] : polygon.slice(2).map((point, at) => [polygon[0], polygon[at + 1], point]);
}

/** Where the affine map that takes a reference shape's vertices to `corners` takes `point`. */
export function throughCorners(corners: number[][], point: ArrayLike<number>): number[] {
  return corners[0].map((origin, axis) => {
    let sum = origin;
    for (let by = 0; by < point.length; by++) sum += point[by] * (corners[by + 1][axis] - origin);
    return sum;
  });
}

/** The inverse of `throughCorners`, for a segment on a line or a polygon in a plane. */
export function backThroughCorners([origin, a, b]: number[][], point: number[]): number[] {
  if (point.length === 1) return [(point[0] - origin[0]) / (a[0] - origin[0])];
  const cross = (u: number[], v: number[]): number =>
    (u[0] - origin[0]) * (v[1] - origin[1]) - (u[1] - origin[1]) * (v[0] - origin[0]);
  return [cross(point, b) / cross(a, b), cross(a, point) / cross(a, b)];
}
