import { fieldAt } from "@dualpore/mesh";
import { describe, expect, test } from "vitest";
import { seeded } from "../../fem/test/meshes.ts";
import { outputFiles, parseCase, type RunState, solve } from "../src/index.ts";
import { besselK, KINDS, knownWell } from "./image-wells.ts";

const run = (text: string, ...set: string[]) => solve(parseCase(text, { set }));
const error = (found: number | undefined, exact: number, of = exact) => Math.abs(((found ?? Number.NaN) - exact) / of);

test.each(
  KINDS.flatMap((kind, k) => ["dg", "primal"].map((family, f) => [kind, family, (k + f) % 2 ? "box" : "outline"])),
)("a well at a random place has the head of its images: %s, by %s on the %s", async (kind, family, mesh) => {
  const random = seeded(KINDS.indexOf(kind) + family.length);
  const { input, head, atProbes } = knownWell(kind, mesh as "box", family as "dg", random);
  const { wells, probes, warnings, accuracy } = (await solve(input)).summary;
  expect(error(wells?.A.head, head)).toBeLessThan(0.01);
  for (const [k, exact] of atProbes.entries()) expect(error(probes[k].h1, exact, head)).toBeLessThan(0.015);
  expect(warnings.join()).not.toContain("is spread");
  const [missed, estimate] = [error(wells?.A.head, head), Math.abs((accuracy?.wells?.A.head ?? Number.NaN) / head)];
  expect(missed).toBeLessThan(2 * estimate + 0.002);
  expect(estimate).toBeLessThan(5 * (missed + 0.002));
});

const UNIT = 500 / (2 * Math.PI * 100);
const THIEM = `
mesh: { origin: [-500, -500], box: [1000, 1000], divisions: [20, 20], cell: quadrilateral }
thickness: 10
method: { family: primal }
macro: { conductivity: 10, boundary: { rest: { head: "${UNIT} * log((x^2 + y^2) / 1e6) / 2 + 0.01 * x" } } }
wells: { A: { at: [0, 0], radius: 0.15, rate: -500, refine: 0 } }
probes: [[0.5, 0], [0, 7], [-50, 0]]
lines: { cone: { from: [0.2, 0], to: [60, 0], points: 30 } }`;
const cone = (x: number, y: number) => UNIT * Math.log(Math.hypot(x, y) / 1000) + 0.01 * x;

describe("within the disc", () => {
  test("probes, lines and the fields' nodes show the true well, under a regional flow", async () => {
    const result = await run(THIEM);
    const { probes, wells } = result.summary;
    for (const { at, h1 } of probes) expect(error(h1, cone(at[0], at[1]), 7)).toBeLessThan(0.006);
    expect(error(probes[0].u1[0], -(10 * UNIT) / 0.5 - 0.1)).toBeLessThan(0.02);
    expect(error(probes[1].u1[1], -(10 * UNIT) / 7)).toBeLessThan(0.03);
    const h1 = result.fields.h1 ?? result.fields.p1;
    expect(fieldAt(h1, [0, 0])?.[0]).toBeCloseTo(wells?.A.head ?? 0, 9);
    expect(fieldAt(h1, [-50, 0])?.[0]).toBeCloseTo(probes[2].h1 ?? 0, 9);
    const file = [...outputFiles(result)].find(({ name }) => name.includes("cone"));
    const [heading, ...rows] = [...(file?.chunks ?? [])]
      .map((chunk) => Buffer.from(chunk))
      .join("")
      .trim()
      .split("\n");
    const column = heading.split(",").indexOf("h1");
    expect(rows).toHaveLength(30);
    for (const row of rows.map((text) => text.split(",").map(Number)))
      expect(error(row[column], cone(row[1], 0), 7)).toBeLessThan(0.006);
  });

  test("an idle well leaves a regional flow as it is", async () => {
    const { probes } = (await run(THIEM, "wells.A.rate=0", "macro.boundary.rest.head=0.01 * x")).summary;
    for (const { at, h1 } of probes) expect(h1).toBeCloseTo(0.01 * at[0], 7);
  });

  test("a leaky bed gives de Glee's head, though it acts within a tenth of a cell", async () => {
    const set = ["macro.boundary.rest.head=0", "macro.leakage={ bed: { head: 0, conductance: 4 } }"];
    const { wells, probes } = (await run(THIEM, ...set)).summary;
    const drawdown = (r: number) => (-UNIT * besselK(0, r / 5)) / (0.03 * besselK(1, 0.03));
    expect(error(wells?.A.head, drawdown(0.15))).toBeLessThan(0.005);
    expect(error(probes[1].h1, drawdown(7), drawdown(0.15))).toBeLessThan(0.005);
    const beyondDisc = await run(THIEM, ...set, "wells.A.refine=5", "probes=[[6, 0]]");
    expect(error(beyondDisc.summary.probes[0].h1, drawdown(6))).toBeLessThan(0.02);
  });

  test("a well that may not be refined draws nothing through a wall, and the run says what its disc reaches", async () => {
    const set = ["mesh.interfaces={ pile: abs(x - 50) < 1 }", "macro.walls=[pile]", "macro.boundary.rest.head=0"];
    const { probes, warnings } = (await run(THIEM, ...set, "probes=[[51, 0]]")).summary;
    expect(probes[0].h1).toBeCloseTo(0, 7);
    expect(warnings.join()).toContain('The well "A" is spread over a radius of 180, which reaches a wall');
  });

  test("two wells in one place are warned of", async () => {
    const twin = "wells={ A: { at: [0, 0], radius: 0.15, rate: -5 }, B: { at: [0, 0], radius: 0.15, rate: -5 } }";
    expect((await run(THIEM, twin)).summary.warnings.join()).toContain('The well "A" overlaps the well "B"');
  });
});

test("beside a well, a matrix that does not conduct lags behind the fissures as on a radial mesh", async () => {
  const rest = `
thickness: 10
method: { family: primal }
exchange: 1e-4
macro: { conductivity: 10, specificStorage: 1e-6, initial: 0, boundary: { right: { head: 0 } } }
micro: { conductivity: 0, specificStorage: 1e-4, initial: 0 }
time: { end: 1, report: [1] }`;
  const radial = await run(`${rest}
mesh: { origin: [0.15], box: [107.7], divisions: [60], growth: [1.1], cell: interval, axisymmetric: true }
wells: { A: { boundary: left, rate: -500 } }
probes: [[0.5]]`);
  const map = await run(
    `${rest.replace("right", "rest")}
mesh: { origin: [-100, -100], box: [200, 200], divisions: [20, 20], cell: quadrilateral }
wells: { A: { at: [0, 0], radius: 0.15, rate: -500, refine: 1 } }
probes: [[0.5, 0]]`,
  );
  const [exact, found] = [radial, map].map(({ summary }) => summary.probes[0]);
  expect(error(found.h2, exact.h2 ?? 0)).toBeLessThan(0.03);
  expect(error(exact.h2, exact.h1 ?? 0)).toBeGreaterThan(0.3);
});

test("a run warns if a well is read sooner after a switch than its disc can follow", async () => {
  const set = ["macro.specificStorage=1e-4", 'wells.A.rate="t < 5 ? -500 : 0"', "lines={}", "units.time=d"];
  const said = async (report: string) =>
    (await run(THIEM, ...set, `time={ end: 6, report: ${report} }`)).summary.warnings.join();
  expect(await said("[5, 6]")).not.toContain("do not resolve");
  expect(await said("[5.1, 6]")).toContain("for 0.31 d after a change of rate, and it is read at t = 5.1 d;");
});

test("a well that all but touches gravel is warned of", async () => {
  const set = ["mesh.regions={ gravel: x > 0 }", "macro.conductivity={ regions: { gravel: 1000, rest: 10 } }"];
  const well = "wells.A={ at: [-0.2, 0], radius: 0.15, rate: -500 }";
  const { warnings } = (await run(THIEM, ...set, well, "accuracy.each=false")).summary;
  expect(warnings.join()).toContain("lies within about three of its radii of other rock");
});

test("a skin slows the water that passes through an idle well from one network to the other", async () => {
  const both = [
    "exchange=0",
    "micro={ conductivity: 10, boundary: { rest: { head: 2 } } }",
    "macro.boundary.rest.head=0",
  ];
  const idle = ["wells.A.rate=0", "wells.A.networks=both", "probes=[[0.15, 0]]"];
  const { probes, wells } = (await run(THIEM, ...both, ...idle, "wells.A.skin=10")).summary;
  // A square draws as a circle of 1.0787 times its half side does.
  const rock = Math.log(539.4 / 0.15);
  expect(wells?.A.head).toBeCloseTo(1, 6);
  expect(error(probes[0].h1, rock / (rock + 10))).toBeLessThan(0.01);
});

describe("a short screen on a coarse solid has the head that a fine section gives", () => {
  const rim = Array.from({ length: 24 }, (_, k) => [Math.cos, Math.sin].map((f) => 301.7 * f((Math.PI * k) / 12)));
  const rocks = {
    "in uniform rock": { screen: [18, 20], conductivity: "[2, 2]" },
    "under a tight bed, in bedded rock": {
      screen: [27, 30],
      conductivity: '["Z > 30 ? 0.01 : 5", "Z > 30 ? 0.01 : 0.5"]',
    },
    "beneath a lake": { screen: [37, 39], conductivity: "[2, 2]", top: ", top: { head: 100 }" },
  };

  test.each(Object.entries(rocks))(
    "%s",
    async (_, { screen, conductivity, top = "" }: (typeof rocks)["beneath a lake"]) => {
      const section = await run(`
mesh: { origin: [0.15, 0], box: [299.85, 40], divisions: [24, 160], growth: [1.4, 1], cell: quadrilateral, axisymmetric: true,
  boundaries: { screen: "x < 0.151 && y > ${screen[0]} && y < ${screen[1]}" } }
method: { family: primal, order: 2 }
macro: { conductivity: ${conductivity.replaceAll("Z", "y")}, boundary: { right: { head: 100 }${top} } }
wells: { A: { boundary: screen, rate: -100 } }
probes: [[3, ${screen[0] - 1}]]`);
      const [plan, vertical] = JSON.parse(conductivity.replaceAll("Z", "z"));
      const solid = await run(`
mesh: { outline: ${JSON.stringify(rim)}, lines: { rim: ${JSON.stringify([...rim, rim[0]])} }, size: 160, top: 40, layers: [{ bottom: 0, divisions: 4 }] }
method: { family: primal }
macro: { conductivity: ${JSON.stringify([plan, plan, vertical])}, boundary: { rim: { head: 100 }${top} } }
wells: { A: { at: [0, 0], radius: 0.15, rate: -100, screen: [${screen}] } }
probes: [[3, 0, ${screen[0] - 1}]]`);
      const [exact, found] = [section, solid].map(({ summary }) => summary);
      const drawdown = 100 - (exact.wells?.A.head ?? 0);
      expect(error(found.wells?.A.head, 100 - drawdown, drawdown)).toBeLessThan(0.03);
      expect(error(found.probes[0].h1, exact.probes[0].h1 ?? 0, drawdown)).toBeLessThan(0.01);
    },
  );
});

test("heads below a screen, or below the top of the layers, are warned of", async () => {
  const text = `
mesh: { outline: [[0, 0], [100, 0], [100, 100], [0, 100]], lines: { west: [[0, 0], [0, 100]] }, size: 30, top: 10, layers: [{ bottom: 0 }] }
method: { family: primal }
macro: { conductivity: 1, boundary: { west: { head: 30 } } }
wells: { A: { at: [50, 50], radius: 0.1, head: 20, screen: [2, 6] } }`;
  const said = async (...set: string[]) =>
    (await run(text, ...set)).summary.warnings.filter((each) => each.includes("falls"));
  expect(await said()).toEqual([]);
  expect(await said("wells.A.head=5")).toEqual([expect.stringContaining("below the top of its screen")]);
  expect(await said("wells.A.head=1", "macro.boundary.west.head=8")).toEqual([
    expect.stringContaining("below the bottom of its screen"),
    expect.stringContaining("below the top of the layers"),
  ]);
});

test("a run whose mesh is made again reads each file once, and resumes on that mesh", async () => {
  const text = `
mesh: { box: [16, 16], divisions: [4, 4], cell: quadrilateral }
method: { family: primal }
macro: { conductivity: { raster: k.asc }, specificStorage: 0.01, initial: 0, boundary: { left: { head: 0 } } }
wells: { A: { at: [1, 7], radius: 0.1, rate: -1 } }
time: { end: 1, step: 0.25 }`;
  const [read, states]: [string[], RunState[]] = [[], []];
  const readFile = async (path: string) => {
    read.push(path);
    return new TextEncoder().encode("ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 16\n1\n");
  };
  const { summary, mesh } = await solve(parseCase(text), { readFile, onStep: ({ save }) => void states.push(save()) });
  expect(read).toEqual(["k.asc", "k.prj"]);
  expect(Math.min(...mesh.cellSizes)).toBeLessThan(0.5);
  const resumed = await solve(parseCase(text), { readFile, resume: () => states[2] });
  expect(resumed.summary.wells?.A.head).toBeCloseTo(summary.wells?.A.head ?? 0, 9);
});
