import { dot, integrate } from "@dualpore/fem";
import { boxMesh } from "@dualpore/mesh";
import { expect, test } from "vitest";
import { cellBalance, conservedFlux, errorIndicator, markLargest, solveFlow } from "../src/index.ts";

test("the error indicator is the Darcy residual, and half of each weighted jump", () => {
  const [h, b, K, u, p] = [0.5, 3, [2, 8], [1, 4], [5, 7]];
  const mesh = boxMesh({ lengths: [2 * h], divisions: [2], cell: "interval" });
  const macro = { permeability: Float64Array.from(K), boundary: { left: { pressure: 0 } } };
  const solution = solveFlow({ mesh, viscosity: 1, transfer: 1, bodyForce: [b], macro, micro: { permeability: 1 } });
  // The micro-pores obey Darcy's law, and add nothing.
  for (const [name, byCell] of Object.entries({ u1: u, p1: p, u2: [b, b], p2: [0, 0] })) {
    const { cellNodes, values } = solution[name];
    for (const [slot, node] of cellNodes.entries()) values[node] = byCell[slot >> 1];
  }
  const jumps = ((h * (1 / K[0] + 1 / K[1])) / 2) * (u[0] - u[1]) ** 2 + ((K[0] + K[1]) / 2 / h) * (p[0] - p[1]) ** 2;
  expect([...errorIndicator(solution)]).toEqual(
    [0, 1].map((cell) => expect.closeTo((h * (u[cell] - K[cell] * b) ** 2) / K[cell] + jumps / 2, 11)),
  );
});

test("marking rounds the number of cells up, and takes those that tie", () => {
  const indicator = Float64Array.of(3, 10, 2, 3 - 1e-9, 1);
  expect([...markLargest(indicator, 0.01)]).toEqual([0, 1, 0, 0, 0]);
  expect([...markLargest(indicator, 0.3)]).toEqual([1, 1, 0, 1, 0]);
  expect([...markLargest(indicator, 1)]).toEqual([1, 1, 1, 1, 1]);
});

const square = boxMesh({ lengths: [1, 1], divisions: [2, 2], cell: "triangle" });
const solveBoth = (network, problem, method?) =>
  solveFlow({ mesh: square, viscosity: 1, transfer: 1, macro: network, micro: network, ...problem }, method, {
    kind: "direct",
  });

test("water at rest under gravity has no flux inside its cells", () => {
  const solution = solveBoth({ permeability: 2, boundary: { top: { pressure: 0 } } }, { bodyForce: [0, -10] });
  const { networks, cells } = conservedFlux(solution);
  const speeds = networks.map(({ inCells }) => Math.sqrt(integrate(square, cells, dot(inCells, inCells))));
  expect(speeds).toEqual([expect.closeTo(0, 10), expect.closeTo(0, 10)]);
});

test("an exact solution balances its sources by each cell's own velocity", () => {
  const network = { permeability: 1, source: 2, boundary: { right: { pressure: 0 } } };
  expect(cellBalance(solveBoth(network, {}, { order: 2 })).raw).toBeLessThan(1e-11);
});

test("the default method is DG of order 1, with η_u = 10 and η_p = 1", () => {
  const network = { permeability: 1, source: (x, y) => Math.sin(5 * x * y), boundary: { right: { pressure: 0 } } };
  const stated = { family: "dg", order: 1, velocityPenalty: 10, pressurePenalty: 1 };
  expect(solveBoth(network, {}).u1.values).toEqual(solveBoth(network, {}, stated).u1.values);
});
