import { describe, expect, it } from "vitest";
import { blockMatrix, gmres, multigrid, PatchSmoother, Workspace } from "../src/index.ts";
import { denseOf, fromScalars, inner, laplacian, largestGap, patchesOf, residualOf, SIZES } from "./block-matrices.ts";
import {
  type Entry,
  fromDense,
  gridEntries,
  randomVector,
  relativeError,
  seeded,
  solveDense,
} from "./direct-matrices.ts";

const workspace = new Workspace();
const random = seeded(12);
const diagonal = (values: number[]) =>
  fromScalars(
    workspace,
    values.length,
    values.map((value, i) => [i, i, value]),
  );

function solve(matrix, b: Float64Array, options = {}) {
  const x = new Float64Array(b.length);
  return { x, ...gmres(workspace, matrix, b, x, options) };
}

describe("GMRES", () => {
  const drift = Array.from({ length: 99 }, (_, i): Entry => [i, i + 1, -0.4]);
  const entries = [...gridEntries([10, 10], 0.5), ...drift];
  const matrix = fromScalars(workspace, 100, entries);
  const b = randomVector(100, random);
  const exact = solveDense(fromDense(denseOf(matrix)), b);

  it.each([3, 30])("solves an unsymmetric system to double precision, restarting after %i", (restart) => {
    const seen = [];
    const onIteration = (iteration: number) => seen.push(iteration);
    const { x, converged, residual, iterations } = solve(matrix, b, { tolerance: 1e-13, restart, onIteration });
    expect(converged).toBe(true);
    expect(relativeError(x, exact)).toBeLessThan(1e-11);
    expect(residual / residualOf(matrix, b, x)).toBeCloseTo(1, 1);
    expect(seen).toEqual(Array.from({ length: iterations }, (_, i) => i + 1));
  });

  it("takes a step for each distinct eigenvalue, and one with an exact preconditioner", () => {
    const values = Array.from(b, (_, i) => [1, -2, 3, 5][i % 4]);
    expect(solve(diagonal(values), b, { tolerance: 1e-5 }).iterations).toBe(4);
    const preconditioner = diagonal(values.map((value) => 1 / value));
    expect(solve(diagonal(values), b, { tolerance: 1e-5, preconditioner }).iterations).toBe(1);
  });

  it.each([1, 2, 5])("survives a basis that ends exactly, with %i unknowns", (size) => {
    const { x, converged } = solve(diagonal(Array(size).fill(2)), new Float64Array(size).fill(1, 0, 1));
    expect([converged, ...x]).toEqual([true, 0.5, ...Array(size - 1).fill(0)]);
  });

  it("does nothing from the solution, and returns zero for no load", () => {
    expect(gmres(workspace, matrix, b, exact.slice())).toMatchObject({ converged: true, iterations: 0 });
    const x = exact.slice();
    expect(gmres(workspace, matrix, new Float64Array(100), x)).toEqual({ converged: true, iterations: 0, residual: 0 });
    expect(inner(x, x)).toBe(0);
  });

  it.each([1e-60, 1e60])("is not troubled by a load of size %d", (scale) => {
    const load = b.map((value) => value * scale);
    const found = solve(matrix, load).x.map((value) => value / scale);
    expect(relativeError(found, exact)).toBeLessThan(1e-6);
  });

  it("with weights, solves for unknowns in any units alike", () => {
    const units = Array.from(b, () => 10 ** (24 * random() - 12));
    const scaled = fromScalars(
      workspace,
      100,
      entries.map(([i, j, value]) => [i, j, units[i] * value * units[j]]),
    );
    const options = {
      weights: units.map((unit) => 1 / unit),
      preconditioner: diagonal(units.map((unit) => unit ** -2)),
    };
    const { x, iterations } = solve(
      scaled,
      b.map((value, i) => value * units[i]),
      options,
    );
    expect(
      relativeError(
        x.map((value, i) => value * units[i]),
        exact,
      ),
    ).toBeLessThan(1e-6);
    expect(Math.abs(iterations - solve(matrix, b).iterations)).toBeLessThanOrEqual(1);
  });

  it("with a focus, resolves unknowns that are small beside the load", () => {
    const wanted = exact.map((value, i) => (i < 20 ? 1e-5 * value : value));
    const load = new Float64Array(100);
    matrix.apply(wanted, load);
    const errorWith = (focus) =>
      relativeError(solve(matrix, load, { tolerance: 1e-6, focus }).x.subarray(0, 20), wanted.subarray(0, 20));
    expect(errorWith(undefined)).toBeGreaterThan(1e-3);
    expect(errorWith({ length: 20, factor: 1 })).toBeLessThan(1e-5);
  });

  it("says so when it runs out of steps, meets a singular matrix, or meets a NaN", () => {
    expect(solve(matrix, b, { maxIterations: 4 })).toMatchObject({ converged: false, iterations: 4 });
    expect(solve(fromScalars(workspace, 100, gridEntries([10, 10], 0)), b.map(Math.abs)).converged).toBe(false);
    expect(solve(diagonal([1, 0]), Float64Array.of(1, 1)).converged).toBe(false);
    expect(solve(matrix, b.with(5, Number.NaN)).converged).toBe(false);
    expect(solve(matrix, b.with(5, Number.POSITIVE_INFINITY)).converged).toBe(false);
  });

  it("gives back its memory", () => {
    const before = workspace.main.allocator.used;
    solve(matrix, b, { preconditioner: matrix, maxIterations: 9 });
    expect(workspace.main.allocator.used).toBe(before);
  });
});

describe.each(SIZES)("a patch smoother with blocks of %i", (height) => {
  const matrix = laplacian(workspace, [6, 5], height, 0.3, () => 0.5 + random());
  const dense = denseOf(matrix);
  const b = randomVector(matrix.rowCount, random);
  const disjoint = [[0], [7, 1], [2, 3, 8], [4, 5, 6, 9, 10], Array.from({ length: 19 }, (_, i) => 29 - i)];
  const overlapping = [...disjoint, [6, 7, 12, 13]];

  /** Solves for a patch's part of the residual at `from`, and adds it to x. */
  function correct(x: Float64Array, from: Float64Array, patch: number[]) {
    const rows = patch.flatMap((node) => Array.from({ length: height }, (_, c) => node * height + c));
    const residual = Float64Array.from(rows, (i) => b[i] - inner(dense[i], from));
    const step = solveDense(fromDense(rows.map((i) => rows.map((j) => dense[i][j]))), residual);
    for (const [k, i] of rows.entries()) x[i] += step[k];
  }

  it("is block Jacobi", () => {
    const [x, wanted] = [randomVector(b.length, random), new Float64Array(b.length)];
    for (const patch of disjoint) correct(wanted, new Float64Array(b.length), patch);
    new PatchSmoother(matrix, patchesOf(disjoint)).jacobi(b, x, 0.5);
    expect(
      relativeError(
        x.map((value) => 2 * value),
        wanted,
      ),
    ).toBeLessThan(1e-5);
  });

  it.each(["forwards", "backwards"] as const)("is block Gauss–Seidel %s, on patches that overlap", (direction) => {
    const x = randomVector(b.length, random);
    const wanted = x.slice();
    for (const patch of direction === "forwards" ? overlapping : overlapping.toReversed())
      correct(wanted, wanted, patch);
    new PatchSmoother(matrix, patchesOf(overlapping)).sweep(b, x, direction);
    expect(relativeError(x, wanted)).toBeLessThan(1e-5);
  });

  it.each([1e-30, 1e30])("takes up values that have changed by %d", (scale) => {
    const changing = blockMatrix(workspace, matrix.pattern, matrix.values, height);
    const smoother = new PatchSmoother(changing, patchesOf([[...Array(30).keys()]]));
    changing.values.set(matrix.values.map((value) => scale * value));
    smoother.refactor();
    const x = new Float64Array(b.length);
    smoother.sweep(b, x, "forwards");
    expect(residualOf(changing, b, x)).toBeLessThan(1e-5);
  });
});

describe("multigrid", () => {
  const iterationsOn = (matrix, options = {}) => {
    const b = randomVector(matrix.rowCount, random);
    const { x, iterations } = solve(matrix, b, { preconditioner: multigrid(matrix, options), tolerance: 1e-7 });
    expect(residualOf(matrix, b, x)).toBeLessThan(2e-7);
    return iterations;
  };
  const islands = (i: number, j: number) =>
    [i, j].every((k) => (k % 48) % 12 < 7 && Math.floor(k / 48) % 12 < 7) ? 1e5 : 1;

  it.each([
    [[500], [8000], 1],
    [[24, 24], [96, 96], 1],
    [[20, 20], [80, 80], 2],
    [[8, 8, 8], [20, 20, 20], 3],
  ])("takes about as many steps on a %j grid as on %j, with blocks of %i", (small, large, height) => {
    const [few, more] = [small, large].map((sides) => iterationsOn(laplacian(workspace, sides, height)));
    expect(more).toBeLessThanOrEqual(few + 6);
    expect(more).toBeLessThan(25);
  });

  it.each([
    ["anisotropy of 10⁴", 1e-4, (i: number, j: number) => (i - j === 1 ? 1e-4 : 1)],
    ["islands 10⁵ times stiffer", 1e-2, islands],
    ["a matrix that is nearly diagonal", 1e6, undefined],
    ["no links at all", 1, () => 0],
  ])("holds with %s", (_, shift, stiffness) => {
    expect(iterationsOn(laplacian(workspace, [48, 48], 1, shift, stiffness))).toBeLessThan(35);
  });

  it.each([
    [40, 1e-6],
    [70, 1e-6],
    [70, 1e3],
  ])("holds on %i² nodes whose two components are stiff along different axes, with an exchange of %d", (side, tie) => {
    const [alongX, alongY] = [1, side].map((step) =>
      laplacian(workspace, [side, side], 1, 1e-6, (i, j) => (Math.abs(i - j) === step ? 1 : 1e-4)),
    );
    const blocks = [...alongX.values].flatMap((value, k) => {
      // Only the diagonal is positive.
      const exchange = value > 0 ? tie : 0;
      return [value + exchange, -exchange, -exchange, alongY.values[k] + exchange];
    });
    expect(iterationsOn(blockMatrix(workspace, alongX.pattern, blocks, 2))).toBeLessThan(25);
  });

  it("solves a small matrix at once", () =>
    expect(iterationsOn(laplacian(workspace, [5, 5], 2))).toBeLessThanOrEqual(2));

  it("takes patches and a first coarse space", () => {
    const matrix = laplacian(workspace, [600], 2, 1e-4, (i) => (i % 2 ? 1e4 : 1));
    const patches = patchesOf(Array.from({ length: 300 }, (_, i) => [2 * i, 2 * i + 1]));
    const starts = Int32Array.from(Array(601).keys());
    const pattern = { rows: 600, columns: 300, starts, indices: starts.slice(0, 600).map((i) => i >> 1) };
    expect(
      iterationsOn(matrix, { patches, prolongation: blockMatrix(workspace, pattern, Array(600).fill(1)) }),
    ).toBeLessThan(15);
  });

  it("is a symmetric operator that overwrites its output", () => {
    const cycle = multigrid(laplacian(workspace, [30, 30], 2, 0.01));
    const [a, b] = [0, 1].map(() => randomVector(1800, random));
    const [ofA, ofB, again] = [a, b, a].map((load) => {
      const x = new Float64Array(1800).fill(Number.NaN);
      cycle.apply(load, x);
      return x;
    });
    expect(Math.abs(inner(ofA, b) - inner(a, ofB))).toBeLessThan(1e-5 * inner(a, ofA));
    expect(largestGap(again, ofA)).toBe(0);
  });
});
