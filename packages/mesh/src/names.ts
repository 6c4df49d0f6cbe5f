import { FacetPlane } from "./geometry.ts";
import { recounted } from "./ranks.ts";
import type { FacetSides, Mesh } from "./types.ts";

/** A condition on a point. Coordinates that the mesh lacks are 0. */
export type PointTest = (x: number, y: number, z: number) => boolean;

/** The ascending indices, below `count`, that pass. */
export function indicesWhere(count: number, passes: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(count);
  let found = 0;
  for (let index = 0; index < count; index++) if (passes(index)) indices[found++] = index;
  return indices.slice(0, found);
}

/** The indices of the marks that are set. */
export function nonZero(marks: Uint8Array): Int32Array {
  const indices = new Int32Array(marks.length);
  let found = 0;
  for (let index = 0; index < marks.length; index++) if (marks[index] !== 0) indices[found++] = index;
  return indices.subarray(0, found);
}

export function cellsWhere({ dim, cellCount, cellCentres: at }: Mesh, test: PointTest): Int32Array {
  return indicesWhere(cellCount, (cell) =>
    test(at[cell * dim], dim > 1 ? at[cell * dim + 1] : 0, dim > 2 ? at[cell * dim + 2] : 0),
  );
}

function facetsWhere(mesh: Mesh, { cells, embeddings }: FacetSides, test: PointTest): Int32Array {
  const plane = new FacetPlane();
  return indicesWhere(cells.length, (index) => {
    const { centre } = plane.moveTo(mesh, cells[index], mesh.embeddings[embeddings[index]].facet);
    return test(centre[0], centre[1], centre[2]);
  });
}

/** The mesh with a region of the cells whose centres pass the test, in place of any region of that name. */
export function nameRegion(mesh: Mesh, name: string, test: PointTest): Mesh {
  return recounted({ ...mesh, regions: new Map(mesh.regions).set(name, cellsWhere(mesh, test)) });
}

/**
 * The mesh with a boundary of the boundary facets whose centres pass the test, in place of any boundary of that name.
 * A facet's centre is the mean of its vertices.
 */
export function nameBoundary(mesh: Mesh, name: string, test: PointTest): Mesh {
  return recounted({ ...mesh, boundaries: new Map(mesh.boundaries).set(name, facetsWhere(mesh, mesh.boundary, test)) });
}

/**
 * The mesh with an interface of the interior facets whose centres pass the test, in place of any interface of that name.
 * A hanging facet's centre is that of its finer side.
 */
export function nameInterface(mesh: Mesh, name: string, test: PointTest): Mesh {
  const facets = facetsWhere(mesh, mesh.interior.plus, test);
  return recounted({ ...mesh, interfaces: new Map(mesh.interfaces).set(name, facets) });
}
