// Conditions and rasters are read at the cells' centres. These tests look inside the cells for what that misses.

import { referenceCell, type Shape } from "@dualpore/basis";
import { cellShape, type Mesh, mapPoints, ownsCell, type PointTest, sumOverRanks } from "@dualpore/mesh";

const SAMPLES = 64;
/** The steps of Roberts's sequence, which fills a cube evenly. */
const STEPS = [0.8191725134, 0.6710436067, 0.5497004779];
/** A sample of this many cells stands for a large mesh. */
const MOST_CELLS = 2000;
/** The shares of a region's size, and of a raster's values, that may be missed without a word. */
const TOLERATED = { region: 0.1, raster: 0.2 };

const samples = new Map<Shape, Float64Array>();

function referenceSamples(shape: Shape): Float64Array {
  const { dim, simplex } = referenceCell(shape);
  const holds = ([x, y = 0, z = 0]: number[]): boolean =>
    simplex ? x + y + z < 1 : shape === "prism" ? x + y < 1 : shape !== "pyramid" || Math.max(x, y) + z < 1;
  const points: number[][] = [];
  for (let k = 0; points.length < SAMPLES; k++) {
    const point = STEPS.slice(0, dim).map((step) => (0.5 + k * step) % 1);
    if (k > 0 && holds(point)) points.push(point);
  }
  return Float64Array.from(points.flat());
}

/** A function's values at points that are spread over a cell. */
function valuesIn(mesh: Mesh, cell: number, valueAt: (x: number, y: number, z: number) => number): number[] {
  const [{ dim }, shape] = [mesh, cellShape(mesh, cell)];
  const reference = samples.get(shape) ?? referenceSamples(shape);
  samples.set(shape, reference);
  const at = mapPoints(mesh, cell, reference);
  return Array.from({ length: SAMPLES }, (_, k) =>
    valueAt(at[k * dim], dim > 1 ? at[k * dim + 1] : 0, dim > 2 ? at[k * dim + 2] : 0),
  );
}

/** Whether a region's cells are clearly larger or smaller in all than the ground that meets its condition. Collective. */
export function missesRegion(mesh: Mesh, members: Int32Array, test: PointTest): boolean {
  const { dim, cellCount, cellSizes, interior } = mesh;
  const [isMember, isOnEdge] = [new Uint8Array(cellCount), new Uint8Array(cellCount)];
  for (const cell of members) isMember[cell] = 1;
  for (let facet = 0; facet < interior.count; facet++) {
    const [plus, minus] = [interior.plus.cells[facet], interior.minus.cells[facet]];
    if (isMember[plus] !== isMember[minus]) isOnEdge[plus] = isOnEdge[minus] = 1;
  }
  const sums = [0, 0];
  for (let cell = 0; cell < cellCount; cell++) {
    if (!(isMember[cell] || isOnEdge[cell]) || !ownsCell(mesh, cell)) continue;
    const share = isOnEdge[cell]
      ? valuesIn(mesh, cell, (x, y, z) => Number(test(x, y, z))).filter(Boolean).length / SAMPLES
      : 1;
    sums[0] += isMember[cell] * cellSizes[cell] ** dim;
    sums[1] += share * cellSizes[cell] ** dim;
  }
  const [taken, meant] = sumOverRanks(mesh, sums);
  return Math.abs(taken - meant) > TOLERATED.region * meant;
}

/** Whether a raster varies so much inside the cells that `values`, from their centres, do not stand for it. Collective. */
export function missesRaster(
  mesh: Mesh,
  values: Float64Array,
  valueAt: (x: number, y: number) => number,
  isUsed: (cell: number) => boolean,
): boolean {
  // A thin channel shows in the values, and a thin barrier in their reciprocals.
  const measures = [(value: number): number => value, (value: number): number => (value > 0 ? 1 / value : 0)];
  const sums = [0, 0, 0, 0];
  for (let cell = 0; cell < mesh.cellCount; cell += Math.ceil(mesh.cellCount / MOST_CELLS)) {
    if (!isUsed(cell) || !ownsCell(mesh, cell)) continue;
    const weight = mesh.cellSizes[cell] ** mesh.dim;
    for (const value of valuesIn(mesh, cell, valueAt).filter(Number.isFinite)) {
      for (const [k, of] of measures.entries()) {
        sums[2 * k] += weight * Math.abs(of(value) - of(values[cell]));
        sums[2 * k + 1] += weight * Math.abs(of(value));
      }
    }
  }
  const totals = sumOverRanks(mesh, sums);
  return measures.some((_, k) => totals[2 * k] > TOLERATED.raster * totals[2 * k + 1]);
}
