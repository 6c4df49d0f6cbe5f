import { referenceCell } from "@dualpore/basis";
import type { Msh, PeriodicLink } from "@dualpore/gmsh-parser";
import { cellShape, type Mesh } from "@dualpore/mesh";
import { FormatError } from "../errors.ts";

/** Two parts of a mesh's boundary, and the map from the first to the second. `createSpace` takes them as `periodic`. */
export interface GmshPeriodicSides {
  readonly from: { readonly kind: "boundary"; readonly subset: Int32Array };
  readonly to: { readonly kind: "boundary"; readonly subset: Int32Array };
  map(x: number, y: number, z: number): number[];
}

/** The boundary facets whose corners are all among the images of a link, or all among its masters. */
function facetsAmong(msh: Msh, mesh: Mesh, { pairs }: PeriodicLink, column: 0 | 1): Int32Array {
  const { dim, boundary } = mesh;
  const nodes = [...pairs].filter((_, i) => i % 2 === column);
  const places = new Set(nodes.map((node) => msh.coordinates.subarray(3 * node, 3 * node + dim).join()));
  return Int32Array.from(boundary.cells.keys()).filter((facet) => {
    const cell = boundary.cells[facet];
    const corners = referenceCell(cellShape(mesh, cell)).facets[mesh.embeddings[boundary.embeddings[facet]].facet];
    return corners
      .map((corner) => mesh.cellNodes[mesh.cellOffsets[cell] + corner] * dim)
      .every((first) => places.has(mesh.coordinates.subarray(first, first + dim).join()));
  });
}

/** One pair of sides for each periodic link between curves of a 2D mesh, or between surfaces of a 3D one. */
export function periodicSides(msh: Msh, mesh: Mesh, fileName: string): GmshPeriodicSides[] {
  const ofSides = (msh.periodic ?? []).filter(({ dim }) => dim === mesh.dim - 1);
  if (ofSides.length === 0)
    throw new FormatError(fileName, "the file has no $Periodic links between sides of its mesh");
  return ofSides.map((link) => {
    const { affine } = link;
    if (affine.length !== 16)
      throw new FormatError(fileName, "a periodic link has no map; give it one with Translate, Rotate or Affine");
    const [to, from] = ([0, 1] as const).map((column) => facetsAmong(msh, mesh, link, column));
    if (from.length === 0 || from.length !== to.length)
      throw new FormatError(
        fileName,
        "a periodic link must join two parts of the boundary, and a 2D mesh must lie in x and y",
      );
    const map = (...point: number[]): number[] =>
      [0, 4, 8].map((row) => point.reduce((sum, x, axis) => sum + affine[row + axis] * x, affine[row + 3]));
    return { from: { kind: "boundary", subset: from }, to: { kind: "boundary", subset: to }, map };
  });
}
