// The Raviart–Thomas field puts a path in the right place to second order, but gives its speed to first order only: on
// triangles near a well that is 5% of a travel time. So the clock goes by a linear field, fitted to the facets around.

import { type Mesh, mapPoints } from "@dualpore/mesh";
import type { Sides } from "./sides.ts";

/** The weight of a cell's own facets, beside 1 for its neighbours'. */
const OWN = 10;
/** Holds a gradient at zero where the facets say nothing of it. */
const RIDGE = 1e-3;
export const GAUSS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

type Field = (point: readonly number[]) => number[];

interface Face {
  readonly middle: readonly number[];
  readonly normal: readonly number[];
  /** The flow along the normal, per area. */
  readonly density: number;
}

function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, x, axis) => sum + x * b[axis], 0);
}

/** Adds an equation, which ends with its load, to the rows of a least-squares system. */
function addEquation(rows: Float64Array, weight: number, entries: Float64Array): void {
  const width = entries.length;
  for (let k = 0; k < width - 1; k++)
    for (let j = 0; j < width; j++) rows[k * width + j] += weight * entries[k] * entries[j];
}

/** Solves a positive definite system whose rows end with their loads. It overwrites them. */
function solved(rows: Float64Array, size: number): number[] {
  const width = size + 1;
  for (let k = 0; k < size; k++) {
    for (let i = 0; i < size; i++) {
      const factor = i === k ? 0 : rows[i * width + k] / rows[k * width + k];
      for (let j = k; factor !== 0 && j < width; j++) rows[i * width + j] -= factor * rows[k * width + j];
    }
  }
  const unknowns: number[] = [];
  for (let k = 0; k < size; k++) unknowns.push(rows[k * width + size] / rows[k * width + k]);
  return unknowns;
}

/** A linear field for each cell that is asked about, by least squares. */
export class LinearFlow {
  private readonly faces = new Map<number, Face>();
  private readonly fields = new Map<number, Field | undefined>();
  /** Room for one cell's system, and for one of its equations. */
  private readonly rows: Float64Array;
  private readonly entries: Float64Array;

  /** `isSmooth` says whether the flow goes on beyond an interior side without a kink. */
  constructor(
    private readonly mesh: Mesh,
    private readonly sides: Sides,
    private readonly outflows: Float64Array,
    private readonly isSmooth: (side: number) => boolean,
  ) {
    const width = mesh.dim * (mesh.dim + 1) + 1;
    [this.rows, this.entries] = [new Float64Array(width * width), new Float64Array(width)];
  }

  /** The time in which the flow gets as far as a straight stretch of a cell does, if all of the cell is pores. */
  lapse(cell: number, from: readonly number[], to: readonly number[]): number | undefined {
    if (!this.fields.has(cell)) this.fields.set(cell, this.fit(cell));
    const field = this.fields.get(cell);
    if (!field) return undefined;
    const chord = to.map((x, axis) => x - from[axis]);
    const flows = GAUSS.map((share) => field(from.map((x, axis) => x + share * chord[axis])));
    return Math.abs(flows.reduce((sum, flow) => sum + dot(flow, chord) / dot(flow, flow), 0)) / 2;
  }

  private face(side: number): Face {
    const { mesh, sides } = this;
    const { dim } = mesh;
    const known = this.faces.get(side);
    if (known) return known;
    const cell = sides.cell(side);
    const corners = mapPoints(mesh, cell, sides.embedding(side).corners);
    const count = corners.length / dim;
    const axes = [0, 1, 2].slice(0, dim);
    const middle = axes.map((axis) => corners.reduce((sum, x, i) => sum + (i % dim === axis ? x : 0), 0) / count);
    const span = (from: number, to: number): number[] =>
      axes.map((axis) => corners[to * dim + axis] - corners[from * dim + axis]);
    // A quadrilateral's diagonals, or two sides of a triangle.
    const [u, v] = [span(0, count - 1), dim === 3 ? span(1, 2) : []];
    const area =
      dim === 2
        ? [u[1], -u[0]]
        : axes.map((i) => (u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]) / 2);
    const outward = middle.map((x, axis) => x - mesh.cellCentres[cell * dim + axis]);
    const size = Math.hypot(...area) * Math.sign(dot(area, outward));
    const face = { middle, normal: area.map((part) => part / size), density: this.outflows[side] / Math.abs(size) };
    this.faces.set(side, face);
    return face;
  }

  /** None for a cell with too few like itself around it. */
  private fit(cell: number): Field | undefined {
    const { mesh, sides } = this;
    const { dim } = mesh;
    const own = Array.from(sides.of(cell));
    const near = new Set(
      own.filter((side) => side < sides.outer && this.isSmooth(side)).map((side) => sides.cell(sides.opposite(side))),
    );
    if (near.size < 2) return undefined;
    const all = own.map((side) => this.face(side));
    for (const other of near) for (const side of sides.of(other)) all.push(this.face(side));
    const centre = Array.from(mesh.cellCentres.subarray(cell * dim, (cell + 1) * dim));
    const scales = centre.map((x, axis) => Math.max(...own.map((_, i) => Math.abs(all[i].middle[axis] - x))));
    const monomial = (point: readonly number[], k: number): number =>
      k === 0 ? 1 : (point[k - 1] - centre[k - 1]) / scales[k - 1];
    const size = dim * (dim + 1);
    const { rows, entries } = this;
    rows.fill(0);
    for (let k = dim; k < size; k++) rows[k * (size + 2)] = RIDGE;
    for (let i = 0; i < all.length; i++) {
      const { middle, normal, density } = all[i];
      for (let k = 0; k < size; k++) entries[k] = monomial(middle, Math.floor(k / dim)) * normal[k % dim];
      entries[size] = density;
      addEquation(rows, i < own.length ? OWN : 1, entries);
    }
    const factors = solved(rows, size);
    return (point) =>
      centre.map((_, axis) => {
        let sum = 0;
        for (let k = 0; k <= dim; k++) sum += monomial(point, k) * factors[k * dim + axis];
        return sum;
      });
  }
}
