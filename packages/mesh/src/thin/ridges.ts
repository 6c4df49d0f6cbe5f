// A ridge is an end of a facet in 2D, and an edge of one in 3D. Thin cells meet each other, and the boundary, at ridges.

import { referenceCell } from "@dualpore/basis";
import { BoxTree } from "../box-tree.ts";
import { isCurved, roundOff } from "../cells.ts";
import { mapPoints } from "../geometry.ts";
import type { FacetSides, Mesh } from "../types.ts";

export type Vector = readonly number[];

export interface Ridge {
  /** The facet that it bounds, and which of the facets of that facet's own shape it is. */
  readonly facet: number;
  readonly local: number;
  /** Its ends, which in 2D are one point. */
  readonly from: Vector;
  readonly to: Vector;
  /** Points that are this close to it lie on it. */
  readonly slack: number;
}

/** A stretch of a ridge, as shares of the way from its first end to its second. */
export type Stretch = readonly [number, number];

/** Beside a facet's size, the gap at which ridges still meet. The chords of a curved edge and of its halves are further apart. */
const SLACK = { straight: 1e-7, curved: 0.05 };

export function difference(a: Vector, b: Vector): number[] {
  return a.map((x, axis) => x - b[axis]);
}

export function dot(a: Vector, b: Vector): number {
  return a.reduce((sum, x, axis) => sum + x * b[axis], 0);
}

export function cornersOf(mesh: Mesh, { cells, embeddings }: FacetSides, facet: number): Vector[] {
  const { dim } = mesh;
  const points = mapPoints(mesh, cells[facet], mesh.embeddings[embeddings[facet]].corners);
  return Array.from({ length: points.length / dim }, (_, k) => Array.from(points.subarray(k * dim, (k + 1) * dim)));
}

export function ridgesOf(mesh: Mesh, sides: FacetSides, facet: number): Ridge[] {
  const [corners, cell] = [cornersOf(mesh, sides, facet), sides.cells[facet]];
  const { facets: ends } = referenceCell(mesh.embeddings[sides.embeddings[facet]].shape);
  const share = mesh.dim === 3 && isCurved(mesh, cell) ? SLACK.curved : SLACK.straight;
  const size = Math.hypot(...difference(corners[corners.length - 1], corners[0]));
  const slack = share * size + 4 * roundOff(mesh, cell);
  return ends.map(([a, b = a], local) => ({ facet, local, from: corners[a], to: corners[b], slack }));
}

/** The stretch of each of two ridges that they share, from the same point on; or undefined if they share none. */
export function sharedStretches(a: Ridge, b: Ridge): [Stretch, Stretch] | undefined {
  const slack = Math.max(a.slack, b.slack);
  const along = difference(a.to, a.from);
  const length = Math.hypot(...along);
  const whole: Stretch = [0, 1];
  if (a.from.length < 3) return Math.hypot(...difference(a.from, b.from)) <= slack ? [whole, whole] : undefined;
  const [first, last] = [b.from, b.to].map((end) => dot(difference(end, a.from), along) / length ** 2);
  const own: Stretch = [Math.max(0, Math.min(first, last)), Math.min(1, Math.max(first, last))];
  if (!((own[1] - own[0]) * length > 2 * slack)) return undefined;
  const other: Stretch = [(own[0] - first) / (last - first), (own[1] - first) / (last - first)];
  const pointOn = ({ from, to }: Ridge, share: number): Vector => from.map((x, axis) => x + share * (to[axis] - x));
  const gaps = own.map((share, k) => Math.hypot(...difference(pointOn(a, share), pointOn(b, other[k]))));
  if (Math.max(...gaps) > slack) return undefined;
  // Equal stretches must get equal numbers, so that they share their tables.
  const rounded = (ridge: Ridge, [from, to]: Stretch): Stretch => {
    const near = slack / Math.hypot(...difference(ridge.to, ridge.from));
    const snap = (share: number): number => (share < near ? 0 : share > 1 - near ? 1 : Number(share.toFixed(11)));
    return [snap(from), snap(to)];
  };
  return [rounded(a, own), rounded(b, other)];
}

function boxOf({ from, to, slack }: Ridge): number[] {
  return [...from.map((x, k) => Math.min(x, to[k]) - slack), ...from.map((x, k) => Math.max(x, to[k]) + slack)];
}

/** Returns a function that finds, in ascending order, which of some ridges share a stretch with another ridge. */
export function ridgeFinder(ridges: readonly Ridge[], dim: number): (ridge: Ridge) => number[] {
  if (ridges.length === 0) return () => [];
  const tree = new BoxTree(Float64Array.from(ridges.flatMap(boxOf)), dim);
  return (ridge) => {
    const hits: number[] = [];
    tree.search(Float64Array.from(boxOf(ridge)), 0, hits);
    return hits.filter((hit) => ridges[hit] !== ridge && sharedStretches(ridge, ridges[hit])).sort((a, b) => a - b);
  };
}
