import { MeshError } from "../errors.ts";
import { indicesWhere } from "../names.ts";
import type { BoundaryFacets, Mesh, MeshPart } from "../types.ts";
import { pick } from "./subset.ts";

/** The part that refinement leaves: a child has its parent's rank. */
export function inheritPart(part: MeshPart, parents: Int32Array): MeshPart {
  if (!part.rim) throw new MeshError("A part must be refined before it is trimmed.");
  const origins = pick(part.origins, parents);
  const places = new Int32Array(parents.length);
  for (let cell = 1; cell < places.length; cell++) {
    if (origins[cell] === origins[cell - 1]) places[cell] = places[cell - 1] + 1;
  }
  return { ...part, owners: pick(part.owners, parents), origins, places, rim: pick(part.rim, parents) };
}

/** The boundary without the rim's facets that only lack their neighbours. `walls` has each cell's true ones, as bits. */
export function onlyWalls(
  { boundary, embeddings }: Pick<Mesh, "boundary" | "embeddings">,
  walls: Uint8Array,
): BoundaryFacets {
  const kept = indicesWhere(
    boundary.count,
    (at) => ((walls[boundary.cells[at]] >> embeddings[boundary.embeddings[at]].facet) & 1) === 1,
  );
  return { count: kept.length, cells: pick(boundary.cells, kept), embeddings: pick(boundary.embeddings, kept) };
}
