import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { type Case, solve } from "../src/index.ts";
import { basin, checkerboard, corners, dipping, exchangeLayer, graded, type KnownFlow } from "./known-flows.ts";

async function judge({ spec, inflow }: KnownFlow, changes: Partial<Case> = {}) {
  const { summary } = await solve({ ...spec, ...changes });
  return {
    ...summary,
    estimate: summary.accuracy?.flow ?? NaN,
    error: Math.abs((summary.budget?.in ?? NaN) / inflow - 1),
  };
}

const FLOW_ALONE = { accuracy: { each: false } };

const TABLE = [
  basin("triangle", 8),
  basin("quadrilateral", 8),
  basin("tetrahedron", 8),
  basin("hexahedron", 8),
  basin("quadrilateral", 7),
  basin("triangle", 8, 200),
  basin("quadrilateral", 8, 200),
  checkerboard("triangle", 4, 10),
  checkerboard("quadrilateral", 4, 1000),
  checkerboard("tetrahedron", 4, 10),
  corners("triangle", 4),
  corners("hexahedron", 4),
  corners("quadrilateral", 4, 100),
  graded("triangle", 4),
  graded("quadrilateral", 4),
  graded("tetrahedron", 4),
  graded("hexahedron", 4),
  dipping("triangle", 8),
  dipping("quadrilateral", 8),
  exchangeLayer(10, 0.2),
  exchangeLayer(10, 0.05),
  exchangeLayer(10, 0.01),
  exchangeLayer(10, 0.0001),
];

describe("the estimate", () => {
  test("is never below half the true error, as the table in known-flows.md says", async () => {
    const rows: string[] = [];
    for (const flow of TABLE) {
      const cells = [flow.name, flow.spec.mesh.cell];
      for (const order of [1, 2, 3]) {
        const { estimate, error } = await judge(flow, { ...FLOW_ALONE, method: { order } });
        expect(estimate, `${cells} of order ${order}`).toBeGreaterThan(error / 2);
        cells.push(`${Number((100 * error).toPrecision(2))}%`, `${Number((estimate / error).toPrecision(2))}`);
      }
      rows.push(`| ${cells.join(" | ")} |`);
    }
    const table = readFileSync(new URL("known-flows.md", import.meta.url), "utf8");
    expect(table.split("\n").filter((line) => /^\|.*% \| [\d.]+ \|$/.test(line))).toEqual(rows);
  }, 60_000);

  test.each([{ variant: "paper" }, { family: "cg" }] as const)("holds with %o too", async (method) => {
    for (const flow of TABLE.filter(({ spec }) => spec.mesh.box?.length !== 3)) {
      const { estimate, error } = await judge(flow, { ...FLOW_ALONE, method });
      expect(estimate, flow.name).toBeGreaterThan(error / 2);
    }
  });

  test("holds with the primal family, also where permeable blocks touch at a corner", async () => {
    for (const flow of [...TABLE, checkerboard("quadrilateral", 32, 1e4), checkerboard("triangle", 16, 7)]) {
      for (const order of [1, 2]) {
        const { estimate, error } = await judge(flow, { ...FLOW_ALONE, method: { family: "primal", order } });
        expect(estimate, `${flow.name} of order ${order}`).toBeGreaterThan(error / 2);
      }
    }
  });

  test("does not warn of a flow that is resolved", async () => {
    for (const flow of [
      basin("quadrilateral", 24),
      basin("quadrilateral", 48, 200),
      graded("triangle", 24),
      exchangeLayer(10, 0.2),
    ]) {
      const { warnings, error } = await judge(flow);
      expect(error).toBeLessThan(0.01);
      expect(warnings).toEqual([]);
    }
  });

  test("says where to refine", async () => {
    const { warnings } = await judge(exchangeLayer(10, 0.0001));
    expect(warnings).toEqual([expect.stringMatching(/100% or more\. Refine first round \(0\.05\)/)]);
  });

  test.each(["direct", "iterative"] as const)("takes water at rest for exact, with the %s solver", async (kind) => {
    const network = { permeability: "1e-12 * (1 + x)", boundary: { top: { pressure: 1e5 } } };
    const { summary } = await solve({
      mesh: { box: [30, 10], divisions: [6, 5], cell: "triangle" },
      ...{ viscosity: 1e-3, transfer: 1e-14, bodyForce: [0, -9810], macro: network, micro: network, solver: { kind } },
    });
    expect(summary).toMatchObject({ warnings: [], accuracy: { flow: 0 }, budget: { discrepancy: 0 } });
  });
});

describe("the budget", () => {
  const wall = (tightness: number): KnownFlow => {
    const boundary = { left: { pressure: 1e5 }, right: { pressure: 0 } };
    const network = { permeability: `x > 7 && x < 8 ? ${1e-9 / tightness} : 1e-9`, boundary };
    const mesh = { box: [20, 10], divisions: [20, 5], cell: "quadrilateral" as const };
    const spec: Case = {
      mesh,
      viscosity: 1e-3,
      transfer: 0,
      macro: network,
      micro: network,
      solver: { kind: "iterative" },
    };
    return { name: "wall", spec, inflow: 2 / (19 + tightness) };
  };

  test("closes for a trickle through a wall", async () => {
    const { budget, error, warnings } = await judge(wall(1e8));
    expect(budget?.discrepancy).toBeLessThan(1e-6);
    expect(error).toBeLessThan(2e-6);
    expect(warnings).toEqual([]);
  });

  test.each(["direct", "iterative"] as const)("says that round-off keeps it open, with the %s solver", async (kind) => {
    const { error, estimate, warnings } = await judge(wall(1e13), { solver: { kind } });
    expect(error).toBeLessThan(0.02);
    expect(estimate).toBeGreaterThan(error / 2);
    expect(warnings).toEqual([expect.stringContaining("Round-off keeps the budget from closing")]);
  });

  test("has a line for each boundary and for the sources", async () => {
    const { summary } = await solve({
      mesh: { box: [4, 1], divisions: [8, 2], cell: "triangle" },
      viscosity: 1,
      transfer: 1,
      macro: { permeability: 1, source: 0.5, boundary: { right: { pressure: 0 } } },
      micro: { permeability: 1, source: "x < 1 ? -1 : 0", boundary: { left: { normalVelocity: -3 } } },
    });
    const near = (value: number) => expect.closeTo(value, 9);
    expect(summary.budget).toEqual({
      in: near(5),
      out: near(5),
      discrepancy: near(0),
      terms: { left: near(3), source: near(1), right: near(-4) },
    });
  });
});

describe("adapt.tolerance", () => {
  test.each([checkerboard("triangle", 4, 10), exchangeLayer(10, 1e-5)])("is met for $name", async (flow) => {
    const { estimate, error, warnings } = await judge(flow, { adapt: { tolerance: 0.02 } });
    expect([estimate < 0.02, error < 0.02, warnings]).toEqual([true, true, []]);
  });

  test.each([
    [checkerboard("quadrilateral", 2, 1e8), {}, "refining has ceased to help"],
    [exchangeLayer(10, 1e-5), { steps: 2 }, "it may refine only 2 times"],
  ])("says why it is not met (%#)", async (flow, more, reason) => {
    const { warnings } = await judge(flow, { adapt: { tolerance: 0.01, ...more } });
    expect(warnings.join()).toMatch(new RegExp(`adapt.tolerance is not met.*${reason}`));
  });

  test("stops short of the memory's limit, with its results", async () => {
    const { summary } = await solve(
      { ...corners("triangle", 4).spec, adapt: { tolerance: 1e-6 } },
      { memoryLimit: 1e7 },
    );
    expect(summary.warnings.join()).toContain("would not fit the memory");
  });
});

describe("the robust variant", () => {
  /** Gravel under clay, each one flat cell thick. Water leaks down from a marsh, to a pit at one end. */
  const cap = (cell: "tetrahedron" | "hexahedron", transfer: number): Case => ({
    mesh: { box: [6000, 4000, 30], divisions: [8, 5, 2], cell, boundaries: { pit: "x < 1e-6 && z < 15" } },
    ...FLOW_ALONE,
    viscosity: 1e-3,
    transfer,
    macro: { permeability: "z < 15 ? 1e-11 : 1e-16", boundary: { top: { pressure: 0 }, pit: { pressure: -1e5 } } },
    micro: { permeability: "z < 15 ? 1e-15 : 1e-17" },
    solver: { kind: "iterative" },
  });

  test.each([
    ["tetrahedron", 1e-14],
    ["tetrahedron", 1e-19],
    ["hexahedron", 1e-14],
    ["hexahedron", 1e-19],
  ] as const)(
    "solves flat cells of a %s with a transfer of %d quickly, and overshoots less",
    async (cell, transfer) => {
      const { summary, fields } = await solve(cap(cell, transfer));
      expect(summary.solver.iterations).toBeLessThan(70);
      const paper = await solve({ ...cap(cell, transfer), method: { variant: "paper" }, solver: { kind: "direct" } });
      // Every true pressure lies between those of the marsh and the pit.
      const overshoot = ({ values }: { values: Float64Array }) =>
        Math.max(0, ...values.map((p) => Math.abs(p + 5e4) - 5e4));
      expect(overshoot(fields.p1)).toBeLessThanOrEqual(overshoot(paper.fields.p1) / 3);
    },
  );

  test.each([1, 2])("converges at the paper's rates, with order %d", async (order) => {
    const exact = "exp(x) * cos(y)";
    const network = { permeability: 1, boundary: { rest: { pressure: exact } } };
    const errorsOn = async (n: number) => {
      const mesh = { box: [1, 1], divisions: [n, n], cell: "triangle" as const };
      const spec = {
        mesh,
        viscosity: 1,
        transfer: 1,
        macro: network,
        micro: network,
        method: { order },
        exact: { p1: exact },
      };
      return (await solve(spec)).summary.errors?.p1 ?? { l2: NaN };
    };
    const [coarse, fine] = [await errorsOn(6), await errorsOn(12)];
    expect(Math.log2(coarse.l2 / fine.l2)).toBeCloseTo(order + 1, 0.5);
    expect(Math.log2(Number(coarse.h1) / Number(fine.h1))).toBeCloseTo(order, 0.5);
  });

  test("moves a resolved flow by less than its error", async () => {
    for (const flow of [basin("triangle", 24), graded("quadrilateral", 24)]) {
      const [paper, robust] = await Promise.all(
        (["paper", "robust"] as const).map((variant) => judge(flow, { method: { variant } })),
      );
      expect(Math.abs(paper.error - robust.error)).toBeLessThan(paper.error);
    }
  });
});
