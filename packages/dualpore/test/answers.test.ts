import { integral, max } from "@dualpore/fem";
import { answerErrors, flowBudget, solveFlow } from "@dualpore/porous";
import { describe, expect, test } from "vitest";
import { type Case, outputFiles, solve, summaryTables } from "../src/index.ts";
import { drains, type KnownAnswers, pile, reach, seeded, toth, valueAt, wells } from "./known-answers.ts";
import { basin, checkerboard, exchangeLayer } from "./known-flows.ts";

/** The share of an answer's scale below which nobody minds its error. */
const FLOOR = 0.002;

async function judge({ spec, exact }: KnownAnswers, changes: Partial<Case> = {}) {
  const { summary } = await solve({ ...spec, ...changes });
  const answers = Object.entries(exact).map(([path, [value, scale]]) => ({
    path,
    error: Math.abs(valueAt(summary, path) - value) / scale,
    estimate: valueAt(summary, `accuracy.${path}`) / scale,
  }));
  return { ...summary, answers };
}

function expectHeld(answers: Awaited<ReturnType<typeof judge>>["answers"], label = "") {
  for (const { path, error, estimate } of answers) {
    expect(error, `${label} ${path}`).toBeLessThan(2 * estimate + FLOOR);
    expect(estimate, `${label} ${path}`).toBeLessThan(5 * (error + FLOOR));
  }
}

describe("each answer's estimate is from half its true error to five times it", () => {
  test.each([wells, reach, toth, drains, pile].map((make) => [make.name, make] as const))("for %s", async (_, make) => {
    const families = make === pile ? (["dg", "primal"] as const) : (["dg", "primal", "cg", "primal"] as const);
    for (const [seed, family] of families.entries())
      expectHeld((await judge(make(seeded(seed + 1)), { method: { family } })).answers, `${family}, seed ${seed + 1}:`);
  });

  test.each([checkerboard("quadrilateral", 4, 1000), exchangeLayer(10, 0.01), basin("quadrilateral", 7)])(
    "where one order more changes little: $name",
    async ({ spec, inflow }) => {
      const known: KnownAnswers = { spec, exact: { "budget.in": [inflow, inflow] } };
      expectHeld((await judge(known, { method: { family: "primal" } })).answers);
    },
  );

  test("for a well whose error is all its near field's", async () => {
    const { answers } = await judge(wells(seeded(4)), { method: { family: "primal", order: 3 } });
    expect(answers[0].estimate).toBeGreaterThan(answers[0].error / 2);
  });

  test("for a process of one's own", async () => {
    const { spec, exact } = drains(seeded(1));
    const { problem } = (await solve(spec)).solution;
    const conductance = Number(problem.macro.leakage?.drains.conductance);
    const own = {
      name: "own",
      terms: ({ cells, macro }) => [integral(cells, macro.q.times(max(macro.p, 0)).times(conductance))],
    };
    const solution = solveFlow({ ...problem, macro: { ...problem.macro, leakage: {} }, processes: [own] });
    const error = Math.abs(flowBudget(solution).terms.own - exact["budget.terms.drains"][0]);
    const ratio = Number(answerErrors(solution)?.of(flowBudget).terms.own) / error;
    expect([ratio > 0.5, ratio < 5]).toEqual([true, true]);
  });
});

describe("a run", () => {
  /** A well's face on a coarse radial line, which a large flow past it does not feel. */
  const beside = (regional: number): Case => ({
    mesh: { origin: [0.1], box: [100], divisions: [8], growth: [1.7], cell: "interval", axisymmetric: true },
    exchange: 0,
    macro: { conductivity: 1, boundary: { right: { head: 0 } } },
    micro: { conductivity: 1e3, boundary: { left: { normalVelocity: 0 }, right: { head: regional } } },
    wells: { A: { boundary: "left", rate: -1 } },
    method: { family: "primal" },
  });

  test("warns of a well's head by its drawdown, however far the other heads range", async () => {
    const { summary } = await solve(beside(20));
    expect(summary.warnings).toEqual([expect.stringMatching(/does not resolve the head in "A".*round \(0\.\d+\)/)]);
  });

  test("warns of a small flow beside a large one, and adapt refines for it", async () => {
    const [known, method] = [reach(seeded(2)), { family: "primal" } as const];
    const first = await judge(known, { method });
    expect(first.accuracy?.flow).toBeLessThan(0.01);
    expect(first.warnings).toEqual([expect.stringContaining('does not resolve the flow of "river"')]);
    const last = await judge(known, { method, adapt: { tolerance: 0.025 } });
    expect([last.answers[0].error < 0.025, last.cells < 2 * first.cells, last.warnings]).toEqual([true, true, []]);
  });

  test("does not warn of corners that leave its answers right", async () => {
    const steps = [0, 1, 2, 3].flatMap((k) => [k, k + 1].map((x) => [100 * x, 100 * k]));
    const { summary } = await solve({
      mesh: { outline: [...steps, [400, 400], [0, 400]], size: 50 },
      macro: { conductivity: 1, recharge: 1e-3, boundary: { rest: { head: 0 } } },
      probes: [[110, 290]],
    });
    expect([Number(summary.accuracy?.flow) > 0.05, summary.warnings]).toEqual([true, []]);
  });

  test("says that its estimates may be too low where no order resolves the flow", async () => {
    const { summary } = await solve(exchangeLayer(10, 1e-4).spec);
    expect(summary.warnings).toEqual([expect.stringContaining("every estimate may be too low")]);
  });

  test.each([
    ["dg", "x > 0.43"],
    ["primal", "x > 0.43 && x < 0.47"],
  ] as const)("by %s warns of clay at %s, which every order misplaces alike", async (family, clay) => {
    const spec: Case = {
      mesh: { box: [1], divisions: [10], cell: "interval" },
      macro: { conductivity: `${clay} ? 1e-3 : 1`, boundary: { left: { head: 1 }, right: { head: 0 } } },
      method: { family },
    };
    expect((await solve(spec)).summary.warnings).toEqual([
      expect.stringMatching(/contacts cut cells.*round \(0\.45\)/),
    ]);
  });

  test("says which keys of the method the primal family ignores", async () => {
    const { summary } = await solve({
      ...basin("quadrilateral", 8).spec,
      method: { family: "primal", pressurePenalty: 2 },
    });
    expect(summary.warnings).toEqual(["method.pressurePenalty has no effect with primal"]);
  });

  test("keeps its mesh graded as it adapts, so that no flow swings in and out of a boundary", async () => {
    const { budget, warnings } = await judge(pile(seeded(1)), {
      method: { family: "primal" },
      adapt: { tolerance: 0.04 },
    });
    expect(warnings).toEqual([]);
    expect(Number(budget?.in) / Number(budget?.terms.pond)).toBeCloseTo(1, 2);
  });

  test("shows each head and flow with its error", async () => {
    const result = await solve({ ...beside(0), probes: [[3]] });
    const tables = summaryTables(result.summary);
    expect(tables.find(({ columns }) => columns[0] === "Well")?.columns).toEqual(["Well", "head", "±", "rate"]);
    expect(tables.find(({ columns }) => columns[0] === "Probe at")?.columns.slice(1, 3)).toEqual(["h1", "±"]);
    const report = [...outputFiles(result)].find(({ name }) => name === "report.html");
    expect(Buffer.concat([...(report?.chunks ?? [])]).toString()).toMatch(/Head in A<\/dt><dd>[^<]*<span> ± 0\.\d+/);
  });

  test("that is large, or is told so, estimates only its flow", async () => {
    const { spec } = basin("hexahedron", 8);
    const large = { ...spec, mesh: { ...spec.mesh, divisions: [30, 20, 12] }, method: { family: "primal" } } as const;
    for (const each of [large, { ...spec, accuracy: { each: false } }])
      expect(Object.keys((await solve(each as Case)).summary.accuracy ?? {})).toEqual(["flow"]);
  });

  test("keeps its results, and says why, if the errors that it asks for cannot be had", async () => {
    const { summary } = await solve({ ...drains(seeded(1)).spec, method: { order: 12 }, accuracy: { each: true } });
    expect(summary.warnings).toEqual([expect.stringMatching(/Only the flow's error is estimated.*from 1 to 12/)]);
  });
});
