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
    expect(cut.warnings.join()).toContain(`is cut back to ${Number((-held.wells.W.rate).toPrecision(4))}.`);
  });

  it("cuts a pump back in a confined map, where nothing else is nonlinear", async () => {
    const map = `mesh: { box: [400, 400], divisions: [8, 8], cell: quadrilateral }
macro: { conductivity: 60, boundary: { rest: { head: 20 } } }`;
    const well = (keys: string) => `wells.W={ at: [200, 200], radius: 0.2, refine: 0, ${keys} }`;
    const held = await summaryOf(map, well("head: 15"), QUICK);
    const cut = await summaryOf(map, well("rate: -1000, minimumHead: 15"), QUICK);
    expect(cut.wells.W).toMatchObject({ head: expect.closeTo(15, 4), rate: expect.closeTo(held.wells.W.rate, 2) });
  });

  it.each(["rate: -600", "head: 10", "rate: -900, minimumHead: 10"])(
    "follows Dupuit and Thiem in a narrow well that is a boundary, with %s",
    async (keys) => {
      const radial = `mesh: { origin: [0.2], box: [299.8], divisions: [150], growth: [1.05], cell: interval, axisymmetric: true }
bottom: 0
macro: { conductivity: 5, boundary: { right: { head: 20 } } }
method: { family: primal }`;
      const { head, rate } = (await summaryOf(radial, `wells.W={ boundary: left, ${keys} }`, QUICK)).wells.W;
      expect((rate * Math.log(300 / 0.2)) / (Math.PI * 5 * (head ** 2 - 20 ** 2))).toBeCloseTo(1, 3);
    },
  );

  it("says once by when a pump was first cut back", async () => {
    const well = "wells.W={ boundary: left, rate: 't < 10 ? 0 : -50' }";
    const { warnings } = await summaryOf(STRIP, well, "macro.specificYield=0.01", "time={ end: 40, step: 10 }");
    expect(warnings.filter((warning) => /cut back/.test(warning))).toEqual([expect.stringMatching(/by t = 20, to \d/)]);
  });

  it("shows a dry well's head at its bottom, and says that all is dry", async () => {
    const set = ["macro.recharge=0", "macro.boundary.right.head=6", "wells.W={ boundary: left, rate: -1 }", QUICK];
    const { wells, warnings } = await summaryOf(STRIP, ...set);
    expect(wells.W.head).toBeCloseTo(100, 4);
    expect(warnings.join()).toMatch(/All the ground is dry/);
  });

  it("warns of a well that is held below its bottom", async () => {
    const { warnings } = await summaryOf(STRIP, "wells.W={ boundary: left, head: 90 }", QUICK);
    expect(warnings).toEqual([expect.stringMatching(/"W" is below its bottom at 100,/)]);
  });

  it.each(["auto", "iterative"])("has Dupuit's depth and velocity with dg and the solver %s", async (kind) => {
    const set = ["method.family=dg", `solver.kind=${kind}`, QUICK];
    const { probes } = await summaryOf(STRIP, ...AS_MAP, ...set);
    expect(probes[0].saturated1).toBeCloseTo(depthAt(420), 1);
    expect(probes[0].u1[0] / ((0.0008 * 420) / depthAt(420))).toBeCloseTo(1, 1);
  });

  it("keeps the solute of the water that evaporates", async () => {
    const { transport } = await summaryOf(
      STRIP,
      "macro.recharge=0",
      "macro.evaporation={ rate: 1e-5, surface: 101, depth: 1 }",
      "transport.macro={ porosity: 0.2, initial: 1, boundary: { right: { inflow: 1 } } }",
      "time.end=1e4",
    );
    expect(transport.solute.present - transport.solute.initial).toBeCloseTo(1e-5 * 1500 * 1e4, 4);
  });

  it("says where and why it does not settle", async () => {
    const set = ["mesh={ box: [1000], divisions: [10], cell: interval }", "bottom=0.03 * x + 8 * sin(x / 37)"];
    const film = "macro={ conductivity: 30, recharge: 1e-6, boundary: { left: { head: 5 } } }";
    await expect(summaryOf(STRIP, ...set, film, "method.order=2", QUICK)).rejects.toThrow(
      /^the water table does not settle near \(\d+\)\. .* Use method.order 1$/,
    );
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

  it("comes nearer to that discharge at order 2", async () => {
    const { budget } = await summaryOf(BANK, "method.order=2", QUICK);
    expect(budget.terms.left).toBeCloseTo(2.4, 2);
  });

  it("warns of cells that are cut in places, and of thick ones in a fit", async () => {
    const cut = await summaryOf(BANK, "mesh.refine=[{ where: x > 8, factor: 2 }]", QUICK);
    expect(cut.warnings.join()).toMatch(/mesh.refine cuts only some cells/);
    const fit = ["parameters={ Y: 0.1 }", "macro.specificYield=Y", "time={ end: 1, step: 1 }", "fit.parameters=[Y]"];
    const seen = "observations.A={ of: h1, at: [5, 1], values: [[1, 7]] }";
    const warningsWith = async (rows: number) =>
      (await summaryOf(BANK, ...fit, seen, `mesh.divisions=[4, ${rows}]`)).warnings.join();
    expect(await warningsWith(4)).toMatch(/up to 3 thick/);
    expect(await warningsWith(12)).not.toMatch(/thick/);
  });

  it("has Neuman's early drawdown on layers of a tenth of its depth", async () => {
    const { probes } = await summaryOf(`waterTable: true
mesh: { origin: [0.15, 0], box: [2000, 22], divisions: [50, 11], growth: [1.18, 1], cell: quadrilateral, axisymmetric: true }
macro: { conductivity: [20, 2], specificYield: 0.15, specificStorage: 5e-5, initial: 20 }
wells: { PW: { boundary: left, rate: -300 } }
time: { end: 0.01, report: [0.01] }
probes: [[30, 10]]`);
    expect((20 - probes[0].h1) / 0.068).toBeCloseTo(1, 1);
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

describe("dry rock", () => {
  /** Rain on a clay from 16 to 18, far above the water table. To pass it, the water must stand 2 R / K above the clay's base. */
  const COLUMN = `mesh: { box: [10, 30], divisions: [1, 30], cell: quadrilateral, regions: { clay: y > 16 && y < 18 } }
waterTable: true
macro:
  conductivity: { regions: { clay: 0.001, rest: 20 } }
  recharge: 0.002
  boundary: { bottom: { head: 5 }, top: { seepage: true } }
probes: [[5, 2]]
`;

  it.each([0.002, 0.005])("lets a recharge of %f perch on a clay", async (rate) => {
    const { probes } = await summaryOf(COLUMN, `macro.recharge=${rate}`, QUICK);
    expect(probes[0].waterTable1).toBeCloseTo(16 + (2 * rate) / 0.001, 1);
  });

  it("has the same flow through a seepage face in the budget and among the outflows", async () => {
    const { budget, outflow } = await summaryOf(COLUMN, "macro.recharge=0.01", QUICK);
    expect(budget.terms.top).toBeCloseTo(-10 * (0.01 - (0.001 * 14) / 2), 3);
    expect(outflow.top.macro).toBeCloseTo(-budget.terms.top, 10);
  });

  it("is found behind a dam's tight core, and the flow's error is estimated", async () => {
    const { budget, accuracy } = await summaryOf(
      `mesh:
  outline: [[0, 0], [110, 0], [58, 22], [52, 22]]
  zones: { core: [[45, 0], [65, 0], [57, 22], [53, 22]] }
  lines: { reservoir: [[0, 0], [52, 22]], downstream: [[58, 22], [110, 0]] }
  size: 4
waterTable: true
macro:
  conductivity: { regions: { core: 0.001, rest: [8, 2] } }
  boundary: { reservoir: { head: 19 }, downstream: { head: 0.5 } }
`,
      QUICK,
    );
    // The flows on cells of 3, 2 and 1 m lie on a line that leads to this one.
    const ratio = accuracy.flow / Math.abs(budget.in / 0.01345 - 1);
    expect(ratio).toBeGreaterThan(0.5);
    expect(ratio).toBeLessThan(5);
  });

  it("round a well leaves an estimate near the departure from Charny's discharge", async () => {
    const mesh = "origin: [0.15, 0], box: [199.85, 22], divisions: [40, 11], growth: [1.18, 1], axisymmetric: true";
    const sides = "macro.boundary={ left: { head: 5 }, right: { head: 20 } }";
    const result = await solved(BANK, `mesh={ ${mesh}, cell: quadrilateral }`, sides, QUICK);
    const { budget, accuracy } = result.summary;
    const exact = (Math.PI * 0.5 * (20 ** 2 - 5 ** 2)) / Math.log(200 / 0.15);
    const ratio = accuracy.flow / Math.abs(budget.in / exact - 1);
    expect(ratio).toBeGreaterThan(0.5);
    expect(ratio).toBeLessThan(5);
    expect(accuracy.flowOnly).toBe(true);
  });

  it("does not shorten the steps as the cells at a face drain", async () => {
    const { time } = await summaryOf(`mesh:
  box: [1000, 100]
  divisions: [10, 5]
  cell: quadrilateral
  boundaries: { wall: x < 1e-6 && y > 40 }
waterTable: true
macro:
  conductivity: [10, 1]
  specificYield: 0.2
  specificStorage: 1e-5
  initial: 90
  boundary: { wall: { seepage: true } }
time: { end: 365, report: [1, 30, 365] }
`);
    expect(time.steps).toBeLessThan(50);
    expect(time.discrepancy).toBeLessThan(1e-6);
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
  [BANK, ["adapt.tolerance=0.01"], /adapt: in a section or a solid/],
  [BANK, ["method.family=dg"], /dg follows a water table only in a map/],
  [BANK, ["waterTable=false", "macro.boundary.top={ seepage: true }"], /seepage: needs a water table/],
  [BANK, ["waterTable=false", "macro.specificYield=0.1"], /specificYield: needs a water table/],
])("refuses what does not go with a water table, or needs one (%#)", async (text, set, message) => {
  await expect((async () => summaryOf(text, ...set))()).rejects.toThrow(message);
});
