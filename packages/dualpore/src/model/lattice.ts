// A parameter with values at the points of a regular lattice in plan, as a fit makes of a field.

import type { Mesh } from "@dualpore/mesh";
import * as z from "zod/mini";
import * as v from "../input/values.ts";

export const latticeSchema = z
  .strictObject({
    lattice: v.about(
      "Rows of values along x, from the least y up. Each cell takes what they give at its centre, by linear interpolation.",
      z.array(z.array(z.number())),
    ),
    origin: v.about("The place of the first value: [x, y].", z.array(z.number()).check(z.length(2, "must be [x, y]"))),
    spacing: v.about(
      "The distances between the values: [along x, along y].",
      z.array(z.number().check(z.positive("must be positive"))).check(z.length(2, "must be [along x, along y]")),
    ),
  })
  .check(
    z.refine(
      ({ lattice }) => lattice[0]?.length > 0 && lattice.every((row) => row.length === lattice[0].length),
      "the rows of lattice must all be as long, and not be empty",
    ),
  );

/** Rows of values along x, from the least y up. */
export type Lattice = { lattice: number[][]; origin: number[]; spacing: number[] };

export function isLattice(value: unknown): value is Lattice {
  return Array.isArray((value as Partial<Lattice> | undefined)?.lattice);
}

/** The points round a place, counted row by row, with their weights. Beyond the lattice its edge's values hold. */
export function weightsAt({ lattice, origin, spacing }: Lattice, x: number, y: number): [number, number][] {
  const counts = [lattice[0].length, lattice.length];
  const [across, up] = [x, y].map((at, axis) => {
    const place = Math.min(counts[axis] - 1, Math.max(0, (at - origin[axis]) / spacing[axis]));
    const [before, share] = [Math.floor(place), place % 1];
    return share > 0
      ? [
          [before, 1 - share],
          [before + 1, share],
        ]
      : [[before, 1]];
  });
  return up.flatMap(([row, a]) => across.map(([column, b]): [number, number] => [row * counts[0] + column, a * b]));
}

export function valueAt(given: Lattice, x: number, y: number): number {
  const { lattice } = given;
  const { length } = lattice[0];
  let value = 0;
  for (const [k, weight] of weightsAt(given, x, y)) value += weight * lattice[Math.floor(k / length)][k % length];
  return value;
}

/** The place in plan of a cell's centre. A line lies at y = 0. */
export function centreOf({ dim, cellCentres }: Mesh, cell: number): [number, number] {
  return [cellCentres[cell * dim], dim > 1 ? cellCentres[cell * dim + 1] : 0];
}

/** Whether a place lies further outside a lattice than another mesh of the same ground could put a cell's centre. */
export function isFarBeyond({ lattice, origin, spacing }: Lattice, place: readonly number[]): boolean {
  return [lattice[0].length, lattice.length].some((count, axis) => {
    const [at, last] = [(place[axis] - origin[axis]) / spacing[axis], count - 1];
    return last > 0 && Math.max(-at, at - last) > Math.max(1, last / 4);
  });
}

export function cellValues(lattice: Lattice, mesh: Mesh): Float64Array {
  return new Float64Array(mesh.cellCount).map((_, cell) => valueAt(lattice, ...centreOf(mesh, cell)));
}
