import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  blockMatrix,
  linkPattern,
  PairedMatrix,
  type PairedProduct,
  pairedPreconditioner,
  Workspace,
} from "../src/index.ts";
import { type Entry, fromEntries, randomVector, relativeError, seeded, solveDense, times } from "./direct-matrices.ts";
import { bricks, darcy, entriesOfProduct, imageGap, imageOf, nonlinearity, solveByGmres } from "./saddle-problems.ts";

const upTo = (last: number) => Int32Array.from({ length: last + 1 }, (_, i) => i);

/** Darcy's law in two lanes of unlike random permeabilities, with an exchange between their pressures. */
function twoFlows(workspace: Workspace, dim: number, divisions: number, { seed = 1, patchSize = 1 } = {}) {
  const mesh = bricks(dim, divisions);
  const { links, nodeCount, mass } = mesh;
  const random = seeded(seed);
  const byCell = (scale: number) => Float64Array.from({ length: links.count }, () => scale * (1 + random()));
  const exchange = { row: dim, column: dim, factor: 1, weights: byCell(2), table: mass };
  const products = [1, 0.1].flatMap((scale, lane): PairedProduct[] => {
    const { schur, ...own } = darcy(mesh, byCell(scale));
    return [
      ...[...Object.values(own).flat(), { ...exchange, factor: -1 }].map((product) => ({ lane, part: "own", product })),
      { lane, part: "cross", product: exchange },
      { lane, part: "standIn", product: schur[0] },
    ];
  });
  const patchStarts = upTo(Math.ceil(nodeCount / patchSize)).map((k) => Math.min(nodeCount, k * patchSize));
  const matrix = new PairedMatrix(workspace, { side: dim + 1, patchStarts, links: [links] });
  const assemble = () => matrix.add((add) => add([{ links, products }]));
  assemble();

  const place = (component: number, lane: number) => (node: number) =>
    2 * (component < dim ? dim * node + component : dim * nodeCount + node) + lane;
  const plain = (...parts: string[]): Entry[] =>
    products
      .filter(({ part }) => parts.includes(part))
      .flatMap(({ lane, part, product }) => {
        const columnOf = place(product.column, part === "cross" ? 1 - lane : lane);
        return entriesOfProduct(links, product, place(product.row, lane), columnOf);
      });
  // The elements are continuous, so they are their own coarse space.
  const identity = { rows: nodeCount, columns: nodeCount, starts: upTo(nodeCount), indices: upTo(nodeCount - 1) };
  const precondition = () =>
    pairedPreconditioner(matrix, () => ({
      prolongation: blockMatrix(workspace, identity, new Float64Array(nodeCount).fill(1)),
      reach: linkPattern(workspace, nodeCount, nodeCount, [links]),
    }));
  return { matrix, links, products, assemble, place, plain, precondition, random };
}

const workspace = new Workspace();

describe("a paired matrix", () => {
  it("multiplies as its element matrices say, whatever its patches", () => {
    const sizes = [fc.integer({ min: 2, max: 3 }), fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 7 })];
    const property = fc.property(...sizes, fc.integer(), (dim, divisions, patchSize, seed) => {
      const { matrix, plain, random } = twoFlows(workspace, dim, Math.min(divisions, 5 - dim), { seed, patchSize });
      const x = randomVector(matrix.size, random);
      const wanted = times(fromEntries(matrix.size, plain("own", "cross")), x);
      expect(relativeError(imageOf(matrix, x), wanted)).toBeLessThan(1e-13);
    });
    fc.assert(property, { seed: 3, numRuns: 15 });
  });

  it("adds to what it holds until it is cleared", () => {
    const { matrix, assemble, random } = twoFlows(workspace, 2, 3);
    const x = randomVector(matrix.size, random);
    const once = imageOf(matrix, x);
    assemble();
    const halved = imageOf(matrix, x).map((value) => value / 2);
    expect(relativeError(halved, once)).toBeLessThan(1e-14);
    matrix.clear();
    assemble();
    expect(imageOf(matrix, x)).toEqual(once);
  });

  it.each([2, 3])("reads its weights and its Schur complement approximation from the right entries in %iD", (dim) => {
    const { matrix, links, plain, place } = twoFlows(workspace, dim, 2);
    const dense = Array.from({ length: matrix.size }, () => new Float64Array(matrix.size));
    for (const [i, j, value] of plain("own", "standIn")) dense[i][j] += value;
    const weights = Float64Array.from(dense, (row, i) => Math.abs(row[i]) ** -0.5);
    expect(relativeError(matrix.weights(new Float64Array(matrix.size)), weights)).toBeLessThan(1e-13);
    // Each corner of each cell is paired with the opposite one, so half of the pairs lie above the diagonal.
    const opposite = links.rows.map((_, k) => links.rows[k ^ (2 ** dim - 1)]);
    const wanted = [...links.rows].flatMap((node, k) =>
      [0, 1].map((lane) => dense[place(dim, lane)(node)][place(dim, lane)(opposite[k])]),
    );
    expect(relativeError(matrix.standInBetween(links.rows, opposite), Float64Array.from(wanted))).toBeLessThan(1e-13);
  });

  it("refuses a wrong number of components, a short vector, and an element outside its pattern", () => {
    const { matrix, links, products } = twoFlows(new Workspace(), 2, 2);
    expect(() => new PairedMatrix(workspace, { side: 2, patchStarts: upTo(9), links: [links] })).toThrow("3 or 4");
    expect(() => imageOf(matrix, new Float64Array(53))).toThrow("53 entries where 54");
    const corners = Int32Array.of(0, 2, 6, 8);
    const product = { ...products[0].product, weights: Float64Array.of(1) };
    const stray = { links: { count: 1, rows: corners, columns: corners }, products: [{ ...products[0], product }] };
    expect(() => matrix.add((add) => add([stray]))).toThrow("outside the pattern");
  });
});

describe.each([
  ["in 2D", 2, 4, 1, undefined],
  ["in 2D, on lines of nodes", 2, 4, 5, undefined],
  ["in 3D, on pairs of nodes", 3, 2, 2, undefined],
  ["in several memories", 2, 4, 2, 10_000],
])("the paired preconditioner %s", (_, dim, divisions, patchSize, spillBytes) => {
  const own = spillBytes ? new Workspace({ spillBytes }) : workspace;
  const { matrix, plain, precondition, random } = twoFlows(own, dim, divisions, { patchSize });
  const preconditioner = precondition();

  it("is linear, and its shortcut gives the matrix times its result", () => {
    expect(matrix.parts.length > 1).toBe(spillBytes !== undefined);
    expect(nonlinearity(preconditioner, matrix.size, random)).toBeLessThan(1e-11);
    expect(imageGap(own, matrix, preconditioner, randomVector(matrix.size, random))).toBeLessThan(1e-11);
  });

  it("leads GMRES to the dense solution", () => {
    const load = randomVector(matrix.size, random);
    const weights = matrix.weights(new Float64Array(matrix.size));
    const { x, iterations } = solveByGmres(own, matrix, load, { preconditioner, weights, tolerance: 1e-12 });
    expect(relativeError(x, solveDense(fromEntries(matrix.size, plain("own", "cross")), load))).toBeLessThan(1e-9);
    expect(iterations).toBeLessThan(50);
  });
});

it.each([
  [2, [16, 64], 35],
  [3, [8, 16], 45],
])("in %iD the paired preconditioner's steps hardly grow between the divisions %j", (dim, sizes, most) => {
  const [coarse, fine] = sizes.map((divisions) => {
    const { matrix, precondition, random } = twoFlows(workspace, dim, divisions);
    const options = { preconditioner: precondition(), weights: matrix.weights(new Float64Array(matrix.size)) };
    const report = solveByGmres(workspace, matrix, imageOf(matrix, randomVector(matrix.size, random)), options);
    expect(report.converged).toBe(true);
    return report.iterations;
  });
  expect(fine).toBeLessThanOrEqual(Math.min(most, 1.2 * coarse));
});
