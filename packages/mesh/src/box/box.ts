import { cubeFilling, referenceCell, SHAPES, type Shape } from "@dualpore/basis";
import { MeshError } from "../errors.ts";
import type { Mesh } from "../types.ts";
import { boxCells } from "./cells.ts";
import { boxFacets } from "./facets.ts";

/** A box from the origin, with a length and a number of divisions for each axis. */
export interface Box {
  readonly lengths: readonly number[];
  readonly divisions: readonly number[];
  readonly cell: Shape;
}

/** The bricks of a box from `from` up to `to`, along each axis. */
export interface Block {
  readonly from: readonly number[];
  readonly to: readonly number[];
}

const SIDE_NAMES = [
  ["left", "right"],
  ["left", "right", "bottom", "top"],
  ["left", "right", "front", "back", "bottom", "top"],
];

export function checkBox({ lengths, divisions, cell }: Box): void {
  const fills = (shape: Shape): boolean => cubeFilling(shape).every((tile) => tile.shape === shape);
  if (SHAPES.indexOf(cell) < 1 || !fills(cell))
    throw new MeshError(`A box's cell is one of ${SHAPES.slice(1).filter(fills).join(", ")}, not "${cell}".`);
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

/**
 * Meshes a box. Its bricks are numbered with x fastest, and each is one cell, two triangles, two upright prisms, or six
 * tetrahedra around the diagonal from its lowest corner to its highest. The boundaries are `left` and `right` on x,
 * `bottom` and `top` on the last axis in 2D and 3D, and `front` and `back` on y in 3D.
 */
export function boxMesh(box: Box): Mesh {
  checkBox(box);
  return boxWindow(box, { from: box.divisions.map(() => 0), to: box.divisions });
}

/** Some of a box's bricks. Where they are cut from the others, their boundary has no name. */
export function boxWindow(box: Box, { from, to }: Block): Mesh {
  const divisions = from.map((start, axis) => to[axis] - start);
  const cells = boxCells(box, from, divisions);
  const { sides, ...facets } = boxFacets({ ...box, divisions }, cells.cellCount);
  const isWall = (side: number): boolean =>
    side & 1 ? to[side >> 1] === box.divisions[side >> 1] : from[side >> 1] === 0;
  const boundaries = new Map(
    SIDE_NAMES[cells.dim - 1].map((name, side) => [name, isWall(side) ? sides[side] : new Int32Array(0)]),
  );
  return { ...cells, ...facets, regions: new Map(), boundaries, warnings: [] };
}
