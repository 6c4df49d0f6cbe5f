import { flowSensitivities } from "@dualpore/porous";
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
  "observations.well.of=drawdown",
  ...["far", "near", "well", "ditch", "river"].flatMap((name) => [
    `observations.${name}.value=`,
    `observations.${name}.values=[[13, 0], [26, 0]]`,
  ]),
];
const UNCONFINED = ["thickness=", "bottom=x / 100 - 4", "macro.specificYield=10 * S"];
/** The floor rises out of the water, the well is cut back, and some water evaporates. */
const DRYING = [
  ...UNCONFINED,
  "bottom=x / 20 - 8",
  "macro.recharge=x < 400 ? R : 0",
  "wells.W.minimumHead=9.5",
  "observations.well.of=rate",
  "observations.dry={ of: h1, at: [590, 40], value: 0 }",
  "macro.evaporation={ rate: 1e-3, surface: 13, depth: 4 }",
];
const SECTION = [
  "waterTable=true",
  "mesh.box=[600, 24]",
  "mesh.divisions=[6, 6]",
  "wells=",
  "observations.well=",
  "macro.leakage=",
  "observations.ditch=",
  "macro.boundary.right={ head: 3 }",
  "observations.far.at=[150, 2]",
  "observations.near.at=[335, 5]",
];
const PERCHED = [
  "mesh.regions.clay=y > 16 && y < 20",
  "macro.conductivity={ regions: { clay: K / 8000, rest: K } }",
  "observations.near.at=[335, 20.5]",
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
      expect(size > 0, name).toBe(name !== "dry");
      expect(Math.abs((value - runs[1][k].modelled[i]) / 2e-4 - slope), name).toBeLessThanOrEqual(5e-3 * size);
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
    ["under a water table", ["K", "R"], 3, UNCONFINED],
    ["with dry ground and a well that is cut back", ["K", "R"], 3, DRYING],
    ["under a water table in time", ["K", "S"], 3, [...IN_TIME, ...UNCONFINED]],
    [
      "under a water table in the mixed family",
      ["K"],
      3,
      [...UNCONFINED, "method.family=dg", "wells=", "observations.well="],
    ],
    ["in a section with a seepage face", ["K", "R"], 3, SECTION],
    ["with water perched on a tight layer", ["K", "R"], 3, [...SECTION, ...PERCHED]],
    ["in a section in time", ["K", "S"], 3, [...IN_TIME, ...SECTION, "macro.specificYield=S", "macro.initial=12"]],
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

  it("reaches as far as a scenario uses it, and a lattice that does not says so", async () => {
    const set = ["scenarios.wetter={ macro.recharge.regions.west: R }", "observations.gauge.sigma=1e3"];
    const { predictions, warnings } = (await fit(parseCase(STRIP, { set }))).summary;
    // The gauge tells nothing, so this is the prior's deviation of the mean over the west.
    expect(predictions.more.standardError).toBeCloseTo(0.5 * Math.sqrt(1 - (1 - Math.exp(-2)) / 2), 2);
    expect(warnings).toEqual([]);
    const east = "parameters.R={ origin: [1, 0], spacing: [0.5, 1], lattice: [[1, 2, 3]] }";
    expect((await solve(parseCase(STRIP, { set: [...set, east] }))).summary.warnings).toEqual([
      expect.stringMatching(/^In the scenario "wetter": R is used far beyond its lattice/),
    ]);
  }, 60_000);

  it("has a line for each row in the fitted case of a JSON file", async () => {
    const { fittedCase } = await fit(parseCase(JSON.stringify(parseCase(STRIP).data)));
    expect(fittedCase).toMatch(/lattice:\n +- \[/);
  }, 60_000);

  it("takes differences where the equations give no slopes, and finds the same", async () => {
    const set = ["mesh.divisions=[8, 1]", "scenarios=", "predictions.more.changeIn="];
    const [own, slow] = [
      await fit(parseCase(STRIP, { set })),
      await fit(parseCase(STRIP, { set: [...set, "macro.initial=R"] })),
    ];
    expect(own.summary.warnings).toEqual([]);
    expect(slow.summary.warnings.join()).toContain("a run for each of their 22 pilot points");
    for (const key of ["value", "standardError"])
      expect(slow.summary.predictions.more[key]).toBeCloseTo(own.summary.predictions.more[key], 4);
  }, 60_000);

  it.for([
    [
      "micro.blocks",
      [
        ...IN_TIME,
        "micro={ conductivity: 0, specificStorage: S, blocks: { shape: slab, size: 2, conductivity: 1e-4 } }",
      ],
    ],
    ["a field in initial, bottom or top", ["thickness=", "bottom=-K"]],
    ["observations.river", ["observations.river.boundary=right"]],
    ["transport", [...IN_TIME, "macro.porosity=0.2", "transport={ diffusivity: 1 }"]],
  ] as [string, string[]][])("has no slopes of its own with %s", async ([obstacle, set]) => {
    const gains = { of: "observations", nudged: { K: { lattice: [[5]], origin: [0, 0], spacing: [1, 1] } } } as const;
    const trials = new Trials(documentOf(parseCase(SITE, { set })), {});
    expect(await trials.run({ values: gains.nudged, gains })).toMatchObject({ obstacle });
  });

  it("has none with a key that the equations have never heard of", async () => {
    const { problem } = (await solve(parseCase(SITE))).solution;
    const given = { problem: { ...problem, macro: { ...problem.macro, caves: { deep: 1 } } } };
    expect(() => flowSensitivities(given, {}, { moved: [], directions: [], outputs: [] })).toThrow("cannot follow it");
  });

  it.for([
    ["fit.bounds.R=[0, 9]", "a field has no bounds"],
    ["macro.recharge.regions.rest=1", "no coefficient of the flow uses R"],
    ["probes=[[R / 2, 0]]", "or is a field, may be used only where"],
  ])("is refused with %s", ([set, message]) => expect(fit(parseCase(STRIP, { set: [set] }))).rejects.toThrow(message));
});
