// A well that the mesh does not resolve is spread over a disc of a few cells. See docs/wells.md.

import {
  add,
  BOUNDARY_FACETS,
  CELLS,
  coefficient,
  component,
  type Domain,
  type Expression,
  formatPoint,
  integral,
  normal,
  ProblemError,
  pointwise,
  sqrt,
  steady,
  total,
  vector,
} from "@dualpore/fem";
import { boundingBox, fromAllRanks, locatePoint, type Mesh, maxOverRanks } from "@dualpore/mesh";
import { storageOf } from "./medium.ts";
import type { FlowProblem, Well } from "./problem.ts";
import type { FlowSymbols } from "./process.ts";
import { networksOf } from "./well-keys.ts";

/** The mean of ln(distance / radius) between two points of the disc, each drawn by its weight. */
const MEAN_LOG = -73 / 120;
/** The disc's radius is at least this many cells, and this many radii of the well. */
const CELLS_ACROSS = 2;
/** Where the velocity is constant in each cell, it takes more cells to follow the cone within the disc. */
const LINEAR_CELLS_ACROSS = 3.5;
const LEAST_RADII = 5;

/** A cell as seen from a well. */
export interface CellNearWell {
  /** In plan, from the well to the box round the cell, and that box's longer side. */
  readonly distance: number;
  readonly width: number;
  /** The share of its height that is beside the screen. */
  readonly screened: number;
}

export function cellNearWell(
  mesh: Mesh,
  cell: number,
  { at = [], screen = [-Infinity, Infinity] }: Well,
): CellNearWell {
  const { dim, coordinates, cellNodes, cellOffsets } = mesh;
  let [square, width, screened] = [0, 0, 1];
  for (let axis = 0; axis < dim; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = cellOffsets[cell]; k < cellOffsets[cell + 1]; k++) {
      low = Math.min(low, coordinates[cellNodes[k] * dim + axis]);
      high = Math.max(high, coordinates[cellNodes[k] * dim + axis]);
    }
    if (axis === 2) screened = (Math.min(high, screen[1]) - Math.max(low, screen[0])) / (high - low);
    else [square, width] = [square + Math.max(0, low - at[axis], at[axis] - high) ** 2, Math.max(width, high - low)];
  }
  return { distance: Math.sqrt(square), width, screened };
}

/** The cells of which some part may be within a distance of a well, in plan: `reach`, and so many of their own `sizes`. */
export function cellsWithin(mesh: Mesh, { at = [] }: Well, reach: number, sizes = 0): Int32Array {
  const { dim, cellCount, cellCentres, cellSizes } = mesh;
  const cells: number[] = [];
  for (let cell = 0; cell < cellCount; cell++) {
    const most = reach + (sizes + 2) * cellSizes[cell];
    if ((cellCentres[cell * dim] - at[0]) ** 2 + (cellCentres[cell * dim + 1] - at[1]) ** 2 <= most * most)
      cells.push(cell);
  }
  return Int32Array.from(cells);
}

/** The width of the widest cell that a well's screen passes through, or a ProblemError. Collective on a part. */
function widthAtWell(mesh: Mesh, well: Well, path: readonly string[]): number {
  const { at = [] } = well;
  const pierced = Array.from(cellsWithin(mesh, well, 0), (cell) => ({
    cell,
    ...cellNearWell(mesh, cell, well),
  })).filter(({ distance }) => distance === 0);
  const holds = ({ cell }: { cell: number }): boolean =>
    locatePoint(mesh, mesh.dim === 2 ? at : [...at, mesh.cellCentres[3 * cell + 2]]) !== undefined;
  const { min, max } = boundingBox(mesh);
  if (!fromAllRanks(mesh, pierced.some(holds)).includes(true))
    throw new ProblemError(
      [...path, "at"],
      `${formatPoint(at)} is outside the mesh, which lies between ${formatPoint(min)} and ${formatPoint(max)}`,
    );
  const width = maxOverRanks(mesh, Math.max(0, ...pierced.map((cell) => (cell.screened > 1e-9 ? cell.width : 0))));
  if (width > 0) return width;
  throw new ProblemError(
    [...path, "screen"],
    `is above or below the mesh at the well; the mesh's z runs from ${min[2]} to ${max[2]}`,
  );
}

/** xx, xy and yy of a mobility. */
function inPlan(K: Expression, dim: number): Expression[] {
  const [x, y] = [0, 1].map((axis) => vector([0, 1, 2].slice(0, dim).map((other) => Number(other === axis))));
  return [x.dot(K.times(x)), x.dot(K.times(y)), y.dot(K.times(y))];
}

/** The mobility with which a vertical well draws water: the root of the determinant of its part in plan. */
function planMobility(K: Expression, dim: number): Expression {
  const [xx, xy, yy] = inPlan(K, dim);
  return sqrt(xx.times(yy).minus(xy.times(xy)));
}

/** The disc of one well. In anisotropic rock it is an ellipse, which is a circle where the rock is stretched to be isotropic. */
export class WellDisc {
  readonly radius: number;
  /** The cells that it covers. */
  readonly domain: Domain;
  /** Its weight, whose integral in plan is one along the screen. */
  readonly weight: Expression;
  /** The rise from the rock's weighted mean pressure to the well's, in units of Q / (2π K L). */
  readonly nearField: number;
  /** Of the circle that draws as much as the well, where the rock is isotropic. */
  private readonly wellRadius: number;
  private readonly shape: Float64Array;
  private readonly centre: Float64Array;
  /** The time that a change takes to cross it. Until then the well's pressure changes too little. */
  readonly delay: number;
  /** Whether a steep part of the mesh's boundary cuts it. */
  readonly meetsSide: boolean;
  private readonly mesh: Mesh;

  /** Collective on a part. */
  constructor(
    problem: FlowProblem,
    private readonly well: Well,
    symbols: FlowSymbols,
    path: readonly string[],
  ) {
    const { mesh, sourceCells, velocityOrder, extent } = symbols;
    const mobilities = networksOf(well).map((network) => symbols[network].K);
    const width = widthAtWell(mesh, well, path);
    const screenedWithin = (reach: number): Int32Array =>
      cellsWithin(mesh, well, reach).filter((cell) => {
        const { distance, screened } = cellNearWell(mesh, cell, well);
        return distance <= reach && screened > 1e-9;
      });
    const pierced = { ...CELLS, subset: screenedWithin(0) };
    const [xx, xy, yy] = [0, 1, 2].map((entry) =>
      total(mesh, [integral(pierced, add(...mobilities.map((K) => inPlan(K, mesh.dim)[entry])))]),
    );
    const mean = Math.sqrt(xx * yy - xy * xy);
    // Half the sum of the stretch and its inverse.
    const swell = Math.max(1, Math.sqrt((xx + yy) / mean + 2) / 2);
    const stretch = swell + Math.sqrt(swell * swell - 1);
    this.shape = Float64Array.of(yy / mean, -xy / mean, xx / mean);
    this.centre = Float64Array.from(well.at ?? []);
    this.wellRadius = (well.radius ?? 0) * swell;
    const across = velocityOrder === 0 ? LINEAR_CELLS_ACROSS : CELLS_ACROSS;
    this.radius = Math.max(across * width * stretch, LEAST_RADII * this.wellRadius);
    this.nearField = Math.log(this.radius / this.wellRadius) + MEAN_LOG;
    this.domain = { ...CELLS, subset: screenedWithin(this.radius * stretch), degree: sourceCells.degree };
    const screened = new Float64Array(mesh.cellCount);
    for (const cell of this.domain.subset ?? []) screened[cell] = cellNearWell(mesh, cell, well).screened;
    const bell = (x: number, y: number): number => Math.max(0, 1 - this.square(x, y)) ** 2;
    this.mesh = mesh;
    const height = 3 / (Math.PI * this.radius ** 2);
    this.weight = steady(coefficient(bell).times(coefficient(screened)).times(height));
    const [stored, conducted] = [
      add(...networksOf(well).map((network) => storageOf(problem, network))).times(extent),
      add(...mobilities.map((K) => planMobility(K, mesh.dim))),
    ].map((value) => total(mesh, [integral(this.domain, value.times(this.weight))]));
    this.delay = (this.radius ** 2 * stored) / conducted;
    const isSteep = mesh.dim === 3 ? pointwise((up) => Number(up * up < 0.5), component(normal, 2)) : 1;
    const near = mesh.boundary.cells.map((cell, facet) => (screened[cell] > 0 ? facet : -1));
    const side = { ...BOUNDARY_FACETS, subset: near.filter((facet) => facet >= 0) };
    this.meetsSide = total(mesh, [integral(side, this.weight.times(isSteep))]) > 0;
  }

  /** 2π K times the weight. */
  drawing(K: Expression): Expression {
    return planMobility(K, this.mesh.dim).times(this.weight.times(2 * Math.PI));
  }

  /** At a point, the true pressure's distance from the well's as a share of the spread well's. One outside the disc. */
  sharpening([x, y, z]: readonly number[]): number {
    const [bottom, top] = this.well.screen ?? [];
    const inner = (this.wellRadius / this.radius) ** 2;
    const s = Math.max(inner, this.square(x, y));
    if (s >= 1 || z < bottom || z > top) return 1;
    const spread = -Math.log(inner) / 2 - (1.5 * (1 - s) - 0.75 * (1 - s * s) + (1 - s ** 3) / 6);
    return Math.log(s / inner) / 2 / spread;
  }

  /** The square of a point's distance from the well, in radii of the disc. */
  private square(x: number, y: number): number {
    const { shape, centre } = this;
    const east = x - centre[0];
    const north = y - centre[1];
    return (shape[0] * east ** 2 + 2 * shape[1] * east * north + shape[2] * north ** 2) / this.radius ** 2;
  }
}
