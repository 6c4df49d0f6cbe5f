import { fieldAt } from "@dualpore/mesh";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { record } from "../src/run/runs.ts";
import { Session } from "../src/worker/session.ts";
import { strip, tracer } from "./support.ts";

const BOX = "{ box: [2, 1], divisions: [10, 1], cell: triangle }";

async function solved(text, compare = false, files = new Map()) {
  const runs = [];
  const session = new Session((update) => record(runs, structuredClone(update), compare));
  const outcome = await session.answer({ kind: "solve", source: { name: "a.yaml", text, files }, compare });
  return { session, runs, outcome };
}

test("a comparison solves both families, whatever the case says of hanging nodes", async () => {
  const mesh = "{ box: [2, 1], divisions: [2, 1], cell: triangle, refine: [{ where: x > 1, factor: 2 }] }";
  const { runs, outcome } = await solved(strip(mesh, "method: { hangingNodes: subfacets }"), true);
  expect(outcome).toEqual({ kind: "done" });
  expect(runs[0].summary.unknowns).toBeGreaterThan(runs[1].summary.unknowns);
  for (const { frames } of runs) expect(fieldAt(frames[0].fields.p1, [0.5, 0.3])[0]).toBeCloseTo(7.5, 6);
});

test("two files of one name, in different folders, are not taken for each other", async () => {
  const files = new Map([["k.asc", new Blob(["ncols 1 nrows 1 xllcorner 0 yllcorner 0 cellsize 2 7"])]]);
  const text = `mesh: ${BOX}\nmacro: { conductivity: { raster: a/k.asc }, recharge: { raster: b/k.asc }, boundary: { left: { head: 0 } } }`;
  expect((await solved(text, false, files)).outcome.issues[0].message).toMatch(
    /b\/k.asc.*cannot tell this from a\/k.asc/,
  );
});

test("a long run is thinned to frames that keep their own values, and the archive lists each", async () => {
  const { session, runs } = await solved(strip(BOX, tracer("{ step: 2e-4, end: 0.1002, outputEvery: 1 }")));
  const { frames } = runs[0];
  expect(frames.length).toBe(168);
  const ends = [frames[0], frames.at(-1)].map(({ time, fields }) => [time, fieldAt(fields.c, [0.5, 0.3])[0]]);
  expect(ends).toEqual([
    [0, 0],
    [0.1002, expect.closeTo(1, 2)],
  ]);
  const { file } = await session.answer({ kind: "file", run: 0, name: "results.zip" });
  const files = unzipSync(new Uint8Array(await file.arrayBuffer()));
  const listed = strFromU8(files["solution.pvd"]).match(/step-\d+\.vtu/g);
  expect(listed).toHaveLength(frames.length);
  expect(Object.keys(files)).toEqual(expect.arrayContaining([...listed, "breakthrough.csv", "report.html"]));
  expect(files[listed[0]]).not.toEqual(files[listed.at(-1)]);
});

test("a run that chooses its steps keeps its early frames and its last, and thins the rest", async () => {
  const { runs } = await solved(`mesh: { box: [1], divisions: [4], cell: interval }
macro: { conductivity: 1, specificStorage: 1, initial: 0, boundary: { left: { head: sin(30 * t) } } }
time: { end: 2, outputEvery: 1, tolerance: 1e-4 }
probes: [[0.3]]`);
  const [{ frames, summary, plots }] = runs;
  expect(summary.time.steps).toBeGreaterThan(200);
  expect(frames.length).toBeGreaterThan(100);
  expect(frames.length).toBeLessThanOrEqual(201);
  expect([frames[1].time, frames.at(-1).time]).toEqual([summary.history.times[0], 2]);
  expect(plots[0].series[0].y.at(-1)).toBeCloseTo(fieldAt(frames.at(-1).fields.h1, [0.3])[0], 9);
});

test("a deck asks for the file that it includes, and finds it by name", async () => {
  const deck = "DIMENS\n2 1 1 /\nGRID\nINCLUDE\n'include/grid.inc' /\nPROPS\nINCLUDE\n'fluids.inc' /";
  const files = new Map([["A.DATA", new Blob([deck])]]);
  const text = strip("{ grdecl: decks/A.DATA }").replace(/^probes.*/m, "");
  expect((await solved(text, false, files)).outcome.issues[0].message).toMatch(/include\/grid.inc.*drop this file/);
  files.set("grid.inc", new Blob(["DX\n2*1 /\nDY\n2*1 /\nDZ\n2*1 /"]));
  const { runs } = await solved(text, false, files);
  expect(fieldAt(runs[0].frames[0].fields.p1, [0.5, 0.3, -0.5])[0]).toBeCloseTo(7.5, 6);
});

test("a case too large for a browser is refused in words", async () => {
  const { outcome } = await solved(strip("{ box: [1, 1], divisions: [5000, 5000], cell: triangle }"));
  expect(outcome.issues).toMatchObject([{ line: 1, message: expect.stringMatching(/memory/) }]);
});

test("a folder's files go by their paths, and a saved project lies as its case says", async () => {
  const grid = (value) => new Blob([`ncols 1 nrows 1 xllcorner 0 yllcorner 0 cellsize 2 ${value}`]);
  const files = new Map([
    ["top/a/k.asc", grid(7)],
    ["top/b/k.asc", grid(3)],
    ["r.asc", grid(1)],
  ]);
  const text = `mesh: ${BOX}\nmacro: { conductivity: { raster: ../b/k.asc }, recharge: { raster: gis/r.asc }, boundary: { left: { head: 0 } } }`;
  const [runs, source] = [[], { name: "top/a/case.yaml", text, files }];
  const session = new Session((update) => record(runs, update, false));
  await session.answer({ kind: "solve", source, compare: false });
  expect(fieldAt(runs[0].frames[0].fields.h1, [2, 0.5])[0]).toBeCloseTo(2 / 3, 2);
  const { file } = await session.answer({ kind: "archive", source });
  const saved = Object.keys(unzipSync(new Uint8Array(await file.arrayBuffer())));
  expect(saved).toEqual(["top/a/case.yaml", "top/a/k.asc", "top/b/k.asc", "top/a/gis/r.asc"]);
});

test("a fit that is stopped hands over its best values", async () => {
  const text = `parameters: { K: 1 }\nmesh: { box: [1], divisions: [2], cell: interval }
macro: { conductivity: K, recharge: 2, boundary: { left: { head: 0 } } }
observations: { a: { of: h1, at: [1], value: 0.01 } }\nfit: { parameters: [K] }`;
  let best = Number.NaN;
  const session = new Session((update) => {
    if (update.kind !== "improved" || update.best.parameters.K === 1) return;
    best = update.best.parameters.K;
    session.stop();
  });
  const { fittedCase } = await session.answer({ kind: "fit", source: { name: "a.yaml", text, files: new Map() } });
  expect(Number(/K: ([\d.]+)/.exec(fittedCase)[1]) / best).toBeCloseTo(1, 3);
  expect(best).toBeLessThan(90);
});

test("a mistake in a table is not put at that line of the case", async () => {
  const text = `mesh: ${BOX}\nthickness: 1\nmacro: { conductivity: 1, boundary: { left: { head: 0 } } }\nwells: { all: { each: w.csv, radius: 0.01, rate: 0 } }`;
  const { outcome } = await solved(text, false, new Map([["w.csv", new Blob(["name,x,y\nA,9,9"])]]));
  expect(outcome.issues).toEqual([{ path: ["wells", "A", "at"], message: expect.stringMatching(/outside.*w.csv:2/) }]);
});

test("a long record is plotted against dates, and a prediction has its unit", async () => {
  const { runs } = await solved(`units: { length: m, time: d }
mesh: { box: [1], divisions: [2], cell: interval }
macro: { conductivity: 1, specificStorage: 1, boundary: { left: { head: 0 } } }
time: { start: 2021-01-01, end: 730, step: 365 }
observations: { a: { of: h1, at: [1], values: [[1, 0], [700, 1]] } }
predictions: { level: { of: h1, at: [1] } }`);
  const [{ plots, tables }] = runs;
  expect(plots[0]).toMatchObject({ title: "a", xLabel: "date", xLog: false });
  expect(tables.find(({ columns }) => columns[0] === "Prediction").rows[0][0]).toBe("level (m)");
});
