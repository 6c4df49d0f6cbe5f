import { lagrangeBasis } from "@dualpore/basis";
import { distance, type ElementMap, excess } from "../element-map.ts";
import {
  backThroughCorners,
  clip,
  measure,
  outline,
  type Polygon,
  simplices,
  snap,
  snapToSides,
  throughCorners,
} from "./polygon.ts";

/** Points that are this share of a facet apart along it are one point. */
export const SLACK = 1e-6;

/** A part that two facets share: its vertices in the reference coordinates of each. */
export interface Piece {
  readonly onFine: number[][];
  readonly onCoarse: number[][];
}

/**
 * How a facet meets one that is no smaller.
 * - `same`: they coincide. `nested`: the fine one lies within the coarse one. `crossing`: they share a part.
 * - `unlike`: they overlap, but no affine map takes one's reference coordinates to the other's.
 * - `near`: a narrow gap is between them.
 */
export type Contact = { kind: "same" | "nested" | "crossing"; pieces: Piece[] } | { kind: "unlike" } | { kind: "near" };

/** Distances in space. */
export interface Tolerances {
  readonly roundOff: number;
  /** Facets that are closer than this touch. */
  readonly touching: number;
  /** Facets that are closer than this were perhaps meant to. */
  readonly near: number;
}

/** Whether the fine facet follows the coarse one's map between its vertices too. Both are at most quadratic. */
function followsMap(fine: ElementMap, coarse: ElementMap, corners: number[][], tolerance: number): boolean {
  if (fine.affine && coarse.affine) return true;
  const { dim, shape } = fine.cell;
  const { size, nodes } = lagrangeBasis(shape, 2);
  for (let node = 0; node < size; node++) {
    const point = nodes.subarray(node * dim, (node + 1) * dim);
    if (distance(fine.at(point), coarse.at(throughCorners(corners, point))) > tolerance) return false;
  }
  return true;
}

/** For a fine facet whose vertices are not all on the coarse one's surface, its centre decides. */
function looseContact(fine: ElementMap, coarse: ElementMap, tolerances: Tolerances): Contact | undefined {
  const { reference, gap } = coarse.invert(fine.at(lagrangeBasis(fine.cell.shape, 0).nodes));
  if (!(gap <= tolerances.near && excess(coarse.cell, reference) < SLACK)) return undefined;
  return gap <= tolerances.touching ? { kind: "unlike" } : { kind: "near" };
}

/** The longest side of a polygon's bounding box. */
function extent(polygon: Polygon): number {
  let longest = 0;
  for (const a of polygon) {
    for (const b of polygon) for (let by = 0; by < a.length; by++) longest = Math.max(longest, a[by] - b[by]);
  }
  return longest;
}

/** Compares two facets in the coarse one's reference coordinates, which serves flat, warped and curved ones alike. */
export function findContact(fine: ElementMap, coarse: ElementMap, tolerances: Tolerances): Contact | undefined {
  const facet = coarse.cell;
  const found: number[][] = [];
  let noise = 0;
  for (let vertex = 0; vertex < fine.cell.vertices.length; vertex++) {
    const { reference, gap, sensitivity } = coarse.invert(fine.points[vertex]);
    if (!(gap <= tolerances.touching)) return looseContact(fine, coarse, tolerances);
    found.push(reference);
    noise = Math.max(noise, 1e-11 + Math.min(SLACK * 100, tolerances.roundOff * sensitivity));
  }
  const size = extent(found);
  const slack = Math.min(SLACK, size / 1000) + noise;
  const sliver = facet.dim === 2 ? slack * size : slack;
  const tidy = (point: number[]): number[] => point.map((x) => snap(x, noise));
  const corners = found.map((point) => snapToSides(facet, tidy(point), slack));
  const nested = corners.every((corner) => excess(facet, corner) < 1e-14);
  const shared = nested ? outline(corners) : clip(facet, outline(corners));
  if (measure(shared) <= (nested ? 0 : sliver)) return undefined;
  if (!followsMap(fine, coarse, found, tolerances.touching)) return { kind: "unlike" };
  if (nested) {
    const same = fine.cell === facet && corners.every((corner) => corner.every(Number.isInteger));
    return { kind: same ? "same" : "nested", pieces: [{ onFine: fine.cell.vertices, onCoarse: corners }] };
  }
  const pieces = simplices(shared)
    .filter((simplex) => measure(simplex) > noise * size)
    .map((simplex) => ({
      onFine: simplex.map((point) => tidy(backThroughCorners(corners, point))),
      onCoarse: simplex.map(tidy),
    }));
  return { kind: "crossing", pieces };
}
