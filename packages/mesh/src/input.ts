import { lagrangeBasis } from "@dualpore/basis";
import { type Cells, LAYOUTS } from "./cells.ts";
import { cellName, formatPoint, MeshError } from "./errors.ts";

/** Facet `f` has the vertices `vertices[offsets[f] .. offsets[f + 1]]`, in any order. */
export interface FacetList {
  readonly offsets: Int32Array;
  readonly vertices: Int32Array;
}

/** What a mesh is made from. The arrays mean what they do in `Mesh`, which keeps them without a copy. */
export interface MeshInput {
  readonly dim: number;
  readonly coordinates: Float64Array;
  readonly cellShapes: Uint8Array;
  readonly cellOffsets: Int32Array;
  readonly cellNodes: Int32Array;
  /** Name → cell indices, in any order. */
  readonly regions?: ReadonlyMap<string, Int32Array>;
  /** Name → facets. Those inside the mesh make an interface of that name, so a boundary may end up with none. */
  readonly boundaries?: ReadonlyMap<string, FacetList>;
  /** The cells' numbers in their file, for messages. */
  readonly cellLabels?: ArrayLike<number>;
  readonly cellTags?: Int32Array;
  /** Whether cells are neighbours only where they share a facet's vertices. No others are then sought, or warned of. */
  readonly conforming?: boolean;
  /** Whether to renumber the cells along a space-filling curve, which brings neighbours close in memory. */
  readonly sort?: boolean;
  /** @internal As in `Cells`, and not with `sort`. */
  readonly rim?: Uint8Array;
}

/** Facets are numbered in 32 bits, six to a cell, and cells list up to 27 nodes. */
const MAX_CELLS = 2 ** 28;
const MAX_CELL_NODES = 2 ** 31 - 1;

export function checkMeshSize(cellCount: number, cellNodeCount: number): void {
  if (cellCount <= MAX_CELLS && cellNodeCount <= MAX_CELL_NODES) return;
  throw new MeshError(`A mesh of ${cellCount} cells is too large to number with 32-bit indices.`);
}

function checkLengths({ dim, coordinates, cellShapes, cellOffsets, cellNodes, rim }: MeshInput): void {
  if (dim !== 1 && dim !== 2 && dim !== 3) throw new MeshError(`A mesh has 1, 2 or 3 dimensions, not ${dim}.`);
  const arrays = { coordinates, cellShapes, cellOffsets, cellNodes };
  for (const [name, array] of Object.entries(arrays)) {
    if (!ArrayBuffer.isView(array)) throw new MeshError(`${name} must be a typed array.`);
  }
  // Only a rank's part, which has a rim, may be empty.
  if (cellShapes.length === 0 && !rim) throw new MeshError("The mesh has no cells.");
  checkMeshSize(cellShapes.length, cellNodes.length);
  if (coordinates.length % dim !== 0) {
    throw new MeshError(`There are ${coordinates.length} coordinates, which is not ${dim} for each node.`);
  }
  if (cellOffsets.length !== cellShapes.length + 1 || cellOffsets[0] !== 0 || cellOffsets.at(-1) !== cellNodes.length) {
    throw new MeshError(
      `cellOffsets must have ${cellShapes.length + 1} entries that run from 0 to ${cellNodes.length}.`,
    );
  }
}

function checkCell(input: MeshInput, cell: number): void {
  const { dim, coordinates, cellShapes, cellOffsets, cellNodes } = input;
  const layout = LAYOUTS[cellShapes[cell]];
  if (layout?.reference.dim !== dim) {
    const shape = layout ? `a ${layout.reference.shape}` : `of the unknown shape ${cellShapes[cell]}`;
    throw new MeshError(`In a mesh of ${dim} dimensions, ${cellName(input, cell)} is ${shape}.`);
  }
  const { shape } = layout.reference;
  const count = cellOffsets[cell + 1] - cellOffsets[cell];
  if (count !== layout.vertexCount && count !== lagrangeBasis(shape, 2).size) {
    const counts = `${layout.vertexCount} or ${lagrangeBasis(shape, 2).size}`;
    throw new MeshError(`A ${shape} has ${counts} nodes, but ${cellName(input, cell)} has ${count}.`);
  }
  for (let at = cellOffsets[cell]; at < cellOffsets[cell + 1]; at++) {
    const start = cellNodes[at] * dim;
    if (!(start >= 0 && start < coordinates.length)) {
      const last = coordinates.length / dim - 1;
      throw new MeshError(`Nodes run from 0 to ${last}, but ${cellName(input, cell)} has node ${cellNodes[at]}.`);
    }
    for (let axis = 0; axis < dim; axis++) {
      if (Number.isFinite(coordinates[start + axis])) continue;
      const place = formatPoint(coordinates.subarray(start, start + dim));
      throw new MeshError(`A node of ${cellName(input, cell)} is at ${place}, which is not a finite point.`);
    }
  }
}

/** The input's cells, once every count, index and coordinate has been checked. */
export function checkedCells(input: MeshInput): Cells {
  checkLengths(input);
  const { dim, coordinates, cellShapes, cellOffsets, cellNodes, cellLabels } = input;
  const cellCount = cellShapes.length;
  for (let cell = 0; cell < cellCount; cell++) checkCell(input, cell);
  if (input.cellTags && input.cellTags.length !== cellCount) {
    throw new MeshError(`There are ${input.cellTags.length} cellTags for ${cellCount} cells.`);
  }
  for (const [name, members] of input.regions ?? []) {
    const stray = members.find((cell) => !(cell >= 0 && cell < cellCount));
    if (stray === undefined) continue;
    throw new MeshError(`Cells run from 0 to ${cellCount - 1}, but region "${name}" has cell ${stray}.`);
  }
  return { dim, coordinates, cellCount, cellShapes, cellOffsets, cellNodes, cellLabels, rim: input.rim };
}
