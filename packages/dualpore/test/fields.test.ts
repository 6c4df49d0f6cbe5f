import { describe, expect, it } from "vitest";
import { documentOf } from "../src/case/parse.ts";
import { Trials } from "../src/fit/trial.ts";
import { fit, outputFiles, parseCase, solve } from "../src/index.ts";

const SITE = `
parameters: { K: 5, S: 0.01, R: 1e-3 }
mesh: { box: [600, 400], divisions: [6, 4], cell: quadrilateral }
method: { family: primal }
thickness: 10
macro:
  conductivity: K
  specificStorage: S / 10
  recharge: R
  boundary: { left: { head: 10 } }
  leakage: { ditch: { drain: 11, conductance: 1e-3 } }
wells: { W: { at: [330, 170], radius: 0.2, rate: -60, refine: 1 } }
observations:
  far: { of: h1, at: [150, 320], value: 0 }
  near: { of: h1, at: [335, 170], value: 0 }
  well: { of: head, well: W, value: 0 }
  ditch: { of: inflow, term: ditch, value: 0 }
  river: { of: outflow, boundary: left, value: 0 }
`;
const IN_TIME = [
  "time={ end: 30, tolerance: 0.05 }",
  'wells.W.rate="t < 10 ? -60 : -20"',
  "wells.W.casingRadius=1",
  "wells.W.refine=8",
  "observations.well.of=drawdown",
  ...["far", "near", "well", "ditch", "river"].flatMap((name) => [
    `observations.${name}.value=`,
    `observations.${name}.values=[[13, 0], [26, 0]]`,
  ]),
];

/** Holds the gains of a run's own equations against the central difference of two runs, in an uneven direction. */
async function compareSlopes(names: string[], columns: number, set: string[]) {
  const document = documentOf(parseCase(SITE, { set }));
  const latticesAt = (by: (point: number) => number) =>
    Object.fromEntries(
      names.map((name, n) => {
        const at = (k: number) =>
          document.constants.get(name) * (1 + 0.3 * Math.sin(k + n)) * (1 + by(2 * columns * n + k));
        const lattice = [0, 1].map((row) => Array.from({ length: columns }, (_, k) => at(row * columns + k)));
        return [name, { lattice, origin: [0, 0], spacing: [600 / Math.max(1, columns - 1), 400] }];
      }),
    );
  const [trials, values] = [new Trials(document, {}), latticesAt(() => 0)];
  const { choices: held, steps } = await trials.run({ values });
  const nudged = latticesAt(() => 1e-6);
  const { gains } = await trials.run({ values, held, repeats: steps, gains: { of: "observations", nudged } });
  const direction = (point: number) => 0.3 + Math.cos(3 * point);
  const runs = [];
  for (const step of [1e-4, -1e-4])
    runs.push((await trials.run({ values: latticesAt((point) => step * direction(point)), held })).comparisons);
  for (const [k, { name, modelled }] of runs[0].entries())
    for (const [i, value] of modelled.entries()) {
      const parts = Array.from(gains.get(name)[i], (gain, point) => 1e6 * gain * direction(point));
      const [slope, size] = [parts.reduce((a, b) => a + b), parts.reduce((a, b) => a + Math.abs(b), 0)];
      expect(size, name).toBeGreaterThan(0);
      expect(Math.abs((value - runs[1][k].modelled[i]) / 2e-4 - slope) / size, name).toBeLessThan(5e-3);
    }
}

describe("the slopes by a field are those of differences", () => {
  it.for([
    ["steady, with a drain and a well", ["K", "R"], 3, []],
    ["forwards, with more values than points", ["K"], 1, []],
    ["with a well at a given head", ["K"], 3, ["wells.W.rate=", "wells.W.head=8", "observations.well.of=rate"]],
    ["in the mixed family", ["K"], 3, ["method.family=dg", "wells=", "observations.well="]],
    ["in time, from a steady start", ["K", "S", "R"], 2, IN_TIME],
    ["in time and forwards", ["K", "S"], 1, [...IN_TIME, "macro.initial=pumped"]],
  ] as [string, string[], number, string[]][])("%s", { timeout: 60_000 }, ([, names, columns, set]) =>
    compareSlopes(names, columns, set),
  );
});

/** A strip that takes water along x alone. What leaves on the left is the integral of the recharge. */
const STRIP = `parameters: { R: 2, Rwest: 1 } # recharge
mesh: { box: [2, 1], divisions: [40, 1], cell: quadrilateral, regions: { west: x < 1 } }
method: { family: primal }
macro:
  conductivity: 1
  recharge: { regions: { west: Rwest, rest: R } }
  boundary: { left: { head: 0 } }
observations: { gauge: { of: outflow, boundary: left, value: 3.5, sigma: 0.2 } }
fit:
  parameters: [R]
  priors: { R: { deviation: 0.5, range: 0.5 } }
scenarios: { wetter: { macro.recharge.regions.rest: 3 * R } }
predictions: { more: { of: outflow, boundary: left, changeIn: wetter } }
`;

describe("a field in a zone", () => {
  it("is kriged where the model is linear, and its fitted case runs and fits again", async () => {
    const result = await fit(parseCase(STRIP));
    const { fit: found, predictions, misfit, warnings } = result.summary;
    // This is the variance of the mean of the field over a length of two ranges.
    const prior = 0.25 * (1 - (1 - Math.exp(-2)) / 2);
    const gain = prior / (prior + 0.04);
    expect(predictions.more.value).toBeCloseTo(2 * (2 + 0.5 * gain), 2);
    expect(predictions.more.standardError).toBeCloseTo(2 * Math.sqrt(prior * (1 - gain)), 2);
    expect([found.fields.R.points, predictions.more.shares, warnings]).toEqual([20, { R: 1 }, []]);
    expect(found.fields.R.deviation[1]).toBeLessThan(0.5);

    const files = new Map(Array.from(outputFiles(result), ({ name, chunks }) => [name, Buffer.concat([...chunks])]));
    expect([...files.keys()]).toEqual(expect.arrayContaining(["map-field-R.tif", "map-doubt-R.tif"]));
    expect(`${files.get("report.html")}`).not.toContain("A figure is left out");
    expect(result.fittedCase).toContain("# recharge");
    expect((await solve(parseCase(result.fittedCase))).summary.misfit).toEqual(misfit);
    const again = (await fit(parseCase(result.fittedCase))).summary;
    expect([again.fit.iterations, again.predictions.more.value]).toEqual([
      0,
      expect.closeTo(predictions.more.value, 3),
    ]);
  }, 60_000);

  it.for([
    ["fit.bounds.R=[0, 9]", "a field has no bounds"],
    ["macro.recharge.regions.rest=1", "no coefficient of the flow uses R"],
    ["observations.gauge.boundary=right", "it needs a condition of this name"],
    ["macro.initial=R", "initial values cannot depend on a field"],
    ["probes=[[R / 2, 0]]", "or is a field, may be used only where"],
  ])("is refused with %s", ([set, message]) => expect(fit(parseCase(STRIP, { set: [set] }))).rejects.toThrow(message));
});
