import { errorNorms } from "@dualpore/fem";
import { boxMesh, createMesh, fieldAt, type Mesh, nameBoundary } from "@dualpore/mesh";
import { expect, test } from "vitest";
import { FlowSolver, flowBudget, solveFlow, TransportSolver } from "../src/index.ts";

/** SUPG in a flow along x, which the networks share unequally. */
function alongX(mesh: Mesh, speed: number, problem: object) {
  const boundary = { rest: { pressure: (x: number) => -speed * x } };
  const [macro, micro] = [0.75, 0.25].map((permeability) => ({ permeability, boundary }));
  const solver = new TransportSolver({ mesh, scheme: "supg", diffusivity: 0, ...problem });
  solver.setFlow(solveFlow({ mesh, viscosity: 1, transfer: 1, macro, micro }, {}, { kind: "direct" }));
  return solver;
}

const line = boxMesh({ lengths: [1], divisions: [10], cell: "interval" });
const strip = boxMesh({ lengths: [1, 0.15], divisions: [10, 3], cell: "quadrilateral" });

test.each([
  ["intervals", 3, line],
  ["intervals", -0.5, line],
  ["quadrilaterals", 3, strip],
])("τ = h / (2|u|) makes a steady boundary layer that of upwind differences: %s, u = %d", (_, speed, mesh) => {
  const [h, diffusivity] = [0.1, 0.01];
  const [inlet, outlet] = speed > 0 ? ["left", "right"] : ["right", "left"];
  const boundary = { [inlet]: { concentration: 0 }, [outlet]: { concentration: 1 } };
  const solver = alongX(mesh, speed, { diffusivity, porosity: 0.3, boundary });
  solver.advance(1e12);
  // Galerkin's ratio is negative at these Péclet numbers, and its values alternate in sign.
  const ratio = 1 + (Math.abs(speed) * h) / diffusivity;
  for (let node = 0; node <= 10; node++) {
    const [c] = fieldAt(solver.field, [speed > 0 ? node * h : 1 - node * h, 0.07]);
    expect(c).toBeCloseTo((ratio ** node - 1) / (ratio ** 10 - 1), 9);
  }
});

test("the stabilization adds no diffusion across the flow", () => {
  const profile = (_x: number, y: number) => Math.max(0, 1 - Math.abs(y - 0.05) / 0.05);
  const solver = alongX(strip, 3, { boundary: { left: { concentration: profile } } });
  solver.advance(1e12);
  expect(errorNorms(solver.field, [profile]).l2).toBeLessThan(1e-9);
});

test("the stabilization weighs storage and sources too, so c = t x is exact", () => {
  const [speed, porosity] = [3, 0.3];
  const source = { at: (t: number) => (x: number) => porosity * x + speed * t };
  const solver = alongX(line, speed, { porosity, source, boundary: { left: { concentration: 0 } } });
  for (const time of [0.01, 0.03, 0.04]) solver.advance(time);
  expect(errorNorms(solver.field, [(x) => 0.04 * x]).l2).toBeLessThan(1e-9);
});

test("a flux that is given where fluid leaves is the total one", () => {
  const boundary = { left: { concentration: 1 }, right: { flux: 2 * 2 - 0.5 } };
  const solver = alongX(line, 2, { diffusivity: 0.5, source: 2, boundary });
  solver.advance(1e12);
  expect(errorNorms(solver.field, [(x) => 1 + x]).l2).toBeLessThan(1e-9);
});

test("a flow that is solved again carries the solute at its new speed", () => {
  let viscosity = 1;
  const network = { permeability: 0.5, boundary: { left: { pressure: 1 }, right: { pressure: 0 } } };
  const flow = new FlowSolver({ mesh: line, viscosity: () => viscosity, transfer: 1, macro: network, micro: network });
  const boundary = { left: { concentration: 0 } };
  const solver = new TransportSolver({ mesh: line, scheme: "supg", diffusivity: 0, source: 1, boundary });
  for (viscosity of [1, 4]) {
    solver.setFlow(flow.solve());
    solver.advance(solver.time + 1e12);
    // With a unit source, c is the time that the water has taken.
    expect(errorNorms(solver.field, [(x) => viscosity * x]).l2).toBeLessThan(1e-6);
  }
  flow.dispose();
});

test("what diffuses out is booked to each facet by its length", () => {
  const { dim, coordinates, cellShapes, cellOffsets, cellNodes } = strip;
  const graded = coordinates.map((value, at) => (at % 2 ? (value / 0.15) ** 2 : value));
  let mesh = createMesh({ dim, coordinates: graded, cellShapes, cellOffsets, cellNodes });
  mesh = nameBoundary(mesh, "left", (x) => x === 0);
  mesh = nameBoundary(mesh, "right", (x) => x === 1);
  const boundary = { left: { concentration: 1 }, right: { concentration: 0 } };
  const solver = alongX(mesh, 0, { diffusivity: 9, initial: (x) => 1 - x, boundary });
  solver.advance(1);
  const flows = Array.from(mesh.boundaries.get("right"), (facet) => solver.outflowThrough(Int32Array.of(facet)));
  expect(flows).toEqual([1, 3, 5].map((ninths) => expect.closeTo(ninths, 9)));
});

test("a source smaller than a cell puts in as much solute as water, and none is lost", () => {
  const mesh = boxMesh({ lengths: [1, 1], divisions: [10, 10], cell: "triangle" });
  const source = (x: number, y: number) => (Math.hypot(x - 0.33, y - 0.52) < 0.02 ? 800 : 0);
  const macro = { permeability: 1, source, boundary: { right: { pressure: 0 } } };
  const flow = solveFlow(
    { mesh, viscosity: 1, transfer: 1, macro, micro: { permeability: 0.01 } },
    { variant: "robust" },
  );
  const solver = new TransportSolver({ mesh, scheme: "supg", diffusivity: 1e-3, source });
  solver.setFlow(flow);
  for (const time of [0.01, 0.02]) solver.advance(time);
  expect(solver.balance.supplied).toBeCloseTo(0.02 * flowBudget(flow).terms.source, 12);
  expect(solver.statistics.massError).toBeLessThan(1e-7);
});
