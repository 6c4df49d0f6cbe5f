import { gmres, type LinearOperator, type Links, type Preconditioner, type Workspace } from "../src/index.ts";
import { type Entry, type Random, randomVector, relativeError } from "./direct-matrices.ts";

/** Integrals of the linear functions on a unit interval: of two values, two slopes, and a value with a slope. */
const LINE = { mass: [1 / 3, 1 / 6, 1 / 6, 1 / 3], stiffness: [1, -1, -1, 1], slope: [-0.5, 0.5, -0.5, 0.5] };

/** Multilinear elements on a unit square or cube of `divisions` cells a side, with their element matrices by rows. */
export function bricks(dim: number, divisions: number) {
  const [corners, count, h] = [2 ** dim, divisions ** dim, 1 / divisions];
  const axes = [...Array(dim).keys()];
  const bit = (corner: number, axis: number) => (corner >> axis) & 1;
  const nodes = Int32Array.from({ length: count * corners }, (_, k) => {
    const place = (axis: number) => (Math.floor(k / corners / divisions ** axis) % divisions) + bit(k, axis);
    return axes.reduce((node, axis) => node + place(axis) * (divisions + 1) ** axis, 0);
  });
  const table = (scale: number, line: number[], along: number) =>
    Float64Array.from({ length: corners ** 2 }, (_, k) =>
      axes.reduce((value, a) => value * (a === along ? line : LINE.mass)[2 * bit(k >> dim, a) + bit(k, a)], scale),
    );
  const byAxis = axes.map((axis) => table(h ** (dim - 2), LINE.stiffness, axis));
  const gradients = axes.map((axis) => table(h ** (dim - 1), LINE.slope, axis));
  return {
    dim,
    nodeCount: (divisions + 1) ** dim,
    links: { count, rows: nodes, columns: nodes },
    mass: table(h ** dim, LINE.mass, 0),
    stiffness: byAxis[0].map((_, k) => byAxis.reduce((sum, each) => sum + each[k], 0)),
    gradients,
    divergences: gradients.map((each) => each.map((_, k) => each[(k % corners) * corners + (k >> dim)])),
  };
}

export type Bricks = ReturnType<typeof bricks>;

/**
 * Darcy's law in the stabilized mixed form of Masud and Hughes, with a leak that holds the pressure. The components of a
 * node are its velocity and then its pressure. `schur` is what −Ŝ has beyond the pressure's own block.
 */
export function darcy({ dim, mass, stiffness, gradients, divergences }: Bricks, permeabilities: Float64Array) {
  const [ones, resistances] = [permeabilities.map(() => 1), permeabilities.map((value) => 1 / value)];
  const term = (row: number, column: number, factor: number, weights: Float64Array, table: Float64Array) => ({
    row,
    column,
    factor,
    weights,
    table,
  });
  return {
    velocity: gradients.map((_, axis) => term(axis, axis, 0.5, resistances, mass)),
    gradient: gradients.map((table, axis) => term(axis, dim, 0.5, ones, table)),
    divergence: divergences.map((table, axis) => term(dim, axis, 0.5, ones, table)),
    pressure: [term(dim, dim, -0.5, permeabilities, stiffness), term(dim, dim, -1, permeabilities, mass)],
    schur: [term(dim, dim, -0.35, permeabilities, stiffness)],
  };
}

/** A product's entries by a plain loop, apart from the kernels. The two functions place a node's row and column. */
export function entriesOfProduct({ count, rows }: Links, { factor, weights, table }, rowOf, columnOf): Entry[] {
  const size = rows.length / count;
  return Array.from({ length: count * size * size }, (_, k) => {
    const [cell, at] = [Math.floor(k / size ** 2), k % size ** 2];
    const [i, j] = [Math.floor(at / size), at % size].map((corner) => rows[cell * size + corner]);
    return [rowOf(i), columnOf(j), factor * weights[cell] * table[at]];
  });
}

export function imageOf(operator: LinearOperator, x: Float64Array): Float64Array {
  // An operator must overwrite whatever its output held.
  const y = new Float64Array(x.length).fill(7);
  operator.apply(x, y);
  return y;
}

/** The relative gap between M (2 a − 3 b) and 2 M a − 3 M b. */
export function nonlinearity(operator: LinearOperator, size: number, random: Random): number {
  const mixed = (a: Float64Array, b: Float64Array) => a.map((value, i) => 2 * value - 3 * b[i]);
  const [a, b] = [randomVector(size, random), randomVector(size, random)];
  return relativeError(imageOf(operator, mixed(a, b)), mixed(imageOf(operator, a), imageOf(operator, b)));
}

/** The relative gap between `applyForImage` and the product that it saves. */
export function imageGap(workspace: Workspace, matrix: LinearOperator, inverse: Preconditioner, b: Float64Array) {
  const [load, scratch, image] = [0, 1, 2].map(() => workspace.vector(b.length).fill(7));
  load.set(b);
  inverse.applyForImage(load, scratch, image);
  return relativeError(image, imageOf(matrix, imageOf(inverse, b)));
}

export function solveByGmres(workspace: Workspace, matrix: LinearOperator, load: Float64Array, options) {
  const [b, x] = [workspace.vector(load.length), workspace.vector(load.length)];
  b.set(load);
  return { ...gmres(workspace, matrix, b, x, { maxIterations: 200, ...options }), x };
}
