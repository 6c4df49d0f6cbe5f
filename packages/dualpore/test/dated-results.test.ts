import { expect, it } from "vitest";
import { onCalendar } from "../src/core/dates.ts";
import { outputFiles, parseCase, solve } from "../src/index.ts";
import { Calendar } from "../src/input/calendar.ts";

// In this tank the head equals the time in days.
const TANK = `units: { time: d }
mesh: { box: [1], divisions: [1], cell: interval }
macro: { conductivity: 1, specificStorage: 1, initial: 0, recharge: 1 }
time: { start: 2024-02-01, end: 366, report: [29, 60.5] }
observations:`;
const DIPS = "Hole,Date,h\nA,2024-03-01,29\nB,2024-02-03,2\nA,2024-04-01 12:00,60.5";

const run = (names: string[], table = DIPS, keys = "by: Hole") =>
  solve(
    parseCase([TANK, ...names.map((name) => `  ${name}: { of: h1, at: [0.5], file: t.csv, ${keys} }`)].join("\n")),
    {
      readFile: () => new TextEncoder().encode(table),
    },
  );

it("gives each observation its own rows, and shows dates in every result", async () => {
  const result = await run(["A", "B"]);
  const { misfit, history, calendar, warnings } = result.summary;
  expect(result.comparisons.map(({ times }) => times)).toEqual([[29, 60.5], [2]]);
  expect(misfit.rmse).toBeLessThan(1e-9);
  expect([history.dates, warnings]).toEqual([["2024-03-01", "2024-04-01 12:00"], []]);
  expect(calendar).toEqual({ start: "2024-02-01", end: "2025-02-01", unit: "d" });
  const files = new Map([...outputFiles(result)].map(({ name, chunks }) => [name, `${Buffer.concat([...chunks])}`]));
  expect(files.get("history.csv")).toMatch(/^t,.*,date\n29,.*,2024-03-01\n/);
  expect(files.get("misfit.csv")).toMatch(/\nB,2,.*,2024-02-03\n/);
  expect(files.get("report.html")).toMatch(/>2024-07</);
});

it("says once what it leaves out of a shared table", async () => {
  const table = `${DIPS}\nA,2019-01-01,0\nA,2024-03-01,29\nD,2030-01-01,0\nE,2024-03-01,0`;
  const { misfit, warnings } = (await run(["A", "C", "D"], table)).summary;
  expect(Object.keys(misfit.observations)).toEqual(["A"]);
  expect(warnings).toEqual([
    expect.stringMatching(/^t.csv:5: 2019-01-01 is outside the run, from 2024-02-01 to 2025-02-01.*\(2\)/),
    expect.stringContaining("t.csv:6: this row repeats the time of line 2"),
    't.csv has no rows that count for "C" and "D", so the misfit leaves them out',
    't.csv has rows of "B" and "E", which no observation uses',
  ]);
});

it("refuses a table of which no row counts", async () => {
  await expect(run(["a"])).rejects.toThrow('t.csv has no rows that count for "a". Did you mean "A"?');
  await expect(run(["A"], "Hole,Date,h\nA,2019-01-01,0")).rejects.toThrow("2019-01-01 is outside the run");
  await expect(run(["A"], "Date,h\n2019-01-01,0", "sigma: 1")).rejects.toThrow("t.csv:2: 2019-01-01 is outside");
});

it("marks an axis of any length with a few dates, each at its own time", () => {
  const calendar = new Calendar("2023-11-17 07:20", 86_400);
  for (let end = 0.01; end < 1e5; end *= 1.3) {
    const { xTicks, xTickLabels } = onCalendar({ series: [{ x: [0, end], y: [0, 1] }] }, calendar);
    expect(xTicks.length).toBeGreaterThan(1);
    expect(xTickLabels.join("  ").length).toBeLessThan(64);
    for (const [i, time] of xTicks.entries()) expect(`${calendar.dateOf(time)} 00:00`).toContain(xTickLabels[i]);
  }
});
