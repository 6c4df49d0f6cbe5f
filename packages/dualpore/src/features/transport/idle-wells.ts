import { BOUNDARY_FACETS, integral, known, total } from "@dualpore/fem";
import { boundingBox, fieldAt, type Mesh, type NodalField } from "@dualpore/mesh";
import type { Well } from "@dualpore/porous";
import type { Model } from "../../model/model.ts";

type Mean = (field: NodalField) => number;

/** A screen in 3D is read at this many heights. */
const HEIGHTS = 32;

function alongScreen(mesh: Mesh, { at = [], screen = [-Infinity, Infinity] }: Well): Mean {
  const { min, max } = boundingBox(mesh);
  const [bottom, top] = [Math.max(screen[0], min[2]), Math.min(screen[1], max[2])];
  const heights = Array.from({ length: HEIGHTS }, (_, k) => bottom + ((k + 0.5) / HEIGHTS) * (top - bottom));
  const points = mesh.dim === 3 ? heights.map((z) => [...at, z]) : [at];
  return (field) => {
    const values = points.flatMap((point) => fieldAt(field, point) ?? []);
    return values.reduce((sum, value) => sum + value / values.length, 0);
  };
}

function overFace(mesh: Mesh, boundary: string): Mean {
  const face = { ...BOUNDARY_FACETS, subset: mesh.boundaries.get(boundary) };
  const area = total(mesh, [integral(face, 1)]);
  return (field) => total(mesh, [integral(face, known(field))]) / area;
}

/** For each well, what gives the mean of a field where it is open. Collective on a part. */
export function waterRoundWells({ mesh, problem }: Model): Map<string, Mean> {
  return new Map(
    Object.entries(problem.wells ?? {}).map(([name, well]) => [
      name,
      well.boundary === undefined ? alongScreen(mesh, well) : overFace(mesh, well.boundary),
    ]),
  );
}
