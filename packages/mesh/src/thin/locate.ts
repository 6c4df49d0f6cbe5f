import { referenceCell } from "@dualpore/basis";
import { cellCentre, cellShape } from "../cells.ts";
import { mapPoints } from "../geometry.ts";
import type { CellPoint, Mesh } from "../types.ts";
import { difference, dot, type Vector } from "./ridges.ts";

/** A point that is typed in may miss its line by this share of a cell. */
const NEAR = 0.1;
const STEPS = 4;

/** The point of a thin cell's middle surface that is nearest to a target, by the Gauss–Newton method. */
function nearestIn(mesh: Mesh, cell: number, target: Vector): CellPoint & { gap: number } {
  const { centre, sums } = referenceCell(cellShape(mesh, cell));
  const reference = Float64Array.from(centre);
  const placeOf = (point: Float64Array): number[] => Array.from(mapPoints(mesh, cell, point));
  for (let step = 0; step < STEPS && mesh.dim > 1; step++) {
    const here = placeOf(reference);
    const tangent = (axis: number): Vector =>
      difference(placeOf(reference.map((x, k) => (k === axis ? x + 1e-3 : x))), here).map((x) => x / 1e-3);
    const [u, v, miss] = [tangent(0), mesh.dim > 2 ? tangent(1) : [0, 0], difference(target, here)];
    const [uu, uv, vv] = [dot(u, u), dot(u, v), dot(v, v) || 1];
    reference[0] += (dot(miss, u) * vv - dot(miss, v) * uv) / (uu * vv - uv * uv);
    reference[1] += (dot(miss, v) * uu - dot(miss, u) * uv) / (uu * vv - uv * uv);
    for (const axes of sums) {
      const total = axes.reduce((sum, axis) => sum + Math.max(0, reference[axis]), 0);
      for (const axis of axes) reference[axis] = Math.max(0, reference[axis]) / Math.max(1, total);
    }
  }
  return { cell, reference, gap: Math.hypot(...difference(target, placeOf(reference))) };
}

/** Where a point lies in the thin cells of an interface, or undefined if it is not on that. */
export function locateWithin(mesh: Mesh, name: string, target: Vector): CellPoint | undefined {
  const { cellSizes } = mesh;
  const [best] = Array.from(mesh.thin?.cells.get(name) ?? [])
    .filter((cell) => Math.hypot(...difference(target, cellCentre(mesh, cell))) <= 2 * cellSizes[cell])
    .map((cell) => nearestIn(mesh, cell, target))
    .filter(({ cell, gap }) => gap <= NEAR * cellSizes[cell])
    .sort((a, b) => Math.round((a.gap - b.gap) / (1e-6 * cellSizes[a.cell])) || b.cell - a.cell);
  return best && { cell: best.cell, reference: best.reference };
}
