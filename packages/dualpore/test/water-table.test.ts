import { describe, expect, it } from "vitest";
import { fit, parseCase, resultPictures, solve } from "../src/index.ts";

const solved = (text: string, ...set: string[]) => solve(parseCase(text, { set }));
const summaryOf = async (text: string, ...set: string[]) => (await solved(text, ...set)).summary;
const QUICK = "accuracy.each=false";

/** Rain on a strip that drains to the right. Its depth b has b² = 36 + R (L² − x²) / K. */
const STRIP = `mesh: { box: [1500], divisions: [30], cell: interval }
parameters: { K: 3 }
bottom: 100
macro:
  conductivity: K
  recharge: 0.0008
  boundary: { right: { head: 106 } }
probes: [[420]]
`;
const depthAt = (x: number) => Math.sqrt(36 + (0.0008 * (1500 ** 2 - x ** 2)) / 3);
const AS_MAP = ["mesh={ box: [1500, 200], divisions: [30, 4], cell: triangle }", "probes=[[420, 90]]"];

/** Charny's discharge is K (10² − 2²) / 2L = 2.4. */
const BANK = `mesh: { box: [10, 12], divisions: [10, 12], cell: quadrilateral }
waterTable: true
macro:
  conductivity: 0.5
  boundary: { left: { head: 10 }, right: { head: 2 } }
probes: [[5.2, 1]]
`;

/** A closed basin with a ridge, over which a mound spills. */
const BASIN = `mesh: { box: [100], divisions: [25], cell: interval }
bottom: 3 * exp(-((x - 50) / 12)^2)
macro: { conductivity: 5, specificYield: 0.2, initial: "x < 30 ? 7 : 0" }
time: { end: 200, report: [20, 200], tolerance: 0.02 }
probes: [[10], [48], [90]]
`;

describe("a map", () => {
  it("converges on Dupuit's parabola at second order", async () => {
    const error = async (cells: number) => {
      const { probes } = await summaryOf(STRIP, `mesh.divisions=[${cells}]`, `probes=[[${1500 / cells / 2}]]`, QUICK);
      return Math.abs(probes[0].saturated1 - depthAt(1500 / cells / 2));
    };
    expect(Math.log2((await error(10)) / (await error(20)))).toBeGreaterThan(1.8);
  });

  it("is the confined aquifer where its head is above the top", async () => {
    const confined = await summaryOf(STRIP.replace("bottom: 100", "thickness: 4"), QUICK);
    const { probes } = await summaryOf(STRIP, "top=104", QUICK);
    expect(probes[0]).toMatchObject({ h1: expect.closeTo(confined.probes[0].h1, 1), saturated1: 4 });
  });

  it.each(["method.order=2", "mesh.refine=[{ where: 'x > 300 && x < 700 && y > 90', factor: 2 }]"])(
    "holds with %s",
    async (set) => {
      const { probes, budget } = await summaryOf(STRIP, ...AS_MAP, set, QUICK);
      expect(probes[0].saturated1).toBeCloseTo(depthAt(420), 1);
      expect(budget.discrepancy).toBeLessThan(1e-6);
    },
  );

  it("loses no water as ground dries and wets again", async () => {
    const { history, volumes } = await summaryOf(BASIN);
    expect(history.probes[2].saturated1.at(-1)).toBeGreaterThan(0.5);
    expect(history.probes[1].saturated1.at(-1)).toBeLessThan(0.3);
    expect(Math.abs(volumes.storage)).toBeLessThan(1e-6);
  });

  it("evaporates all its rain at the depth that balances it", async () => {
    const evaporation = "macro.evaporation={ rate: 0.004, surface: 110, depth: 2 }";
    const { probes, budget } = await summaryOf(STRIP, "macro.boundary={}", evaporation, QUICK);
    expect(probes[0].h1).toBeCloseTo(108.4, 5);
    expect(budget.terms.evaporation).toBeCloseTo(-1.2, 6);
  });

  it("cuts a pump back to the rate that the same head would give, and says so", async () => {
    const well = (keys: string) => `wells.W={ at: [700, 100], radius: 0.2, refine: 0, ${keys} }`;
    const held = await summaryOf(STRIP, ...AS_MAP, well("head: 108"), QUICK);
    const cut = await summaryOf(STRIP, ...AS_MAP, well("rate: -5000, minimumHead: 108"), QUICK);
    expect(cut.wells.W).toMatchObject({ head: expect.closeTo(108, 4), rate: expect.closeTo(held.wells.W.rate, 2) });
    expect(cut.warnings.join()).toMatch(/"W" cannot give its rate/);
  });

  it("estimates the error of a probe's head", async () => {
    const { probes, accuracy } = await summaryOf(STRIP, "mesh.divisions=[10]", "probes=[[1280]]");
    const ratio = accuracy.probes[0].h1 / Math.abs(probes[0].saturated1 - depthAt(1280));
    expect(ratio).toBeGreaterThan(0.5);
    expect(ratio).toBeLessThan(5);
  });

  it("times a path by the saturated pores", async () => {
    const { paths } = await summaryOf(STRIP, ...AS_MAP, "macro.porosity=0.1", "paths.A={ from: [500, 90] }", QUICK);
    let time = 0;
    for (let x = 500.5; x < 1500; x++) time += (0.1 * depthAt(x)) / (0.0008 * x);
    expect(paths.A[0].time / time).toBeCloseTo(1, 1);
  });

  it("is fitted", async () => {
    const set = ["parameters.K=10", `observations.A={ of: h1, at: [400], value: ${100 + depthAt(400)} }`];
    const { summary } = await fit(parseCase(STRIP, { set: [...set, "fit.parameters=[K]", QUICK] }));
    expect(summary.fit.parameters.K.value).toBeCloseTo(3, 2);
  });
});

describe("a section", () => {
  it.each(["quadrilateral", "triangle"])("of %ss has Charny's discharge, and a seepage face", async (cell) => {
    const result = await solved(BANK, `mesh.cell=${cell}`, QUICK);
    expect(result.summary.budget.terms.left / 2.4).toBeCloseTo(1, 1);
    expect(Math.abs(result.summary.probes[0].waterTable1 - 7.92)).toBeLessThan(0.3);
    expect(JSON.stringify(resultPictures(result))).toMatch(/>dry<.*>water table<.*>seepage face</);
  });

  it("is solved by multigrid as by factors", async () => {
    const set = ["mesh.divisions=[30, 36]", "macro.recharge=0.02", QUICK];
    const [direct, iterative] = [await summaryOf(BANK, ...set), await summaryOf(BANK, ...set, "solver.kind=iterative")];
    expect(iterative.solver.name).toMatch(/multigrid/);
    expect(iterative.budget.terms.right).toBeCloseTo(direct.budget.terms.right, 6);
    expect(direct.budget.terms.recharge).toBeCloseTo(0.2, 12);
  });

  it("brings the rain's solute down through dry rock", async () => {
    const solute = ["transport.macro.porosity=0.2", "macro.rechargeConcentration=1", "time.end=300"];
    const { history, transport } = await summaryOf(BANK, "macro.recharge=0.05", ...solute);
    const { terms } = (await summaryOf(BANK, "macro.recharge=0.05", QUICK)).budget;
    expect(history.effluent.right.at(-1)).toBeCloseTo(-terms.recharge / terms.right, 2);
    expect(transport.massError).toBeLessThan(1e-8);
  });
});

describe("a solute under a moving water table", () => {
  const set = ["transport.macro={ porosity: 0.2, initial: 'x < 16 ? 1 : 0', dispersivity: 1 }", "time.report=[200]"];

  it("stays in the saturated part, and keeps its bounds and its account", async () => {
    const { transport } = await summaryOf(BASIN, ...set);
    expect(transport.solute.initial / (0.2 * 16 * 7)).toBeCloseTo(1, 2);
    // With as much yield as porosity, nothing stays behind above the water table.
    expect(transport.solute.present / transport.solute.initial).toBeCloseTo(1, 1);
    expect(transport.massError).toBeLessThan(1e-8);
    expect([transport.min, transport.max]).toEqual([expect.closeTo(0, 8), expect.closeTo(1, 8)]);
  });

  it("goes on from a checkpoint as it would have", async () => {
    let resume: unknown;
    const onStep = ({ step, save }) => {
      if (step === 7) resume = structuredClone(save());
    };
    const whole = await solve(parseCase(BASIN, { set }), { onStep });
    const resumed = await solve(parseCase(BASIN, { set }), { resume: () => resume });
    expect(resumed.summary.probes).toEqual(whole.summary.probes);
    expect(resumed.summary.transport).toEqual(whole.summary.transport);
  });
});

it.each([
  [STRIP, ["thickness=3"], /thickness: bottom and top take its place/],
  [STRIP, ["top=99"], /top: .*not above the bottom/],
  [STRIP, ["method.family=cg"], /family: cg cannot follow a water table/],
  [STRIP, ["waterTable=true"], /waterTable: is for a section or a solid/],
  [STRIP, ["transport={ scheme: supg }", "time.end=1"], /supg cannot follow a water table/],
  [BANK, ["waterTable=false", "macro.boundary.top={ seepage: true }"], /seepage: needs a water table/],
  [BANK, ["waterTable=false", "macro.specificYield=0.1"], /specificYield: needs a water table/],
])("refuses what does not go with a water table, or needs one (%#)", async (text, set, message) => {
  await expect((async () => summaryOf(text, ...set))()).rejects.toThrow(message);
});
