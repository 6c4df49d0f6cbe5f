import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { boundsOf } from "../src/expression/bounds.ts";
import { breakpointsOf } from "../src/expression/breakpoints.ts";
import { pointFunction } from "../src/expression/evaluate.ts";
import { Scope } from "../src/expression/scope.ts";
import { checkCase, type Plugin, parseCase, type RunState, solve } from "../src/index.ts";

const compile = (source: string) => new Scope().compile(source, ["t"]);
const run = async (text: string, ...set: string[]) => (await solve(parseCase(text, { set }))).summary;
const error = (found: number | undefined, exact: number) => Math.abs(Number(found) / exact - 1);
const share = (least: number, most: number) =>
  fc.integer({ min: 0, max: 1000 }).map((k) => least + ((most - least) * k) / 1000);

/** All that enters stays, so the mean head is the integral of the recharge. */
const TANK = `
parameters: { end: 365, s: t / end }
mesh: { box: [1], divisions: [1], cell: interval }
macro: { conductivity: 1e3 / end, specificStorage: 1, initial: 0 }
time: { end: end }
probes: [[0.5]]`;

/** The solute that is supplied is the integral of the recharge times its concentration. */
const FIELD = `
parameters: { end: 365, s: t / end }
mesh: { box: [1], divisions: [1], cell: interval }
macro: { conductivity: 1, recharge: 1, rechargeConcentration: 1, boundary: { right: { head: 0 } } }
transport: { macro: { porosity: 1e12 } }
time: { end: end }`;

describe("bounds", () => {
  const { formula } = fc.letrec<{ formula: string }>((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4, depthSize: "xlarge" },
      fc.constantFrom("t", "t", "2", "0.3", "(t - 1)"),
      fc
        .tuple(fc.constantFrom(..."- sin cos tan tanh exp log sqrt abs erf erfc".split(" ")), tie("formula"))
        .map(([name, a]) => `${name}(${a})`),
      fc
        .tuple(
          fc.constantFrom(..."A+B A-B A*B A/B A^B A^3 A^-2 A<B A>=B A==B min(A,B) max(A,B) A<1?A:B".split(" ")),
          tie("formula"),
          tie("formula"),
        )
        .map(([form, a, b]) => `(${form.replaceAll("A", `(${a})`).replaceAll("B", `(${b})`)})`),
    ),
  }));

  it("hold every value and every slope of random formulas", () => {
    const holds = fc.property(formula, share(0.01, 5), share(0.001, 2), (source, from, length) => {
      const expression = compile(`t + ${source}`);
      const values = Array.from({ length: 21 }, (_, k) => pointFunction(expression, from + (k / 20) * length)(0, 0, 0));
      const { value, slope } = boundsOf(expression)(from, from + length);
      fc.pre(values.every((each) => Math.abs(each) < 1e6) && !Number.isNaN(value[0]));
      const within = ([low, high]: readonly number[], each: number) => each >= low - 1e-4 && each <= high + 1e-4;
      const slopes = values.slice(1).map((each, k) => (20 * (each - values[k])) / length);
      return values.every((each) => within(value, each)) && slopes.every((each) => within(slope, each));
    });
    fc.assert(holds, { seed: 1, numRuns: 500 });
  });

  it.each([
    ["sin(2 * pi * t / 6) > 0 ? 1 : 0", [3, 6], []],
    ["abs(t - 7) < 1e-6", [6.999999, 7.000001], []],
    ["t > 5 && sin(pi * t) > 0", [5, 6, 7], []],
    ["max(0, 1 - abs(t - 4))", [], [3, 4, 5]],
    ["max(0, 1 - exp(-t) - t * exp(-t)) > 2 || t * t - 2 * t + 1 < -1e-9", [], []],
    ["max(0, t * t - min(t * t, 9))", [], [3]],
    ["t > 6 ? sqrt(t - 6) : 0", [6], []],
  ])("find where %s jumps and bends", (source, jumps, bends) => {
    const found = breakpointsOf(compile(source), 8);
    const times = (kind: boolean) => [...new Set(found.filter((each) => each.jumps === kind).map(({ time }) => time))];
    expect([times(true), times(false)]).toEqual([jumps, bends]);
  });
});

describe("what enters is the integral of the data", () => {
  /** An event in s = t / end, with its integral over s from 0 to 1. */
  const event = fc
    .tuple(fc.nat(5), share(0.2, 0.8), share(1.5, 6), fc.integer({ min: 1, max: 3 }))
    .map(([kind, at, brevity, count]): [string, number] => {
      const [width, u] = [10 ** -brevity, `((s - ${at}) / ${10 ** -brevity})`];
      const wave = `sin(2 * pi * (${count} * s + ${at}))`;
      return [
        [`exp(-${u}^2)`, Math.sqrt(Math.PI) * width],
        [`max(0, 1 - abs(${u}))`, width],
        [`(abs(${u}) < 1)`, 2 * width],
        [`(tanh(${u} + 3) - tanh(${u} - 3))`, 12 * width],
        [`max(0, ${wave})`, 1 / Math.PI],
        [`(${wave} > 0)`, 1 / 2],
      ][kind] as [string, number];
    });

  it.each([
    ["water", TANK, "macro.recharge", 8],
    ["a solute on a steady flow", FIELD, "macro.rechargeConcentration", 3],
    ["a solute on a flow without storage", FIELD, "macro.recharge", 2],
    ["a solute on a flow with storage", FIELD.replace("recharge: 1", "specificStorage: 1"), "macro.recharge", 1],
  ])("for %s, with random events in any unit of time", async (_, text, key, numRuns) => {
    const holds = fc.asyncProperty(event, event, fc.constantFrom(1e-3, 365, 3e9), async (first, second, end) => {
      const data = [first, second].map(([source, area]) => `${source} / ${area * end}`).join(" + ");
      const { probes, transport, warnings } = await run(text, `parameters.end=${end}`, `${key}="${data}"`);
      expect(error(transport?.solute.supplied ?? probes[0].h1, 2)).toBeLessThan(0.005);
      expect(warnings).toEqual([]);
    });
    await fc.assert(holds, { seed: 2, numRuns, endOnFailure: true });
  });

  it.each([
    ["x * exp(-((t - 200) / 2)^2)", Math.sqrt(Math.PI)],
    ["exp(-((t - 200 - 5 * x) / 2)^2)", 2 * Math.sqrt(Math.PI)],
    ["max(0, 1 - ((x - 0.4) / 0.1)^2 - (t - 200)^2)", 0.05 * Math.PI],
    ["x < 0.5 ? 0 : abs(t - 200) < 0.01", 0.01],
  ])("for %s, which depends on the place too", async (recharge, exact) => {
    const set = ["mesh.divisions=[20]", "method.family=primal", `macro.recharge="${recharge}"`];
    const { probes, time, warnings } = await run(TANK, ...set);
    expect(error(probes[0].h1, exact)).toBeLessThan(0.005);
    expect([warnings, Number(time?.steps) < 500]).toEqual([[], true]);
  });

  it("for terms that cancel", async () => {
    const { probes } = await run(TANK, "macro.recharge=sin(t / 99)^2 + cos(t / 99)^2");
    expect(error(probes[0].h1, 365)).toBeLessThan(1e-9);
  });

  it("for the tail of a storm whose solute has a weight", async () => {
    const set = ["transport.density=1 + c", "macro.rechargeConcentration=exp(-((t - 365) / 20)^2)"];
    const { transport } = await run(FIELD, ...set, "transport.macro.porosity=1e9", "time.tolerance=0.1");
    expect(error(transport?.solute.supplied, 10 * Math.sqrt(Math.PI))).toBeLessThan(0.02);
    expect(transport?.flowSolves).toBeLessThan(500);
  });

  it("for a ramp of water that brings a ramp of solute", async () => {
    const { transport } = await run(FIELD, "macro.recharge=t", "macro.rechargeConcentration=t");
    expect(error(transport?.solute.supplied, 365 ** 3 / 3)).toBeLessThan(0.001);
  });

  it("for a pulse of solute within one of the case's own steps", async () => {
    const { transport } = await run(FIELD, "time.step=100", 'macro.recharge="abs(t - 150) < 1e-3"');
    expect(error(transport?.solute.supplied, 2e-3)).toBeLessThan(1e-6);
  });
});

it("a storm's far tail costs few steps, even where the run starts in it", async () => {
  expect((await run(TANK, "macro.recharge=exp(-((t - 40) / 2)^2)")).time?.steps).toBeLessThan(250);
});

it("a switch that starts nothing sudden costs one step, and two at the ends of the run", async () => {
  expect((await run(TANK, 'macro.recharge="sin(2 * pi * t) > 0"', "time.end=10")).time?.steps).toBe(22);
});

it("follows the recession after a flood, though it is small beside the flood", async () => {
  const set = ["macro.leakage.bed={ head: 0, conductance: 0.015 }", 'macro.recharge="max(0, 1 - abs(t - 100))"'];
  expect(error((await run(TANK, ...set)).probes[0].h1, Math.exp(-0.015 * 265))).toBeLessThan(0.035);
});

it.each([
  [["macro.recharge=sin(t)", "time.step=100"], /time.step is too long for the data, first in the step from t = 0/],
  [['macro.recharge="t > 100 * x"'], /macro.recharge switches at different times in different places/],
  [['macro.recharge="abs(t - 200) < 1e-10"'], /macro.recharge changes faster near t = 200 than any step/],
  [["macro.recharge=exp(-((t - 200) / 1e-11)^2)"], /macro.recharge changes faster near t = 200 than any step/],
  [["macro.recharge=sin(t / 99)", "transport={ scheme: supg, diffusivity: 1 }"], /supg.*only to first order/],
])("a run with %j says what its steps may miss", async (set, warning) => {
  expect((await run(TANK, ...set)).warnings).toContainEqual(expect.stringMatching(warning));
});

it("a run whose steps crawl is stopped", async () => {
  const hum: Plugin = {
    name: "hum",
    description: "A source whose swings no bound shows.",
    keys: { clock: { kind: "coefficient", description: "The time." } },
    processes: ({ fem, values }) => {
      const rate = fem.pointwise((t) => (t < 100 ? 0 : Math.sin(1e5 * (t - 100))), values.clock as never);
      return [{ name: "hum", terms: ({ cells, macro }) => [fem.integral(cells, macro.q.times(rate))] }];
    },
  };
  const parsed = parseCase(TANK, {
    set: ["hum.clock=t", "time.end=120", "time.tolerance=1e-5", "method.family=primal"],
    plugins: [hum],
  });
  await expect(solve(parsed)).rejects.toThrow(/time: the steps crawl: 1,000 of them went only from t = /);
});

it("data that need more steps than a run may have are refused by name", async () => {
  const parsed = parseCase(TANK, { set: ['macro.recharge="sin(1e9 * t) > 0"'] });
  await expect(checkCase(parsed)).rejects.toThrow(/macro.recharge: it changes too often in time/);
});

it.each(["at: [55, 45], radius: 0.1, refine: 0", "boundary: top"])(
  "at a switch all results are those before it, and an idle well with %s shows the water round it",
  async (well) => {
    const { history } = await run(`
mesh: { box: [100, 100], divisions: [3, 3], cell: quadrilateral }
macro: { conductivity: 10, boundary: { left: { head: 0 } } }
wells: { W: { ${well}, rate: "t < 1 ? 0 : t < 2 ? -20 : 0" } }
transport: { macro: { porosity: 0.2, initial: 7, boundary: { left: { inflow: 7 } } } }
time: { end: 3, step: 1 }`);
    expect(history?.wells?.W.rate).toEqual([0, -20, 0]);
    expect(history?.wells?.W.concentration).toEqual(Array(3).fill(expect.closeTo(7, 9)));
  },
);

it.each([0, 1])("a solute in a storm and a switch resumes to the bit, with a storage of %d", async (storage) => {
  const set = [
    `macro.specificStorage=${storage}`,
    'macro.recharge="exp(-(t / 90)^2) + (t > 200)"',
    "time.tolerance=0.1",
  ];
  const [parsed, states] = [parseCase(FIELD, { set }), [] as RunState[]];
  const whole = await solve(parsed, { onStep: ({ save }) => void states.push(save()) });
  for (const state of [states[9], states.find(({ time }) => time === 200)])
    expect((await solve(parsed, { resume: () => state })).summary.transport).toEqual(whole.summary.transport);
});

it("a solute decays at its own rate through the long steps of a flow with storage", async () => {
  const { summary } = await solve(
    parseCase(`
mesh: { box: [100], divisions: [4], cell: interval }
macro: { conductivity: 10, specificStorage: 1e-4, boundary: { left: { head: 1 } } }
transport: { macro: { decay: 0.1, initial: 1, porosity: 0.25 } }
time: { end: 3650, report: [50, 3650] }
probes: [[51]]`),
  );
  expect(Math.abs((summary.history?.probes[0].c1?.[0] ?? 0) / Math.exp(-5) - 1)).toBeLessThan(0.01);
});

it("a run warns of a report that comes in the step in which a drain begins to run", async () => {
  const text = (report: number) => `
mesh: { box: [1000], divisions: [4], cell: interval }
macro: { conductivity: 10, initial: 0, specificStorage: 0.1, recharge: 0.001, leakage: { ditch: { conductance: 0.05, drain: 3 } } }
time: { end: 365, report: [${report}] }`;
  const said = async (report: number) => (await solve(parseCase(text(report)))).summary.warnings.join();
  expect(await said(302)).toContain('"ditch" begins to flow within the step that ends at t = 302');
  expect(await said(200)).toBe("");
});

it("a run warns of a report that is one fixed step after a switch", async () => {
  const text = (report: number) => `
mesh: { box: [100], divisions: [4], cell: interval }
macro: { conductivity: 10, initial: 0, specificStorage: 0.01, boundary: { left: { head: "t < 10 ? 1 : 0" } } }
time: { end: 20, step: 1, report: [10, ${report}] }`;
  const said = async (report: number) => (await solve(parseCase(text(report)))).summary.warnings.join();
  expect(await said(11)).toContain("The report at t = 11 is only one time.step after");
  expect(await said(15)).toBe("");
});
