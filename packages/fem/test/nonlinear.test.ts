import { boxMesh, fieldAt } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { describe, expect, it } from "vitest";
import * as fem from "../src/index.ts";
import { halfRefined, unitBox } from "./meshes.ts";

const { BOUNDARY_FACETS, CELLS, grad, integral, solveNonlinear, test, trial } = fem;

function setUp(mesh, order) {
  const field = fem.scalarField(fem.createSpace(mesh, order, { continuous: true }));
  const hold = (values) =>
    Object.entries(values).map(([side, value]) => ({ field, on: fem.namedBoundary(mesh, side), value }));
  return { mesh, field, u: trial(field), v: test(field), hold };
}

const line = setUp(boxMesh({ lengths: [1], divisions: [16], cell: "interval" }), 3);
const errorOf = ({ fields }, exact) => fem.errorNorms(fields[0], [exact]).l2;

describe("solveNonlinear", () => {
  const { mesh, field, u, v, hold } = line;
  const diffusion = grad(u).dot(grad(v));

  it("converges quadratically to Dupuit's parabola, with hanging nodes too", () => {
    for (const { field, u, v, hold } of [line, setUp(halfRefined(unitBox("quadrilateral", 4)), 3)]) {
      const residuals = [];
      const solved = solveNonlinear([field], [integral(CELLS, u.times(grad(u).dot(grad(v))))], {
        dirichlet: hold({ left: 10, right: 5 }),
        start: [8],
        onIteration: (_, residual) => residuals.push(residual),
      });
      expect(errorOf(solved, (x) => Math.sqrt(100 - 75 * x))).toBeLessThan(1e-4);
      expect(solved.iterations).toBeLessThanOrEqual(5);
      expect(residuals.at(-2)).toBeLessThan(10 * residuals.at(-3) ** 2);
    }
  });

  it("takes one step for a linear form", () => {
    const options = { dirichlet: hold({ left: 0, right: 0 }) };
    const solved = solveNonlinear([field], [integral(CELLS, diffusion.minus(v.times(2)))], options);
    expect(solved.iterations).toBe(1);
    expect(errorOf(solved, (x) => x * (1 - x))).toBeLessThan(1e-13);
  });

  it.each([
    [
      "an arctangent, from which full steps run away",
      fem.pointwise(Math.atan, u.minus(7), (x) => 1 / (1 + x * x)),
      0,
      7,
    ],
    ["an exponential, which a full step overflows", fem.exp(u).minus(1e9), 0, Math.log(1e9)],
    ["a logarithm, whose domain a full step leaves", fem.log(u).plus(6), 1, Math.exp(-6)],
    ["a ramp, between whose flats full steps cycle", fem.clamp(u, -1, 1).times(10).plus(u).minus(1), 30, 1 / 11],
  ])("damps its steps for %s", (_, balance, start, root) => {
    const solved = solveNonlinear([field], [integral(CELLS, balance.times(v).plus(diffusion))], { start: [start] });
    expect(errorOf(solved, () => root) / root).toBeLessThan(1e-8);
    expect(solved.iterations).toBeLessThan(13);
  });

  it.each([1e-12, 1, 1e12])("finds the same solution in units of %s", (unit) => {
    const form = [integral(CELLS, fem.exp(u.over(-unit)).times(diffusion).times(1e-7))];
    const solved = solveNonlinear([field], form, { dirichlet: hold({ left: unit, right: 0 }) });
    expect(errorOf(solved, (x) => -unit * Math.log(Math.exp(-1) * (1 - x) + x)) / unit).toBeLessThan(1e-6);
  });

  it("minimizes an energy, by its first and second derivatives", () => {
    // Bratu's problem, u″ + eᵘ = 0, has θ = √2 cosh(θ/4).
    const theta = 1.517164599050754;
    const energy = [integral(CELLS, grad(u).dot(grad(u)).over(2).minus(fem.exp(u)))];
    const solved = solveNonlinear([field], fem.derivative(energy, field), { dirichlet: hold({ left: 0, right: 0 }) });
    const exact = (x) => -2 * Math.log(Math.cosh(((x - 0.5) * theta) / 2) / Math.cosh(theta / 4));
    expect(errorOf(solved, exact)).toBeLessThan(1e-8);
  });

  it("finds scalar unknowns: an eigenvalue, and a number with an equation of its own", () => {
    const [value, root] = [fem.scalarUnknown(mesh), fem.scalarUnknown(mesh)];
    const form = [
      integral(CELLS, diffusion.minus(fem.mul(trial(value), u, v))),
      integral(CELLS, test(value).times(u.times(u).minus(1))),
      fem.scalarTerm(mesh, test(root).times(fem.pow(trial(root), 2).minus(trial(value)))),
    ];
    const options = { dirichlet: hold({ left: 0, right: 0 }), start: [(x) => 5 * x * (1 - x), 8, 1] };
    const { fields } = solveNonlinear([field, value, root], form, options);
    expect(fields[2].values[0]).toBeCloseTo(Math.PI, 8);
    expect(fieldAt(fields[0], [0.5])[0]).toBeCloseTo(Math.SQRT2, 6);
  });

  it("gives a sensitivity from one solve with the transpose", () => {
    let speed = 3;
    const drift = fem.parameter(() => speed);
    const form = [integral(CELLS, diffusion.plus(fem.mul(drift, u, fem.component(grad(u), 0), v)))];
    const goal = [integral(CELLS, u.times(u))];
    const solve = () => solveNonlinear([field], form, { dirichlet: hold({ left: 1, right: 0 }), tolerance: 1e-13 });
    const solved = solve();
    const [unknowns, at] = [new fem.Unknowns([field]), [[field, solved.fields[0]]]];
    const adjoint = solved.solveTransposed(fem.assembleVector(unknowns, fem.derivative(goal, field, { at })));
    const pushed = fem.assembleVector(unknowns, fem.derivative(form, drift, { at }));
    const [above, below] = [1e-4, -1e-4].map((step) => {
      speed = 3 + step;
      return fem.total(mesh, fem.replace(goal, [[u, fem.known(solve().fields[0])]]));
    });
    expect(-adjoint.reduce((sum, value, i) => sum + value * pushed[i], 0)).toBeCloseTo((above - below) / 2e-4, 8);
  });

  it("says in which term and where it has failed", () => {
    const dirichlet = hold({ left: 0, right: 0 });
    const hot = fem.coefficient((x) => (x > 0.75 && x < 0.8125 ? 400 : 0));
    const runaway = () =>
      solveNonlinear(
        [field],
        [integral(CELLS, diffusion), integral(CELLS, fem.mul(-1, hot, fem.exp(u), v), "heating")],
        { dirichlet },
      );
    expect(runaway).toThrow(SolverError);
    expect(runaway).toThrow(/Newton's method .* in heating near \(0.7/);
    const undefinedAtZero = [integral(CELLS, diffusion), integral(CELLS, fem.log(u).times(v))];
    expect(() => solveNonlinear([field], undefinedAtZero)).toThrow(
      /step 1: .* not finite, in term 2 near .* another start/,
    );
  });
});

it("a scalar unknown holds a mean at zero in a linear form", () => {
  const { mesh, field, u, v } = setUp(unitBox("triangle", 6), 3);
  const multiplier = fem.scalarUnknown(mesh);
  const source = fem.coefficient((x) => 2 * x - 1 + 5);
  const form = [
    integral(CELLS, grad(u).dot(grad(v)).plus(trial(multiplier).plus(source).times(v)).plus(test(multiplier).times(u))),
  ];
  const solved = fem.solveForm([field, multiplier], form);
  expect(solved.fields[1].values[0]).toBeCloseTo(-5, 10);
  expect(errorOf(solved, (x) => x ** 3 / 3 - x ** 2 / 2 + 1 / 12)).toBeLessThan(1e-11);
});

it("a mistake in a form names its term", () => {
  const { field, u, v } = line;
  const sound = integral(CELLS, u.times(v));
  const solve =
    (...terms) =>
    () =>
      fem.solveForm([field], [sound, ...terms]);
  expect(solve(integral(BOUNDARY_FACETS, fem.avg(u).times(v)))).toThrow(
    /interior facets \(in term 2, over the boundary\)$/,
  );
  expect(solve(sound, integral(CELLS, grad(v)))).toThrow(/must be a scalar \(in term 3, over cells\)$/);
  expect(solve(integral(CELLS, fem.exp(u).times(v), "reaction"))).toThrow(/solveNonlinear \(in reaction, over cells\)/);
  expect(() => solveNonlinear([field], [sound, integral(CELLS, fem.exp(u))])).toThrow(
    /test.* \(in term 2, over cells\)$/,
  );
  expect(() => u.times((x) => x)).toThrow(/wrap a function in coefficient/);
});

describe("TimeStepper", () => {
  const { mesh, field, u, v, hold } = line;
  const diffusion = [integral(CELLS, grad(u).dot(grad(v)))];

  it("is of second order where what is stored is nonlinear, and the boundary moves", () => {
    // u = 2 + x + sin t, so that ∂(u²)/∂t = 2 u cos t.
    let t = 0;
    const exact = (x) => 2 + x + Math.sin(t);
    const source = fem.coefficient((x) => 2 * exact(x) * Math.cos(t));
    const form = {
      stored: [integral(CELLS, fem.mul(u, u, v))],
      terms: [...diffusion, integral(CELLS, source.times(v).times(-1))],
    };
    const [coarse, fine] = [20, 40].map((steps) => {
      const setTime = (time) => {
        t = time;
      };
      const stepper = new fem.TimeStepper([field], form, {
        start: [exact],
        dirichlet: hold({ left: exact, right: exact }),
        setTime,
      });
      for (let step = 1; step <= steps; step++) stepper.step((2 * step) / steps, { fixed: true });
      return errorOf(stepper, exact);
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.85);
  });

  it("conserves what is stored, and not the unknown", () => {
    const amount = ([now]) => fem.integrate(mesh, { ...CELLS, degree: 10 }, fem.exp(fem.known(now)));
    const form = { stored: [integral(CELLS, fem.exp(u).times(v))], terms: diffusion };
    const stepper = new fem.TimeStepper([field], form, { start: [(x) => 3 * x], stepTolerance: 1e-2 });
    const before = amount(stepper.fields);
    const after = stepper.advance(50);
    expect(amount(after) / before).toBeCloseTo(1, 8);
    expect(fieldAt(after[0], [0.3])[0]).toBeCloseTo(Math.log(before), 4);
  });

  it("keeps to its tolerance, within its steps too", () => {
    const form = { stored: [integral(CELLS, u.times(v))], terms: diffusion };
    const [loose, tight] = [1e-3, 1e-6].map((stepTolerance) => {
      const stepper = new fem.TimeStepper([field], form, { start: [(x) => Math.cos(Math.PI * x)], stepTolerance });
      let worst = 0;
      for (let from = 0; from < 0.5; from = stepper.time) {
        stepper.step(0.5);
        const within = (from + 3 * stepper.time) / 4;
        worst = Math.max(
          worst,
          Math.abs(fieldAt(stepper.fieldsAt(within)[0], [0])[0] - Math.exp(-(Math.PI ** 2) * within)),
        );
      }
      return worst;
    });
    expect(loose).toBeLessThan(3e-3);
    expect(tight).toBeLessThan(loose / 50);
  });

  it("ends steps on its breakpoints, and so does not miss a pulse", () => {
    let t = 0;
    const tank = fem.scalarUnknown(mesh);
    const pulse = fem.parameter(() => (t > 40 && t < 40.01 ? 100 : 0));
    const form = {
      stored: [fem.scalarTerm(mesh, trial(tank).times(test(tank)))],
      terms: [fem.scalarTerm(mesh, fem.neg(pulse.times(test(tank))))],
    };
    const stepper = new fem.TimeStepper([tank], form, {
      breakpoints: [40, 40.01],
      setTime: (time) => {
        t = time;
      },
    });
    expect(stepper.advance(100)[0].values[0]).toBeCloseTo(1, 9);
  });
});

describe("a uniform quantity in time", () => {
  const field = fem.scalarField(fem.createSpace(boxMesh({ lengths: [1], divisions: [1], cell: "interval" }), 0));
  const [u, v] = [fem.trial(field), fem.test(field)];
  const over = (value) => [fem.integral(fem.CELLS, v.times(value))];
  let time = 0;
  const setTime = (now) => (time = now);

  it("gathers every wet season in steps that are kept short", () => {
    const rain = fem.parameter(() => Math.max(0, -Math.sin(2 * Math.PI * time + 0.3)));
    const form = { stored: over(u), terms: over(fem.neg(rain)) };
    const stepper = new fem.TimeStepper([field], form, { setTime, stepTolerance: 2e-3 });
    expect(Math.abs((stepper.advance(20, { longest: 0.05 })[0].values[0] * Math.PI) / 20 - 1)).toBeLessThan(0.01);
  });

  it("judges steps that are tiny beside the end, and gives up on data that no step can follow", () => {
    const stepper = new fem.TimeStepper([field], { stored: over(u), terms: over(u) }, { start: [1] });
    for (let first = 1e-3; stepper.time < 2; first = undefined) stepper.step(1e12, { first });
    expect([stepper.time < 3, stepper.fields[0].values[0]]).toEqual([true, expect.closeTo(Math.exp(-stepper.time), 2)]);
    const noise = fem.parameter(() => (time < 1 ? 0 : Math.sin(1e15 * time)));
    const rough = new fem.TimeStepper([field], { stored: over(u), terms: over(noise) }, { setTime });
    expect(() => rough.advance(2)).toThrow(/steps stall at t = 1/);
  });

  it("takes a first step that suits it, however far away the end is", () => {
    const form = { stored: over(u), terms: over(u.times(u.minus(1))) };
    expect(new fem.TimeStepper([field], form, { start: [0.01] }).advance(1e9)[0].values[0]).toBeCloseTo(1, 6);
  });

  it("refuses a store that changes by itself, and an adjoint whose data have changed", () => {
    const factor = fem.parameter(() => 1 + time);
    const stepper = new fem.TimeStepper([field], { stored: over(u.times(factor)), terms: [] }, { setTime });
    expect(() => stepper.advance(1)).toThrow("only through the unknowns");
    const solution = fem.solveNonlinear([field], over(fem.exp(u).minus(factor)));
    time++;
    expect(() => solution.solveTransposed(Float64Array.of(1))).toThrow("has changed since");
  });
});
