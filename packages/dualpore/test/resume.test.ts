import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { runCaseFile } from "dualpore/node";
import { afterEach, beforeEach, expect, it, vi } from "vitest";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
// `npm run setup` builds the command.
const COMMAND = here("../bin/dualpore.js");

const UNFINISHED = "dualpore-unfinished";
const MAP = readFileSync(here("fixtures/checkpoint-1/case.yaml"), "utf8");
/** The same case on a line, whose report has no maps to draw. */
const ROD = MAP.replace(/^mesh:.*/m, "mesh: { box: [2], divisions: [4], cell: interval }").replace("1.3, 0.4", "1.3");

let cwd = "";
const at = (...path) => join(cwd, ...path);
const run = (out, options = {}) => runCaseFile(at("case.yaml"), { out: at(out), threads: 1, ...options });

/** Each file of a folder, but for the timings. */
function results(folder) {
  const names = readdirSync(at(folder)).filter((name) => name !== "checkpoint.bin" && name !== UNFINISHED);
  const timeless = (text) => text.replace(/"seconds": \{[^}]*\}/, "").replace(/>[\d.]+ s</, "");
  return Object.fromEntries(names.map((name) => [name, timeless(readFileSync(at(folder, name), "latin1"))]));
}

function stopAt(last) {
  const onProgress = ({ timeStep }) => {
    if (timeStep?.step > last) throw new Error("stopped");
  };
  return { onProgress };
}

beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), "dualpore-test-"));
  writeFileSync(at("case.yaml"), ROD);
});
afterEach(() => rmSync(cwd, { recursive: true }));

it.skipIf(process.platform === "win32")("goes on after Ctrl-C and a kill to the files of a whole run", async () => {
  writeFileSync(at("case.yaml"), MAP);
  const words = [COMMAND, "run", "case.yaml", "--set=transport.time={ step: 0.02, end: 1, outputEvery: 10 }"];
  const dualpore = (...more) => spawnSync(process.execPath, [...words, ...more], { cwd, encoding: "utf8" });
  expect(dualpore("--out=whole")).toMatchObject({ status: 0, stderr: "" });
  for (const [signal, file] of [
    ["SIGINT", "step-10.vtu"],
    ["SIGKILL", "step-30.vtu"],
  ] as const) {
    const child = spawn(process.execPath, [...words, "--out=broken", "--resume"], { cwd, stdio: "ignore" });
    const exit = once(child, "exit");
    while (!existsSync(at("broken", file)) && child.exitCode === null) await sleep(2);
    child.kill(signal);
    expect(await exit).toEqual([null, signal]);
    const series = readFileSync(at("broken", "solution.pvd"), "utf8");
    expect(series).toMatch(/<\/VTKFile>\s*$/);
    for (const [, step] of series.matchAll(/file="([^"]+)"/g))
      expect(results("broken")[step]).toBe(results("whole")[step]);
  }
  // Were the run to start again, it would write this step again.
  for (const folder of ["broken", "whole"]) writeFileSync(at(folder, "step-00.vtu"), "as it was");
  expect(dualpore("--out=broken", "--resume")).toMatchObject({ status: 0, stderr: "" });
  expect(results("broken")).toEqual(results("whole"));
  expect(results("whole")["report.html"]).toMatch(/type="range"/);
  expect(dualpore("--out=broken", "--resume", "--set=transfer=2")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/checkpoint.bin: this checkpoint is of another case/),
  });
});

it.each(["", "-iterative", "-supg", "-include"].map((kind) => `checkpoint-1${kind}`))(
  "resumes the released %s",
  async (name) => {
    for (const folder of [".", "old"]) cpSync(here(`fixtures/${name}`), at(folder), { recursive: true });
    writeFileSync(at("old", "step-00.vtu"), "");
    const steps = new Set();
    const resumed = await run("old", { resume: true, onProgress: ({ timeStep }) => steps.add(timeStep?.step) });
    expect([steps.has(3), steps.has(4)]).toEqual([false, true]);
    // That release had only the paper's variant, with which the run goes on.
    const { breakthrough } = await run("whole", { set: ["method.variant=paper"] });
    expect(resumed.breakthrough.probes[0]).toEqual(breakthrough.probes[0].map((c) => expect.closeTo(c, 7)));
    expect(results("old")["solution.pvd"]).toBe(results("whole")["solution.pvd"]);
  },
);

/** Matches a value of the same shape whose numbers agree to a millionth: of themselves, or of 1 if they are smaller. */
function nearly(value) {
  if (typeof value === "number") return expect.closeTo(value, -Math.log10(2e-6 * Math.max(1, Math.abs(value))));
  if (Array.isArray(value)) return value.map(nearly);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, nearly(each)]));
}

it.each(
  ["dg", "primal"].flatMap((family) =>
    [`wells-${family}`, `wells-${family}-iterative`, `radial-${family}`, `solute-${family}`].map(
      (kind) => `checkpoint-1-${kind}`,
    ),
  ),
)("resumes the released %s, whose flow has storage", async (name) => {
  for (const folder of [".", "old"]) cpSync(here(`fixtures/${name}`), at(folder), { recursive: true });
  for (const step of ["00", "01", "04"]) writeFileSync(at("old", `step-${step}.vtu`), "");
  const steps = new Set();
  const resumed = await run("old", { resume: true, onProgress: ({ timeStep }) => steps.add(timeStep?.step) });
  expect([steps.has(3), steps.has(5)]).toEqual([false, true]);
  const whole = await run("whole");
  // Up to the checkpoint, a probe in a well's disc keeps the near field of the release that wrote it.
  const later = (probe) => (name.includes("wells") ? { h1: probe.h1.slice(2) } : probe);
  const answers = ({ summary: { history, wells, probes, budget, transport } }) => ({
    history: { ...history, probes: history.probes.map(later) },
    wells,
    probes,
    budget: budget.terms,
    solute: transport?.budget,
  });
  expect(resumed.summary.history.times.slice(0, 3)).toEqual([0.1, 0.4, 0.5]);
  expect(answers(resumed)).toEqual(nearly(answers(whole)));
  expect(resumed.summary.time.discrepancy).toBeLessThan(1e-6);
  expect(results("old")["solution.pvd"]).toBe(results("whole")["solution.pvd"]);
});

it("resumes a released checkpoint on its own mesh, where a new run refines at a wall's end and at a well", async () => {
  for (const folder of [".", "old"]) cpSync(here("fixtures/checkpoint-1-outline"), at(folder), { recursive: true });
  const { cells, history, warnings } = (await run("old", { resume: true })).summary;
  expect([cells, history.wells.A.head[0]]).toEqual([121, -0.6481307898440277]);
  expect(warnings.join()).toContain("which reaches a wall");
});

it("refuses a checkpoint that is damaged or of another format, and leaves the folder alone", async () => {
  await expect(run("out", stopAt(2))).rejects.toThrow("stopped");
  const before = results("out");
  const sound = readFileSync(at("out", "checkpoint.bin"));
  const flipped = sound.map((byte, i) => (i === sound.length - 9 ? byte ^ 1 : byte));
  const newer = Buffer.from(sound.toString("latin1").replace("checkpoint 1", "checkpoint 2"), "latin1");
  for (const bytes of [flipped, sound.subarray(0, 500), sound.subarray(0, 0), newer]) {
    writeFileSync(at("out", "checkpoint.bin"), bytes);
    await expect(run("out", { resume: true })).rejects.toThrow(bytes === newer ? /has format 2/ : /is damaged/);
  }
  expect(results("out")).toEqual(before);
});

it("refuses a checkpoint once a mesh or grid file has changed, but not for a comment", async () => {
  const mesh = (end) =>
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 ${end} 0 0\n$EndNodes\n$Elements\n1\n1 1 2 1 1 1 2\n$EndElements\n`;
  const source = `mesh: { file: line.msh }
viscosity: 1
transfer: 1
macro: { permeability: { grdecl: k.inc, keyword: PERMX, grid: [1, 1, 1] } }
micro: { permeability: 1 }
transport: { diffusivity: 1, source: 1, time: { step: 1, end: 2 } }
`;
  const write = (end, k, comment = "") => {
    writeFileSync(at("case.yaml"), source + comment);
    writeFileSync(at("line.msh"), mesh(end));
    writeFileSync(at("k.inc"), `PERMX\n${k} /\n`);
  };
  write(1, 5);
  await run("out");
  write(2, 5);
  await expect(run("out", { resume: true })).rejects.toThrow(/another case/);
  write(1, 6);
  await expect(run("out", { resume: true })).rejects.toThrow(/another case/);
  write(1, 5, "# as before\n");
  expect((await run("out", { resume: true })).summary.transport.max).toBeCloseTo(2, 12);
});

it("refuses a checkpoint once an included file has changed", async () => {
  cpSync(here("fixtures/checkpoint-1-include"), cwd, { recursive: true });
  await run("out");
  await run("out", { resume: true });
  writeFileSync(at("porosity.inc"), "PORO\n2*0.3 /\n");
  await expect(run("out", { resume: true })).rejects.toThrow(/another case/);
});

it("replaces an earlier run's files only at its end, and never a user's", async () => {
  const MINE = { "notes.txt": "mine", "step-999.vtu": "mine", "step-02-rank0.vtu": "mine" };
  mkdirSync(at("out"));
  for (const [name, text] of Object.entries(MINE)) writeFileSync(at("out", name), text);
  await run("out", { set: ["transport.time.outputEvery=2"] });
  const earlier = results("out");
  await expect(run("out", stopAt(2))).rejects.toThrow("stopped");
  expect(results("out")).toEqual(earlier);
  expect(Object.keys(results(`out/${UNFINISHED}`))).toEqual(["solution.pvd", "step-00.vtu"]);

  for (const each of ["out", "whole"]) await run(each, { resume: true });
  expect(results("out")).toEqual({ ...results("whole"), ...MINE });
  expect(readdirSync(at("out"))).toEqual([...readdirSync(at("whole")), ...Object.keys(MINE)].sort());
  await run("out", { set: ["viscosity=1", "transport="] });
  expect(readdirSync(at("out"))).toEqual(["report.html", "solution.vtu", "summary.json", ...Object.keys(MINE)].sort());
});

it.runIf(process.platform === "linux").each([
  ["its lock", 0],
  ["its first step", 1],
  ["its report", 64],
])("keeps earlier results whole when there is no room for %s", async (_, blocks) => {
  // Only a report with maps is much larger than a step.
  if (blocks > 1) writeFileSync(at("case.yaml"), MAP);
  await run("out", { set: ["transfer=2"] });
  const earlier = results("out");
  const words = ["-c", `ulimit -f ${blocks}; exec "$@"`, "sh", process.execPath, COMMAND, "run", "case.yaml"];
  expect(spawnSync("sh", [...words, "--out=out"], { cwd, encoding: "utf8" })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: cannot write results to out: a file is larger[^\n]*\n$/),
  });
  expect(results("out")).toEqual(earlier);
  expect(existsSync(at("out", UNFINISHED, "checkpoint.bin"))).toBe(blocks === 64);
});

it.each([7, 10])("lists only the steps that are left when it resumes after step %i, and warns", async (last) => {
  await run("out", stopAt(last)).catch(() => {});
  rmSync(at("out", "step-00.vtu"));
  const { summary } = await run("out", { resume: true });
  expect(results("out")["solution.pvd"].match(/step-\d+/g)).toEqual(["step-05", "step-10"]);
  expect(summary.warnings).toEqual(["solution.pvd leaves out 1 step whose files are gone, from t = 0"]);
});

it("refuses a second run into a folder, steady or not, and lets the first finish", async () => {
  const others = [];
  const onProgress = ({ timeStep }) => {
    if (timeStep?.step !== 3 || others.length > 0) return;
    for (const more of [["--resume"], ["--set=transport=", "--set=viscosity=1"]]) {
      others.push(spawnSync(process.execPath, [COMMAND, "run", "case.yaml", "--out=out", ...more], { cwd }));
    }
  };
  await run("out", { onProgress });
  const refusal = [2, expect.stringContaining(`another run is writing there (process ${process.pid} on`)];
  expect(others.map(({ status, stderr }) => [status, `${stderr}`])).toEqual([refusal, refusal]);

  const together = await Promise.allSettled([run("both"), run("both")]);
  expect(together.map(({ reason }) => reason?.reason).sort()).toEqual(["folder", undefined]);
  expect(results("both")).toEqual(results("out"));
});

it.each([
  ["another machine's, once it is no longer renewed", "1\nelsewhere\n", 200],
  ["one of its own process number, from before it started", `${process.pid}\n${hostname()}\n`, 1e6],
])("takes over a lock: %s", async (_, claim, age) => {
  const steady = () => run("out", { set: ["transport=", "viscosity=1"] });
  mkdirSync(at("out"));
  writeFileSync(at("out", ".dualpore-lock"), claim);
  await expect(steady()).rejects.toThrow(/another run is writing there.*delete .*\.dualpore-lock$/);
  utimesSync(at("out", ".dualpore-lock"), 0, Date.now() / 1000 - age);
  const { files } = await steady();
  expect(readdirSync(at("out"))).toEqual(files.toSorted());
});

it("renews its lock as it goes, and writes no more once another run has it", async ({ onTestFinished }) => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  const lock = at("out", ".dualpore-lock");
  const ages = [];
  const onProgress = ({ timeStep }) => {
    if (timeStep?.step > 0) ages.push(Date.now() - statSync(lock).mtimeMs);
    if (timeStep?.step < 3) vi.setSystemTime(Date.now() + 60_000);
    if (timeStep?.step === 4) writeFileSync(lock, "1\nelsewhere\n");
  };
  await expect(run("out", { onProgress })).rejects.toThrow(/another run has taken it over/);
  expect(ages.slice(1, 5)).toEqual(Array(4).fill(expect.closeTo(0, -1)));
  expect(Object.keys(results("out"))).toEqual([".dualpore-lock", "solution.pvd", "step-00.vtu"]);
});
