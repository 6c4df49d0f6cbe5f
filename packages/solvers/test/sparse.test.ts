import { describe, expect, it } from "vitest";
import {
  addCouplings,
  addProducts,
  BlockMatrix,
  BlockSystem,
  blockMatrix,
  combine,
  linkPattern,
  multiplyMatrices,
  PairedMatrix,
  PatchSmoother,
  transpose,
  tripleProduct,
  Workspace,
} from "../src/index.ts";
import {
  applied,
  BLOCK_SHAPES,
  denseOf,
  largestGap,
  product,
  randomMatrix,
  SIZES,
  transposed,
  widened,
  zeros,
} from "./block-matrices.ts";
import { randomVector, seeded, times } from "./direct-matrices.ts";

const random = seeded(11);
const expectDense = (matrix, wanted) => expect(largestGap(denseOf(matrix).flat(), wanted.flat())).toBeLessThan(1e-12);

describe.each([
  ["in one memory", new Workspace()],
  ["each in a memory of its own", new Workspace({ spillBytes: 0 })],
])("matrices %s", (_, workspace) => {
  const matrixOf = (...sizes: number[]) => randomMatrix(workspace, sizes, random);
  const inWorkspace = (values: Float64Array) => {
    const vector = workspace.vector(values.length);
    vector.set(values);
    return vector;
  };
  // Scopes let the memories be used again, as a process has room for only so many.
  const scoped = (check: (height: number, width: number) => void) => (height: number, width: number) =>
    workspace.scope(() => check(height, width));

  it.each(BLOCK_SHAPES)(
    "of %i × %i blocks with one pattern add their products to interleaved vectors",
    scoped((height, width) => {
      const first = matrixOf(11, 11, height, width);
      const second = new BlockMatrix(workspace, first.pattern, height, width);
      second.values.set(randomVector(second.values.length, random));
      // The second lies before the first in y, so that a gap between twins is negative too.
      const couplings = [first, second].map((matrix, i) => ({
        matrix,
        rows: { offset: 3 * (1 - i), stride: 6 },
        columns: { offset: 3 * i, stride: 6 },
      }));
      const [x, y] = [0, 1].map(() => inWorkspace(randomVector(66, random)));
      const wanted = y.slice();
      for (const { matrix, rows, columns } of couplings) {
        const own = x.filter((_, k) => k % 6 >= columns.offset && k % 6 < columns.offset + width);
        for (const [k, value] of applied(denseOf(matrix), own).entries()) {
          wanted[rows.offset + 6 * Math.floor(k / height) + (k % height)] += value;
        }
      }
      addCouplings(couplings, x, y);
      expect(largestGap(y, wanted)).toBeLessThan(1e-13);
    }),
  );

  it.each(BLOCK_SHAPES)(
    "of %i × %i blocks multiply vectors at every stride, and leave the gaps alone",
    scoped((height, width) => {
      const matrix = matrixOf(11, 9, height, width);
      const dense = denseOf(matrix);
      for (const [xStride, yStride] of [...BLOCK_SHAPES, [5, 4]].filter(([x, y]) => x >= width && y >= height)) {
        for (const place of [inWorkspace, (values: Float64Array) => values]) {
          // NaN in the gaps shows any use of them, and the odd offset any reliance on alignment.
          const x = place(randomVector(9 * xStride + 1, random)).subarray(1);
          for (let i = 0; i < x.length; i++) if (i % xStride >= width) x[i] = Number.NaN;
          const image = applied(
            dense,
            x.filter((value) => !Number.isNaN(value)),
          );
          for (const added of ["nothing", "itself", "another"]) {
            const [y, other] = [0, 1].map(() => place(randomVector(11 * yStride + 3, random)).subarray(1));
            const plus = { itself: y, another: other }[added];
            const wanted = y.map((before, i) =>
              i % yStride < height && i < 11 * yStride
                ? (plus?.[i] ?? 0) - 2 * image[Math.floor(i / yStride) * height + (i % yStride)]
                : before,
            );
            matrix.multiply(x, y, { scale: -2, plus, xStride, yStride });
            expect(largestGap(y, wanted)).toBeLessThan(1e-13);
          }
        }
      }
    }),
  );

  it.each(BLOCK_SHAPES)(
    "of %i × %i blocks transpose, and multiply each other and scalar matrices",
    scoped((height, width) => {
      const a = matrixOf(7, 6, height, width);
      expectDense(transpose(a), transposed(denseOf(a)));
      for (const last of SIZES) {
        const b = matrixOf(6, 8, width, last);
        expectDense(multiplyMatrices(a, b), product(denseOf(a), denseOf(b)));
      }
      const [left, right] = [matrixOf(4, 7, 1, 1), matrixOf(6, 5, 1, 1)];
      const wanted = product(product(widened(denseOf(left), height), denseOf(a)), widened(denseOf(right), width));
      expectDense(tripleProduct(left, a, right), wanted);
    }),
  );

  it.each(BLOCK_SHAPES)(
    "of %i × %i blocks take local matrices into the pattern of their links",
    scoped((height, width) => {
      const [count, down, across, points] = [9, 2 + height, 1 + 2 * width, 3];
      const picks = (each: number) =>
        Int32Array.from({ length: count * each }, (_, k) => (Math.floor(k / each) * 4 + (k % each) * 3) % 10);
      const links = { count, rows: picks(down), columns: picks(across) };
      const matrix = new BlockMatrix(workspace, linkPattern(workspace, 12, 10, [links, links]), height, width);
      const values = (length: number) => randomVector(length, random);
      const byTable = { row: height - 1, column: 0, factor: 2, weights: values(count), table: values(down * across) };
      const [left, right] = [values(points * down), values(points * across)];
      const byPoints = { row: 0, column: width - 1, factor: -3, weights: values(count * points), left, right };
      addProducts(matrix, links, [byTable, byPoints, byTable]);
      const wanted = zeros(12 * height, 10 * width);
      const linked = new Set();
      for (let k = 0; k < count * down * across; k++) {
        const [e, i, j] = [Math.floor(k / (down * across)), Math.floor(k / across) % down, k % across];
        const [row, column] = [links.rows[e * down + i] * height, links.columns[e * across + j] * width];
        linked.add(`${row} ${column}`);
        wanted[row + height - 1][column] += 4 * byTable.weights[e] * byTable.table[i * across + j];
        for (let q = 0; q < points; q++) {
          wanted[row][column + width - 1] -=
            3 * byPoints.weights[e * points + q] * left[q * down + i] * right[q * across + j];
        }
      }
      expectDense(matrix, wanted);
      expect(matrix.pattern.indices).toHaveLength(linked.size);
    }),
  );

  it.each(SIZES)("act on %i interleaved vectors, and give their diagonal", (size) => {
    const scalar = matrixOf(9, 7, 1, 1);
    const [x, y] = [randomVector(7 * size, random), randomVector(9 * size, random)];
    const wanted = applied(widened(denseOf(scalar), size), x).map((value, i) => value + y[i]);
    scalar.multiplyEach(size, x, y, y);
    expect(largestGap(y, wanted)).toBeLessThan(1e-13);
    const square = matrixOf(9, 9, size, size);
    expect([...square.diagonal()]).toEqual(denseOf(square).map((row, i) => row[i]));
    square.clear();
    expect(square.values.every((value) => value === 0)).toBe(true);
  });

  it("make up a system that agrees with its scalar form", () => {
    const system = new BlockSystem(23, [
      { matrix: matrixOf(5, 5, 3, 3), rows: { offset: 0, stride: 3 }, columns: { offset: 0, stride: 3 } },
      { matrix: matrixOf(5, 4, 3, 1), rows: { offset: 0, stride: 3 }, columns: { offset: 16, stride: 2 } },
      { matrix: matrixOf(4, 5, 1, 2), rows: { offset: 15, stride: 2 }, columns: { offset: 1, stride: 3 } },
    ]);
    const [x, y] = [randomVector(23, random), new Float64Array(23).fill(Number.NaN)];
    system.apply(x, y);
    expect(largestGap(y, times(system.toScalar(), x))).toBeLessThan(1e-13);
  });
});

it.each([0, 1, 2, 7, 100_003])("combines vectors of %i entries, and leaves one with a zero factor unread", (length) => {
  const workspace = new Workspace();
  const [x, y] = [randomVector(length, random), new Float64Array(length).fill(Number.NaN)];
  combine(workspace, 3, x, 0, y);
  combine(workspace, 0, new Float64Array(length).fill(Number.NaN), 2, y);
  combine(workspace, -1, x, 0.5, y);
  expect(
    largestGap(
      y,
      x.map((value) => 2 * value),
    ),
  ).toBeLessThan(1e-15);
});

describe("refuses", () => {
  const workspace = new Workspace();
  const matrix = randomMatrix(workspace, [5, 4, 2, 2], random);
  const scalar = randomMatrix(workspace, [5, 4, 1, 1], random);
  const vector = (length: number) => new Float64Array(length);
  const pattern = (starts: number[], indices: number[]) => ({
    rows: 2,
    columns: 2,
    starts: Int32Array.from(starts),
    indices: Int32Array.from(indices),
  });

  it.each([
    ["blocks beyond 3 × 3", () => new BlockMatrix(workspace, matrix.pattern, 4)],
    ["a short input", () => matrix.apply(vector(7), vector(10))],
    ["a short output", () => matrix.apply(vector(8), vector(9))],
    ["factors that do not fit", () => multiplyMatrices(matrix, matrix)],
    ["vectors of unlike lengths", () => combine(workspace, 1, vector(2), 1, vector(3))],
    ["short interleaved vectors", () => scalar.multiplyEach(2, vector(8), vector(9))],
    ["too few values", () => blockMatrix(workspace, pattern([0, 1, 2], [0, 1]), [1])],
    ["a column beyond the last", () => blockMatrix(workspace, pattern([0, 1, 2], [0, 2]), [1, 1])],
    ["starts that miss a row", () => blockMatrix(workspace, pattern([0, 2], [0, 1]), [1, 1])],
    ["starts that begin late", () => blockMatrix(workspace, pattern([1, 1, 2], [0, 1]), [1, 1])],
    ["starts that end early", () => blockMatrix(workspace, pattern([0, 1, 1], [0, 1]), [1, 1])],
    ["starts that fall", () => blockMatrix(workspace, pattern([0, 3, 2], [0, 1]), [1, 1])],
  ])("%s", (_, action) => expect(action).toThrow(RangeError));

  it("a smoother's patch with no nodes", () => {
    const matrix = blockMatrix(workspace, pattern([0, 1, 2], [0, 1]), [1, 1]);
    const patches = { starts: Int32Array.of(0, 2, 2), nodes: Int32Array.of(0, 1) };
    expect(() => new PatchSmoother(matrix, patches)).toThrow("Patch 1 is empty");
  });

  it("a local matrix outside a paired matrix's pattern", () => {
    const linking = (count, nodes) => ({ count, rows: nodes, columns: nodes });
    const [apart, together] = [2, 1].map((count) => linking(count, Int32Array.of(0, 1)));
    const product = { row: 0, column: 0, factor: 1, weights: Float64Array.of(1), table: Float64Array.of(2, 1, 1, 2) };
    const addTo = (links) =>
      new PairedMatrix(workspace, { side: 3, patchStarts: Int32Array.of(0, 1, 2), links: [links] }).add((add) =>
        add([{ links: together, products: [{ lane: 0, part: "own", product }] }]),
      );
    expect(() => addTo(together)).not.toThrow();
    expect(() => addTo(apart)).toThrow("outside the pattern");
  });
});
