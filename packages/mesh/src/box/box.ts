import { cubeFilling, referenceCell, SHAPES, type Shape } from "@dualpore/basis";
import { MeshError } from "../errors.ts";
import type { Mesh } from "../types.ts";
import { boxCells, planeAt } from "./cells.ts";
import { boxFacets } from "./facets.ts";

/** A box, with a length and a number of divisions for each axis. */
export interface Box {
  readonly lengths: readonly number[];
  readonly divisions: readonly number[];
  readonly cell: Shape;
  /** The lowest corner. Default 0. */
  readonly origin?: readonly number[];
  /** For each axis, a division's length over that of the one before. Default 1. */
  readonly growth?: readonly number[];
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

/** Below this share of the largest coordinate on its axis, a division's length has under four good digits. */
const VANISHING = 1e-12;

function checkSpacing(box: Box): void {
  const { lengths, divisions, origin = lengths.map(() => 0), growth = lengths.map(() => 1) } = box;
  if (origin.length !== lengths.length || !origin.every(Number.isFinite)) {
    throw new MeshError(`A box's origin must be a finite number for each axis, but is ${origin.join(", ")}.`);
  }
  if (growth.length !== lengths.length || !growth.every((ratio) => Number.isFinite(ratio) && ratio > 0)) {
    throw new MeshError(`A box's growth must be a positive number for each axis, but is ${growth.join(", ")}.`);
  }
  for (const [axis, count] of divisions.entries()) {
    const [low, second, lastButOne, high] = [0, 1, count - 1, count].map((steps) => planeAt(box, axis, steps));
    if (Math.min(second - low, high - lastButOne) > VANISHING * Math.max(-low, high)) continue;
    const [cause, cure] =
      growth[axis] === 1
        ? [`an origin of ${low}`, "an origin nearer 0"]
        : [`a growth of ${growth[axis]}`, "a growth nearer 1"];
    throw new MeshError(
      `With ${cause}, the shortest of the box's ${count} divisions along ${"xyz"[axis]} is lost in round-off. ` +
        `Use fewer divisions, or ${cure}.`,
    );
  }
}

export function checkBox(box: Box): void {
  const { lengths, divisions, cell } = box;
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
  checkSpacing(box);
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
