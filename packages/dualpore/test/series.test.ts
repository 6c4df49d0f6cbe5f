import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { breakpointsOf } from "../src/expression/breakpoints.ts";
import { Graph } from "../src/expression/graph.ts";
import { Series } from "../src/expression/series.ts";
import { project } from "./project.ts";

/** All that enters stays, so the head is the integral of the recharge. */
const TANK = `units: { length: m, time: d }
parameters: { rain: { series: rain.csv } }
mesh: { box: [1], divisions: [1], cell: interval }
macro: { conductivity: 10, specificStorage: 1, initial: 0, recharge: rain }
time: { start: 2020-01-01, end: 10 }
probes: [[0.5]]`;

const days = (...numbers: number[]) =>
  `Date,Rain\n${numbers.map((day) => `2020-01-${String(day).padStart(2, "0")},${day}\n`).join("")}`;
const tank = (table = "") => project(TANK, { "rain.csv": table });
const rows = (list: unknown) => `parameters.rain.series=${JSON.stringify(list)}`;
const stored = async (...set: string[]) => (await tank().run(...set)).probes[0].h1;

/** Rows from t = 0 to t = 10, a whole number of hundredths apart. */
const records = fc
  .uniqueArray(fc.tuple(fc.integer({ min: 1, max: 999 }), fc.integer({ min: 0, max: 3 })), {
    selector: ([time]) => time,
    maxLength: 12,
  })
  .map((inner) => [[0, 1], ...inner.sort((a, b) => a[0] - b[0]).map(([time, value]) => [time / 100, value]), [10, 2]]);

describe("a series", () => {
  it.each(["step", "linear"])("keeps the volume of any record, with between: %s", async (between) => {
    const volume = (list: number[][]) =>
      list.slice(1).reduce((sum, [time, value], i) => {
        const [from, before] = list[i];
        return sum + (time - from) * (between === "step" ? before : (before + value) / 2);
      }, 0);
    await fc.assert(
      fc.asyncProperty(records, async (list) => {
        expect(await stored(rows(list), `parameters.rain.between=${between}`)).toBeCloseTo(volume(list), 7);
      }),
      { seed: 26, numRuns: 8 },
    );
  });

  const MONTHS = "Date,Volume (m3)\n2020-01-31,62\n2020-02-29,29\n2020-03-31,93";

  it("spreads totals over their months, whatever day they are dated", async () => {
    const set = ["parameters.rain.period=month", "parameters.rain.totals=true", "time.end=2020-03-11"];
    const { probes, warnings } = await tank(MONTHS).run(...set);
    expect(probes[0].h1).toBeCloseTo(62 + 29 + 30, 7);
    expect(warnings).toEqual([]);
  });

  it.each([
    [MONTHS, /"Volume \(m3\)" are taken as rates.*dated at a month's end/s],
    ["Date,Rate m3/h\n2020-01-01,5", /in "m3\/h"/],
    ['"","Date","Rate..l.s."\n"1",2020-01-01,5', /in "l\/s"/],
    ["Date,Q\ndd/mm/yyyy,l/s\n2020-01-01,5", /in "l\/s"/],
    ["Date,Q\nJan-59,5", /begins at 2059-01-01, after the run has ended/],
    ["Datum;Q\n2020-01-01;1.200", /rain.csv:2: the point of "1.200"/],
    ["Date,Q\n2020-01-01,900\n2020-01-09,1.200", /rain.csv:3: the point of "1.200"/],
  ])("doubts %j", async (table, message) => {
    expect((await tank(table).warnings("parameters.rain.before=0")).join("\n")).toMatch(message);
  });

  it("says that a flow which is dated at its data's switches is that before them", async () => {
    const { run } = tank(days(1, 2, 3, 4, 5, 6, 7, 8, 9, 10));
    const gauge = (at: number) =>
      `observations.gauge={ of: inflow, term: recharge, values: [[${at}, 3], [${at + 1}, 4], [${at + 2}, 5]] }`;
    expect((await run(gauge(2))).warnings.join()).toMatch(/"gauge" is dated where the data switch/);
    const { warnings, misfit } = await run(gauge(2.5));
    expect(warnings).toEqual([]);
    expect(misfit?.rmse).toBeLessThan(1e-9);
  });

  it("breaks where its value changes, and where an expression of it does", () => {
    const graph = new Graph();
    const of = (list: number[][], isLinear: boolean) =>
      graph.apply(
        new Series(
          list.map(([time, value]) => ({ time, value })),
          isLinear,
        ),
        graph.variable("t"),
      );
    fc.assert(
      fc.property(records, (list) => {
        const changes = list.filter(([time, value], i) => i > 0 && time < 10 && value !== list[i - 1][1]);
        expect(breakpointsOf(of(list, false), 10)).toEqual(changes.map(([time]) => ({ time, jumps: true })));
      }),
      { seed: 26 },
    );
    const peak = of(JSON.parse("[[0, 0], [4, 2], [8, 0]]"), true);
    const found = breakpointsOf(graph.apply("max", peak, graph.constant(1.5)), 10);
    expect([...new Set(found?.map(({ time }) => time))]).toEqual([3, 4, 5]);
  });

  it("is scaled, starts from before, and repeats", async () => {
    expect(await stored(rows([[4, 2]]), "parameters.rain.before=1", "parameters.rain.scale=0.5")).toBeCloseTo(8, 8);
    const pulse = "parameters.rain.series=[[7, 1], [8, 0]]";
    expect(await stored(pulse, "parameters.rain.repeat=3")).toBeCloseTo(3, 8);
    expect(await stored(pulse, "parameters.rain.repeat=2", "parameters.rain.between=linear")).toBeCloseTo(5, 8);
  });

  it("repeats yearly through leap years, whichever year its rows are of", async () => {
    const february = "parameters.rain={ series: [[1990-02-01, 1], [1990-03-01, 0]], repeat: yearly }";
    expect(await stored(february, "time.end=2025-01-01")).toBeCloseTo(29 + 3 * 28 + 29, 7);
  });

  it("reads a table's dates on the calendar, in any unit of time", async () => {
    const daily = tank(days(1, 2, 3, 4, 5, 6, 7, 8, 9, 10));
    expect(await daily.run()).toMatchObject({ probes: [{ h1: expect.closeTo(55, 7) }], warnings: [] });
    expect((await daily.run("units.time=h", "time.end=2020-01-11")).probes[0].h1).toBeCloseTo(55 * 24, 6);
  });

  it.each([
    ["mm", true],
    ["l/s", true],
    ["m3/month", true],
    ["m³/h", true],
    ["m3/d", false],
    ["m a.s.l.", false],
    ["mg/l", false],
  ])("warns of values in %s without a scale: %s", async (unit, warns) => {
    const headed = tank(days(1, 2, 3, 4, 5, 6, 7, 8, 9, 10).replace("Rain", `Rain (${unit})`));
    expect(await headed.warnings()).toEqual(warns ? [expect.stringContaining(`values are in "${unit}"`)] : []);
    expect(await headed.warnings("parameters.rain.scale=1")).toEqual([]);
  });

  it("names the line of a gap, and of an early end", async () => {
    expect(await tank(days(1, 2, 3, 5, 6, 7, 8, 9, 10)).warnings()).toEqual([
      "rain.csv:4: the record has a gap from 2020-01-03 to 2020-01-05, and 3 holds throughout.",
    ]);
    expect(await tank(days(1, 2, 3, 4, 5, 6)).warnings()).toEqual([
      "rain.csv:7: the record ends at 2020-01-06, and its 6 holds until the run ends at 2020-01-11.",
    ]);
  });

  it.each([
    [days(2, 3), [], /rain.csv:2: the record begins at 2020-01-02, after the run does/],
    [days(1, 2, 2, 3), [], /rain.csv:4: the record has 2020-01-02 twice/],
    [days(1, 2), ["parameters.rain.between=linear"], /rain.csv:3: the record ends at 2020-01-02, and the run at/],
    [days(1, 5), ["parameters.rain.repeat=3"], /rain.csv:3: the rows must lie within one period/],
    [days(1), ["parameters.rain.repeat=1e-9"], /repeats too often/],
    ["", ["parameters.rain.series=[[0, 1], [3, 2], [2, 1]]"], /series\[2\]: the times must rise/],
    ["", [rows([[0, 1]]), "parameters.rain.by=Well"], /"by" may be used only/],
    [days(1), ["macro.recharge={ series: rain.csv }"], /give the series a name under parameters/],
    [days(1), ["time.end=rain"], /cannot depend on t/],
  ])("refuses %j with %j", async (table, set, message) => {
    expect(await tank(table).refusal(...set)).toMatch(message);
  });
});

describe("a calendar", () => {
  const steady = rows([[0, 1]]);

  it("takes dates and clock times in expressions", async () => {
    const window = 'macro.recharge="t >= 2020-01-02 06:00 && t < 2020-01-04"';
    expect(await stored(steady, window)).toBeCloseTo(1.75, 8);
  });

  it("reports at the start of each month, and at the end", async () => {
    const { history } = await tank().run(steady, "time={ start: 2020-01-15, end: 2020-04-10, report: monthly }");
    expect(history?.times).toEqual([17, 46, 77, 86]);
  });

  it("takes a report that rounding puts just after the end", async () => {
    expect((await tank().run(steady, "time={ end: 0.3, report: [0.1 * 3] }")).history?.times).toEqual([0.3]);
  });

  it.each([
    ["time={ end: 2020-01-05 }", /a date needs time.start/],
    ["time={ end: 5, report: daily }", /daily needs time.start/],
    ["time.end=2020-02-30", /2020-02-30 is no date/],
    ["time.end=05/01/2021", /write a date as 2024-03-01/],
    ["time.end=2021-05", /write a date as 2024-03-01/],
    ["time.start=1.1.2020", /start: must be a date/],
    ["units.time=fortnight", /dates need units.time/],
  ])("refuses %s", async (set, message) => {
    expect(await tank().refusal(steady, set)).toMatch(message);
  });
});
