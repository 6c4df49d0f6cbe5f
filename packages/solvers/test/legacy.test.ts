import { describe, expect, it } from "vitest";
import {
  analyzeSparse,
  BlockSystem,
  blockMatrix,
  type CsrMatrix,
  type CsrPattern,
  factorLdlt,
  factorLu,
  solveRefined,
  Workspace,
} from "../src/index.ts";

describe("a program written for CsrMatrix", () => {
  const workspace = new Workspace();
  const pattern: CsrPattern = { size: 2, rowStarts: Int32Array.of(0, 2, 3), columns: Int32Array.of(0, 1, 0) };
  const matrix: CsrMatrix = { ...pattern, values: Float64Array.of(2, 1, 1) };
  const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 14));

  it.each([factorLdlt, factorLu])("analyzes, factors, refactors and solves with %o", (factorize) => {
    const analysis = analyzeSparse(pattern, { groups: Int32Array.of(0, 0) });
    expect(analysis.size).toBe(2);
    for (const factor of [factorize(workspace, matrix, analysis), factorize(workspace, matrix)]) {
      expect([...solveRefined(matrix, factor, Float64Array.of(4, 1)).solution]).toEqual(near(1, 2));
      const doubled: CsrMatrix = { ...matrix, values: Float64Array.of(4, 2, 2) };
      factor.refactor(doubled.values);
      const { solution } = solveRefined(doubled, factor, Float64Array.of(4, 1), { tolerance: 1e-12 });
      expect([...solution]).toEqual(near(0.5, 1));
    }
  });

  it("gets copies from both toCsr methods", () => {
    const single = { rows: 1, columns: 1, starts: Int32Array.of(0, 1), indices: Int32Array.of(0) };
    const block = blockMatrix(workspace, single, [1, 2, 3, 4], 2);
    const whole = { offset: 0, stride: 2 };
    const system = new BlockSystem(2, [{ matrix: block, rows: whole, columns: whole }]);
    const copies: CsrMatrix[] = [block.toCsr(), system.toCsr()];
    block.clear();
    for (const copy of copies) {
      expect(copy).toStrictEqual({
        size: 2,
        rowStarts: Int32Array.of(0, 2, 4),
        columns: Int32Array.of(0, 1, 0, 1),
        values: Float64Array.of(1, 3, 2, 4),
      });
      const factor = factorLu(workspace, copy, analyzeSparse(copy));
      expect([...solveRefined(copy, factor, Float64Array.of(7, 10)).solution]).toEqual(near(1, 2));
    }
  });

  it("is told of a pattern that does not fit", () => {
    expect(() => analyzeSparse({ ...pattern, size: 3 })).toThrow(RangeError);
    expect(() => analyzeSparse({ ...pattern, columns: Int32Array.of(0, 2, 0) })).toThrow(RangeError);
  });
});
