import { add, DirectSolver, dot, errorNorms, grad, integral, mul, ProblemError, sub, vector } from "@dualpore/fem";
import { nodePatchPreconditioner, SolverError, Workspace } from "@dualpore/solvers";
import { nodeThreads } from "@dualpore/solvers/node";
import { afterEach, describe, expect, it, vi } from "vitest";
import { halfRefined, unitBox } from "../../fem/test/meshes.ts";
import { checkFlow, FlowSolver, type FlowSymbols, flowForm, solveFlow } from "../src/index.ts";
import { channel, general, KINDS, solutionGap, thrownBy } from "./problems.ts";

const small = general(unitBox("triangle", 3));
const useless = () => ({ apply: (_: Float64Array, y: Float64Array) => void y.fill(Number.NaN) });
const failFactoring = () =>
  vi.spyOn(DirectSolver.prototype, "solveTo").mockImplementation(() => {
    throw new SolverError("memory", "the factor does not fit");
  });

afterEach(() => vi.restoreAllMocks());

describe("auto", () => {
  it("factors a small problem, and iterates on a large one", () => {
    expect(solveFlow(small).solver.name).toMatch(/LDL/);
    expect(solveFlow(channel(unitBox("tetrahedron", 5))).solver.name).toMatch(/GMRES/);
  });

  it("falls back on the factorization, and says so", () => {
    const solution = solveFlow(small, {}, { preconditioner: useless });
    expect(solution.solver.name).toMatch(/LDL/);
    expect(solution.warnings).toEqual([expect.stringMatching(/GMRES did not converge/)]);
    expect(solutionGap(solution, solveFlow(small))).toBeLessThan(1e-12);
  });

  it("falls back on iterating, and stays with it", () => {
    const wanted = solveFlow(small);
    const factor = failFactoring();
    const solver = new FlowSolver(small);
    const [first, second] = [solver.solve(), solver.solve()];
    expect(first.warnings).toEqual([expect.stringMatching(/does not fit/)]);
    for (const solution of [first, second]) expect(solutionGap(solution, wanted)).toBeLessThan(1e-6);
    expect(factor).toHaveBeenCalledTimes(1);
  });

  it("gives both causes when both fail", () => {
    failFactoring();
    expect(() => solveFlow(small, {}, { maxIterations: 2 })).toThrow(/does not fit.*did not converge/);
  });
});

it.each([
  [{ maxIterations: 3 }, /after 3 iterations the residual is \d/],
  [{ preconditioner: useless }, /broke down/],
])("throws when GMRES does not converge with %o", (options, message) => {
  const error = thrownBy(() => solveFlow(small, {}, { kind: "iterative", ...options }));
  expect(error).toBeInstanceOf(SolverError);
  expect(error).toMatchObject({ reason: "diverged", message: expect.stringMatching(message) });
});

it.each([{ tolerance: 0 }, { tolerance: 2 }, { tolerance: Number.NaN }, { maxIterations: 0 }, { kind: "fast" }])(
  "refuses the option %o",
  (options) => expect(() => solveFlow(small, {}, options)).toThrow(RangeError),
);

it("refuses a problem beyond the memory limit before assembly, and its estimate is near the truth", () => {
  const problem = channel(unitBox("triangle", 40));
  const bytes = vi.spyOn(Workspace.prototype, "dispose");
  solveFlow(problem, {}, { kind: "iterative" });
  const used = bytes.mock.contexts[0].bytes;
  const onProgress = vi.fn();
  const error = thrownBy(() => solveFlow(problem, {}, { memoryLimit: used / 2, onProgress }));
  expect(error).toMatchObject({ reason: "memory", message: expect.stringMatching(/57,600 unknowns need about/) });
  expect(onProgress).not.toHaveBeenCalled();
  expect(() => new FlowSolver(problem, {}, { memoryLimit: 3 * used })).not.toThrow();
});

it("refuses at once more unknowns than one process can address", () => {
  const error = thrownBy(() => new FlowSolver(channel(unitBox("quadrilateral", 170)), { order: 12 }));
  expect(error).toMatchObject({ reason: "memory", message: expect.stringMatching(/29,300,000 unknowns.*PETSc/) });
});

it("reports its stages, and gives the same bits on two threads", () => {
  const problem = channel(unitBox("triangle", 44), { bodyForce: [0, (x) => x] });
  const threads = nodeThreads(2);
  const start = vi.spyOn(threads, "start");
  const stages = new Set();
  const one = solveFlow(problem, {}, { onProgress: ({ stage }) => stages.add(stage) });
  expect(solutionGap(solveFlow(problem, {}, { threads }), one)).toBe(0);
  expect(start).toHaveBeenCalledTimes(1);
  expect([...stages]).toEqual(["assemble", "precondition", "iterate"]);
});

describe.each(KINDS)("a FlowSolver with the %s solver", (kind) => {
  const mesh = halfRefined(unitBox("triangle", 2));
  const method = { hangingNodes: "multipliers" } as const;
  const changing = (given: "pressure" | "normalVelocity" = "pressure") => {
    const now = { thickening: 0, push: 1 };
    const boundary = { left: { [given]: () => -now.push }, right: { [given]: () => now.push } };
    const viscosity = (x: number, y: number) => 1 + now.thickening * x * y;
    return {
      now,
      problem: channel(mesh, { viscosity, macro: { permeability: 1, boundary }, micro: { permeability: 0.1 } }),
    };
  };

  it.each(["pressure", "normalVelocity"] as const)("follows its samplers as fresh solves do, given a %s", (given) => {
    const { now, problem } = changing(given);
    const solver = new FlowSolver(problem, method, { kind, tolerance: 1e-11 });
    const first = solver.solve();
    const kept = first.p1.values.slice();
    for (const [changes, sameMatrix] of [
      [{ thickening: 5 }, false],
      [{ push: -3 }, true],
      [{ thickening: 0 }, false],
    ] as const) {
      Object.assign(now, changes);
      expect(solutionGap(solver.solve({ sameMatrix }), solveFlow(problem, method))).toBeLessThan(1e-8);
    }
    expect(first.p1.values).toEqual(kept);
  });

  it("keeps its memory flat", () => {
    const { now, problem } = changing();
    const vectors = vi.spyOn(Workspace.prototype, "vector");
    const solver = new FlowSolver(problem, method, { kind });
    const sizes = Array.from({ length: 12 }, (_, step) => {
      now.thickening = 1 + (step % 3);
      solver.solve();
      return vectors.mock.contexts[0].bytes;
    });
    expect(sizes[11]).toBeLessThanOrEqual(sizes[5]);
  });

  it("recovers from a refused coefficient", () => {
    const { now, problem } = changing();
    const solver = new FlowSolver(problem, method, { kind });
    const first = solver.solve();
    now.thickening = -9;
    expect(() => solver.solve()).toThrow(ProblemError);
    now.thickening = 0;
    expect(solutionGap(solver.solve(), first)).toBeLessThan(1e-6);
  });
});

it("starts from the last solution, and repeats a solve exactly from a saved guess", () => {
  const now = { viscosity: 1 };
  const problem = { ...small, viscosity: (x: number) => now.viscosity + x };
  const [solver, resumed] = [0, 1].map(() => new FlowSolver(problem, {}, { kind: "iterative" }));
  const cold = solver.solve().solver.iterations;
  const { guess } = solver;
  now.viscosity += 1e-5;
  const warm = solver.solve();
  expect(warm.solver.iterations).toBeLessThan(0.7 * cold);
  expect(solutionGap(resumed.solve({ guess }), warm)).toBe(0);
  expect(() => resumed.solve({ guess: guess.subarray(1) })).toThrow(RangeError);
});

it("calls a preconditioner of the caller's", () => {
  const preconditioner = vi.fn(nodePatchPreconditioner);
  expect(solveFlow(small, {}, { preconditioner }).solver.name).toMatch(/GMRES/);
  expect(preconditioner).toHaveBeenCalledTimes(1);
});

describe.each(KINDS)("a replaced form, with the %s solver,", (kind) => {
  const mesh = halfRefined(unitBox("quadrilateral", 2));
  const sealed = (source = 0, changes = {}) =>
    channel(mesh, { macro: { permeability: 1, source }, micro: { permeability: 1 }, ...changes });
  const adding = (left, right = (_macro, _micro) => 0) => ({
    hangingNodes: "multipliers" as const,
    form: (symbols: FlowSymbols) => {
      const { bilinear, linear } = flowForm(symbols);
      const [more, load] = [left, right].map((term) => integral(symbols.cells, term(...symbols.networks)));
      return { bilinear: [...bilinear, more], linear: [...linear, load] };
    },
  });
  const expectField = (field, exact) => expect(errorNorms(field, [exact]).l2).toBeLessThan(1e-7);
  const leak = ({ p, q }) => mul(0.5, q, p);

  it("may be unsymmetric, and depend on the pressure's level", () => {
    const drift = ({ p, q }) => mul(q, add(p, dot(vector([5, 0]), grad(p))));
    const source = (x: number) => 3 - 2 * x - 10;
    const problem = channel(mesh, { macro: { ...channel(mesh).macro, source } });
    expectField(solveFlow(problem, adding(drift), { kind }).p1, (x) => 3 - 2 * x);
  });

  it("may hold a pressure that no boundary does", () => {
    expect(checkFlow(sealed(2), adding(leak))).toEqual([]);
    expectField(solveFlow(sealed(2), adding(leak), { kind }).p2, 4);
    expectField(
      solveFlow(
        sealed(),
        adding(leak, ({ q }) => mul(3, q)),
        { kind },
      ).p2,
      6,
    );
    const datum = { at: [0, 0], pressure: 1 };
    expect(() => solveFlow(sealed(0, { datum }), adding(leak), { kind })).toThrow("already fixes");
  });

  it("may leave it floating, if its own sources balance", () => {
    const transfer = (macro, micro) => mul(4, sub(macro.q, micro.q), sub(macro.p, micro.p));
    const drain = (rate: number) => adding(transfer, (_, micro) => mul(-rate, micro.q));
    const { p1, p2 } = solveFlow(sealed(2, { transfer: 0 }), drain(2), { kind });
    expectField(p1, 0);
    expectField(p2, -0.5);
    expect(() => solveFlow(sealed(2), drain(1), { kind })).toThrow(
      /inflow must equal its outflow, but 2 enters and 1 leaves/,
    );
  });
});
