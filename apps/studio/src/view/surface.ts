import { referenceCell } from "@dualpore/basis";
import { cellShape, geometryOrder, type Mesh } from "@dualpore/mesh";
import {
  coordinateField,
  cutPatches,
  type Detail,
  offFacets,
  type Patches,
  samplePatches,
  surfacePatches,
} from "../internals.ts";
import type { Domain } from "./domain.ts";

/** The plane on which a coordinate has one value. */
export interface Plane {
  readonly axis: number;
  readonly at: number;
}

/** Triangles to draw a mesh by. No two cells share a point, so that jumps between cells stay sharp. */
export interface Surface {
  readonly mesh: Mesh;
  readonly patches: Patches;
  /** Three local coordinates for each point. */
  readonly points: Float64Array;
  /** Each point's cell, and its place in the reference cell. */
  readonly cells: Int32Array;
  readonly reference: Float64Array;
  /** As VTK lists cells: a count of points, then those points. */
  readonly triangles: Uint32Array;
  readonly lines: Uint32Array;
}

/** About the most triangles that dividing cells may lead to. */
const BUDGET = 150_000;
/** Pieces of this share of the domain are too small to tell apart. */
const FINE = 1 / 150;

/**
 * Divides cells until a field of this order looks smooth on them, as far as the budget allows. All are divided alike:
 * where the pieces of two neighbours do not match, the background shows through in specks.
 */
function detailFor(mesh: Mesh, domain: Domain, order: number): Detail {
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
  const divisions = Math.min(affordable, visible, smooth, mesh.dim === 2 ? 48 : 12);
  return (_: number, share: number): number => Math.max(1, Math.round(share * divisions));
}

/** A 2D mesh, the boundary of a 3D one, or its section by a plane, for fields of up to this order. */
export function surfaceOf(mesh: Mesh, domain: Domain, order: number, plane?: Plane): Surface {
  const coordinates = coordinateField(mesh);
  const detail = detailFor(mesh, domain, Math.max(1, order));
  const box = { min: [...domain.min], max: [...domain.max] };
  const patches = plane
    ? cutPatches(coordinates, plane.axis, offFacets(box, plane), detail)
    : surfacePatches(mesh, detail, undefined);
  const points = domain.local(samplePatches(coordinates, patches));
  const cells = new Int32Array(points.length / 3);
  const reference = new Float64Array(cells.length * mesh.dim);
  const triangles: number[] = [];
  const lines: number[] = [];
  for (let patch = 0, first = 0; patch < patches.patterns.length; patch++) {
    const pattern = patches.patterns[patch];
    const corners = pattern.triangles;
    cells.fill(patches.cells[patch], first, first + pattern.size);
    reference.set(pattern.points, first * mesh.dim);
    for (let i = 0; i < corners.length; i += 3) {
      triangles.push(3, first + corners[i], first + corners[i + 1], first + corners[i + 2]);
    }
    for (const side of pattern.sides) {
      if (mesh.affine[patches.cells[patch]]) lines.push(2, first + side[0], first + side[side.length - 1]);
      else for (let i = 1; i < side.length; i++) lines.push(2, first + side[i - 1], first + side[i]);
    }
    first += pattern.size;
  }
  return {
    mesh,
    patches,
    points,
    cells,
    reference,
    triangles: Uint32Array.from(triangles),
    lines: Uint32Array.from(lines),
  };
}
