import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  addProducts,
  BlockMatrix,
  BlockSystem,
  type Coupling,
  linkPattern,
  nodePatchPreconditioner,
  Workspace,
} from "../src/index.ts";
import { type Dense, fromScalars, patchesOf, product, transposed, zeros } from "./block-matrices.ts";
import {
  definiteBlock,
  type Entry,
  entriesOf,
  fromDense,
  fromEntries,
  randomVector,
  relativeError,
  seeded,
  solveDense,
} from "./direct-matrices.ts";
import { bricks, darcy, imageGap, imageOf, nonlinearity, solveByGmres } from "./saddle-problems.ts";

const workspace = new Workspace();
const range = (count: number) => [...Array(count).keys()];

function coupling(matrix: BlockMatrix, rowOffset: number, columnOffset: number): Coupling {
  return {
    matrix,
    rows: { offset: rowOffset, stride: matrix.height },
    columns: { offset: columnOffset, stride: matrix.width },
  };
}

it("with exact blocks is the inverse of [A B; 0 −S], so that GMRES ends in two steps", () => {
  const property = fc.property(fc.integer({ min: 1, max: 5 }), fc.integer(), (cells, seed) => {
    const random = seeded(seed);
    const size = 3 * cells;
    const dense = (entries: Entry[]) => {
      const result = zeros(size, size);
      for (const [i, j, value] of entries) result[i][j] += value;
      return result;
    };
    const sparse = (matrix: Dense) => fromScalars(workspace, size, entriesOf(fromDense(matrix)));
    // A couples no cells, so relaxation on each cell inverts it.
    const patches = range(cells).map((cell) => range(3).map((i) => 3 * cell + i));
    const inCells = patches.flatMap((nodes) => [
      ...definiteBlock(nodes[0], 3, 2, 1, random),
      ...nodes.flatMap((i) => nodes.map((j): Entry => [i, j, 0.1])),
    ]);
    const b = range(size).map(() => [...randomVector(size, random)]);
    const c = dense(definiteBlock(0, size, 2, 1, random));
    const lifted = transposed(b).map((column) => [
      ...solveDense(fromEntries(size, inCells), Float64Array.from(column)),
    ]);
    const schur = product(lifted, b).map((row, i) => row.map((value, j) => value + c[i][j]));
    const negated = (matrix: Dense) => matrix.map((row) => row.map((value) => -value));

    const [velocity, gradient] = [fromScalars(workspace, size, inCells), coupling(sparse(b), 0, size)];
    const upper = [coupling(velocity, 0, 0), gradient];
    const lower = [coupling(sparse(transposed(b)), size, 0), coupling(sparse(negated(c)), size, size)];
    const system = new BlockSystem(2 * size, [...upper, ...lower]);
    const preconditioner = nodePatchPreconditioner({
      workspace,
      system,
      velocities: [{ offset: 0, matrix: velocity, patches: patchesOf(patches) }],
      gradients: [gradient],
      pressure: { offset: size, matrix: sparse(schur), patches: patchesOf(patches) },
    });
    const load = randomVector(2 * size, random);
    const triangle = new BlockSystem(2 * size, [...upper, coupling(sparse(negated(schur)), size, size)]);
    // The patches' factors are kept in single precision.
    expect(relativeError(imageOf(preconditioner, load), solveDense(triangle.toScalar(), load))).toBeLessThan(1e-5);
    const { converged, iterations } = solveByGmres(workspace, system, load, { preconditioner, tolerance: 1e-4 });
    expect([converged, iterations]).toEqual([true, 2]);
  });
  fc.assert(property, { seed: 2, numRuns: 25 });
});

/** Darcy's law on a square, with a patch for each node, or overlapping ones for each cell. */
function mixedProblem(divisions: number, overlapping: boolean) {
  const mesh = bricks(2, divisions);
  const { links, nodeCount } = mesh;
  const random = seeded(divisions);
  const terms = darcy(
    mesh,
    Float64Array.from({ length: links.count }, () => 1 + random()),
  );
  const pattern = linkPattern(workspace, nodeCount, nodeCount, [links]);
  const assembled = (products, height: number, width: number, sign = 1) => {
    const matrix = new BlockMatrix(workspace, pattern, height, width);
    const placed = products.map(({ row, column, factor, ...rest }) => ({
      ...rest,
      row: row % height,
      column: column % width,
      factor: sign * factor,
    }));
    addProducts(matrix, links, placed);
    return matrix;
  };
  const offset = 2 * nodeCount;
  const [velocity, gradient] = [assembled(terms.velocity, 2, 2), coupling(assembled(terms.gradient, 2, 1), 0, offset)];
  const system = new BlockSystem(3 * nodeCount, [
    coupling(velocity, 0, 0),
    gradient,
    coupling(assembled(terms.divergence, 1, 2), offset, 0),
    coupling(assembled(terms.pressure, 1, 1), offset, offset),
  ]);
  const patches = patchesOf(
    overlapping
      ? range(links.count).map((cell) => [...links.rows.subarray(4 * cell, 4 * cell + 4)])
      : range(nodeCount).map((node) => [node]),
  );
  const preconditioner = nodePatchPreconditioner({
    workspace,
    system,
    velocities: [{ offset: 0, matrix: velocity, patches }],
    gradients: [gradient],
    pressure: { offset, matrix: assembled([...terms.pressure, ...terms.schur], 1, 1, -1), patches },
  });
  const weights = new Float64Array(system.size).fill(divisions, 0, offset).fill(1, offset);
  return { system, preconditioner, weights, random };
}

describe.each([false, true])("on Darcy's law, with patches that overlap: %s,", (overlapping) => {
  it("is linear, and its shortcut gives the matrix times its result", () => {
    const { system, preconditioner, random } = mixedProblem(16, overlapping);
    // Patches are solved in single precision, which limits how linear a sweep can be.
    expect(nonlinearity(preconditioner, system.size, random)).toBeLessThan(1e-6);
    expect(imageGap(workspace, system, preconditioner, randomVector(system.size, random))).toBeLessThan(1e-11);
  });

  it("leads GMRES to the dense solution", () => {
    const { system, random, ...options } = mixedProblem(5, overlapping);
    const load = randomVector(system.size, random);
    const { x } = solveByGmres(workspace, system, load, { ...options, tolerance: 1e-12 });
    expect(relativeError(x, solveDense(system.toScalar(), load))).toBeLessThan(1e-9);
  });

  it("takes hardly more steps on a mesh that is 16 times larger", () => {
    const [coarse, fine] = [16, 64].map((divisions) => {
      const { system, random, ...options } = mixedProblem(divisions, overlapping);
      const report = solveByGmres(workspace, system, imageOf(system, randomVector(system.size, random)), options);
      expect(report.converged).toBe(true);
      return report.iterations;
    });
    expect(fine).toBeLessThanOrEqual(Math.min(40, coarse + 3));
  });
});
