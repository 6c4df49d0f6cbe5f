import { describe, expect, test } from "vitest";
import { parseCase, type RunState, type Summary, solve } from "../src/index.ts";
import { seeded } from "./known-answers.ts";

const run = async (text: string, ...set: string[]) => (await solve(parseCase(text, { set }))).summary;
const FAMILIES = ["method.family=dg", "method.family=primal"];

/** The largest difference between two lists. */
function gap(found: readonly number[] | undefined, wanted: readonly number[]): number {
  expect(found).toHaveLength(wanted.length);
  return Math.max(...wanted.map((value, i) => Math.abs((found as number[])[i] - value)));
}

/** ∫ f(s) ds from 0 to infinity, for an even f that falls fast. */
function integrate(f: (s: number) => number): number {
  let sum = f(0) / 2;
  for (let s = 0.05; s < 40; s += 0.05) sum += f(s);
  return 0.05 * sum;
}

/** The modified Bessel function of the second kind. */
const besselK = (order: number, x: number) => integrate((s) => Math.exp(-x * Math.cosh(s)) * Math.cosh(order * s));

/** Stehfest's inverse of a Laplace transform. */
function invert(transform: (p: number) => number, time: number): number {
  const weights = [-1 / 3, 145 / 3, -906, 16394 / 3, -43130 / 3, 18730, -35840 / 3, 8960 / 3];
  return weights.reduce(
    (sum, weight, k) => sum + (weight * transform(((k + 1) * Math.LN2) / time) * Math.LN2) / time,
    0,
  );
}

const RADIAL = `
mesh: { origin: [0.1], box: [2e5], divisions: [130], growth: [1.12], cell: interval, axisymmetric: true }
thickness: 10
macro: { conductivity: 8, specificStorage: 1e-4, initial: 0 }`;

describe("a well", () => {
  test.each(FAMILIES)("recovers from a slug as Cooper, Bredehoeft and Papadopulos say, with %s", async (family) => {
    const times = [1e-5, 5e-5, 2e-4, 1e-3];
    const { history, volumes } = await run(
      RADIAL,
      family,
      "wells.W={ boundary: left, rate: 0, casingRadius: 0.06, initial: 2 }",
      `time={ end: 1e-3, report: [${times}] }`,
    );
    const transform = (p: number) => {
      const x = 0.1 * Math.sqrt((p * 1e-3) / 80);
      return 2 / (p + (2 * 80 * x * besselK(1, x)) / (0.06 ** 2 * besselK(0, x)));
    };
    const wanted = times.map((time) => invert(transform, time));
    expect(gap(history?.wells?.W.head, wanted)).toBeLessThan(0.006);
    // The rock stores what the casing releases.
    expect((volumes?.storage as number) / (2 * Math.PI * 0.06 ** 2)).toBeCloseTo(0, 4);
  });

  test.each([...FAMILIES.map((family) => [family]), ["wells.W.casingRadius=0.01"]])(
    "loses C Q² in Jacob's step test, with %s",
    async (...set) => {
      const { history } = await run(
        `${RADIAL}\nparameters: { pumped: "t < 1 ? 400 : t < 2 ? 1000 : -300" }
wells: { W: { boundary: left, rate: -pumped, quadraticLoss: 2e-6 } }
time: { end: 3, report: [1, 2, 3] }`,
        ...set,
      );
      const fall = (age: number) => Math.log((2.2458 * 80 * age) / (0.1 ** 2 * 1e-3)) / (4 * Math.PI * 80);
      const wanted = [
        -400 * fall(1) - 2e-6 * 400 ** 2,
        -400 * fall(2) - 600 * fall(1) - 2e-6 * 1000 ** 2,
        -400 * fall(3) - 600 * fall(2) + 1300 * fall(1) + 2e-6 * 300 ** 2,
      ];
      expect(gap(history?.wells?.W.head, wanted)).toBeLessThan(0.06);
    },
  );

  test.each([0, 0.01])("at a point loses C Q² too, with a casing of %s", async (casing) => {
    const headWith = async (C: number) => {
      const { wells } = await run(
        RADIAL,
        "mesh={ box: [600, 600], divisions: [6, 6], cell: triangle }",
        "method.family=primal",
        "macro.boundary.rest.head=0",
        `wells.W={ at: [310, 280], radius: 0.1, refine: 2, rate: -500, casingRadius: ${casing}, quadraticLoss: ${C} }`,
        "time={ end: 20, step: 5 }",
      );
      return wells?.W.head as number;
    };
    expect((await headWith(0)) - (await headWith(4e-6))).toBeCloseTo(1, 4);
  });

  const THIEM = `
mesh: { origin: [0.1], box: [99.9], divisions: [60], growth: [1.12], cell: interval, axisymmetric: true }
thickness: 10
macro: { conductivity: 8, specificStorage: 1e-6, boundary: { right: { head: 0 } } }
probes: [[10]]`;
  const RESISTANCE = Math.log(1000) / (2 * Math.PI * 80);

  test.each(FAMILIES)(
    "that is held gives the root of Jacob's equation, and nothing while idle, with %s",
    async (family) => {
      const { history, volumes } = await run(
        THIEM,
        family,
        'wells.W={ boundary: left, head: -5, quadraticLoss: 1e-4, active: "max(0, 1 - abs(t - 2))" }',
        "time={ end: 4, report: [1, 3, 4] }",
      );
      const Q = (Math.sqrt(RESISTANCE ** 2 + 4 * 1e-4 * 5) - RESISTANCE) / 2e-4;
      expect(gap(history?.wells?.W.rate, [0, -Q, 0])).toBeLessThan(1e-3 * Q);
      expect(gap(history?.wells?.W.head, [0, -5, 0])).toBeLessThan(0.01);
      expect((volumes?.W as number) / Q).toBeCloseTo(-2, 1);
    },
  );

  test.each(["rate: -100", "head: -2"])("shows the water round it while idle, with %s", async (control) => {
    const { history } = await run(
      THIEM,
      `wells.W={ boundary: left, ${control}, active: t < 1 }`,
      "transport={ diffusivity: 0, porosity: 0.2, initial: 0.7, boundary: { right: { inflow: 0.7 } } }",
      "time={ end: 2, report: [1, 2] }",
    );
    expect(history?.wells?.W.rate.map((rate) => rate < 0)).toEqual([true, false]);
    expect(gap(history?.wells?.W.concentration, [0.7, 0.7])).toBeLessThan(1e-6);
  });

  test("needs a casing to start from a head of its own", async () => {
    await expect(run(RADIAL, "wells.W={ boundary: left, rate: 0, initial: 1 }", "time.end=1")).rejects.toThrow(
      /wells.W.initial.*casingRadius/,
    );
  });

  test.each([
    ["pumped", "rate: -200", 200],
    ["average", 'rate: "t < 1 ? -500 : -100"', 200],
    ["average", "rate: -100 * t, active: t > 2", 150],
  ])("is part of the %s start, with %s", async (initial, control, Q) => {
    const set = [`macro.initial=${initial}`, `wells.W={ boundary: left, casingRadius: 0.3, ${control} }`, "time.end=4"];
    const { everyStep } = await solve(parseCase(THIEM, { set }));
    const heads = everyStep?.wells?.W.head as number[];
    const found = [heads[0], (everyStep?.probes[0].h1[0] as number) * 3];
    expect(gap(found, [-Q * RESISTANCE, -Q * RESISTANCE])).toBeLessThan(0.005);
    if (initial === "pumped") expect(Math.max(...heads) - Math.min(...heads)).toBeLessThan(1e-9);
  });
});

const STRIP = `
mesh: { box: [100], divisions: [20], cell: interval }
thickness: 4
macro: { conductivity: 5, specificStorage: 0.01, boundary: { left: { head: 0 } } }
probes: [[100]]`;

describe("the average start", () => {
  test.each([
    ['macro.recharge="t < 1 ? 0.04 : 0"', 2.5],
    ["macro.recharge=0.005 * t", 2.5],
    ["macro.recharge=0.01 + 0.01 * sin(pi * t / 4)", 2.5 * (1 + 2 / Math.PI)],
    ['macro.recharge={ regions: { rest: "x < 50 ? 0 : t < 1 ? 0.04 : 0" } }', 1.875],
    ["macro.boundary.left.head=min(t, 2)", 1.5],
  ])("takes the mean of %s", async (datum, head) => {
    const set = ["macro.initial=average", "time.end=4", "method={ family: primal }", datum];
    expect((await solve(parseCase(STRIP, { set }))).everyStep?.probes[0].h1[0]).toBeCloseTo(head, 7);
  });

  test("is that of both networks", async () => {
    const set = ["macro.initial=average", "exchange=1", "micro={ conductivity: 0, initial: pumped }", "time.end=1"];
    await expect(run(STRIP, ...set)).rejects.toThrow(/micro.initial.*one steady state/);
  });
});

describe("the volumes", () => {
  const sum = ({ volumes = {} }: Summary) => Object.values(volumes).reduce((all, each) => all + each, 0);
  const RAIN = 'macro.recharge="t < 1.3 ? 0.02 : 0.01 * max(0, t - 2)"';

  test.each([
    ...FAMILIES,
    "time.step=0.7",
    "macro.leakage.ditch={ drain: 0.2, conductance: 0.1 }",
    "solver.kind=iterative",
  ])("are the data's integrals, and close, with %s", async (change) => {
    const summary = await run(STRIP, RAIN, "macro.initial=0", "time.end=4", change);
    expect(summary.volumes?.recharge).toBeCloseTo(100 * (0.026 + 0.02), 8);
    expect(Math.abs(sum(summary))).toBeLessThan(1e-5);
  });

  test("count what is stored", async () => {
    const { volumes, probes } = await run(STRIP, RAIN, "macro.initial=0", "time.end=4", "macro.boundary={}");
    expect([volumes?.storage, 4 * (probes[0].h1 as number)]).toEqual([expect.closeTo(-4.6, 8), expect.closeTo(4.6, 8)]);
  });

  test.each(["macro.specificStorage=0", "macro.specificStorage=0.01"])("survive a resume, with %s", async (storage) => {
    const set = ['macro.recharge="t < 1.3 ? 0.02 : 0.01"', "time.end=4", "transport.diffusivity=1", storage];
    let saved: RunState | undefined;
    const whole = await solve(parseCase(STRIP, { set }), {
      onStep: ({ time, save }) => {
        if (time < 2) saved = save();
      },
    });
    const { summary } = await solve(parseCase(STRIP, { set }), { resume: () => saved });
    expect(whole.summary.volumes?.recharge).toBeCloseTo(2.6 + 2.7, 8);
    expect([summary.volumes, summary.history]).toEqual([whole.summary.volumes, whole.summary.history]);
  });
});

describe("a record of many small jumps", () => {
  test("takes about a step for each, and follows the strip's modes", async () => {
    const draw = seeded(5);
    const rain = Array.from({ length: 60 }, (_, day) => (day === 0 ? 0.2 : Number(draw(0, 0.004).toFixed(5))));
    const record = rain.map((depth, day) => `t < ${day + 1} ? ${depth} : `).join("");
    const { time, history, volumes } = await run(
      STRIP,
      `macro.recharge="${record}0"`,
      "macro.initial=0",
      "macro.specificStorage=0.05",
      "mesh.divisions=[100]",
      "time={ end: 60, report: [20, 40, 60] }",
      "method.family=primal",
    );
    const head = (now: number) => {
      let sum = 0;
      for (let n = 0; n < 400; n++) {
        const k = ((n + 0.5) * Math.PI) / 100;
        const rate = 100 * k * k;
        const fed = rain.slice(0, now).reduce((all, depth) => all * Math.exp(-rate) - depth * Math.expm1(-rate), 0);
        sum += ((-1) ** n * 2 * fed) / (100 * k * 20 * k * k);
      }
      return sum;
    };
    expect(gap(history?.probes[0].h1, [20, 40, 60].map(head))).toBeLessThan(5e-4);
    expect(volumes?.recharge).toBeCloseTo(100 * rain.reduce((a, b) => a + b), 8);
    expect(time?.steps).toBeLessThan(100);
  });
});

describe("a leakage at a point", () => {
  test.each([...FAMILIES, "method.family=cg", "method.order=2"])("has a total conductance, with %s", async (method) => {
    const { budget, probes, massBalance } = await run(
      STRIP,
      method,
      "mesh.divisions=[100]",
      "macro.boundary.left.head=10",
      "macro.leakage={ spring: { at: [40], drain: 4, conductance: 0.25 }, dry: { at: [72], drain: 9, conductance: 1 } }",
    );
    expect([budget?.terms.spring, budget?.terms.dry, probes[0].h1]).toEqual(
      [-1, 0, 8].map((value) => expect.closeTo(value, 2)),
    );
    if (method !== "method.family=cg") expect(massBalance.conserved).toBeLessThan(1e-8);
  });

  const MAP = `
mesh: { box: [100, 100], divisions: [10, 10], cell: triangle }
thickness: 4
macro: { conductivity: 5, boundary: { left: { head: 10 }, right: { head: 0 } } }`;

  test.each(["triangle", "quadrilateral"])(
    "reads the head at its place in a %s, and warns if cells matter",
    async (cell) => {
      const set = (C: number) => [
        `mesh.cell=${cell}`,
        `macro.leakage.sump={ at: [33, 58], head: 1, conductance: ${C} }`,
      ];
      const [weak, strong] = [await run(MAP, ...set(1e-3)), await run(MAP, ...set(100))];
      expect(weak.budget?.terms.sump).toBeCloseTo(-5.7e-3, 6);
      expect([weak, strong].map(({ warnings }) => /depends on the size/.test(`${warnings}`))).toEqual([false, true]);
    },
  );

  test("brings its concentration", async () => {
    const { transport, volumes } = await run(
      MAP,
      "macro.leakage.pond={ at: [33, 58], head: 12, conductance: 1, concentration: { regions: { rest: 2 } } }",
      "transport.diffusivity=0",
      "time.end=3",
    );
    expect(transport?.budget.c.terms.pond).toBeCloseTo(2 * (volumes?.pond as number), 6);
  });

  test("must be in the mesh", async () => {
    await expect(run(MAP, "macro.leakage.s={ at: [133, 58], head: 1, conductance: 1 }")).rejects.toThrow(
      /leakage.s.at.*outside the mesh/,
    );
  });
});

describe("any coefficient", () => {
  const ZONED = `
mesh: { box: [100, 10], divisions: [10, 2], cell: quadrilateral, regions: { west: x < 10, east: x > 90 } }
macro: { conductivity: 5 }
time: { end: 2 }
transport: { diffusivity: 0 }
probes: [[5, 5]]`;
  const GRID = "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 10\n7\n";

  test("gives a condition, and need cover only the cells beside it", async () => {
    const summaryOf = async (head: string, conductance: string, c: string) => {
      const set = [
        `macro.boundary={ left: { head: ${head} }, right: { head: 0, conductance: ${conductance} } }`,
        `transport.boundary.left.inflow=${c}`,
      ];
      const { summary } = await solve(parseCase(ZONED, { set }), { readFile: () => new TextEncoder().encode(GRID) });
      return [summary.budget?.in as number, summary.probes[0].c as number];
    };
    const plain = await summaryOf("7", "0.1 * t", "3");
    const zoned = await summaryOf(
      "{ raster: ground.asc }",
      "{ regions: { east: 0.1 * t } }",
      "{ regions: { west: 3 } }",
    );
    expect(plain[0]).toBeCloseTo(70 / 25, 6);
    expect(gap(zoned, plain)).toBeLessThan(1e-9);
  });
});

test.each([
  "0.01 * rain * (1 + x / 50) - x * t / 1e4",
  "-(rain * x + t) / (1e4 + x) / (1 + rain) + 0.01",
  "{ regions: { west: 0.01 * rain, rest: 0.02 * rain + x * t / 1e4 } }",
  "rain * soil",
  "{ regions: { west: 0.01 * rain, rest: 0.01 * sin(t - x / 50) } }",
])("recharge of %s, taken apart, does what it does whole", async (recharge) => {
  const heads = async (key: string, value: string) => {
    const { everyStep } = await solve(
      parseCase(`${STRIP}\nparameters: { rain: "t < 1 ? 3 : 1", soil: { regions: { west: 0.01, rest: 0.03 } } }`, {
        set: [
          "mesh.regions.west=x < 50",
          "macro.initial=average",
          "time={ end: 2, step: 0.25 }",
          `macro.${key}=${value}`,
        ],
      }),
    );
    return everyStep?.probes[0].h1 as number[];
  };
  // Inside max, nothing can be taken apart.
  const whole = recharge.startsWith("{")
    ? recharge.replace(/rest: (.*) } }/, 'rest: "max($1, x - 1e9)" } }')
    : `max(${recharge}, x - 1e9)`;
  expect(gap(await heads("recharge", recharge), await heads("recharge", whole))).toBeLessThan(1e-9);
});

describe("an observation of inflow", () => {
  const RIVER = ["macro.recharge=0.01", "macro.leakage.river={ at: [50], head: 0, conductance: 0.4 }"];

  test("is a line of the budget, from t = 0", async () => {
    const set = [...RIVER, "method.family=primal", "observations.gain={ of: inflow, term: river, value: -0.375 }"];
    expect((await run(STRIP, ...set)).misfit?.rmse).toBeLessThan(1e-8);
    const rows = "observations.gain={ of: inflow, term: river, values: [[0, -0.375], [0.6, -0.375]] }";
    expect((await run(STRIP, ...set, rows, "time.end=1")).misfit?.rmse).toBeLessThan(1e-8);
  });

  test("names the lines that there are", async () => {
    await expect(run(STRIP, ...RIVER, "observations.gain={ of: inflow, term: rivr, value: 1 }")).rejects.toThrow(
      /observations.gain.term.*no line "rivr".*"river"/,
    );
  });
});

test("a solute rebounds while a pump rests, though no water moves at all", async () => {
  const { summary } = await solve(
    parseCase(`mesh: { origin: [0.1], box: [20], divisions: [30], growth: [1.1], cell: interval, axisymmetric: true }
macro: { conductivity: 10, boundary: { right: { head: 0 } } }
wells: { W: { boundary: left, rate: -20, active: t < 2 } }
transport: { exchange: 0.002, macro: { porosity: 0.02, initial: 0 }, micro: { porosity: 0.2, initial: 1 } }
time: { end: 200, report: [2, 200] }`),
  );
  const [pumped, rested] = summary.history?.wells?.W.concentration ?? [];
  expect(pumped).toBeLessThan(0.2);
  expect(rested).toBeCloseTo(0.2 / 0.22, 1);
});
