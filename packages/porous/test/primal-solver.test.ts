import { AT_VERTICES, component, grad, integral } from "@dualpore/fem";
import { boxMesh, type Mesh, refineMesh } from "@dualpore/mesh";
import { Workspace } from "@dualpore/solvers";
import { nodeThreads } from "@dualpore/solvers/node";
import { describe, expect, it, vi } from "vitest";
import { seeded, unitBox } from "../../fem/test/meshes.ts";
import { flowModel } from "../src/discretizations/index.ts";
import { primalSize } from "../src/discretizations/size.ts";
import {
  type FlowMethod,
  type FlowProblem,
  FlowSolver,
  flowBudget,
  type Process,
  solveFlow,
  TransientFlow,
} from "../src/index.ts";
import { channel, general, KINDS, relativeGap, solutionGap } from "./problems.ts";

const PRIMAL: FlowMethod = { family: "primal" };
const random = seeded(17);

describe("the iterative solver", () => {
  const rough = (mesh: Mesh, decades: number) => new Float64Array(mesh.cellCount).map(() => 10 ** (decades * random()));
  const ground = (cell, lengths: number[], divisions: number[], decades: number, transfer: number): FlowProblem => {
    const problem = channel(boxMesh({ lengths, divisions, cell }), { transfer });
    return {
      ...problem,
      macro: { ...problem.macro, permeability: rough(problem.mesh, decades) },
      micro: { permeability: 0.01 },
    };
  };

  it.each([
    ["quadrilateral", [1, 1], [40, 40], 0, 1],
    ["quadrilateral", [1, 1], [40, 40], 6, 1],
    ["quadrilateral", [1, 1], [40, 40], 2, 1e7],
    ["triangle", [1000, 1], [40, 30], 6, 1e-3],
    ["hexahedron", [100, 100, 1], [12, 12, 10], 6, 1e-2],
    ["prism", [1000, 1000, 1], [10, 10, 10], 3, 1e3],
    ["tetrahedron", [1, 1, 1], [10, 10, 10], 6, 1],
  ])("holds on %s cells in a box of %j by %j, over %i decades, with a transfer of %d", (...given) => {
    const problem = ground(...given);
    const [direct, iterative] = KINDS.map((kind) => solveFlow(problem, PRIMAL, { kind }));
    expect(iterative.solver).toMatchObject({ name: "multigrid CG" });
    expect(iterative.solver.iterations).toBeLessThan(50);
    expect(relativeGap(iterative.p2.values, direct.p2.values)).toBeLessThan(1e-4);
    expect(flowBudget(iterative).in / flowBudget(direct).in).toBeCloseTo(1, 5);
  });

  it.each([
    ["hexahedron", [1000, 1000, 10], [5, 5, 6], 2],
    ["prism", [1000, 1000, 10], [3, 3, 4], 3],
    ["tetrahedron", [1000, 1000, 10], [5, 5, 6], 2],
    ["quadrilateral", [1000, 10], [10, 100], 2],
  ])("holds on flat %s cells in a box of %j by %j at order %i, with one network or two", (cell, box, counts, order) => {
    const { micro, transfer, ...alone } = ground(cell, box, counts, 2, 1e-4);
    for (const problem of [
      { ...alone, transfer: 0, micro: { permeability: 0 } },
      { ...alone, transfer, micro },
    ]) {
      const [direct, iterative] = KINDS.map((kind) => solveFlow(problem, { ...PRIMAL, order }, { kind }));
      expect(iterative.solver.iterations).toBeLessThan(50);
      expect(relativeGap(iterative.p1.values, direct.p1.values)).toBeLessThan(1e-4);
    }
  });

  it("holds where the fissures run along one axis and the matrix's bedding along the other", () => {
    const base = channel(boxMesh({ lengths: [1, 1], divisions: [60, 60], cell: "quadrilateral" }), { transfer: 1e-3 });
    const macro = {
      ...base.macro,
      permeability: [
        [1e-3, 0],
        [0, 1],
      ],
    };
    const problem = {
      ...base,
      macro,
      micro: {
        permeability: [
          [1e-2, 0],
          [0, 1e-5],
        ],
      },
    };
    expect(solveFlow(problem, PRIMAL, { kind: "iterative" }).solver.iterations).toBeLessThan(25);
  });

  it.each(["hexahedron", "prism"])("takes no notice of a permeable sliver that the rule of a %s misses", (cell) => {
    const base = channel(boxMesh({ lengths: [1000, 1000, 12], divisions: [16, 16, 12], cell }), { transfer: 1e-6 });
    const [aligned, cut] = [8, 7.9].map((top) => {
      const permeability = (_x, _y, z) => (z > 4 && z < top ? 1e-5 : 10);
      return solveFlow({ ...base, macro: { ...base.macro, permeability } }, PRIMAL, { kind: "iterative" });
    });
    expect(cut.solver.iterations).toBeLessThan(aligned.solver.iterations + 5);
    expect(flowBudget(cut).in / flowBudget(aligned).in).toBeCloseTo(1, 4);
  });

  it("holds where a dipping tight bed cuts the cells beside hanging nodes", () => {
    const whole = boxMesh({ lengths: [1000, 1000, 40], divisions: [12, 12, 7], cell: "hexahedron" });
    const base = channel(
      refineMesh(whole, (x, y) => Math.hypot(x - 510, y - 480) < 200, 2),
      { transfer: 1e-8 },
    );
    const permeability = (x, _y, z) => (Math.abs(z / 40 - 0.3 - x / 2500) < 0.11 ? 1e-4 : 20);
    const problem = { ...base, macro: { ...base.macro, permeability } };
    expect(solveFlow(problem, PRIMAL, { kind: "iterative" }).solver.iterations).toBeLessThan(50);
  });

  it("takes few more steps for hanging nodes", () => {
    const whole = ground("hexahedron", [1000, 1000, 60], [20, 20, 8], 0, 1e-5);
    const near = (reach: number) => (x, y) => Math.hypot(x - 510, y - 480) < reach;
    const mesh = [110, 55].reduce((coarse, reach) => refineMesh(coarse, near(reach), 2), whole.mesh);
    const [plain, cut] = [whole.mesh, mesh].map(
      (each) => solveFlow(channel(each, { transfer: 1e-5 }), PRIMAL, { kind: "iterative" }).solver.iterations,
    );
    expect(cut).toBeLessThan(1.6 * plain);
  });

  describe("with wells of every kind in 3D", () => {
    const base = channel(boxMesh({ lengths: [400, 400, 20], divisions: [20, 20, 5], cell: "hexahedron" }));
    const well = (x: number, y: number, more: object) => ({ at: [x, y], radius: 0.2, screen: [3, 14], ...more });
    const wells = {
      plain: well(110, 110, { rate: -30 }),
      both: well(290, 110, { rate: 12, skin: 2, networks: "both" }),
      held: well(110, 290, { pressure: -1, skin: 3 }),
      fixed: well(200, 200, { pressure: 0 }),
      idle: well(290, 290, { rate: 0, skin: -1 }),
    };
    const direct = solveFlow({ ...base, wells }, PRIMAL, { kind: "direct" });
    const expectDirect = (solution) => {
      expect(relativeGap(solution.p1.values, direct.p1.values)).toBeLessThan(1e-6);
      for (const [name, { pressure, rate }] of Object.entries(direct.wells)) {
        expect(solution.wells[name].pressure).toBeCloseTo(pressure, 5);
        expect(solution.wells[name].rate).toBeCloseTo(rate, 4);
      }
    };

    it("takes one solve for them all", () => {
      const [without, all] = [base, { ...base, wells }].map((each) => solveFlow(each, PRIMAL, { kind: "iterative" }));
      expectDirect(all);
      expect(all.solver.iterations).toBeLessThan(2 * without.solver.iterations);
    });

    it("does so at order 2 too", () => {
      const coarse = channel(boxMesh({ lengths: [400, 400, 20], divisions: [8, 8, 2], cell: "hexahedron" }));
      const method = { ...PRIMAL, order: 2 };
      const [exact, all] = KINDS.map((kind) => solveFlow({ ...coarse, wells }, method, { kind }));
      expect(all.wells.plain.pressure).toBeCloseTo(exact.wells.plain.pressure, 5);
      expect(all.wells.held.rate).toBeCloseTo(exact.wells.held.rate, 4);
      expect(all.solver.iterations).toBeLessThan(
        2 * solveFlow(coarse, method, { kind: "iterative" }).solver.iterations,
      );
    });

    it("takes the direct solver's steps in time, with a well on a face too", () => {
      const [macro, micro] = [1e-4, 1e-2].map((storage, i) => ({
        ...[base.macro, base.micro][i],
        storage,
      }));
      const rate = () => (now > 0 ? -30 : 0);
      let now = 0;
      for (const pump of [well(110, 110, { rate }), { boundary: "front", rate }]) {
        const [exact, iterated] = KINDS.map((kind) => {
          const options = { kind, setTime: (time) => (now = time) };
          const flow = new TransientFlow({ ...base, macro, micro, wells: { pump } }, PRIMAL, options);
          let steps = 0;
          for (; flow.time < 100; steps++) flow.step(100, { first: steps === 0 ? 1e-2 : undefined });
          return { steps, pressure: flow.solution.wells.pump.pressure };
        });
        expect(Math.abs(iterated.steps - exact.steps)).toBeLessThan(2);
        expect(iterated.pressure).toBeCloseTo(exact.pressure, 3);
      }
    });

    it("leaves the direct solver the same problem if it fails", () => {
      const solution = solveFlow({ ...base, wells }, PRIMAL, { maxIterations: 2 });
      expect(solution.warnings.join()).toMatch(/first solver failed/);
      expectDirect(solution);
    });
  });

  describe("with a drain over the ground and a river along its side", () => {
    const mesh = boxMesh({ lengths: [100, 100], divisions: [24, 24], cell: "quadrilateral" });
    let fall = 0;
    const site = (boundary): FlowProblem => ({
      mesh,
      viscosity: 1,
      transfer: 1e-3,
      micro: { permeability: 0.01 },
      macro: {
        permeability: 2,
        recharge: 1e-3,
        boundary,
        leakage: { marsh: { drain: (x, y) => 1 + x / 100 + Math.sin(y / 15) / 2 - fall, conductance: 0.05 } },
        outlets: { bottom: { pressure: (x) => 3 - x / 50, bottom: (x) => 2.9 - x / 50, conductance: 0.01 } },
      },
    });

    it.each([{}, { left: { pressure: 0 } }])("settles as the direct one does, and follows new data: %j", (boundary) => {
      const solver = new FlowSolver(site(boundary), PRIMAL, { kind: "iterative" });
      for (fall of [0, 0.7, -0.4]) {
        const [again, fresh] = [solver.solve(), solveFlow(site(boundary), PRIMAL, { kind: "direct" })];
        expect(relativeGap(again.p1.values, fresh.p1.values)).toBeLessThan(1e-6);
        expect(flowBudget(again).terms.marsh).toBeLessThan(-0.1);
        expect(flowBudget(again).terms.marsh).toBeCloseTo(flowBudget(fresh).terms.marsh, 5);
      }
    });

    it("keeps its multigrid while only the drain switches", () => {
      const problem = site({ left: { pressure: 0 } });
      const stages: string[] = [];
      const onProgress = ({ stage }) => stages.push(stage);
      solveFlow({ ...problem, macro: { ...problem.macro, outlets: {} } }, PRIMAL, { kind: "iterative", onProgress });
      expect(stages.filter((stage) => stage === "assemble").length).toBeGreaterThan(3);
      expect(stages.filter((stage) => stage === "precondition")).toHaveLength(1);
    });
  });

  it("gives the same bits on any number of threads", () => {
    const problem = ground("quadrilateral", [1, 1], [190, 190], 3, 10);
    const [one, three] = [1, 3].map((count) => solveFlow(problem, PRIMAL, { threads: nodeThreads(count) }));
    expect(solutionGap(one, three)).toBe(0);
    expect(one.solver.iterations).toBeLessThan(25);
  });

  it("takes a pressure that floats, a still network, and one network of a higher order", () => {
    const mesh = unitBox("quadrilateral", 16);
    const macro = { permeability: 1, boundary: { left: { normalVelocity: -1 }, top: { normalVelocity: 1 } } };
    for (const [transfer, permeability, order] of [
      [3, 0.1, 1],
      [3, 0, 1],
      [0, 0, 3],
    ]) {
      const problem = { mesh, viscosity: 1, transfer, macro, micro: { permeability } };
      const [direct, iterative] = KINDS.map((kind) =>
        solveFlow(problem, { ...PRIMAL, order }, { kind, tolerance: 1e-12 }),
      );
      expect(relativeGap(direct.p1.values, iterative.p1.values)).toBeLessThan(1e-8);
    }
  });

  const drift: Process = {
    name: "drift",
    terms: ({ cells, macro: { p, q } }) => [integral(cells, q.times(component(grad(p), 0)))],
  };
  const smeared: Process = {
    name: "smeared exchange",
    terms: ({ cells, macro, micro }) => [integral(cells, macro.q.minus(micro.q).times(macro.p.minus(micro.p)))],
  };
  const lumpedSlope: Process = {
    name: "lumped slope",
    terms: ({ cells, macro: { p, q } }) => [integral({ ...cells, degree: AT_VERTICES }, grad(q).dot(grad(p)))],
  };

  it.each([
    [drift, "multigrid GMRES"],
    [smeared, "multigrid CG"],
    [lumpedSlope, "multigrid CG"],
  ])("takes a process that makes no network: %#", (process, name) => {
    const problem = { ...general(unitBox("triangle", 14)), processes: [process] };
    const [direct, iterative] = KINDS.map((kind) => solveFlow(problem, PRIMAL, { kind, tolerance: 1e-12 }));
    expect(iterative.solver.name).toBe(name);
    expect(solutionGap(direct, iterative)).toBeLessThan(1e-8);
  });

  it("steps through time as the direct one does, and goes on from a saved state", () => {
    const base = ground("quadrilateral", [100, 100], [24, 24], 1, 1e-2);
    const [macro, micro] = [base.macro, base.micro].map((network, i) => ({
      ...network,
      storage: 10 ** (i - 3),
      initial: 2,
    }));
    const problem = { ...base, macro, micro, wells: { pump: { at: [52, 47], radius: 0.1, rate: -3, storage: 0.03 } } };
    const start = (kind) => new TransientFlow(problem, PRIMAL, { kind, stepTolerance: 1e-3, setTime() {} });
    const toEnd = (flow: TransientFlow, end: number) => {
      while (flow.time < end) {
        flow.step(end, { first: flow.time === 0 ? 1e-3 : undefined });
        expect(flow.discrepancy).toBeLessThan(1e-6);
      }
      return flow;
    };
    const [direct, iterative] = KINDS.map((kind) => toEnd(start(kind), 0.5));
    const resumed = start("iterative");
    resumed.restore(iterative.save());
    const [exact, whole, again] = [direct, iterative, resumed].map((flow) => toEnd(flow, 5).solution);
    expect(relativeGap(whole.p1.values, exact.p1.values)).toBeLessThan(1e-4);
    expect(whole.wells.pump.pressure / exact.wells.pump.pressure).toBeCloseTo(1, 4);
    expect(solutionGap(whole, again)).toBeLessThan(1e-8);
    // The solver's budget is a sparse product. For a copy of its fields, the terms are integrated.
    const [precomputed, integrated] = [whole, { ...whole, p1: { ...whole.p1 } }].map(flowBudget);
    expect(precomputed).not.toBe(integrated);
    expect(Object.keys(precomputed.terms)).toEqual(Object.keys(integrated.terms));
    expect(precomputed.terms.storage / integrated.terms.storage).toBeCloseTo(1, 9);
    expect(precomputed.in / integrated.in).toBeCloseTo(1, 9);
  });
});

it.each(["triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism"])(
  "the memory that %s cells need is known roughly",
  (cell) => {
    const counts = ["triangle", "quadrilateral"].includes(cell) ? [60, 60] : [12, 12, 12];
    const problem = channel(boxMesh({ lengths: counts, divisions: counts, cell }));
    for (const order of [1, 2]) {
      const disposed = vi.spyOn(Workspace.prototype, "dispose").mockClear();
      solveFlow(problem, { ...PRIMAL, order }, { kind: "iterative" });
      const used = disposed.mock.contexts[0].bytes;
      const { bytes, surelyUsed } = primalSize(flowModel(problem, { ...PRIMAL, order }));
      expect(bytes / used).toBeGreaterThan(0.7);
      expect(bytes / used).toBeLessThan(2.5);
      expect(surelyUsed / used).toBeLessThan(1);
    }
  },
);
