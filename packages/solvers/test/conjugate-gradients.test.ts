import fc from "fast-check";
import { expect, it } from "vitest";
import { blockMatrix, type LinearOperator, multigrid, Workspace } from "../src/index.ts";
import { ConductanceMatrix, conductanceMultigrid, conjugateGradients } from "../src/internal.ts";
import { inner, laplacian } from "./block-matrices.ts";
import {
  definiteBlock,
  fromEntries,
  randomVector,
  relativeError,
  seeded,
  solveDense,
  times,
} from "./direct-matrices.ts";
import { imageOf } from "./saddle-problems.ts";

const workspace = new Workspace();
const norm = (x: Float64Array) => Math.sqrt(inner(x, x));
const diagonal = (values: ArrayLike<number>): LinearOperator => ({
  apply: (x, y) => y.set(x.map((value, i) => value * values[i])),
});
const IDENTITY: LinearOperator = { apply: (x, y) => y.set(x) };

/** Solves from `start`, by default until the residual has fallen by 1e-10, and counts the products with the matrix. */
function solve(matrix: LinearOperator, b: Float64Array, { start = new Float64Array(b.length), ...options } = {}) {
  const x = start.slice();
  const residual = imageOf(matrix, x).map((value, i) => b[i] - value);
  let iterations = 0;
  const counted: LinearOperator = {
    apply(from, to) {
      iterations++;
      matrix.apply(from, to);
    },
  };
  const converged = conjugateGradients(workspace, counted, residual, x, {
    preconditioner: IDENTITY,
    isSmall: (left) => norm(left) <= 1e-10 * norm(b),
    dot: inner,
    maxIterations: 500,
    ...options,
  });
  return { converged, iterations, x, residual };
}

function randomSystem(size: number, seed: number) {
  const random = seeded(seed);
  const csr = fromEntries(size, definiteBlock(0, size, 3, 1, random));
  const matrix: LinearOperator = { apply: (x, y) => y.set(times(csr, x)) };
  const b = randomVector(size, random);
  return { csr, matrix, b, exact: solveDense(csr, b), random };
}

it("finds the dense solution of a random system, from any start and with any positive diagonal preconditioner", () => {
  const property = fc.property(fc.integer({ min: 1, max: 30 }), fc.integer(), (size, seed) => {
    const { matrix, b, exact, random } = randomSystem(size, seed);
    const preconditioner = diagonal(b.map(() => 0.2 + random()));
    const { converged, x } = solve(matrix, b, { start: randomVector(size, random), preconditioner });
    expect(converged).toBe(true);
    expect(relativeError(x, exact)).toBeLessThan(1e-8);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

it.each([1, 2, 5])("takes as many steps as the preconditioned matrix has distinct eigenvalues: %i", (count) => {
  const random = seeded(count);
  const scales = Float64Array.from({ length: 40 }, () => 10 ** (2 * random()));
  const matrix = diagonal(scales.map((scale, i) => scale * (1 + (i % count))));
  const preconditioner = diagonal(scales.map((scale) => 1 / scale));
  expect(solve(matrix, randomVector(40, random), { preconditioner })).toMatchObject({
    converged: true,
    iterations: count,
  });
});

it("says when it runs out of steps, having lowered the error's energy in each, and leaves the true residual", () => {
  const { csr, matrix, b, exact } = randomSystem(30, 2);
  let last = inner(exact, b);
  for (const maxIterations of [1, 2, 3, 4, 5]) {
    const { converged, iterations, x, residual } = solve(matrix, b, { maxIterations });
    const error = exact.map((value, i) => value - x[i]);
    const energy = inner(error, times(csr, error));
    expect([converged, iterations]).toEqual([false, maxIterations]);
    expect(relativeError(residual, times(csr, error))).toBeLessThan(1e-12);
    expect(energy).toBeLessThan(last);
    last = energy;
  }
});

it("shows `isSolved` the preconditioned residual, which with an exact inverse is the error", () => {
  const { csr, matrix, b, exact } = randomSystem(12, 3);
  const seen: Float64Array[] = [];
  const { converged, iterations } = solve(matrix, b, {
    preconditioner: { apply: (residual, error) => error.set(solveDense(csr, residual)) },
    isSmall: undefined,
    isSolved: (error) => norm(seen[seen.push(error.slice()) - 1]) < 1e-10,
  });
  expect([converged, iterations]).toEqual([true, 1]);
  expect(relativeError(seen[0], exact)).toBeLessThan(1e-12);
});

it.each([-3, -1, Number.NaN])("gives up and leaves x alone where the matrix is diag(1, %d)", (entry) => {
  const { converged, x } = solve(diagonal([1, entry]), Float64Array.of(1, 1));
  expect([converged, ...x]).toEqual([false, 0, 0]);
});

/** A grid's Laplacian in each of two lanes, with an exchange between them. */
function twoGrids(side: number) {
  const { pattern, values } = laplacian(workspace, [side, side], 1, 0);
  const [starts, indices, links] = [[0], [], []];
  for (let row = 0; row < pattern.rows; starts[++row] = indices.length) {
    for (let k = pattern.starts[row]; k < pattern.starts[row + 1] && pattern.indices[k] <= row; k++) {
      indices.push(pattern.indices[k]);
      links.push(values[k], 0.01 * values[k]);
    }
  }
  const lower = { ...pattern, starts: Int32Array.from(starts), indices: Int32Array.from(indices) };
  const matrix = new ConductanceMatrix(blockMatrix(workspace, lower, links, 2, 1));
  matrix.leaks.fill(1 / side ** 2);
  matrix.exchange.fill(10 / side ** 2);
  matrix.refresh();
  return { matrix, size: 2 * side ** 2, preconditioner: conductanceMultigrid(matrix) };
}

function oneGrid(side: number) {
  const matrix = laplacian(workspace, [side, side], 1, 1 / side ** 2);
  return { matrix, size: side ** 2, preconditioner: multigrid(matrix) };
}

it.each([
  ["multigrid", oneGrid],
  ["conductanceMultigrid", twoGrids],
])("with %s, takes hardly more steps on a grid that is 16 times larger", (_, make) => {
  const [coarse, fine] = [20, 80].map((side) => {
    const { matrix, size, preconditioner } = make(side);
    const exact = randomVector(size, seeded(side));
    const { converged, iterations, x } = solve(matrix, imageOf(matrix, exact), { preconditioner });
    expect(converged).toBe(true);
    expect(relativeError(x, exact)).toBeLessThan(1e-7);
    return iterations;
  });
  expect(fine).toBeLessThanOrEqual(Math.min(20, coarse + 4));
});
