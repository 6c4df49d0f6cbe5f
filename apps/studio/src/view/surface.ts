import { referenceCell } from "@dualpore/basis";
import { cellShape, geometryOrder, type Mesh } from "@dualpore/mesh";
import { type MeshSurface, meshSurface } from "@dualpore/plot";
import type { Domain } from "./domain.ts";

/** The plane on which a coordinate has one value. */
export interface Plane {
  readonly axis: number;
  readonly at: number;
}

/** A surface whose points have three local coordinates each. */
export type Surface = MeshSurface;

/** About the most triangles that dividing cells may lead to. */
const BUDGET = 150_000;
/** Pieces of this share of the domain are too small to tell apart. */
const FINE = 1 / 150;

/**
 * Divides cells until a field of this order looks smooth on them, as far as the budget allows. All are divided alike:
 * where the pieces of two neighbours do not match, the background shows through in specks.
 */
function divisionsFor(mesh: Mesh, domain: Domain, order: number): number {
  let [degree, largest] = [0, 0];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { simplex } = referenceCell(cellShape(mesh, cell));
    degree = Math.max(degree, order * geometryOrder(mesh, cell) + (simplex ? 0 : 1));
    largest = Math.max(largest, mesh.cellSizes[cell]);
  }
  const affordable = Math.sqrt(BUDGET / (mesh.dim === 2 ? mesh.cellCount : mesh.boundary.count));
  const visible = Math.max((largest * Math.min(...domain.scales)) / FINE, 2 * degree - 1);
  // Even a linear vector has a magnitude that is not.
  const smooth = degree === 1 ? 3 : 12 * degree;
  return Math.min(affordable, visible, smooth, mesh.dim === 2 ? 48 : 12);
}

/** A 2D mesh, the boundary of a 3D one, or its section by a plane, for fields of up to this order. */
export function surfaceOf(mesh: Mesh, domain: Domain, order: number, plane?: Plane): Surface {
  const cut = plane && { axis: (["x", "y", "z"] as const)[plane.axis], at: plane.at };
  const surface = meshSurface(mesh, divisionsFor(mesh, domain, Math.max(1, order)), cut);
  return { ...surface, points: domain.local(surface.points) };
}
