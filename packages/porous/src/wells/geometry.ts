// Where cells and facets lie, as seen from a vertical well.

import { referenceCell } from "@dualpore/basis";
import { cellShape, type FacetSides, type Mesh, mapPoints } from "@dualpore/mesh";
import type { Well } from "../problem/problem.ts";

/** A cell as seen from a well. */
export interface CellNearWell {
  /** In plan, from the well to the box round the cell, and that box's longer side. */
  readonly distance: number;
  readonly width: number;
  /** The share of its height that is beside the screen. */
  readonly screened: number;
  /** The box's lowest and highest z. A map's cells run from 0 to 1. */
  readonly bottom: number;
  readonly top: number;
}

export function cellNearWell(
  mesh: Mesh,
  cell: number,
  { at = [], screen = [-Infinity, Infinity] }: Well,
): CellNearWell {
  const { dim, coordinates, cellNodes, cellOffsets } = mesh;
  let [square, width, bottom, top] = [0, 0, 0, 1];
  for (let axis = 0; axis < dim; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = cellOffsets[cell]; k < cellOffsets[cell + 1]; k++) {
      low = Math.min(low, coordinates[cellNodes[k] * dim + axis]);
      high = Math.max(high, coordinates[cellNodes[k] * dim + axis]);
    }
    if (axis === 2) [bottom, top] = [low, high];
    else [square, width] = [square + Math.max(0, low - at[axis], at[axis] - high) ** 2, Math.max(width, high - low)];
  }
  const screened = dim === 3 ? (Math.min(top, screen[1]) - Math.max(bottom, screen[0])) / (top - bottom) : 1;
  return { distance: Math.sqrt(square), width, screened, bottom, top };
}

/** The cells of which some part may be within a distance of a well, in plan: `reach`, and so many of their own `sizes`. */
export function cellsWithin(mesh: Mesh, { at = [] }: Well, reach: number, sizes = 0): Int32Array {
  const { dim, cellCount, cellCentres, cellSizes } = mesh.thin?.bulk ?? mesh;
  const [x, y] = at;
  const cells: number[] = [];
  for (let cell = 0; cell < cellCount; cell++) {
    const most = reach + (sizes + 2) * cellSizes[cell];
    const east = cellCentres[cell * dim] - x;
    const north = cellCentres[cell * dim + 1] - y;
    if (east * east + north * north <= most * most) cells.push(cell);
  }
  return Int32Array.from(cells);
}

/** A point with three coordinates, of which a map's third is zero. */
export type Point = readonly number[];

function pointsIn(mesh: Mesh, cell: number, reference: ArrayLike<number>): Point[] {
  const { dim } = mesh;
  const flat = mapPoints(mesh, cell, Float64Array.from(reference));
  return Array.from({ length: flat.length / dim }, (_, k) => [
    flat[k * dim],
    flat[k * dim + 1],
    dim === 3 ? flat[k * 3 + 2] : 0,
  ]);
}

export function cornersOfCell(mesh: Mesh, cell: number): Point[] {
  return pointsIn(mesh, cell, referenceCell(cellShape(mesh, cell)).vertices.flat());
}

export function cornersOfFacet(mesh: Mesh, { cells, embeddings }: FacetSides, facet: number): Point[] {
  return pointsIn(mesh, cells[facet], mesh.embeddings[embeddings[facet]].corners);
}

export function meanOf(points: readonly Point[]): Point {
  return [0, 1, 2].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
}

/** A unit normal, to either side, of the plane that fits a facet's corners. A map's facets stand upright. */
function normalOf([a, b, c = [a[0], a[1], 1], d = a]: readonly Point[]): Point {
  // Whichever way four corners are numbered, the longest of these products is that of the diagonals.
  const products = [
    [a, b, c, d],
    [a, c, b, d],
    [a, d, b, c],
  ].map(([from, to, otherFrom, otherTo]) => {
    const [u, v] = [to.map((x, i) => x - from[i]), otherTo.map((x, i) => x - otherFrom[i])];
    return [0, 1, 2].map((i) => u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]);
  });
  const [longest] = products.sort((u, v) => Math.hypot(...v) - Math.hypot(...u));
  return longest.map((part) => part / Math.hypot(...longest));
}

/** Whether a facet slopes by more than 45°. */
export function isSteep(corners: readonly Point[]): boolean {
  return normalOf(corners)[2] ** 2 < 0.5;
}

/** The lowest and highest z at which the vertical line through a place is in a cell, if it meets the cell. */
export function spanInCell(mesh: Mesh, cell: number, [x, y]: Point): [number, number] | undefined {
  const corners = cornersOfCell(mesh, cell);
  const centre = meanOf(corners);
  const slack = 1e-9 * mesh.cellSizes[cell] + 8 * Number.EPSILON * (Math.abs(x) + Math.abs(y));
  let [bottom, top] = mesh.dim === 3 ? [-Infinity, Infinity] : [0, 1];
  for (const vertices of referenceCell(cellShape(mesh, cell)).facets) {
    const face = vertices.map((vertex) => corners[vertex]);
    const [middle, normal] = [meanOf(face), normalOf(face)];
    const side = Math.sign(normal.reduce((sum, part, i) => sum + part * (middle[i] - centre[i]), 0));
    const [beyond, up] = [side * (normal[0] * (x - middle[0]) + normal[1] * (y - middle[1])), side * normal[2]];
    if (up > 1e-6) top = Math.min(top, middle[2] - beyond / up);
    else if (up < -1e-6) bottom = Math.max(bottom, middle[2] - beyond / up);
    else if (beyond > slack) return undefined;
  }
  return top - bottom > (mesh.dim === 3 ? slack : 0) ? [bottom, top] : undefined;
}

/** The distance in plan from the origin to the nearest line between two of some points. */
export function distanceToHull(points: readonly Point[]): number {
  let least = Infinity;
  for (const [k, [x, y]] of points.entries()) {
    for (const [toX, toY] of points.slice(0, k)) {
      const [dx, dy] = [toX - x, toY - y];
      const share = Math.min(1, Math.max(0, -(x * dx + y * dy) / (dx * dx + dy * dy) || 0));
      least = Math.min(least, Math.hypot(x + share * dx, y + share * dy));
    }
  }
  return least;
}

/** Whether, in plan, the straight way from the origin to a point crosses a line between two of some corners. */
export function isBehind(corners: readonly Point[], point: Point): boolean {
  const turn = (a: Point, b: Point): number => a[0] * b[1] - a[1] * b[0];
  return corners.some((a) =>
    corners.some(
      (b) =>
        turn(a, b) > 0 && turn(a, point) >= 0 && turn(point, b) >= 0 && turn(a, point) + turn(point, b) > turn(a, b),
    ),
  );
}
