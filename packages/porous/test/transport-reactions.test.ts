import {
  BOUNDARY_FACETS,
  coefficient,
  component,
  errorNorms,
  grad,
  greaterThan,
  integral,
  log,
  namedRegion,
  ProblemError,
  pointwise,
  sqrt,
} from "@dualpore/fem";
import { boxMesh, fieldAt, nameRegion } from "@dualpore/mesh";
import { describe, expect, test } from "vitest";
import { halfRefined, unitBox } from "../../fem/test/meshes.ts";
import { checkTransport, type SoluteProcess, TransportSolver } from "../src/index.ts";
import { carried, twoSpeeds, uniformFlow } from "./transport-support.ts";

const column = (cells: number) => boxMesh({ lengths: [1], divisions: [cells], cell: "interval" });
const still = uniformFlow(column(2), [0]);
const SCHEMES = ["conservative", "supg"] as const;

/** dc/dt = −rate(c, t) in each network. */
function reaction(rate, name = "reaction", region?: string): SoluteProcess {
  return {
    name,
    terms: ({ mesh, cells, solutes, time }) =>
      solutes.map(({ c, v, capacity }) =>
        integral(region ? namedRegion(mesh, region) : cells, v.times(capacity).times(rate(c, time))),
      ),
  };
}

const monod = (most: number, half: number) => reaction((c) => c.times(most).over(c.plus(half)));

/** The c from which Monod's law has taken `amount` = V t, from 1. */
function afterMonod(amount: number, half: number): number {
  let [low, high] = [0, 1];
  for (let k = 0; k < 60; k++) {
    const c = (low + high) / 2;
    if (1 - c - half * Math.log(c) > amount) low = c;
    else high = c;
  }
  return low;
}

/** Passes k (c₁² − c₂²) from `macro` to `micro`. */
const quadraticExchange = (k: number): SoluteProcess => ({
  name: "uptake",
  terms: ({ cells, macro, micro }) => [
    integral(
      cells,
      macro.v
        .minus(micro.v)
        .times(k)
        .times(macro.c.times(macro.c).minus(micro.c.times(micro.c))),
    ),
  ],
});

describe("in a batch", () => {
  const batches = [
    ["second-order decay", reaction((c) => c.times(c).times(2)), 1 / 3],
    ["Monod decay", monod(0.6, 0.3), afterMonod(0.6, 0.3)],
    ["half-order decay", reaction((c) => sqrt(c)), 1 / 4],
    ["logistic growth", reaction((c) => c.times(c.minus(10)).times(0.1)), 10 / (1 + 9 * Math.exp(-1))],
    ["a rate that changes with time", reaction((c, t) => c.times(t).times(2)), Math.exp(-1)],
  ] as const;

  test.each(batches)("%s converges at second order, and with supg at first", (_, process, exact) => {
    for (const [scheme, order] of [
      ["conservative", 2],
      ["supg", 1],
    ] as const) {
      const errors = [10, 20].map((steps) => {
        const solver = carried(still, { scheme, porosity: 0.3, initial: 1, processes: [process] }, 1, steps);
        expect(solver.budgets[0].terms.reaction).toBeCloseTo(0.3 * (solver.field.values[0] - 1), 9);
        return Math.abs(solver.field.values[0] - exact);
      });
      expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(order - 0.1);
    }
  });

  test.each(SCHEMES)("zero-order terms are exact in %s, even below zero, and each has its own line", (scheme) => {
    const processes = [reaction(() => coefficient((x) => -2 * x), "made"), reaction(() => 0.5, "taken")];
    const solver = carried(still, { scheme, porosity: 0.3, processes }, 2, 2);
    expect(errorNorms(solver.field, [(x) => 4 * x - 1]).l2).toBeLessThan(1e-10);
    expect(solver.budgets[0].terms).toMatchObject({ made: expect.closeTo(0.6, 12), taken: expect.closeTo(-0.3, 12) });
  });

  test("a nonlinear exchange follows its exact solution, and what one network loses the other gains", () => {
    // The sum stays 1, so the difference falls as exp(−2 k t / θ).
    const networks = { macro: { porosity: 0.5, initial: 1 }, micro: { porosity: 0.5 } };
    const { fields, budgets, balance } = carried(still, { ...networks, processes: [quadraticExchange(0.25)] }, 1, 40);
    const moved = (1 - Math.exp(-1)) / 2;
    expect(fields[1].values[0]).toBeCloseTo(moved, 4);
    expect(budgets[1].terms.uptake).toBeCloseTo(moved / 2, 4);
    expect(budgets[0].terms.uptake).toBeCloseTo(-budgets[1].terms.uptake, 14);
    expect(balance.decayed).toBeCloseTo(0, 14);
  });

  test.each([
    ["a chain with a yield of three", (c1, _c2) => c1, -3, [0, 4]],
    ["a pairing that takes half as much of the second", (c1, c2) => c1.times(c2), 0.5, [0, 0.5]],
  ])("%s keeps its proportions in one stiff step", (_, rate, ratio, wanted) => {
    const terms = ({ cells, macro, micro }) => [
      integral(cells, macro.v.plus(micro.v.times(ratio)).times(rate(macro.c, micro.c)).times(10)),
    ];
    const network = { porosity: 0.5, initial: 1 };
    const { fields } = carried(still, { macro: network, micro: network, processes: [{ name: "step", terms }] }, 1);
    expect(fields.map(({ values }) => values[0])).toEqual(wanted.map((c) => expect.closeTo(c, 9)));
  });

  test("a step that is too long for a growing c is divided", () => {
    const processes = [reaction((c) => c.times(c.minus(1)).times(10))];
    const solver = carried(still, { initial: 0.01, processes }, 0.5);
    expect(solver.field.values[0]).toBeCloseTo(1 / (1 + 99 * Math.exp(-5)), 1);
    expect(solver.statistics.massError).toBeLessThan(1e-13);
  });

  test("a growth that no step can follow is reported by the process's name", () => {
    const processes = [reaction((c) => c.times(-1e9), "runaway")];
    expect(() => carried(still, { initial: 1, processes }, 1)).toThrow(/follows "runaway" from t = 0: c grows/);
  });
});

describe("in a flow", () => {
  const inlet = { left: { concentration: 1 } };

  test.each(SCHEMES)("a steady plug-flow column converges at second order in %s", (scheme) => {
    const errors = [6, 12].map((cells) => {
      const problem = { scheme, boundary: inlet, processes: [monod(1, 0.3)] };
      const solver = carried(uniformFlow(column(cells), [1]), problem, scheme === "supg" ? 1e9 : 2);
      return errorNorms(solver.field, [(x) => afterMonod(x, 0.3)]).l2;
    });
    expect(errors[1]).toBeLessThan(5e-4);
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.8);
  });

  test("a linear reaction equals the built-in decay, and a linear exchange the built-in one", () => {
    const flow = twoSpeeds(unitBox("triangle", 4), 1, 0.2);
    // The limiter has nothing to do, for its bounds follow each of the two in another way.
    const network = { porosity: 0.4, retardation: 2, diffusion: 2, initial: 1, boundary: inlet };
    const exchange: SoluteProcess = {
      name: "swap",
      terms: ({ cells, macro, micro }) => [integral(cells, macro.v.minus(micro.v).times(macro.c.minus(micro.c)))],
    };
    const decaying = { ...network, decay: 0.7 };
    const builtIn = carried(flow, { macro: decaying, micro: decaying, exchange: 1 }, 0.3, 3);
    const added = carried(
      flow,
      { macro: network, micro: network, processes: [reaction((c) => c.times(0.7)), exchange] },
      0.3,
      3,
    );
    for (const k of [0, 1]) {
      expect([...added.fields[k].values]).toEqual(Array.from(builtIn.fields[k].values, (c) => expect.closeTo(c, 9)));
      expect(added.budgets[k].terms.reaction).toBeCloseTo(builtIn.budgets[k].terms.decay, 9);
      expect(added.budgets[k].terms.swap).toBeCloseTo(builtIn.budgets[k].exchanged, 9);
    }
  });

  test("what a region makes is not clipped there, nor where it diffuses to", () => {
    const mesh = nameRegion(column(20), "bed", (x) => x > 0.5);
    const problem = {
      diffusivity: 1,
      boundary: { left: { concentration: 0 } },
      processes: [reaction(() => -8, "made", "bed")],
    };
    const solver = carried(uniformFlow(mesh, [0]), problem, 400, 8);
    expect(fieldAt(solver.field, [0.25])[0]).toBeCloseTo(1, 6);
    expect(fieldAt(solver.field, [1])[0]).toBeCloseTo(3, 2);
    expect(solver.budgets[0].terms.made / 1600).toBeCloseTo(1, 10);
  });

  test.each([
    ["second-order decay", reaction((c) => c.times(c).times(1e6))],
    ["Monod decay", monod(3, 1e-4)],
    ["half-order decay", reaction((c) => sqrt(c).times(10))],
    ["exchange", quadraticExchange(1e5)],
  ])("stiff %s keeps c within its data and loses no solute", (_, process) => {
    const flow = twoSpeeds(halfRefined(unitBox("quadrilateral", 3)), 1, 0.1);
    const macro = { porosity: 0.5, dispersivity: [0.02, 0.002], boundary: inlet };
    const micro = { porosity: 0.3, initial: (x: number) => (x > 0.6 ? 0.5 : 0) };
    const { statistics, budgets } = carried(flow, { macro, micro, processes: [process] }, 0.15);
    expect(statistics.min).toBeGreaterThan(-1e-14);
    expect(statistics.max).toBeLessThan(1 + 1e-9);
    expect(statistics.massError).toBeLessThan(1e-13);
    expect(budgets[0].terms[process.name]).toBeLessThan(-0.01);
  });

  test.each(SCHEMES)("a new %s solver goes on from a saved state to the last digit", (scheme) => {
    const flow = uniformFlow(unitBox("triangle", 3), [1, 0.3]);
    const problem = { scheme, diffusivity: 0.01, boundary: inlet, processes: [monod(1, 0.1)] };
    const [first, second] = [carried(flow, problem, 0.25), carried(flow, problem, 0, 0)];
    second.restore(first.save());
    for (const solver of [first, second]) solver.advance(0.5);
    expect(second.save()).toEqual(first.save());
    expect(second.budgets[0].terms.reaction).toBeLessThan(-0.05);
  });
});

describe("a process is refused by name", () => {
  const { mesh } = still.problem;
  const inCells = (integrand) => ({ terms: (symbols) => [integral(symbols.cells, integrand(symbols.macro, symbols))] });

  test.each([
    ["on facets", { terms: ({ macro }) => [integral(BOUNDARY_FACETS, macro.v)] }, /not on facets/],
    ["with a gradient of c", inCells(({ c, v }) => v.times(grad(c).dot(grad(c)))), /no gradient/],
    ["with a gradient of v", inCells(({ v }) => component(grad(v), 0)), /no gradient/],
    ["without a test function", inCells(({ c }) => c), /must be a test function/],
    ["that jumps at zero", inCells(({ c, v }) => v.times(greaterThan(c, 0))), /jumps at c = 0/],
    ["that stores", { terms: () => [], stored: () => [] }, /stored terms/],
    ["in a network that is not there", inCells((_, { micro }) => micro.v), /needs transport.micro/],
    ["in a region that is not there", reaction((c) => c, "mine", "bed"), /no region "bed"/],
    ["without a derivative", inCells(({ c, v }) => v.times(pointwise(Math.sin, c))), /no known derivative/],
  ])("%s", (_, process, cause) => {
    for (const scheme of SCHEMES) {
      const problem = { mesh, scheme, processes: [{ ...process, name: "mine" }] };
      expect(() => new TransportSolver(problem)).toThrow(cause);
      expect(checkTransport(problem)).toEqual([expect.any(ProblemError)]);
      expect(checkTransport(problem)[0].path).toEqual(["transport", "processes", "mine"]);
    }
  });

  test("if its rate is not a number", () => {
    expect(() => carried(still, { processes: [reaction((c) => log(c), "mine")] }, 1)).toThrow(/"mine".*not finite/);
  });
});
