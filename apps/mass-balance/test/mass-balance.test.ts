import { expect, test } from "vitest";
import { balance } from "../src/compute.ts";

test.each([
  [1, 3.4e-2, 0.971],
  [2, 2.58e-3, 0.232],
  [3, 4.84e-5, 2.31e-3],
])("at order %i the largest outflows are those of an independent FEniCSx implementation", (order, dg, cg) => {
  const discontinuous = balance("dg", order);
  expect(Number(discontinuous.outflow.toPrecision(3))).toBe(dg);
  expect(Number(balance("cg", order).outflow.toPrecision(3))).toBe(cg);
  expect(discontinuous.conserved).toBeLessThan(1e-11);
});
