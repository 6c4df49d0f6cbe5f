import { boxMesh } from "@dualpore/mesh";
import { expect, test } from "vitest";
import { solveFlow, TransportSolver } from "../src/index.ts";

const mesh = boxMesh({ lengths: [1, 1], divisions: [5, 4], cell: "triangle" });
const boundary = { left: { pressure: 1 }, right: { pressure: 0 } };
const flow = solveFlow({
  mesh,
  viscosity: 1,
  transfer: 1,
  macro: { permeability: (x, y) => Math.exp(Math.sin(9 * x * y)), boundary },
  micro: { permeability: 0.1, source: -0.3 },
});

function start(scheme: "conservative" | "supg") {
  const problem = { mesh, scheme, diffusivity: 1e-3, initial: 0.5, source: (x) => x / 4 };
  const solver = new TransportSolver({ ...problem, boundary: { left: { concentration: 0.1 } } });
  solver.setFlow(flow);
  return solver;
}

test.each(["conservative", "supg"] as const)("a new %s solver takes up a saved state, budget and all", (scheme) => {
  const [first, second] = [start(scheme), start(scheme)];
  first.advance(0.3);
  const { outflow, supplied, withdrawn } = first.balance;
  for (const amount of [outflow, supplied, withdrawn]) expect(amount).toBeGreaterThan(0.01);
  second.restore(first.save());
  expect([second.time, second.balance, second.statistics]).toEqual([0.3, first.balance, first.statistics]);
  for (const solver of [first, second]) solver.advance(0.6);
  expect([...second.field.values]).toEqual(Array.from(first.field.values, (c) => expect.closeTo(c, 9)));
});

test("the statistics hold the extremes of all steps, and the worst loss over the most solute present", () => {
  const solver = start("supg");
  const [seen, losses] = [[...solver.field.values], []];
  for (const time of [0.1, 0.2, 0.5, 1]) {
    solver.advance(time);
    seen.push(...solver.field.values);
    // The domain is being flushed, so it held most at the start.
    losses.push(Math.abs(solver.balance.lost) / 0.5);
  }
  expect(Math.max(...losses)).toBeGreaterThan(1e-4);
  expect(solver.statistics).toEqual({
    min: Math.min(...seen),
    max: Math.max(...seen),
    massError: expect.closeTo(Math.max(...losses), 12),
    substeps: 4,
  });
});
