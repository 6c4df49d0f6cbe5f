import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  analyzeSparse,
  blockMatrix,
  factorLdlt,
  factorLu,
  type ScalarMatrix,
  solveRefined,
  Workspace,
} from "../src/index.ts";
import { nodeThreads } from "../src/node.ts";
import {
  definiteBlock,
  type Entry,
  entriesOf,
  fromDense,
  fromEntries,
  grid,
  gridEntries,
  mirrored,
  type Random,
  randomVector,
  relativeError,
  rescaled,
  seeded,
  solveDense,
  spring,
  ties,
  times,
} from "./direct-matrices.ts";

const workspace = new Workspace();
const methods = [
  ["LDLT", factorLdlt],
  ["LU", factorLu],
] as const;

function forRandom(check: (size: number, links: number, random: Random) => void) {
  const inputs = [fc.integer({ min: 2, max: 130 }), fc.integer({ min: 0, max: 6 }), fc.integer()] as const;
  const property = fc.property(...inputs, (size, links, seed) => check(size, links, seeded(seed)));
  fc.assert(property, { seed: 7, numRuns: 12, endOnFailure: true });
}

function solveOnce(factor: ReturnType<typeof factorLdlt>, rhs: Float64Array) {
  const out = new Float64Array(rhs.length);
  factor.solve(rhs, out);
  return out;
}

function saddle(size: number, links: number, random: Random, more: Entry[] = []): ScalarMatrix {
  const count = size >> 1;
  return fromEntries(size + count, [
    ...definiteBlock(0, size, links, 1, random),
    ...ties(size, count, random),
    ...more,
  ]);
}

function failure(reason: string) {
  return expect.objectContaining({ name: "SolverError", reason });
}

describe.each(methods)("%s", (_name, factorize) => {
  function expectExact(matrix: ScalarMatrix, random: Random, groups?: Int32Array) {
    const rhs = randomVector(matrix.pattern.rows, random);
    const factor = factorize(workspace, matrix, analyzeSparse(matrix.pattern, { groups }));
    expect(factor.perturbedPivots).toBe(0);
    expect(relativeError(solveOnce(factor, rhs), solveDense(matrix, rhs))).toBeLessThan(1e-10);
    factor.free();
  }

  function expectRefined(matrix: ScalarMatrix, random: Random) {
    const rhs = randomVector(matrix.pattern.rows, random);
    const { solution, residual } = solveRefined(matrix, factorize(workspace, matrix), rhs);
    expect(relativeError(solution, solveDense(matrix, rhs))).toBeLessThan(1e-10);
    expect(residual).toBeLessThan(1e-12);
  }

  it("solves definite systems, connected or not, without refinement", () => {
    forRandom((size, links, random) =>
      expectExact(fromEntries(size, definiteBlock(0, size, links, 1, random)), random),
    );
  });

  it("solves quasi-definite systems with any groups", () => {
    forRandom((size, links, random) => {
      const matrix = saddle(size, links, random, definiteBlock(size, size >> 1, links, -1, random));
      const count = 1 + random() * size;
      const groups = Int32Array.from({ length: matrix.pattern.rows }, () => 1000 * Math.floor(count * random()) - 5000);
      expectExact(matrix, random, groups);
    });
  });

  it("pivots within groups where the diagonal is zero", () => {
    forRandom((size, links, random) => {
      const matrix = saddle(size, links, random);
      const groups = Int32Array.from({ length: matrix.pattern.rows }, (_, i) => i % size);
      expectExact(matrix, random, groups);
    });
  });

  it("pivots through a dense matrix with no diagonal", () => {
    const random = seeded(3);
    const entries: Entry[] = [];
    for (let i = 0; i < 75; i++) for (let j = 0; j < i; j++) entries.push(...mirrored(i, j, random() - 0.5));
    expectExact(fromEntries(75, entries), random);
  });

  it("pairs multipliers with virtual unknowns that have no diagonal either", () => {
    forRandom((size, links, random) => {
      const entries = definiteBlock(0, size, links, 1, random);
      for (let i = 0; i < size; i++) {
        const [virtual, multiplier] = [size + 2 * i, size + 2 * i + 1];
        entries.push(...mirrored(multiplier, virtual, 1), ...mirrored(multiplier, i, -0.5));
        entries.push(...mirrored(virtual, (i + 1) % size, 0.05));
      }
      const groups = Int32Array.from({ length: 3 * size }, (_, i) => (i < size ? i : size + ((i - size) >> 1)));
      expectExact(fromEntries(3 * size, entries), random, groups);
    });
  });

  it("repairs perturbed pivots of saddle points by refinement", () => {
    forRandom((size, links, random) => expectRefined(saddle(size, links, random), random));
  });

  it("is not misled by round-off on a zero diagonal", () => {
    forRandom((size, links, random) => {
      const noise = Array.from({ length: size >> 1 }, (_, i): Entry => [size + i, size + i, 1e-17 * (random() - 0.5)]);
      expectRefined(saddle(size, links, random, noise), random);
    });
  });

  it("solves a floating grid bordered by its mean", () => {
    const border = Array.from({ length: 400 }, (_, i) => mirrored(400, i, 1)).flat();
    expectRefined(fromEntries(401, [...gridEntries([20, 20], 0), ...border]), seeded(1));
  });

  it("gives the same answer in units that span 40 decades", () => {
    forRandom((size, links, random) => {
      const matrix = saddle(size, links, random);
      const rhs = randomVector(matrix.pattern.rows, random);
      const units = rhs.map(() => 10 ** (20 * random() - 10));
      const scaled = rescaled(matrix, units, units);
      const load = rhs.map((value, i) => value * units[i]);
      const solution = solveRefined(scaled, factorize(workspace, scaled), load).solution.map((x, i) => x * units[i]);
      expect(relativeError(solution, solveDense(matrix, rhs))).toBeLessThan(1e-10);
    });
  });

  it("solves a long chain with no diagonal, whose pivots cannot all be paired", () => {
    const random = seeded(11);
    const links = Array.from({ length: 199 }, (_, i) => mirrored(i, i + 1, i % 2 ? 0.5 * random() : 1 + random()));
    expectRefined(fromEntries(200, links.flat()), random);
  });

  it("keeps the small pivot of a stiff island", () => {
    const inside = (i: number) => Math.max(Math.abs((i % 30) - 15), Math.abs(Math.floor(i / 30) - 15)) < 4;
    const entries = gridEntries([30, 30], 0, (i, j) => (inside(i) && inside(j) ? 2 ** 36 : 1));
    const matrix = fromEntries(900, [...entries, [0, 0, 1]]);
    const factor = factorize(workspace, matrix);
    expect(factor.perturbedPivots).toBe(0);
    const ones = new Float64Array(900).fill(1);
    // The condition number is about 1e13.
    expect(relativeError(solveOnce(factor, times(matrix, ones)), ones)).toBeLessThan(1e-2);
  });

  it("takes a scalar block matrix as it stands, and one of larger blocks only with scalar entries", () => {
    const { pattern, values } = grid([5, 4]);
    const matrix = blockMatrix(workspace, pattern, values);
    expectRefined(matrix, seeded(1));
    const pairs = blockMatrix(
      workspace,
      pattern,
      [...values].flatMap((value) => [value, 0, 0, 2 * value]),
      2,
    );
    expect(() => factorize(workspace, pairs)).toThrow(/values has \d+ entries/);
    expectRefined(pairs.toScalar(), seeded(1));
  });

  it("takes sizes 0 and 1, and a zero right side", () => {
    const solve = (matrix: ScalarMatrix, rhs: number[]) => [
      ...solveRefined(matrix, factorize(workspace, matrix), Float64Array.from(rhs)).solution,
    ];
    expect(solve(fromDense([]), [])).toEqual([]);
    expect(solveOnce(factorize(workspace, fromDense([])), new Float64Array(0))).toHaveLength(0);
    expect(solve(fromDense([[-4]]), [2])).toEqual([-0.5]);
    expect(solve(grid([2]), [0, 0])).toEqual([0, 0]);
  });

  it("refuses singular systems that have no solution", () => {
    const refuse = (matrix: ScalarMatrix, rhs: Float64Array) =>
      expect(() => solveRefined(matrix, factorize(workspace, matrix), rhs)).toThrow(failure("singular"));
    refuse(fromDense([[0]]), Float64Array.of(1));
    refuse(fromEntries(2, []), Float64Array.of(1, 0));
    refuse(fromEntries(2, spring(0, 1, 1)), Float64Array.of(1, 0));
    forRandom((size, links, random) => {
      const matrix = fromEntries(
        size * (links + 1),
        gridEntries([size, links + 1], 0, () => 0.1 + random()),
      );
      const rhs = times(matrix, randomVector(matrix.pattern.rows, random));
      rhs[0] += 10 ** (-6 * random());
      refuse(matrix, rhs);
    });
  });

  it("is not deceived when tiny diagonals mislead the scaling", () => {
    let solved = 0;
    for (let seed = 0; seed < 100; seed++) {
      const random = seeded(seed);
      const matrix = saddle(30, 2, random, definiteBlock(30, 15, 2, -(10 ** (-20 * random())), random));
      const rhs = randomVector(matrix.pattern.rows, random);
      let solution: Float64Array;
      try {
        ({ solution } = solveRefined(matrix, factorize(workspace, matrix), rhs));
      } catch (error) {
        expect(error).toEqual(failure("singular"));
        continue;
      }
      expect(relativeError(solution, solveDense(matrix, rhs))).toBeLessThan(1e-7);
      solved++;
    }
    expect(solved).toBeGreaterThan(90);
  });

  it("refuses an empty row, however small its right side", () => {
    const matrix = fromEntries(2, [[0, 0, 1]]);
    const solve = () => solveRefined(matrix, factorize(workspace, matrix), Float64Array.of(1, 1e-13));
    expect(solve).toThrow(failure("singular"));
  });

  it("accepts a solution that is exactly zero in most places", () => {
    forRandom((size, links, random) => {
      const matrix = saddle(size, links, random);
      const exact = new Float64Array(matrix.pattern.rows).with(size - 1, 0.7);
      const { solution } = solveRefined(matrix, factorize(workspace, matrix), times(matrix, exact));
      expect(relativeError(solution, exact)).toBeLessThan(1e-12);
    });
  });

  it("finds a solution of a singular system that has some", () => {
    const matrix = grid([25, 25], 0);
    const rhs = times(matrix, randomVector(625, seeded(2)));
    const { solution } = solveRefined(matrix, factorize(workspace, matrix), rhs);
    expect(relativeError(times(matrix, solution), rhs)).toBeLessThan(1e-12);
  });

  it("refactors to the very factor that it would make afresh", () => {
    const random = seeded(5);
    const matrix = saddle(200, 3, random);
    const units = randomVector(matrix.pattern.rows, random);
    const changed = rescaled(matrix, units, units);
    const factor = factorize(workspace, matrix);
    const { bytes } = workspace;
    factor.refactor(changed.values);
    expect(workspace.bytes).toBe(bytes);
    const fresh = factorize(workspace, changed);
    expect(factor.perturbedPivots).toBe(fresh.perturbedPivots);
    expect(solveOnce(factor, units)).toEqual(solveOnce(fresh, units));
  });

  it("works at addresses beyond 2 GiB", () => {
    const crowded = new Workspace({ spillBytes: 2 ** 32 });
    crowded.main.uninitialized(Float64Array, 2 ** 28 - 2 ** 13);
    const random = seeded(4);
    const matrix = saddle(130, 3, random);
    const rhs = randomVector(matrix.pattern.rows, random);
    expect(solveOnce(factorize(crowded, matrix), rhs)).toEqual(solveOnce(factorize(workspace, matrix), rhs));
    expect(crowded.bytes).toBeGreaterThan(2 ** 31);
  });

  it("gives the same bits on any number of threads", () => {
    const matrix = grid([25, 24, 23]);
    const analysis = analyzeSparse(matrix.pattern, { ordering: "nested-dissection" });
    const exact = randomVector(matrix.pattern.rows, seeded(6));
    const rhs = times(matrix, exact);
    const [alone, ...shared] = [1, 2, 5].map((count) => {
      const threaded = new Workspace({ threads: nodeThreads(count) });
      const solution = solveOnce(factorize(threaded, matrix, analysis), rhs);
      threaded.dispose();
      return solution;
    });
    expect(relativeError(alone, exact)).toBeLessThan(1e-11);
    for (const solution of shared) expect(relativeError(solution, alone)).toBe(0);
  });
});

describe("LU of nonsymmetric matrices", () => {
  function skewed(size: number, links: number, random: Random): ScalarMatrix {
    const entries = definiteBlock(0, size, links, 1, random);
    for (const [i, j] of [...entries]) {
      const drift = 5 * random();
      if (i < j) entries.push([i, j, drift], [j, i, -drift]);
    }
    return fromEntries(size, entries);
  }

  it("matches dense elimination, whatever the units of the equations", () => {
    forRandom((size, links, random) => {
      const matrix = skewed(size, links, random);
      const rhs = randomVector(size, random);
      const units = rhs.map(() => 10 ** (40 * random() - 20));
      const factor = factorLu(workspace, rescaled(matrix, units, new Float64Array(size).fill(1)));
      const load = rhs.map((value, i) => value * units[i]);
      expect(relativeError(solveOnce(factor, load), solveDense(matrix, rhs))).toBeLessThan(1e-10);
    });
  });

  it("takes a pattern that is not symmetric", () => {
    forRandom((size, links, random) => {
      const entries = entriesOf(fromEntries(size, definiteBlock(0, size, links, 1, random)));
      const matrix = fromEntries(
        size,
        entries.filter(([i, j]) => i === j || random() < 0.5),
      );
      const rhs = randomVector(size, random);
      expect(relativeError(solveOnce(factorLu(workspace, matrix), rhs), solveDense(matrix, rhs))).toBeLessThan(1e-10);
    });
  });
});

describe("refinement", () => {
  const matrix = grid([12, 12]);
  const exact = randomVector(144, seeded(8));
  const rhs = times(matrix, exact);

  it("turns to GMRES where plain refinement diverges", () => {
    const stiffer = fromEntries(144, [...entriesOf(matrix), ...spring(3, 90, 50), ...spring(20, 140, 500)]);
    const { solution, iterations } = solveRefined(stiffer, factorLdlt(workspace, matrix), times(stiffer, exact));
    expect(relativeError(solution, exact)).toBeLessThan(1e-10);
    expect(iterations).toBeLessThan(30);
  });

  it("stops at a tolerance, and reports one out of reach", () => {
    const factor = factorLdlt(workspace, matrix);
    expect(solveRefined(matrix, factor, rhs, { tolerance: 1e-8 }).iterations).toBe(0);
    expect(() => solveRefined(matrix, factor, rhs, { tolerance: 1e-30 })).toThrow(failure("diverged"));
  });

  it("accepts an ill-conditioned system once its solution has settled", () => {
    const size = 20_000;
    const rod = fromEntries(size, [...gridEntries([size], 0), [0, 0, 1]]);
    const { solution } = solveRefined(rod, factorLdlt(workspace, rod), new Float64Array(size).fill(0.1));
    const parabola = solution.map((_, i) => 0.1 * (i + 1) * (size - i / 2));
    expect(relativeError(solution, parabola)).toBeLessThan(1e-8);
  });
});

describe("bad input", () => {
  const matrix = grid([3, 3]);

  it("names what is wrong with a pattern", () => {
    expect(() => analyzeSparse({ ...matrix.pattern, rows: 8 })).toThrow(/needs 9 starts/);
    expect(() => analyzeSparse(fromEntries(2, [[1, 2, 1]]).pattern)).toThrow(/Row 1 of a pattern names column 2/);
    expect(() => analyzeSparse({ ...matrix.pattern, columns: 10 })).toThrow(/square/);
    expect(() => analyzeSparse({ ...matrix.pattern, lower: true })).toThrow(/both triangles/);
    expect(() => analyzeSparse(matrix.pattern, { groups: new Int32Array(3) })).toThrow(/groups has 3 entries/);
    expect(() => factorLdlt(workspace, matrix, analyzeSparse(grid([9]).pattern))).toThrow(/another pattern/);
  });

  it("refuses numbers that are not finite, wrong lengths and a freed factor", () => {
    const factor = factorLdlt(workspace, matrix);
    expect(() => factor.refactor(matrix.values.with(1, Number.NaN))).toThrow(/row 0 .* not finite/);
    for (const bad of [Number.NaN, Number.POSITIVE_INFINITY]) {
      expect(() => solveRefined(matrix, factor, new Float64Array(9).with(4, bad))).toThrow(/not finite/);
    }
    expect(() => factor.solve(new Float64Array(8), new Float64Array(9))).toThrow(RangeError);
    factor.free();
    expect(() => factor.solve(new Float64Array(9), new Float64Array(9))).toThrow(/freed/);
  });

  it("refuses a factor beyond 4 GiB before it allocates", () => {
    const random = seeded(9);
    const size = 96_000;
    const entries = Array.from({ length: size }, (_, i): Entry => [i, Math.floor(random() * size), 1]);
    const tangled = fromEntries(size, entries);
    const analysis = analyzeSparse(tangled.pattern, { groups: Int32Array.from({ length: size }, (_, i) => i / 96) });
    const empty = new Workspace();
    expect(analysis.bytes).toBeGreaterThan(2 ** 32);
    expect(() => factorLdlt(empty, tangled, analysis)).toThrow(failure("memory"));
    expect(empty.bytes).toBeLessThan(1000);
  });
});
