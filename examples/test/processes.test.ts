// A contributor's process must lose nothing that the built-in ones have.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fieldAt } from "@dualpore/mesh";
import { flowAccuracy, flowBudget, solveFlow } from "@dualpore/porous";
import { nodeThreads } from "@dualpore/solvers/node";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { bundled, mpirun, withPetsc } from "../../packages/petsc/test/mpi.ts";

for (const key of ["table", "log"] as const) vi.spyOn(console, key).mockImplementation(() => {});
const { leakyStrip, measured } = await import("./leaky-strip.ts");
const { dryStrip } = await import("./dry-strip.ts");
vi.restoreAllMocks();

it("keeps the iteration count, and the threads", () => {
  const threads = nodeThreads(2);
  const start = vi.spyOn(threads, "start");
  const [plain, leaky] = [0, 4].map((leakance) => leakyStrip([60, 30], leakance, { kind: "iterative", threads }));
  expect(leaky.solver.iterations).toBeLessThanOrEqual(plain.solver.iterations + 2);
  expect(start).toHaveBeenCalledTimes(2);
});

it("keeps LDLᵀ, gains a line in a budget that closes, and carries a solute as a sink of the same water does", () => {
  const leaky = leakyStrip([12, 4], 4);
  const { solver, budget, solute } = measured(leaky);
  expect(solver.name).toMatch(/LDL/);
  expect(Object.keys(budget.terms)).toEqual(["left", "right", "leakage"]);
  expect(budget.discrepancy).toBeLessThan(1e-12);

  const { problem } = leaky;
  const source = (x, y) => (x > 1 ? -4 * (fieldAt(leaky.p1, [x, y])[0] - x) : 0);
  const bySink = measured(solveFlow({ ...problem, macro: { ...problem.macro, source }, processes: [] }));
  expect(budget.terms.leakage).toBeCloseTo(bySink.budget.terms.source, 10);
  expect(solute.withdrawn).toBeGreaterThan(0.1);
  for (const key of ["present", "withdrawn", "outflow"]) expect(solute[key]).toBeCloseTo(bySink.solute[key], 3);
});

/** Once it is near, each residual of Newton's method is at most the square of the last, or round-off. */
function expectQuadratic(residuals: number[]) {
  expect(residuals.length).toBeLessThan(7);
  expect(residuals.at(-1)).toBeLessThan(1e-8);
  for (const [k, residual] of residuals.slice(1).entries())
    if (residuals[k] < 1e-2) expect(residual).toBeLessThan(Math.max(1e-12, 10 * residuals[k] ** 2));
}

describe.each(["dg", "cg", "primal"])("a nonlinear process with %s", (family) => {
  it("converges quadratically, also on two threads, to a budget that closes", () => {
    const threads = nodeThreads(2);
    const start = vi.spyOn(threads, "start");
    const flows = [{ kind: "direct" }, { kind: "iterative", threads }].map((how) =>
      dryStrip([60, 30], { family }, how),
    );
    const [direct, iterative] = flows.map(flowBudget);
    for (const { newtonResiduals } of flows) expectQuadratic(newtonResiduals);
    expect(Object.keys(direct.terms)).toEqual(["left", "right", "evaporation"]);
    expect(iterative.terms.evaporation).toBeCloseTo(direct.terms.evaporation, 5);
    expect(Math.max(direct.discrepancy, iterative.discrepancy)).toBeLessThan(1e-6);
    if (family === "dg") expect(start).toHaveBeenCalled();
  });

  it("counts in the estimate of the error", () => {
    const [coarse, fine] = [dryStrip([6, 3], { family }), dryStrip([24, 4], { order: 3 })];
    const error = Math.abs(flowBudget(coarse).in / flowBudget(fine).in - 1);
    expect(flowAccuracy(coarse).flow).toBeGreaterThan(error / 2);
    expect(flowAccuracy(coarse).flow).toBeLessThan(20 * error);
  });
});

it("a nonlinear process carries a solute as a sink of the same water does", () => {
  const dry = dryStrip([24, 8]);
  const { problem } = dry;
  const source = (x, y) => -5 * Math.max(0, Math.min(1, fieldAt(dry.p1, [x, y])[0]));
  const [own, bySink] = [dry, solveFlow({ ...problem, macro: { ...problem.macro, source }, processes: [] })].map(
    (flow) => measured(flow).solute,
  );
  expect(own.withdrawn).toBeGreaterThan(1);
  for (const key of ["present", "withdrawn", "outflow"]) expect(own[key] / bySink[key]).toBeCloseTo(1, 3);
});

withPetsc("on two ranks", () => {
  it("keeps the iteration count, the budget and the solute", () => {
    const cwd = mkdtempSync(join(tmpdir(), "dualpore-test-"));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    const program = bundled(fileURLToPath(new URL("leaky-ranks.ts", import.meta.url)));
    expect(mpirun(2, [program], { cwd })).toMatchObject({ status: 0, stderr: "" });
    const wanted = measured(leakyStrip([24, 12], 4, { kind: "direct" }), {}, 0.02);
    for (const rank of [0, 1]) {
      const [plain, { solver, budget, solute }, ...dry] = JSON.parse(readFileSync(join(cwd, `${rank}.json`), "utf8"));
      expect(solver.name).toMatch(/^PETSc/);
      expect(solver.iterations).toBeLessThanOrEqual(plain.solver.iterations + 2);
      expect(budget.discrepancy).toBeLessThan(1e-6);
      expect(budget.terms.leakage).toBeCloseTo(wanted.budget.terms.leakage, 6);
      for (const key of ["present", "withdrawn", "outflow"]) expect(solute[key]).toBeCloseTo(wanted.solute[key], 6);
      for (const [k, family] of ["dg", "primal"].entries()) {
        const alone = measured(dryStrip([24, 12], { family }, { kind: "direct" }), {}, 0.02);
        expectQuadratic(dry[k].residuals);
        expect(dry[k].budget.terms.evaporation).toBeCloseTo(alone.budget.terms.evaporation, 5);
        expect(dry[k].solute.withdrawn).toBeCloseTo(alone.solute.withdrawn, 5);
      }
    }
  });
});
