import { expect, test } from "vitest";
import { tableText } from "../src/cli/terminal.ts";
import { predictions as predictionsFeature } from "../src/features/predictions.ts";
import { riverPlots } from "../src/features/rivers.ts";
import {
  casePictures,
  historyPlots,
  outputFiles,
  parseCase,
  resultPictures,
  solve,
  summaryTables,
} from "../src/index.ts";
import { Series } from "../src/output/series.ts";

const run = (text: string, ...set: string[]) => solve(parseCase(text, { set }));
const reportOf = (result) =>
  Buffer.concat([...[...outputFiles(result)].find(({ name }) => name === "report.html").chunks]).toString();
const textOf = (markup: string) => markup.replace(/<(style|pre).*?<\/\1>/gs, "").replace(/(<[^>]*>\s*)+/g, "|");

const MAP = `# <b>A map</b>
units: { length: m, time: d }
mesh: { box: [100, 80], divisions: [10, 8], cell: quadrilateral, regions: { marsh: x > 60 }, interfaces: { river: abs(x - 20) < 1 } }
thickness: 4
method: { family: primal }
macro:
  conductivity: 10
  leakage: { river: { line: river, head: 10, conductance: 2 } }`;
const WELL = "wells.W={ at: [55, 45], radius: 0.2, rate: 0, refine: 0 }";

test.each(["primal", "dg"])("with %s, a river's gain is summed towards its lower end", async (family) => {
  // Under even rain a level river gains evenly. A slope far too slight to matter says which way it runs.
  for (const [slope, mouth] of [
    [1e-6, 0],
    [-1e-6, 80],
  ]) {
    const set = ["macro.recharge=0.01", `macro.leakage.river.head=10 + ${slope} * y`, `method.family=${family}`];
    const [{ title, series }] = riverPlots(await run(MAP, ...set));
    expect(title).toBe(`river, down to (20, ${mouth})`);
    expect(series[0].x.at(-1)).toBeCloseTo(80, 9);
    expect(series[0].y).toEqual(series[0].x.map((distance) => expect.closeTo(distance, 2)));
  }
});

test("a river that loses in one reach, forks, and runs along a side still adds up to its budget", async () => {
  const lines = "mesh.interfaces.river=abs(x - 20) < 1 || (abs(y - 40) < 1 && x > 20 && x < 50)";
  const side = "macro.boundary.right={ head: 10, conductance: 0.1 }";
  const result = await run(MAP, lines, side, "macro.leakage.river.head=10 + y / 50");
  const [river, right] = riverPlots(result).map(({ series }) => series[0].y);
  expect(Math.min(...river)).toBeLessThan(Math.min(0, river.at(-1)) - 1);
  expect(river.at(-1)).toBeCloseTo(-result.summary.budget.terms.river, 8);
  expect(right.at(-1)).toBeCloseTo(-result.summary.budget.terms.right, 8);
});

test("the heads are shown at their highest peak and lowest trough, also after a resume, and not if they only rise", async () => {
  const seasons = ["macro.specificStorage=0.01", "macro.initial=10", "time={ end: 40, step: 2.5 }"];
  const rain = 'macro.recharge="t < 5 ? 0.01 : t < 10 ? 0 : t < 20 ? 0.05 : t < 30 ? -0.05 : 0"';
  const given = parseCase(MAP, { set: [...seasons, rain] });
  const [states, heads] = [[], new Map()];
  const whole = await solve(given, {
    onStep({ time, save, fields }) {
      states.push(save());
      heads.set(time, fields.h1.values.slice());
    },
  });
  expect(textOf(reportOf(whole))).toMatch(/Heads at their high and low.*High, at t = 20 d.*Low, at t = 30 d/s);
  for (const { turns } of [
    whole,
    ...(await Promise.all([8, 14].map((k) => solve(given, { resume: () => states[k] })))),
  ]) {
    expect(turns.high.values).toEqual(heads.get(20));
    expect(Array.from(turns.low.values)).toEqual(Array.from(heads.get(30), (head) => expect.closeTo(head, 9)));
  }
  expect(reportOf(await run(MAP, ...seasons, "macro.recharge=0.01"))).not.toContain("at their");
  // Long steps overshoot a little where the level settles at once.
  const settling = await run(MAP, ...seasons, "macro.specificStorage=1e-5", "macro.recharge=0.01");
  expect(settling.turns).toEqual({});
});

test("a case at rest draws no round-off, and its scenario has log colours, units and every curve", async () => {
  const probes = `probes=${JSON.stringify(Array.from({ length: 9 }, (_, k) => [5 + 10 * k, 10]))}`;
  const asked = ["scenarios.new={ wells.W.rate: -50 }", "predictions.taken={ of: inflow, term: river, changeIn: new }"];
  const result = await run(MAP, WELL, probes, "macro.specificStorage=0.01", "time={ end: 10, step: 5 }", ...asked);
  const text = textOf(reportOf(result));
  expect(historyPlots(result)).toEqual([]);
  expect(text).toContain("No water enters, leaves or moves.");
  expect(text).not.toMatch(/flow lines|velocity \(|u1 x|Gain along/);
  expect(text).toMatch(/\|W\|[^D]*Drawdown in time \(1 to 8 of 10\).*Drawdown in time \(9 to 10 of 10\)/s);

  expect(textOf(resultPictures(result)[0].svg)).toMatch(/\|0\.01\|(0\.0[25]\|)*0\.1\|.*drawdown \(m\)/);
  expect(summaryTables(result.summary, result).at(-1).rows[0][0]).toBe("taken (m³/d)");
});

test("years of pumping are no test, and the budget's plot keeps storage beside many wells", async () => {
  const wells = Array.from(
    { length: 8 },
    (_, k) => `W${k}: { at: [${33 + 8 * k}, 45], radius: 0.2, rate: -5, refine: 0 }`,
  );
  const set = [`wells={ ${wells.join(", ")} }`, "macro.specificStorage=1", "time={ end: 3650, step: 1825 }"];
  const plots = historyPlots(await run(MAP, ...set));
  expect(plots.map(({ title }) => title)).toEqual(["In the wells", "The budget"]);
  expect(plots[1].series.map(({ label }) => label).sort()).toEqual(["river", "storage", "the 8 wells"]);
  expect(plots[1].series.find(({ label }) => label === "the 8 wells").y).toEqual(
    [-40, -40].map((y) => expect.closeTo(y)),
  );
});

test("each capture time has a colour, a conductance stays in its region, and the report holds its case as text", async () => {
  const marsh = "macro.leakage.marsh={ region: marsh, head: 10, conductance: 1e-3 * x }";
  const result = await run(MAP, WELL, "wells.W.rate=-50", "wells.W.captureZone=[5, 20]", "macro.porosity=0.2", marsh);
  const pictures = resultPictures(result);
  const zones = pictures.find(({ heading }) => heading === "Capture zones").svg;
  expect(textOf(zones)).toContain("|within 20 d|within 5 d|");
  expect(new Set(zones.match(/fill="#\w+" fill-opacity="0.16"/g)).size).toBe(2);
  const ticks = textOf(pictures.at(-1).svg)
    .match(/(?<=\|)0\.\d+(?=\|)/g)
    .map(Number);
  expect(Math.min(...ticks)).toBeGreaterThan(0.06);
  expect(reportOf(result)).toMatch(
    /--set wells.W.rate=-50.*<pre>\n# &lt;b&gt;A map&lt;\/b&gt;\nunits: .*\n {2}conductivity: 10\n/s,
  );
});

test("the terminal hides neither one row nor the last, and never cuts the budget", async () => {
  const linesOf = (length: number, whole?: boolean) =>
    tableText({ columns: ["Well"], rows: Array.from({ length }, (_, k) => [`W${k + 1}`]), whole }).split("\n");
  expect(linesOf(21)).toHaveLength(22);
  expect(linesOf(31).slice(-7)).toEqual([
    "W15",
    "… and 11 more, which --json gives",
    "W27",
    "W28",
    "W29",
    "W30",
    "W31",
  ]);
  expect(linesOf(31, true)).toHaveLength(32);
  const { summary } = await run(MAP, "macro.recharge=0.01");
  expect(summaryTables(summary).find(({ columns }) => columns[0] === "Budget").whole).toBe(true);
});

test("the map of the model shows the boreholes, before and after solving", async () => {
  const observed = "observations={ OB7: { of: h1, at: [80, 20], value: 9 }, own: { of: head, well: W, value: 9 } }";
  const parsed = parseCase(MAP, { set: [WELL, observed] });
  for (const pictures of [await casePictures(parsed), resultPictures(await solve(parsed))]) {
    const text = textOf(pictures.find(({ heading }) => heading === "The model").svg);
    expect(text).toContain("|OB7|");
    expect(text).not.toContain("|own|");
  }
});

test("a prediction that is in no doubt names no source of doubt", async () => {
  const { summary } = await run(MAP);
  const predictions = {
    sure: { value: 500, standardError: 7e-9, shares: { K: 1 } },
    unsure: { value: 500, standardError: 7, shares: { K: 1 } },
  };
  const fit = { parameters: {}, correlation: [] };
  const { rows } = predictionsFeature.table({ ...summary, predictions, fit });
  expect(rows.map((row) => row.at(-1))).toEqual(["", "K 100%"]);
});

test("a solute's film has the units of the case on its axes", async () => {
  const set = ["macro.porosity=0.1", "transport={ diffusivity: 0, initial: x, time: { end: 1, step: 1 } }"];
  let film = "";
  await solve(parseCase(MAP, { set }), {
    onStep(step) {
      const series = new Series(step.fields.c.mesh, undefined, step.subject);
      series.add(step);
      film = series.animationsOf(step.fields)[0].svg();
    },
  });
  expect(textOf(film)).toMatch(/\|x \(m\)\|.*y \(m\)\|/s);
});
