import { readFileSync } from "node:fs";
import { CELLS, div, integrateEach, known } from "@dualpore/fem";
import { cellBalance, solveFlow } from "@dualpore/porous";
import { FIELDS } from "app-kit";
import { expect, test } from "vitest";
import { LAYERED, rate, run, SMOOTH } from "../src/compute.ts";
import { solveRaviartThomas } from "../src/raviart-thomas.ts";

test.each([1, 2, 3])("all four Raviart–Thomas fields of order %i converge at that rate", (order) => {
  const runs = [16, 32].map((divisions) => run(SMOOTH, "RT", order, divisions));
  for (const field of FIELDS) expect(rate(runs, field)).toBeCloseTo(order, 1);
});

test("each network of each cell balances, at any viscosity and transfer", () => {
  const problem = { ...SMOOTH.problem(5), viscosity: 2, transfer: 6 };
  const { u1, u2, p1, p2 } = solveRaviartThomas(problem, 1);
  const exchange = known(p1).minus(known(p2)).times(3);
  const balances = integrateEach(problem.mesh, CELLS, [div(known(u1)).plus(exchange), div(known(u2)).minus(exchange)]);
  for (const balance of balances) expect(Math.max(...balance.map(Math.abs))).toBeLessThan(1e-11);
});

test("in layers the velocity is exact by DG and Raviart–Thomas, and not by CG", () => {
  expect(run(LAYERED, "DG", 1, 5).errors.u1).toBeLessThan(1e-8);
  expect(run(LAYERED, "CG", 1, 5).errors.u1).toBeGreaterThan(1);
  const lowest = [5, 10].map((divisions) => run(LAYERED, "RT", 1, divisions));
  expect(lowest[1].errors.u1).toBeLessThan(1e-9);
  expect(rate(lowest, "p1")).toBeCloseTo(1, 6);
  expect(Math.max(...Object.values(run(LAYERED, "RT", 2, 5).errors))).toBeLessThan(1e-9);
});

test("the net outflows are those of cellBalance", () => {
  const { raw } = cellBalance(solveFlow(SMOOTH.problem(5), { family: "cg" }, { kind: "direct" }));
  expect(run(SMOOTH, "CG", 1, 5).imbalance).toBeCloseTo(raw, 9);
});

test("the mixed form takes at most 30 lines", () => {
  const source = readFileSync(new URL("../src/mixed-form.ts", import.meta.url), "utf8");
  expect(source.trimEnd().split("\n").length).toBeLessThanOrEqual(30);
});
