import { describe, expect, it } from "vitest";
import { erfc } from "../src/expression/erf.ts";
import { withPaths } from "../src/fit/rewrite.ts";
import { fit, outputFiles, parseCase, solve } from "../src/index.ts";
import { project } from "./project.ts";

/** With a flow q out of the right end, the head falls by q x / 100. */
const STRIP = project(`
parameters: { q: 0, L: 1000 }
mesh: { box: [L, 200], divisions: [10, 2], cell: quadrilateral }
method: { family: primal }
macro:
  conductivity: 100
  recharge: 1e-4
  boundary: { left: { head: 10 }, right: { normalVelocity: q } }
probes: [[500, 100]]
scenarios:
  drained/deep: { parameters.q: 0.3 }
  dry: { macro.recharge: null }
predictions:
  fall: { of: h1, at: [800, 50], changeIn: drained/deep }
  now: { of: h1, at: [1000, 50] }
  river: { of: outflow, boundary: left, in: drained/deep }
`);

/** Glover's solution: a line of wells at 200 from a river takes erfc(200 / √(4 D t)) of its rate from that. */
const RIVER = `
parameters: { Q: 0, rain: 0 }
mesh: { box: [6000], divisions: [300], cell: interval, regions: { wells: x > 180 && x < 220 } }
method: { family: primal }
macro:
  conductivity: 300
  specificStorage: 0.1
  recharge: rain
  source: { regions: { wells: -Q / 40, rest: 0 } }
  initial: 30
  boundary: { left: { head: 30 } }
time: { end: 200, report: [20, 60, 200] }
scenarios: { pumped: { parameters.Q: 2 } }
predictions: { taken: { of: inflow, term: left, time: 45, changeIn: pumped } }
`;
const glover = (time: number): number => 2 * erfc(200 / Math.sqrt(4 * 3000 * time));

describe("a steady scenario", () => {
  it("gives its summary, its changes and its predictions", async () => {
    const { scenarios, predictions, warnings } = await STRIP.run();
    const { change, probes } = scenarios["drained/deep"];
    expect(change.probes[0].at).toEqual([500, 100]);
    expect(change.probes[0].h1).toBeCloseTo(-1.5, 8);
    expect(probes[0].h1).toBeCloseTo(10.375 - 1.5, 8);
    expect(change.budget.terms.left).toBeCloseTo(60, 7);
    expect(scenarios.dry.change.budget.terms.recharge).toBeCloseTo(-20, 7);
    expect(Object.keys(predictions)).toEqual(["fall", "now", "river"]);
    for (const [name, value] of Object.entries({ fall: -2.4, now: 10.5, river: -40 }))
      expect(predictions[name].value).toBeCloseTo(value, 7);
    expect(warnings).toEqual([]);
  });

  it("writes its drawdown as contours and as a grid", async () => {
    const result = await solve(STRIP.parse());
    const files = new Map(Array.from(outputFiles(result), ({ name, chunks }) => [name, Buffer.concat([...chunks])]));
    expect(result.summary.scenarios["drained/deep"].files).toContain("drawdown-drained-deep.tif");
    for (const { files: named } of Object.values(result.summary.scenarios))
      expect([...files.keys()]).toEqual(expect.arrayContaining([...named]));
    const { features } = JSON.parse(`${files.get("drawdown-drained-deep.geojson")}`);
    expect(features.length).toBeGreaterThan(4);
    for (const { properties, geometry } of features)
      for (const [x] of geometry.coordinates) expect(x).toBeCloseTo(properties.drawdown / 0.003, -0.3);
    expect(`${files.get("report.html")}`).not.toContain("A figure is left out");
  });

  it("may change one row of a table of wells", async () => {
    const wells = project(
      `mesh: { box: [1000, 1000], divisions: [8, 8], cell: quadrilateral }
method: { family: primal }
macro: { conductivity: 100, boundary: { left: { head: 0 } } }
wells: { all: { each: wells.csv, radius: 0.1, rate: -q } }
scenarios: { shut: { wells.B.rate: 0 }, more: { wells.all.rate: -2 * q } }`,
      { "wells.csv": "name,x,y,q\nA,300,300,10\nB,700,700,25\n" },
    );
    const { shut, more } = (await wells.run()).scenarios;
    expect([shut.change.wells.A.rate, shut.change.wells.B.rate]).toEqual([0, 25]);
    expect(more.change.budget.terms.left).toBeCloseTo(35, 6);
  });

  it.each([
    ['scenarios.dry={ "mesh.cell": triangle }', /scenarios.dry.mesh.cell: a scenario cannot change mesh/],
    ["scenarios.dry={ parameters.L: 900 }", /the mesh depends on L/],
    ["scenarios.dry={ parameters.Q: 1 }", /in the scenario "dry": the case has no parameter "Q"/],
    ["scenarios.dry={ macro.conductivity: -1 }", /macro.conductivity: in the scenario "dry": must be positive/],
    ["scenarios.dry={}", /it changes nothing/],
    ["predictions.fall.changeIn=dray", /no scenario "dray". Did you mean "dry"/],
    ["predictions.fall.time=3", /^.*predictions.fall.time: in the scenario "drained\/deep": a steady case/],
    ["predictions.now.of=c", /this steady case has no c/],
  ])("refuses %s", async (set, message) => expect(await STRIP.refusal(set)).toMatch(message));
});

describe("a scenario in time", () => {
  it("depletes a river as Glover's solution does", async () => {
    const { scenarios, predictions } = await project(RIVER).run();
    const { history, volumes } = scenarios.pumped.change;
    expect(history.times).toEqual([20, 60, 200]);
    for (const [i, time] of history.times.entries()) expect(history.budget.left[i]).toBeCloseTo(glover(time), 2);
    expect(predictions.taken.value).toBeCloseTo(glover(45), 2);
    expect(volumes.left + volumes.storage).toBeCloseTo(400, 4);
  });

  it("shows nothing of a far larger signal that it shares with the case", async () => {
    const rows = Array.from({ length: 40 }, (_, i) => [5 * i, 0.01 * (1 + 0.05 * Math.sin(i * i))]);
    const rain = `parameters.rain={ series: ${JSON.stringify(rows).replaceAll(",", ", ")} }`;
    const tiny = 'scenarios.pumped."parameters.Q"=2e-4';
    const { predictions } = await project(RIVER).run(rain, tiny, "time.tolerance=0.02");
    expect(1e4 * predictions.taken.value).toBeCloseTo(glover(45), 2);
  });

  it("warns if it moves the steady start", async () => {
    expect((await project(RIVER).run("macro.initial=steady")).warnings).toEqual([
      expect.stringMatching(/^In the scenario "pumped": It differs from the case by up to 1.33 at t = 0/),
    ]);
  });

  it("advises what helps if it moves the average start", async () => {
    const late = ["units={ length: m }", "macro.source.regions.wells=t > 1 ? -Q / 40 : 0"];
    const [warning] = (await project(RIVER).run(...late, "macro.initial=average")).warnings;
    expect(warning).toMatch(/up to 1.3\d m at t = 0.*initial: pumped/);
    expect((await project(RIVER).run(...late, "macro.initial=pumped")).warnings).toEqual([]);
  });

  it("may go on beyond the case's end", async () => {
    const longer = ['scenarios.pumped."time.end"=900', "predictions.taken.time=800"];
    const { predictions, scenarios, time } = await project(RIVER).run(...longer);
    expect([time.end, scenarios.pumped.time.end]).toEqual([200, 900]);
    expect(predictions.taken.value).toBeCloseTo(glover(800), 2);
  });
});

it("a fitted case's scenarios still find their files", () => {
  const data = { scenarios: { dry: { "parameters.rain.series": "dry.csv", "parameters.file": "2 * x" } } };
  expect(withPaths(data, (path) => `../${path}`)).toEqual({
    scenarios: { dry: { "parameters.rain.series": "../dry.csv", "parameters.file": "2 * x" } },
  });
});

describe("a scenario of a steady case", () => {
  const WELL = `units: { length: m, time: d }
parameters: { Q: 0, R: 3e-4 }
mesh: { box: [3000, 2000], divisions: [6, 4], cell: quadrilateral }
method: { family: primal }
thickness: 20
macro: { conductivity: 10, recharge: R, boundary: { left: { head: 30 } } }
wells: { new: { at: [1100, 900], radius: 0.2, rate: -Q } }
scenarios: { s: { parameters.Q: 500 } }
predictions: { taken: { of: inflow, term: left, changeIn: s } }
`;
  const solved = (...set: string[]) => solve(parseCase(WELL, { set }));

  it("may run in time, from a first step as long as the case's own, and the report says what it predicts", async () => {
    const result = await solved(
      "scenarios.s={ parameters.Q: 500, time: { start: 2024-03-01, end: 100 }, macro.specificStorage: 1e-3 }",
      "predictions.low={ of: drawdown, well: new, time: 10, in: s }",
    );
    // It tries a millionth of the time to its first stop, which its error may cut. A millionth of that is round-off.
    expect(result.summary.scenarios.s.history.times[0]).toBeGreaterThan(1e-6);
    expect(result.summary.warnings).toEqual([]);
    const page = `${Buffer.concat([...[...outputFiles(result)].find(({ name }) => name === "report.html").chunks])}`;
    expect(page).toMatch(/taken \(m³\/d\).*inflow of left, change by \S+, 2024-06-09/);
    expect(page).toMatch(/low \(m\).*drawdown of new, in \S+, 2024-03-11/);
  });

  it.for([
    [
      "predictions.taken={ of: drawdown, at: [9, 9], changeIn: s }",
      "this case is steady. For the fall that a scenario brings, take h1",
    ],
    ["scenarios.s={ parameters.R: R / 2 }", "Write share * R where the case uses it"],
  ])("says what to write in place of %s", ([set, advice]) => expect(solved(set)).rejects.toThrow(advice));
});

describe("with fractures", () => {
  /** In series, the rock resists by 10 / K and the fault by 0.1 / F. */
  const FAULTED = `parameters: { K: 1, F: 0.01 }
mesh: { outline: [[0, 0], [10, 0], [10, 1], [0, 1]], lines: { west: [[0, 0], [0, 1]], east: [[10, 0], [10, 1]], fault: [[5, 0], [5, 1]] }, size: 2 }
method: { family: primal }
macro:
  conductivity: K
  boundary: { west: { head: 20 }, east: { head: 0 } }
  fractures: { fault: { aperture: 0.1, conductivity: F } }
scenarios: { tighter: { parameters.F: 0.0025 } }
predictions: { flow: { of: outflow, boundary: east, in: tighter } }
`;

  it("a scenario keeps them, may change them, and cannot add or remove one", async () => {
    expect((await solve(parseCase(FAULTED))).summary.predictions.flow.value).toBeCloseTo(0.4, 2);
    const gone = ["scenarios.tighter={ macro.fractures: null }"];
    await expect(solve(parseCase(FAULTED, { set: gone }))).rejects.toThrow("the mesh has thin cells there");
    const set = ["macro.fractures=", "scenarios.tighter={ macro.fractures.fault: { aperture: 1, conductivity: 1 } }"];
    await expect(solve(parseCase(FAULTED, { set }))).rejects.toThrow("cannot add a fracture");
  });

  it("a field takes differences", async () => {
    const set = [
      "observations.gauge={ of: outflow, boundary: east, value: 1, sigma: 0.01 }",
      "fit={ parameters: [K], priors: { K: { factor: 1.5, range: 30 } } }",
    ];
    const { warnings, predictions } = (await fit(parseCase(FAULTED, { set }))).summary;
    expect(warnings.join()).toContain("give none with fractures");
    // The flow q that is gauged becomes 20 / (20 / q + 30), whose slope is 0.16.
    expect(predictions.flow.standardError / 0.0016).toBeCloseTo(1, 1);
  });
});
