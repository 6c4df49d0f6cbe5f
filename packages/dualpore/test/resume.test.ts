import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { runCaseFile } from "dualpore/node";
import { afterEach, beforeEach, expect, it } from "vitest";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
// `npm run setup` builds the command.
const COMMAND = here("../bin/dualpore.js");

let cwd = "";
const at = (...path) => join(cwd, ...path);
const run = (out, options = {}) => runCaseFile(at("case.yaml"), { out: at(out), threads: 1, ...options });

/** Each file of a folder, but for the timings. */
function results(folder) {
  const names = readdirSync(at(folder)).filter((name) => name !== "checkpoint.bin");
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
  cpSync(here("fixtures/checkpoint-1/case.yaml"), at("case.yaml"));
});
afterEach(() => rmSync(cwd, { recursive: true }));

it.skipIf(process.platform === "win32")("goes on after Ctrl-C and a kill to the files of a whole run", async () => {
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
  rmSync(at("broken", "step-00.vtu"));
  rmSync(at("whole", "step-00.vtu"));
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
    const steps = new Set();
    const resumed = await run("old", { resume: true, onProgress: ({ timeStep }) => steps.add(timeStep?.step) });
    expect([steps.has(3), steps.has(4)]).toEqual([false, true]);
    const { breakthrough } = await run("whole");
    expect(resumed.breakthrough.probes[0]).toEqual(breakthrough.probes[0].map((c) => expect.closeTo(c, 7)));
    expect(results("old")["solution.pvd"]).toBe(results("whole")["solution.pvd"]);
  },
);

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

it("leaves nothing of an earlier run beside a later one's results", async () => {
  await run("out", { set: ["transport.time.outputEvery=2"] });
  writeFileSync(at("out", "notes.txt"), "mine");
  await expect(run("out", stopAt(0))).rejects.toThrow("stopped");
  expect(readdirSync(at("out")).sort()).toEqual(["checkpoint.bin", "notes.txt", "solution.pvd", "step-00.vtu"]);
  await run("out", { set: ["viscosity=1", "transport="] });
  expect(readdirSync(at("out")).sort()).toEqual(["notes.txt", "report.html", "solution.vtu", "summary.json"]);
});
