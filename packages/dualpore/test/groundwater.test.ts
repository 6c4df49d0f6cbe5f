import { describe, expect, test } from "vitest";
import { type Case, parseCase, type RunState, solve } from "../src/index.ts";

const run = async (text: string, ...set: string[]) => (await solve(parseCase(text, { set }))).summary;
const near = (value: number, share: number) => ({
  asymmetricMatch: (found: number) => Math.abs(found - value) <= share * Math.abs(value),
  toAsymmetricMatcher: () => `${value} ± ${100 * share}%`,
  $$typeof: Symbol.for("jest.asymmetricMatcher"),
});

/** Theis's well function E₁. */
function theis(u: number): number {
  let [sum, term] = [-0.5772156649015329 - Math.log(u), -1];
  for (let k = 1; k < 60; k++) {
    term *= -u / k;
    sum += term / k;
  }
  return sum;
}

const STRIP = `
mesh: { box: [100, 10], divisions: [20, 2], cell: triangle }
thickness: 4
macro: { conductivity: 5, boundary: { left: { head: 10 } } }
probes: [[40, 3]]`;

describe("steady flow in heads", () => {
  test("one network has no unknowns or results for the other, and a still one no velocity", async () => {
    const one = await run(STRIP, "macro.boundary.right={ head: 0 }");
    expect(one.unknowns).toBe(80 * 3 * 3);
    expect(one.probes).toEqual([{ at: [40, 3], h1: near(6, 1e-9), u1: [near(0.5, 1e-9), expect.closeTo(0, 9)] }]);
    expect(one.budget?.in).toEqual(near(20, 1e-9));
    const two = await run(
      STRIP,
      "macro.boundary.right={ head: 0 }",
      'exchange="x < 50 ? 0 : 1"',
      "micro={ conductivity: 0 }",
    );
    expect(two.unknowns).toBe(80 * 3 * 4);
    expect(two.probes[0]).toEqual({ ...one.probes[0], h1: near(6, 1e-9), h2: near(6, 1e-9), u1: expect.anything() });
  });

  test("a step in the thickness keeps the discharge, and changes the velocity", async () => {
    const { budget, probes } = await run(
      STRIP,
      'thickness="x < 50 ? 4 : 1"',
      "macro.boundary.right={ normalVelocity: 2 }",
    );
    expect([budget?.in, probes[0].u1[0], probes[0].h1]).toEqual([near(20, 1e-9), near(0.5, 1e-9), near(6, 1e-9)]);
  });

  test("leakage gives a hyperbolic cosine, whatever the thickness", async () => {
    const { probes, budget } = await run(STRIP, "macro.leakage.bed={ head: 2, conductance: 0.008 }", "method.order=3");
    expect(probes[0].h1).toEqual(near(2 + (8 * Math.cosh(60 / 50)) / Math.cosh(2), 1e-6));
    expect(budget?.terms.bed).toEqual(near((-200 * 8 * Math.tanh(2)) / 50, 1e-6));
  });

  test.each([
    ["a leaky bed", "{ head: 4, conductance: 0.05 }", -6],
    ["a river that gains", "{ head: 4, conductance: 0.05, bottom: 3 }", -6],
    ["a perched river", "{ head: 30, conductance: 0.05, bottom: 28 }", 4],
    ["a drain that runs", "{ drain: 4, conductance: 0.05 }", -6],
    ["a dry drain", "{ drain: 11, conductance: 0.05 }", 0],
    ["a total rate", "{ rate: 7 }", -7],
  ])("%s takes what resistances in series give", async (_, condition, inflow) => {
    const { budget, probes } = await run(STRIP, `macro.boundary.right=${condition}`);
    expect([budget?.terms.right, probes[0].h1]).toEqual([
      expect.closeTo(inflow, 8),
      expect.closeTo(10 + inflow / 5, 8),
    ]);
  });

  test("field drains run just where recharge would lift the head above them", async () => {
    // With drains this free, the head is a parabola up to x = 40, and level beyond.
    const set = [
      "macro.recharge=0.025",
      "macro.leakage.tiles={ drain: 11, conductance: 1e3 }",
      "mesh.divisions=[200, 1]",
    ];
    const { budget } = await run(STRIP, ...set, "mesh.cell=quadrilateral");
    expect(budget?.terms).toEqual({ left: near(-10, 5e-3), recharge: near(25, 1e-9), tiles: near(-15, 5e-3) });
  });

  test.each([
    ["{ box: [3, 2, 1], divisions: [2, 2, 2], cell: tetrahedron }", 6],
    ["{ box: [3, 1], divisions: [3, 2], cell: triangle, axisymmetric: true }", 9 * Math.PI],
  ])("recharge falls on the top of %s", async (mesh, area) => {
    const { budget, probes } = await run(
      `{ mesh: ${mesh}, macro: { conductivity: 4, recharge: 2, boundary: { bottom: { head: 0 } } } }`,
      `probes=[[1, ${area === 6 ? "1, " : ""}0.5]]`,
    );
    expect([budget?.terms.recharge, probes[0].h1]).toEqual([near(2 * area, 1e-9), near(0.25, 1e-6)]);
  });

  test("a wall stops one network, and a piece that it cuts off must balance", async () => {
    const wall = ["mesh.interfaces.pile=abs(x - 50) < 0.1", "macro.walls=[pile]"];
    const { probes, budget } = await run(
      STRIP,
      ...wall,
      "macro.boundary.right={ head: 0 }",
      "probes=[[49, 3], [51, 3]]",
    );
    expect([probes[0].h1, probes[1].h1, budget?.in]).toEqual([10, 0, 0].map((value) => expect.closeTo(value, 8)));
    await expect(run(STRIP, ...wall, "macro.recharge=1")).rejects.toThrow(/separate piece of mesh.*500 enters/);
  });
});

describe("a well in a coarse cell", () => {
  /** Thiem's heads on the sides, in rock that is isotropic once x is shrunk and y stretched by `a`. */
  function thiem(x0: number, y0: number, a: number, well: object): [Case, (x: number, y: number) => number] {
    const unit = 500 / (2 * Math.PI * 10 * 20);
    const head = `${unit} * log(sqrt(((x - ${x0}) / ${a})^2 + ((y - ${y0}) * ${a})^2) / 1000)`;
    const spec: Case = {
      mesh: { box: [400, 400], divisions: [10, 10], cell: "quadrilateral" },
      thickness: 20,
      macro: { conductivity: [10 * a * a, 10 / a / a], boundary: { rest: { head } } },
      wells: { W: { at: [x0, y0], radius: 0.1, ...well } },
    };
    return [spec, (x, y) => unit * Math.log(Math.hypot(x / a, y * a) / 1000)];
  }

  test.each([
    [200, 200, 1],
    [220, 220, 1],
    [187.3, 231.9, 1],
    [213.1, 177.7, 1.6],
  ])("at (%d, %d), with a stretch of %d, has Thiem's head, and so has the rock close by", async (x, y, a) => {
    const [spec, exact] = thiem(x, y, a, { rate: -500, skin: 2 });
    const offsets = [0.3, 1, 8];
    const { summary } = await solve({ ...spec, probes: offsets.map((dx) => [x + dx, y]) });
    const skin = 2 * (exact(Math.E * a, 0) - exact(a, 0));
    expect(summary.wells?.W.head).toEqual(near(exact((0.1 * a * (a + 1 / a)) / 2, 0) - skin, 0.01));
    expect(summary.probes.map(({ h1 }) => h1)).toEqual(offsets.map((dx) => near(exact(dx, 0), 0.01)));
    expect(summary.warnings).toEqual([]);
  });

  test.each([0, 20])("gives Thiem's rate at a given head, with %d refinements", async (refine) => {
    const [, exact] = thiem(0, 0, 1, {});
    const [spec] = thiem(207, 195, 1, { head: exact(0.1, 0), refine });
    expect((await solve(spec)).summary.wells?.W.rate).toEqual(near(-500, 0.01));
  });

  test("warns where its disc meets a side, or is too wide for the first report", async () => {
    const [spec] = thiem(30, 200, 1, { rate: -500, refine: 0 });
    const macro = { ...spec.macro, specificStorage: 1e-4 };
    const { summary } = await solve({ ...spec, macro, time: { end: 0.01, step: 0.01, report: [0.01] } });
    expect(summary.warnings).toEqual([
      expect.stringContaining("for 0.064 after a change of rate"),
      expect.stringContaining("only one time.step after the start"),
      expect.stringContaining("reaches the mesh's side"),
    ]);
  });

  test("a doublet in a closed domain needs no boundary, and a datum shifts its heads", async () => {
    const text = `
      mesh: { box: [200, 100], divisions: [8, 4], cell: quadrilateral }
      exchange: 1e-3
      macro: { conductivity: [3, 2] }
      micro: { conductivity: 1 }
      wells:
        in: { at: [60, 50], radius: 0.5, rate: 10, networks: both, refine: 2 }
        out: { at: [140, 50], radius: 0.5, rate: -10, networks: both, refine: 2 }
      datum: { at: [100, 30], head: 7 }`;
    const { wells, budget } = await run(text);
    expect(Number(wells?.in.head) + Number(wells?.out.head)).toBeCloseTo(14, 3);
    expect(budget).toMatchObject({ in: 10, out: 10 });
    await expect(run(text, "wells.out.rate=-11")).rejects.toThrow(
      /no boundary, leak or storage holds the head.*10 enters and 11 leaves/,
    );
  });

  test("in pressure form under gravity, a well at rest takes nothing", async () => {
    const { wells, probes } = await run(`
      mesh: { box: [40, 40, 20], divisions: [4, 4, 4], cell: hexahedron }
      viscosity: 1e-3
      bodyForce: [0, 0, -1e4]
      macro: { permeability: 1e-12, boundary: { top: { pressure: 0 } } }
      wells: { W: { at: [19, 22], radius: 0.1, screen: [0, 10], rate: 0, refine: 0 } }`);
    expect([wells?.W.pressure, probes]).toEqual([near(1.5e5, 1e-6), []]);
  });
});

const RADIAL = `
mesh: { origin: [0.1], box: [20000], divisions: [120], growth: [1.1], cell: interval, axisymmetric: true }
thickness: 20
macro: { conductivity: 10, specificStorage: 2e-5, initial: 5 }
wells: { W: { boundary: left, rate: -1000 } }
time: { end: 10, report: [0.01, 1, 10] }
probes: [[30]]`;
const drawdown = (r: number, t: number) => (1000 / (4 * Math.PI * 200)) * theis((r * r * 4e-4) / (800 * t));

describe("flow in time", () => {
  test("follows Theis in tens of steps, with every budget closed", async () => {
    const { history, time } = await run(RADIAL);
    expect(history?.probes[0].h1.map((h) => 5 - h)).toEqual([0.01, 1, 10].map((t) => near(drawdown(30, t), 5e-3)));
    expect(history?.wells?.W.head.map((h) => 5 - h)).toEqual([0.01, 1, 10].map((t) => near(drawdown(0.1, t), 3e-3)));
    expect(history?.budget.storage).toEqual([1000, 1000, 1000].map((rate) => near(rate, 1e-6)));
    expect(time?.steps).toBeLessThan(60);
    expect(time?.discrepancy).toBeLessThan(1e-6);
  });

  test("steps onto a pump's stop, and recovers", async () => {
    const { summary, everyStep } = await solve(parseCase(RADIAL, { set: ['wells.W.rate="t <= 0.7 ? -1000 : 0"'] }));
    expect(everyStep?.times).toContain(0.7);
    expect(5 - Number(summary.history?.probes[0].h1[1])).toEqual(near(drawdown(30, 1) - drawdown(30, 0.3), 0.01));
  });

  test("a casing gives the first water, and a skin adds its loss", async () => {
    const { history } = await run(RADIAL, "wells.W.casingRadius=0.5", "wells.W.skin=4", "time.report=[1e-6, 10]");
    const late = drawdown(0.1, 10) + (4 * 1000) / (2 * Math.PI * 200);
    expect(history?.wells?.W.head.map((h) => 5 - h)).toEqual([near(1e-3 / (Math.PI * 0.25), 1e-3), near(late, 3e-3)]);
    expect(history?.budget).toEqual({ W: [-1000, -1000], storage: [near(1000, 1e-6), near(1000, 1e-6)] });
  });

  test("is of second order in fixed steps, with data that change", async () => {
    // Both networks keep the shape cos x, and their amplitudes are sin t + cos t and sin t.
    const text = `
      mesh: { box: [pi], divisions: [6], cell: interval }
      exchange: 2
      macro: { conductivity: 1, specificStorage: 1, initial: cos(x), source: 4 * cos(t) * cos(x) }
      micro: { conductivity: 0, specificStorage: 2, initial: 0 }
      method: { order: 5 }
      exact: { h1: (sin(t) + cos(t)) * cos(x), h2: sin(t) * cos(x) }`;
    const [coarse, fine] = await Promise.all([0.1, 0.05].map((step) => run(text, `time={ end: 1, step: ${step} }`)));
    expect([coarse.time?.steps, fine.time?.steps]).toEqual([10, 20]);
    for (const name of ["h1", "h2"] as const)
      expect(Math.log2(Number(coarse.errors?.[name]?.l2) / Number(fine.errors?.[name]?.l2))).toBeCloseTo(2, 0.5);
  });

  test.each(["triangle", "quadrilateral"])("tiny steps on a coarse %s barely overshoot", async (cell) => {
    const set = [`mesh.cell=${cell}`, "macro.specificStorage=1e-3", "macro.initial=0", "time={ end: 1e-2 }"];
    const heads: number[] = [];
    await solve(parseCase(STRIP, { set }), {
      onStep: ({ fields }) => void heads.push(Math.min(...Object(fields).h1.values)),
    });
    // Of a jump of 10 m. Storage that is not lumped gives up to 4.5 m.
    expect(Math.min(...heads)).toBeGreaterThan(-0.25);
  });

  test("closes every budget under a high level, from the first instant until long after all is at rest", async () => {
    const set = ["macro.initial=1000", "macro.leakage.bed={ head: 1000, conductance: 0.01 }", "time={ end: 3 }"];
    const { time, warnings } = await run(RADIAL, ...set, 'wells.W.rate="t < 0.1 ? -1000 : 0"');
    expect([warnings, Number(time?.discrepancy) < 1e-6]).toEqual([[], true]);
  });

  test("a drain dries, and runs again", async () => {
    const set = [
      "macro.boundary={ right: { drain: 3, conductance: 0.05 } }",
      'macro.recharge="t > 1 && t < 2 ? -0.001 : 0.002"',
    ];
    const { history } = await run(STRIP, ...set, "macro.specificStorage=1e-5", "time={ end: 4, report: [0.5, 2, 4] }");
    expect(history?.budget.right).toEqual([near(-2, 1e-6), 0, near(-2, 1e-3)]);
  });

  test("resumes to the bit", async () => {
    const parsed = parseCase(RADIAL, { set: ["wells.W.casingRadius=0.1", "time={ end: 1e-2, report: [1e-3, 1e-2] }"] });
    const states: RunState[] = [];
    const whole = await solve(parsed, { onStep: ({ save }) => void states.push(save()) });
    for (const state of [states[0], states[7], states.at(-1)]) {
      const { history } = (await solve(parsed, { resume: () => state })).summary;
      expect(history).toEqual(whole.summary.history);
    }
  });
});

test.each([
  ["viscosity=1", /viscosity is of the other form: macro.conductivity makes this a case in heads/],
  ["macro.boundary.right={ pressure: 1 }", /right.pressure: pressure is of the other form.*Use head/],
  ["exchange=1", /micro: missing; exchange needs a second network/],
  ["micro={ conductivity: 1 }", /exchange: missing/],
  ["macro.conductivity=x - 50", /macro.conductivity: must be positive/],
  ["macro.boundary.right={ drain: 1 }", /needs a "conductance"/],
  ["macro.boundary.right={ head: 1, conductance: 1, bottom: 2 }", /right.bottom: is above the river's own level/],
  ["macro.leakage.bed={ head: 1, conductance: 1, region: marsh }", /bed.region: the mesh has no region "marsh"/],
  ["macro.walls=[pile]", /walls\[0\]: the mesh has no group of inner facets "pile"/],
  ["wells.W={ at: [140, 5], radius: 0.1, rate: -1 }", /W.at: \(140, 5\) is outside the mesh/],
  ["wells.W={ at: [40, 5], rate: -1 }", /W.radius: a well at a point needs a positive radius/],
  ["wells.W={ boundary: left, rate: -1 }", /"left" is the face of a well/],
  ["wells.W={ boundary: rigth, rate: -1 }", /W.boundary: .*Did you mean "right"/],
  ["wells.left={ boundary: right, rate: -1 }", /the budget has another line "left"/],
  ["wells.W={ boundary: right, rate: 1 / (t - t) }", /W.rate: must be finite/],
  ["time={ end: 1, report: [2] }", /no later than end/],
  [
    ["exchange=1", "micro={ conductivity: 0, boundary: { left: { head: 1 } } }"],
    /micro.boundary: the micro network does not conduct/,
  ],
  [
    ["macro.boundary={}", "macro.recharge=1", "macro.specificStorage=1", "time.end=1"],
    /macro.initial: there is no steady state to start from/,
  ],
  [
    ["macro.boundary={}", "wells.W={ boundary: left, rate: -1 }", "time.end=1"],
    /no boundary, leak or storage holds the head/,
  ],
  [
    ["macro.boundary.left={ head: 2, conductance: 1, bottom: 1 }", "macro.recharge=-1"],
    /once the water has fallen below its rivers/,
  ],
  [
    [
      "thickness=null",
      "mesh={ box: [9, 9, 9], divisions: [1, 1, 1], cell: hexahedron }",
      "probes=[]",
      "wells.W={ at: [4, 5], radius: 0.1, screen: [10, 12], rate: -1 }",
    ],
    /W.screen: is above or below the mesh/,
  ],
])("%s is refused with its cause", async (changes, message) => {
  const set = [changes].flat();
  const text = set[0] === "thickness=null" ? STRIP.replace("thickness: 4", "") : STRIP;
  await expect(run(text, ...set.filter((change) => change !== "thickness=null"))).rejects.toThrow(message);
});
