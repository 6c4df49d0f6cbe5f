import { referenceCell, SHAPES, type Shape } from "@dualpore/basis";
import { type Cells, LAYOUTS, measureCells } from "./cells.ts";
import { EmbeddingTable } from "./embeddings.ts";
import { MeshError } from "./errors.ts";
import { FacetTable } from "./facet-table.ts";
import { checkMeshSize } from "./input.ts";
import { cubeFilling } from "./kuhn.ts";
import { type BareMesh, listFacets } from "./topology.ts";
import type { Mesh } from "./types.ts";

/** A box from the origin, with a length and a number of divisions for each axis. */
export interface Box {
  readonly lengths: readonly number[];
  readonly divisions: readonly number[];
  readonly cell: Shape;
}

const SIDE_NAMES = [
  ["left", "right"],
  ["left", "right", "bottom", "top"],
  ["left", "right", "front", "back", "bottom", "top"],
];

function checkBox({ lengths, divisions, cell }: Box): void {
  if (SHAPES.indexOf(cell) < 1)
    throw new MeshError(`A box's cell is one of ${SHAPES.slice(1).join(", ")}, not "${cell}".`);
  const { dim } = referenceCell(cell);
  if (lengths.length !== dim || divisions.length !== dim) {
    throw new MeshError(
      `A box of ${cell} cells needs ${dim} lengths and ${dim} divisions, but has ${lengths.length} and ${divisions.length}.`,
    );
  }
  if (!lengths.every((length) => Number.isFinite(length) && length > 0)) {
    throw new MeshError(`A box's lengths must be positive and finite, but are ${lengths.join(", ")}.`);
  }
  if (!divisions.every((count) => Number.isInteger(count) && count > 0)) {
    throw new MeshError(`A box's divisions must be whole numbers, 1 or more, but are ${divisions.join(", ")}.`);
  }
}

function gridCoordinates({ lengths, divisions }: Box, strides: number[]): Float64Array {
  const dim = lengths.length;
  const coordinates = new Float64Array(strides[dim] * dim);
  for (let axis = 0; axis < dim; axis++) {
    const [length, count, stride] = [lengths[axis], divisions[axis], strides[axis]];
    for (let node = 0; node < strides[dim]; node++) {
      const step = ((node / stride) | 0) % (count + 1);
      coordinates[node * dim + axis] = step === count ? length : (length * step) / count;
    }
  }
  return coordinates;
}

function gridCells(box: Box): Cells {
  const reference = referenceCell(box.cell);
  const filling = cubeFilling(reference);
  const [nx, ny = 1, nz = 1] = box.divisions;
  const cellCount = nx * ny * nz * filling.length;
  const vertexCount = reference.vertices.length;
  checkMeshSize(cellCount, cellCount * vertexCount);
  const strides = [1, nx + 1, (nx + 1) * (ny + 1), (nx + 1) * (ny + 1) * (nz + 1)];
  const pattern = Int32Array.from(filling.flat(), (corner) =>
    corner.reduce((sum, step, axis) => sum + step * strides[axis], 0),
  );
  const cellNodes = new Int32Array(cellCount * vertexCount);
  for (let row = 0, end = 0; row < ny * nz; row++) {
    const first = (row % ny) * strides[1] + Math.floor(row / ny) * strides[2];
    for (let corner = first; corner < first + nx; corner++) {
      for (let at = 0; at < pattern.length; at++) cellNodes[end++] = corner + pattern[at];
    }
  }
  const cellOffsets = new Int32Array(cellCount + 1);
  for (let cell = 0; cell <= cellCount; cell++) cellOffsets[cell] = cell * vertexCount;
  const cellShapes = new Uint8Array(cellCount).fill(SHAPES.indexOf(box.cell));
  return {
    dim: reference.dim,
    coordinates: gridCoordinates(box, strides),
    cellCount,
    cellShapes,
    cellOffsets,
    cellNodes,
  };
}

/** A boundary facet's side is on the one axis along which its vertices agree. */
function nameSides({
  dim,
  coordinates,
  cellShapes,
  cellOffsets,
  cellNodes,
  boundary,
  embeddings,
}: BareMesh): Map<string, Int32Array> {
  const { cornerCount, facetVertices } = LAYOUTS[cellShapes[0]];
  const sides = SIDE_NAMES[dim - 1].map((): number[] => []);
  for (let index = 0; index < boundary.count; index++) {
    const start = cellOffsets[boundary.cells[index]];
    const corners = embeddings[boundary.embeddings[index]].facet * cornerCount;
    for (let axis = 0; axis < dim; axis++) {
      const level = coordinates[cellNodes[start + facetVertices[corners]] * dim + axis];
      let corner = 1;
      while (
        corner < cornerCount &&
        coordinates[cellNodes[start + facetVertices[corners + corner]] * dim + axis] === level
      )
        corner++;
      if (corner === cornerCount) sides[2 * axis + (level > 0 ? 1 : 0)].push(index);
    }
  }
  return new Map(SIDE_NAMES[dim - 1].map((name, side) => [name, new Int32Array(sides[side])]));
}

/**
 * Meshes a box. Its bricks are numbered with x fastest, and each is one cell, two triangles or six tetrahedra around
 * the diagonal from its lowest corner to its highest. The boundaries are `left` and `right` on x, `bottom` and `top` on
 * the last axis in 2D and 3D, and `front` and `back` on y in 3D.
 */
export function boxMesh(box: Box): Mesh {
  checkBox(box);
  const cells = measureCells(gridCells(box));
  const mesh = listFacets(cells, new FacetTable(cells), new EmbeddingTable(), []);
  return { ...mesh, regions: new Map(), boundaries: nameSides(mesh), warnings: [] };
}
