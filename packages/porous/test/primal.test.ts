import { integral } from "@dualpore/fem";
import { linearInterpolation } from "@dualpore/fem/internal";
import { boxMesh, type Mesh, nameInterface, refineMesh } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import {
  CELL_SHAPES,
  few,
  halfRefined,
  nonNested,
  randomOrders,
  rebuilt,
  seeded,
  unitBox,
  warpedBox,
} from "../../fem/test/meshes.ts";
import { flowModel } from "../src/discretizations/index.ts";
import {
  cellBalance,
  type FlowMethod,
  type FlowProblem,
  FlowSolver,
  flowBudget,
  type Process,
  solveFlow,
} from "../src/index.ts";
import { matrixOf, systemOf } from "./equations.ts";
import { channel, general, KINDS, largest, manufactured, relativeGap, valuesAt } from "./problems.ts";

const PRIMAL: FlowMethod = { family: "primal" };
const random = seeded(17);
const uneven = halfRefined(warpedBox("triangle", 2));
const MESHES: [string, Mesh, FlowMethod["order"]][] = [
  ...CELL_SHAPES.map((shape): [string, Mesh, number] => [
    `hanging ${shape} cells`,
    halfRefined(warpedBox(shape, 2)),
    1,
  ]),
  ["hanging quadrilaterals of order 3", halfRefined(unitBox("quadrilateral", 2)), 3],
  ["halves against thirds", nonNested(unitBox("hexahedron", 2)), 2],
  ["orders by cell", uneven, randomOrders(uneven, 3, random)],
];

function worstCell(problem: FlowProblem, method: FlowMethod, options = {}): number {
  const solution = solveFlow(problem, method, options);
  const { conservedByCell, conserved } = cellBalance(solution);
  const worst = Math.max(largest(conservedByCell.macro), largest(conservedByCell.micro));
  const flow = flowBudget(solution).in;
  expect(worst).toBeLessThan(conserved + 1e-12 * flow);
  return worst / flow;
}

describe.each(MESHES)("on %s", (_, mesh, order) => {
  const method = { ...PRIMAL, order };

  it.each(KINDS)("the %s solver finds a uniform flow", (kind) => {
    const solution = solveFlow(channel(mesh), method, { kind, tolerance: 1e-13 });
    const at = [0.4, 0.3, 0.6].slice(0, mesh.dim);
    expect(valuesAt(solution, "p2", [at])[0][0]).toBeCloseTo(2.2, 9);
    expect(relativeGap(valuesAt(solution, "u1", [at])[0], [4, 0, 0].slice(0, mesh.dim))).toBeLessThan(1e-9);
    expect(flowBudget(solution).in).toBeCloseTo(5, 9);
  });

  it("multigrid's linear functions add up to one, and each is the only one at some node", () => {
    const [space, linear] = [order === 1 ? 2 : order, 1].map((each) =>
      flowModel(channel(mesh), { ...PRIMAL, order: each }).discretization.spaceOf("p1"),
    );
    const { pattern, values } = linearInterpolation(space, linear.sites);
    const alone = new Set();
    for (let node = 0; node < pattern.rows; node++) {
      const [from, to] = pattern.starts.subarray(node);
      expect(values.subarray(from, to).reduce((sum, value) => sum + value)).toBeCloseTo(1, 12);
      if (to === from + 1) alone.add(pattern.indices[from]);
    }
    expect(alone.size).toBe(linear.nodeCount);
  });

  it("the recovered flux balances every cell", () => expect(worstCell(general(mesh), method)).toBeLessThan(1e-11));
});

it.each(CELL_SHAPES.flatMap((shape) => [1, 2].map((order) => [shape, order] as const)))(
  "converges on %s cells of order %i, with hanging nodes",
  (shape, order) => {
    const [coarse, fine] = [1, 2].map((times) => {
      const { problem, errors } = manufactured(halfRefined(unitBox(shape, times * few(shape, 2, 4))));
      return errors(solveFlow(problem, { ...PRIMAL, order }));
    });
    expect(Math.log2(coarse.l2 / fine.l2)).toBeGreaterThan(order + 0.75);
    expect(Math.log2(coarse.velocity / fine.velocity)).toBeGreaterThan(order - 0.2);
  },
);

it.each([16, 40, 1000])("a sliver that is %i times as permeable, and that no cell's rule sees, upsets nothing", (k) => {
  for (const edge of [0, 0.5]) {
    const problem = channel(halfRefined(unitBox("quadrilateral", 10)), { transfer: 0 });
    const macro = { ...problem.macro, permeability: (x) => (Math.abs(x - edge) < 0.005 ? 2 * k : 2) };
    const solution = solveFlow({ ...problem, macro, micro: { permeability: 0 } }, PRIMAL);
    // With a penalty of 6, the cells beside it may resist a fifth more. They are 0.15 of the length.
    expect(Math.abs(flowBudget(solution).in / 4 - 1)).toBeLessThan(0.03);
    expect(valuesAt(solution, "p1", [[0.1, 0.45]])[0][0]).toBeCloseTo(2.8, 1);
  }
});

it.each(CELL_SHAPES)("the matrix is definite on sheared and warped %s cells, whichever are cut", (shape) => {
  const random = seeded(3);
  for (const [trial, shear] of [0, 1.5, 12, 0, 0.5, 1].entries()) {
    const flat = 10 ** (-2 * random());
    const map = (at: number[]) => at.map((x, axis) => (axis > 0 ? flat * (x + shear * at[axis - 1]) : x));
    const coarse = rebuilt(trial < 3 ? unitBox(shape, few(shape, 2, 3)) : warpedBox(shape, 2), { map });
    const mesh = refineMesh(coarse, () => random() < 0.3, 2);
    const permeability = new Float64Array(mesh.cellCount).map(() => 10 ** (trial * random()));
    const macro = { permeability, boundary: { rest: { pressure: 0 } } };
    const system = systemOf({ mesh, viscosity: 1, transfer: 0, macro, micro: { permeability: 0 } }, PRIMAL);
    const { pattern, values } = matrixOf(system).toScalar();
    const { rows: size, starts, indices } = pattern;
    const rows = Array.from({ length: size }, () => new Float64Array(size));
    for (const [i, row] of rows.entries()) for (let k = starts[i]; k < starts[i + 1]; k++) row[indices[k]] = values[k];
    for (const [k, pivot] of rows.entries())
      for (const row of rows.slice(k + 1)) for (let j = size - 1; j >= k; j--) row[j] -= (row[k] / pivot[k]) * pivot[j];
    expect(rows.filter((row, k) => !(row[k] > 0)).length).toBe(0);
  }
});

it("a wall stops one network and not the other", () => {
  const mesh = nameInterface(unitBox("quadrilateral", 4), "wall", (x) => Math.abs(x - 0.5) < 1e-9);
  const open = channel(mesh, { transfer: 0 });
  const problem = { ...open, macro: { ...open.macro, walls: ["wall"] } };
  const solution = solveFlow(problem, PRIMAL);
  const points = [0.45, 0.55].map((x) => [x, 0.3]);
  expect(relativeGap(valuesAt(solution, "p1", points).flat(), [3, 1])).toBeLessThan(1e-12);
  expect(relativeGap(valuesAt(solution, "p2", points).flat(), [2.1, 1.9])).toBeLessThan(1e-12);
  expect(worstCell({ ...problem, transfer: 5 }, PRIMAL)).toBeLessThan(1e-11);
});

it("a head that curves along flat cells drives the flow of the exact solution", () => {
  const mesh = boxMesh({ lengths: [2000, 10], divisions: [16, 4], cell: "quadrilateral" });
  const macro = { permeability: 1, boundary: { top: { pressure: (x) => Math.cos((Math.PI * x) / 2000) } } };
  const { in: inflow } = flowBudget(
    solveFlow({ mesh, viscosity: 1, transfer: 0, macro, micro: { permeability: 0 } }, PRIMAL),
  );
  expect(inflow / Math.tanh(Math.PI / 200)).toBeCloseTo(1, 2);
});

it("velocities are those of the rock as it was when it was solved", () => {
  let permeability = 2;
  const problem = channel(unitBox("triangle", 2));
  const solver = new FlowSolver({ ...problem, macro: { ...problem.macro, permeability: () => permeability } }, PRIMAL);
  const solution = solver.solve();
  permeability = 7;
  expect(valuesAt(solution, "u1", [[0.3, 0.4]])[0][0]).toBeCloseTo(4, 11);
});

it("a well draws from the rock as it is at each solve", () => {
  let slope = 0;
  const base = channel(unitBox("quadrilateral", 12));
  const wells = { pump: { at: [0.5, 0.5], radius: 1e-3, rate: -1, networks: "both" } };
  const problem = () => ({ ...base, wells, macro: { ...base.macro, permeability: (x) => 1 + slope * x } });
  const solver = new FlowSolver(problem(), PRIMAL);
  solver.solve();
  slope = 9;
  expect(solver.solve().wells.pump.pressure).toBeCloseTo(solveFlow(problem(), PRIMAL).wells.pump.pressure, 10);
});

describe("refuses", () => {
  const problem = channel(unitBox("triangle", 2));
  const drag: Process = { name: "drag", terms: ({ cells, macro: { u, w } }) => [integral(cells, w.dot(u))] };

  it.each([
    [{ processes: [drag] }, {}, /no equation for the velocity/],
    [{}, { order: { u1: 1, p1: 1, u2: 1, p2: 2 } }, /same order for p1 and p2/],
    [{}, { hangingNodes: "multipliers" }, /must be subfacets/],
  ])("what it cannot solve: %#", (changes, method, message) => {
    expect(() => solveFlow({ ...problem, ...changes }, { ...PRIMAL, ...method })).toThrow(message);
  });

  it("a mixed method that is too large, with what the primal family would need", () => {
    const large = channel(unitBox("hexahedron", 10));
    expect(() => solveFlow(large, {}, { memoryLimit: 1e7 })).toThrow(/primal would need about 2,000 unknowns/);
    expect(solveFlow(large, PRIMAL, { memoryLimit: 1e7 }).unknowns).toBe(2 * 11 ** 3);
  });
});
