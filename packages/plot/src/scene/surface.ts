import { boundingBox, type Mesh, type NodalField } from "@dualpore/mesh";
import { checkPositive, PlotError } from "../errors.ts";
import type { Cut } from "../options.ts";
import { cutPatches } from "./cut.ts";
import { coordinateField, type Detail, samplePatches } from "./patches.ts";
import { offFacets, planeOf, surfacePatches } from "./scene.ts";

/** Triangles to draw a mesh by. No two cells share a point, so that jumps between cells stay sharp. */
export interface MeshSurface {
  readonly mesh: Mesh;
  /** `mesh.dim` coordinates for each point. */
  readonly points: Float64Array;
  /** Each point's cell. */
  readonly cells: Int32Array;
  /** Each point's place in its reference cell. */
  readonly reference: Float64Array;
  /** As VTK lists cells: 3, then the three points of a triangle, and so on. */
  readonly triangles: Uint32Array;
  /** The cells' edges likewise, two points at a time. */
  readonly lines: Uint32Array;
  /** The components of a field on the mesh, at each point. */
  sample(field: NodalField): Float64Array;
}

const MOST_DIVISIONS = 128;

/**
 * A 2D mesh, the boundary of a 3D one, or its section by a plane, for a renderer of your own. A cell's side is cut in
 * about `divisions` parts.
 */
export function meshSurface(mesh: Mesh, divisions: number, cut?: Cut): MeshSurface {
  if (mesh.dim === 1) throw new PlotError("a 1D mesh has no surface");
  checkPositive("divisions", divisions, MOST_DIVISIONS);
  const detail: Detail = (_, share) => Math.max(1, Math.round(share * divisions));
  const coordinates = coordinateField(mesh);
  const box = boundingBox(mesh);
  const plane = cut && planeOf(mesh, box, cut);
  const patches = plane
    ? cutPatches(coordinates, plane.axis, offFacets(box, plane), detail)
    : surfacePatches(mesh, detail, undefined);
  const points = samplePatches(coordinates, patches);
  const cells = new Int32Array(points.length / mesh.dim);
  const reference = new Float64Array(points.length);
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
    points,
    cells,
    reference,
    triangles: Uint32Array.from(triangles),
    lines: Uint32Array.from(lines),
    sample: (field) => samplePatches(field, patches),
  };
}
