import * as fem from "@dualpore/fem";
import { boxMesh, fieldAt } from "@dualpore/mesh";
import { describe, expect, test } from "vitest";
import {
  cellBalance,
  errorIndicator,
  flowAccuracy,
  flowBudget,
  type Process,
  solveFlow,
  TransientFlow,
  unknown,
} from "../src/index.ts";

const { grad, integral } = fem;
const FAMILIES = ["dg", "cg", "primal"] as const;

const strip = (macro, processes: Process[], more = {}) => ({
  mesh: boxMesh({ lengths: [1, 1], divisions: [8, 2], cell: "quadrilateral" }),
  viscosity: 1,
  transfer: 0,
  macro: { permeability: 1, ...macro },
  micro: { permeability: 0 },
  processes,
  ...more,
});
const between = (left, right) => ({ boundary: { left: { pressure: left }, right: { pressure: right } } });
const sink = (name, rate): Process => ({
  name,
  terms: ({ cells, macro }) => [integral(cells, macro.q.times(rate(macro)))],
});
const headAt = ({ p1 }, x) => fieldAt(p1, [x, 0.3])[0];

function runTo(flow: TransientFlow, end: number) {
  while (flow.time < end) flow.step(end);
  return flow.solution;
}

describe.each(FAMILIES)("with %s", (family) => {
  const method = { family, order: 3 };

  test.each([
    ["in p", ({ p }) => fem.pow(p, 3).times(2)],
    ["linearized by hand", ({ p, latest }) => latest.times(latest).times(p.times(6).minus(latest.times(4)))],
    ["lagged", ({ p, latest }) => latest.times(latest).times(p).times(2)],
  ])("a cubic sink %s gives 1 / (x + 1)", (_, rate) => {
    const solution = solveFlow(strip(between(1, 1 / 2), [sink("cubic", rate)]), method);
    expect(headAt(solution, 0.3)).toBeCloseTo(1 / 1.3, 5);
    expect(flowBudget(solution).terms.cubic).toBeCloseTo(-3 / 4, 4);
  });

  test.each([-50, 0.5, 50])("a closed basin that only evaporation holds finds its level from %d", (initial) => {
    const dries = sink("evaporation", ({ p }) => fem.clamp(p.minus(3).over(2).plus(1), 0, 1));
    const solution = solveFlow(strip({ recharge: 0.25, initial }, [dries]), method);
    expect(headAt(solution, 0.3)).toBeCloseTo(1.5, 6);
    expect(solution.warnings).toEqual([]);
  });

  test("a basin that gets more than can evaporate is refused", () => {
    const dries = sink("evaporation", ({ p }) => fem.clamp(p, 0, 1));
    expect(() => solveFlow(strip({ recharge: 2 }, [dries]), method)).toThrow(fem.ProblemError);
  });

  test("a store that is nonlinear fills by exactly what comes in, and a restored run goes on to the same bits", () => {
    const cone: Process = {
      name: "cone",
      terms: () => [],
      stored: ({ cells, macro: { p, q } }) => [integral(cells, q.times(fem.pow(p, 3)))],
    };
    const start = () => new TransientFlow(strip({ recharge: 7, initial: 1 }, [cone]), { family }, { setTime() {} });
    const [flow, resumed] = [start(), start()];
    runTo(flow, 0.5);
    resumed.restore(structuredClone(flow.save()));
    const [end, again] = [flow, resumed].map((each) => runTo(each, 1));
    expect(headAt(end, 0.3)).toBeCloseTo(2, 6);
    expect(flowBudget(end).terms).toEqual({ recharge: expect.closeTo(7, 6), storage: expect.closeTo(-7, 5) });
    expect(again.p1.values).toEqual(end.p1.values);
  });

  test("a field of a process is a second network that does not conduct", () => {
    const still = unknown({ name: "still", kind: "field", isPressure: true, initial: 0 });
    const blocks: Process = {
      name: "blocks",
      unknowns: [still],
      terms: ({ storageCells, macro: { p, q } }) => [
        integral(storageCells, q.minus(still.test).times(p.minus(still.value)).times(4)),
      ],
      stored: ({ storageCells }) => [integral(storageCells, still.test.times(still.value).times(2))],
    };
    const macro = { storage: 1, initial: 0, boundary: { left: { pressure: 1 } } };
    const micro = { permeability: 0, storage: 2, initial: 0 };
    const [own, builtIn] = [strip(macro, [blocks]), strip(macro, [], { transfer: 4, micro })].map((problem) => {
      const flow = new TransientFlow(problem, { family, order: 2 }, { setTime() {} });
      for (let step = 1; step <= 5; step++) flow.step(step / 10, { fixed: true });
      return flow.solution;
    });
    expect(fieldAt(own.fields.still, [0.3, 0.3])[0]).toBeCloseTo(fieldAt(builtIn.p2, [0.3, 0.3])[0], 8);
    expect(flowBudget(own).terms.storage).toBeCloseTo(flowBudget(builtIn).terms.storage, 8);
  });

  test("a term that has no value is named, with its place", () => {
    const problem = strip(between(1, -1), [sink("roots", ({ p }) => fem.log(p))]);
    expect(() => solveFlow(problem, method)).toThrow(/Newton's method.*of "roots" near \(/);
  });
});

describe.each(["cg", "primal"])("with the continuous pressures of %s", (family) => {
  test.each(["p", "latest"])("Dupuit's flow, written with %s, has its parabola and its discharge", (key) => {
    // The transmissivity is the head. Darcy's law has 1 of it, and this process the rest.
    const dupuit: Process = {
      name: "Dupuit",
      terms: ({ cells, macro }) => [integral(cells, grad(macro.q).dot(grad(macro.p)).times(macro[key].minus(1)))],
    };
    const held = { boundary: { left: { normalVelocity: -1.5 }, right: { pressure: 1 } } };
    const solution = solveFlow(strip(held, [dupuit]), { family, order: 3 });
    expect(headAt(solution, 0.3)).toBeCloseTo(Math.sqrt(1 + 3 * 0.7), 3);
    expect(flowBudget(solution).terms.right).toBeCloseTo(-1.5, 6);
  });
});

test.each(["dg", "cg"])("Forchheimer's drag gives its velocity with %s, and is not taken for an error", (family) => {
  const drag: Process = {
    name: "Forchheimer",
    terms: ({ cells, macro: { u, w, q, K } }) => {
      const force = u.times(fem.sqrt(u.dot(u))).times(2);
      // The stabilized form tests Darcy's law with half of w + K∇q.
      return [integral(cells, force.dot(w.plus(K.times(grad(q)))).over(2))];
    },
  };
  const solution = solveFlow(strip(between(10, 0), [drag]), { family });
  expect(flowBudget(solution).terms.left).toBeCloseTo(2, 6);
  expect(flowAccuracy(solution).flow).toBeLessThan(1e-6);
  expect(Math.max(...errorIndicator(solution))).toBeLessThan(1e-12);
  if (family === "dg") expect(cellBalance(solution).conserved).toBeLessThan(1e-8);
});

test("a term that is no scalar is named", () => {
  const wrong: Process = { name: "wind", terms: ({ cells, macro }) => [integral(cells, macro.q.times(macro.u))] };
  expect(() => solveFlow(strip(between(1, 0), [wrong]))).toThrow('of "wind"');
});

test.each(FAMILIES)("a step of a linear model samples none of its steady data again, with %s", (family) => {
  let [samples, time] = [0, 0];
  const steady = (value) => ({
    revision: () => 0,
    sample(_, out) {
      samples++;
      out.fill(value);
    },
  });
  const macro = {
    permeability: steady(1),
    storage: steady(0.1),
    recharge: steady(0.2),
    initial: 0,
    boundary: { left: { pressure: steady(0) } },
    leakage: { bed: { conductance: steady(2), pressure: steady(1) } },
  };
  const wells = { W: { at: [0.5, 0.5], radius: 1e-3, rate: () => -1 - time } };
  const flow = new TransientFlow(strip(macro, [], { wells }), { family }, { setTime: (now) => (time = now) });
  const counts = Array.from({ length: 8 }, (_, step) => {
    flowBudget(flow.step((step + 1) / 8, { fixed: true }));
    return samples;
  });
  expect(counts[7]).toBe(counts[3]);
});

test("a term in a network that is absent is refused, as is a store that changes by itself", () => {
  const rain: Process = { name: "rain", terms: ({ cells, micro }) => [integral(cells, micro.q.times(-1))] };
  expect(() => solveFlow(strip(between(1, 0), [rain]))).toThrow('of "rain" acts on the micro network');
  let time = 0;
  const size = fem.parameter(() => 1 + time);
  const swelling: Process = {
    name: "swelling",
    terms: () => [],
    stored: ({ cells, macro: { p, q } }) => [integral(cells, q.times(p).times(size))],
  };
  const flow = new TransientFlow(strip({ initial: 1 }, [swelling]), {}, { setTime: (now) => (time = now) });
  expect(() => flow.step(1)).toThrow("only through the unknowns");
});

test("a first step is cut until it follows what happens in it", () => {
  const growth: Process = {
    name: "growth",
    terms: ({ cells, macro: { p, q } }) => [integral(cells, q.times(p).times(p.minus(1)))],
  };
  const mesh = boxMesh({ lengths: [1], divisions: [1], cell: "interval" });
  const flow = new TransientFlow(strip({ storage: 1, initial: 0.01 }, [growth], { mesh }), {}, { setTime() {} });
  while (flow.time < 1e9) flow.step(1e9);
  expect(flow.solution.p1.values[0]).toBeCloseTo(1, 5);
});

test("heads far above zero, which only a river holds, cost an iterative solver no more steps", () => {
  const [low, high] = [0, 3000].map((level) => {
    const macro = { storage: 1, initial: level, recharge: 0.1, outlets: { left: { pressure: level, conductance: 5 } } };
    const options = { kind: "iterative", stepTolerance: 1e-5, setTime() {} } as const;
    const mesh = boxMesh({ lengths: [1, 1], divisions: [20, 20], cell: "quadrilateral" });
    const flow = new TransientFlow(strip(macro, [], { mesh }), { family: "primal" }, options);
    let steps = 0;
    for (; flow.time < 5 && steps < 1000; steps++) flow.step(5);
    return { steps, rise: headAt(flow.solution, 0.9) - level };
  });
  expect(high.steps).toBeLessThanOrEqual(low.steps + 2);
  expect(high.rise).toBeCloseTo(low.rise, 6);
});
