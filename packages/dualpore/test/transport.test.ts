import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { checkCase, outputFiles, parseCase, solve } from "dualpore";
import { describe, expect, it } from "vitest";
import { STRIP } from "./cases.ts";

// The strip's fluid moves at 2.5, through a section of 1.
const TRACER = `${STRIP}transport:
  diffusivity: 0.01
  boundary: { left: { concentration: 1 } }
  time: { step: 0.1, end: 0.35 }
`;
const tracer = (...set) => parseCase(TRACER, { fileName: "case.yaml", set });
const timeless = ({ seconds: _, ...summary }) => summary;

it("reports t = 0 and each step, the last of which is short", async () => {
  const seen = [];
  const onStep = ({ step, steps, time, isOutput }) => void seen.push([step, steps, time, isOutput]);
  const { summary, breakthrough } = await solve(tracer("transport.time.outputEvery=3"), { onStep });
  expect(seen).toEqual([
    [0, 4, 0, true],
    [1, 4, 0.1, false],
    [2, 4, 0.2, false],
    [3, 4, 0.3, true],
    [4, 4, 0.35, true],
  ]);
  expect(summary.transport).toMatchObject({ steps: 4, flowSolves: 1, min: 0, max: expect.closeTo(1, 12) });
  expect(summary.probes[0].c).toBe(breakthrough.probes[0][4]);
  expect(breakthrough.present[4]).toBeCloseTo(-summary.transport.outflow.left - summary.transport.outflow.right, 13);
});

it("solves a flow that nothing changes only once", async () => {
  const count = async (...set) => {
    const stages = [];
    await solve(tracer(...set), { onProgress: ({ stage }) => stages.push(stage) });
    return stages.filter((stage) => stage === "assemble").length;
  };
  expect([await count(), await count("viscosity=1 + c"), await count("macro.source=t")]).toEqual([1, 5, 5]);
});

it("follows a flow that changes with time, and ends with the flow of the end", async () => {
  const rising = ["macro.boundary.left.pressure=3 + 2 * t", "micro.boundary.left.pressure=3 + 2 * t"];
  const { summary } = await solve(tracer(...rising, "transport.diffusivity=0", "exact.p1=3 + 2 * t - (1 + t) * x"));
  expect(summary.errors.p1.l2).toBeLessThan(1e-10);
  expect(summary.transport.outflow.left).toBeCloseTo(-2.5 * (0.35 + 0.35 ** 2 / 2), 10);
});

it.each(["conservative", "supg"])("gives the viscosity the %s scheme's c", async (scheme) => {
  const set = ["viscosity=1 + 3 * c", "transport.time={ step: 2, end: 60 }", `transport.scheme=${scheme}`];
  const { summary } = await solve(tracer(...set));
  expect(summary.probes[0].u1[0]).toBeCloseTo(0.5, 6);
});

it("draws random() from the seed alone", async () => {
  const start = async (seed) =>
    (await solve(tracer("transport.initial=random()", `transport.seed=${seed}`))).breakthrough.present[0];
  expect(await start(1)).toBe(await start(1));
  expect(await start(1)).not.toBe(await start(2));
  expect(await start(1)).toBeCloseTo(1, 0);
});

it("writes breakthrough curves whose rates add up to their totals", async () => {
  const result = await solve(tracer("transport.diffusivity=0"));
  const files = new Map(
    [...outputFiles(result)].map(({ name, chunks }) => [name, Buffer.concat([...chunks]).toString()]),
  );
  const [heading, ...rows] = files.get("breakthrough.csv").trim().split(/\r?\n/);
  expect(heading).toBe("t,solute,c:1,rate:left,total:left,rate:right,total:right");
  expect(rows.at(-1).split(",").slice(3, 5).map(Number)).toEqual([
    expect.closeTo(-2.5, 10),
    expect.closeTo(-0.875, 10),
  ]);
  expect(files.get("report.html")).toMatch(/Breakthrough curves/);
});

describe.each(["conservative", "supg"])("the %s scheme resumes to the last bit", (scheme) => {
  it.each([
    ["direct", "viscosity=exp(1 - c)"],
    ["iterative", "viscosity=exp(1 - c)"],
    ["direct", "macro.source=sin(9 * t)"],
    ["iterative", "viscosity=1"],
  ])("with the %s solver and %s", async (kind, change) => {
    const parsed = tracer(change, `solver.kind=${kind}`, `transport.scheme=${scheme}`, "transport.initial=random()");
    const states = [];
    const whole = await solve(parsed, { onStep: ({ save }) => void states.push(save()) });
    for (const step of [0, 2, 4]) {
      const resumed = await solve(parsed, { resume: () => states[step] });
      expect(timeless(resumed.summary)).toEqual(timeless(whole.summary));
      expect(resumed.breakthrough).toEqual(whole.breakthrough);
      expect(resumed.fields.c.values).toEqual(whole.fields.c.values);
    }
  });
});

it.each([
  [["method.family=cg"], /method.family: the conservative transport scheme needs a flux/],
  [["adapt.steps=1"], /adapt: a case in time keeps one mesh/],
  [["transport.porosity=x - 1"], /transport.porosity: must be positive and finite, but is .* at \(/],
  [["transport.diffusivity=t"], /transport.diffusivity: .*cannot depend on t/],
  [["transport.source=c"], /transport.source: .*only in the viscosity/],
  [["transport.source=random()"], /transport.source: .*only in the initial/],
  [["transport.boundary.lfet.flux=0"], /Did you mean "left"/],
  [["transport.boundary.left.flux=0"], /give one of "concentration", "inflow" and "flux"/],
  [["transport.time.step=1e-9"], /transport.time: a run may have at most 1,000,000 steps/],
  [["transport.time.step=0"], /transport.time.step: must be positive/],
  [["viscosity=c"], /viscosity: must be positive and finite, but is 0/],
  [["viscosity=1 + c", "transport="], /viscosity: .*only in the viscosity and the density of a case with transport/],
  [["viscosity=1 + c", "transport.scheme=upwind"], /^[^\n]*transport.scheme[^\n]*$/],
])("refuses %j", async (set, message) => {
  await expect(checkCase(tracer(...set))).rejects.toThrow(message);
  await expect(solve(tracer(...set))).rejects.toThrow(message);
});

it("names the place and time at which a viscosity goes wrong", async () => {
  await expect(solve(tracer("viscosity=0.5 - c"))).rejects.toThrow(/viscosity: must be positive.* at \(.* t = 0.1$/);
});

it("runs the manual's case", async () => {
  const manual = readFileSync(new URL("../../../docs/how-to/transport.md", import.meta.url), "utf8");
  const [, source] = manual.match(/## One concentration.*?```yaml\n(.*?)```/s);
  const { summary } = await solve(parseCase(source, { set: ["mesh.divisions=[10, 4]"] }));
  expect(summary.transport.outflow.right).toBeGreaterThan(-0.3 * summary.transport.outflow.left);
});

it.each(["conservative", "supg"])("holds no more memory after many %s steps", async (scheme) => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const used = [];
  const onStep = ({ step }) => {
    if (step !== 60 && step !== 160) return;
    collect();
    collect();
    used.push(process.memoryUsage().heapUsed + process.memoryUsage().external);
  };
  await solve(tracer("viscosity=1 + c^2", `transport.scheme=${scheme}`, "transport.time={ step: 0.002, end: 0.32 }"), {
    onStep,
  });
  // Code that is still being compiled takes some of this.
  expect((used[1] - used[0]) / 100).toBeLessThan(10_000);
});
