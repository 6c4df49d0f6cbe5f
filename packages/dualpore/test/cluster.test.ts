import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, it } from "vitest";
import { pythonWith } from "../../io/test/support.ts";
import { bundled, mpirun, withPetsc } from "../../petsc/test/mpi.ts";
import { runCaseFile } from "../src/node.ts";
import { FAULTY, FILES, INTERRUPTED, SOUND, SPARSE } from "./cluster-cases.ts";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const COMMAND = here("../bin/dualpore.js");

const cwd = mkdtempSync(join(tmpdir(), "dualpore-test-"));
const read = (path) => readFileSync(join(cwd, path), "utf8");
beforeAll(() => {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
});
afterAll(() => rmSync(cwd, { recursive: true }));

/** Equal in form, and in each number to a share of itself or of a floor. */
function expectAlike(found, expected, floor = 0, path = "") {
  // What is left of the budget is each solver's own.
  if (path.endsWith(".discrepancy")) expect(found).toBeLessThan(1e-6);
  else if (path === ".accuracy.flow") expect(Math.abs(found - expected)).toBeLessThan(1e-6 * (1 + expected));
  // An answer's error is shown to two digits, and the solve that finds it stops early.
  else if (path.startsWith(".accuracy.") && typeof expected === "number")
    expect(Math.abs(found - expected), path).toBeLessThan(1e-2 * expected + 1e-4);
  else if (typeof expected === "number") {
    expect(Math.abs(found - expected), path).toBeLessThanOrEqual(1e-7 * Math.max(floor, Math.abs(expected)));
  } else if (typeof expected !== "object" || expected === null) expect(found, path).toEqual(expected);
  else {
    expect(Object.keys(found), path).toEqual(Object.keys(expected));
    for (const key of Object.keys(expected)) expectAlike(found[key], expected[key], floor, `${path}.${key}`);
  }
}

const table = (path) =>
  read(path)
    .trim()
    .split("\n")
    .map((line) => line.split(",").map((text) => Number(text) || (text === "0" ? 0 : text)));

/** What each of some runs gave, on each rank. */
function onRanks(count, runs) {
  const driver = bundled(here("cluster-driver.ts"));
  const ranks = Array.from({ length: count }, () => ({}));
  // PETSc takes its options once in a process.
  const optionsOf = ({ set }) => set.find((change) => change.startsWith("solver.petscOptions"));
  for (const options of new Set(Object.values(runs).map(optionsOf))) {
    const chosen = Object.entries(runs).filter(([, run]) => optionsOf(run) === options);
    writeFileSync(join(cwd, "runs.json"), JSON.stringify(Object.fromEntries(chosen)));
    expect(mpirun(count, [driver], { cwd })).toMatchObject({ status: 0, stdout: "", stderr: "" });
    for (const [rank, outcomes] of ranks.entries()) Object.assign(outcomes, JSON.parse(read(`${rank}.json`)));
  }
  return ranks;
}

async function expectSerialSummary(ranks, name, { file, set, out }) {
  const options = {
    set: ["accuracy.each=false", ...set, "solver.kind=direct"],
    out: out && join(cwd, `serial-${out}`),
    threads: 1,
  };
  const { solver, seconds, ...expected } = (await runCaseFile(resolve(cwd, file), options)).summary;
  for (const { [name]: outcome } of ranks) {
    expect(outcome.message).toBeUndefined();
    const { solver, seconds, ...found } = outcome.summary;
    expect(solver.name).toMatch({ MUMPS: /mumps/, GAMG: /fgmres.*gamg/ }[name] ?? /^PETSc/);
    expectAlike(found, expected, name.includes("SI") ? 1e-7 : 0.1);
  }
}

/** The cells, the area and p2 at the last probe of base.yaml, as VTK reads them from a PVTU file. */
function joinedByVtk(path, context) {
  const script = `
import json, sys, vtkmodules.all as vtk
reader = vtk.vtkXMLPUnstructuredGridReader()
reader.SetFileName(json.load(sys.stdin))
sums = vtk.vtkCellSizeFilter()
sums.SetComputeSum(True)
sums.SetInputConnection(reader.GetOutputPort())
probe = vtk.vtkProbeFilter()
point = vtk.vtkPointSource()
point.SetCenter(1.93, 0.09, 0), point.SetRadius(0), point.SetNumberOfPoints(1)
probe.SetInputConnection(point.GetOutputPort()), probe.SetSourceConnection(reader.GetOutputPort())
sums.Update(), probe.Update()
area = sums.GetOutput().GetFieldData().GetArray("Area").GetValue(0)
print(json.dumps([sums.GetOutput().GetNumberOfCells(), area, probe.GetOutput().GetPointData().GetArray("p2").GetValue(0)]))`;
  return pythonWith("vtkmodules", context)(["-c", script], join(cwd, path));
}

withPetsc("two ranks", () => {
  let ranks = [];

  beforeAll(() => {
    mkdirSync(join(cwd, "shared"));
    for (const stale of ["solution.vtu", "solution-rank7.vtu"]) writeFileSync(join(cwd, "shared", stale), "");
    // With earlier results there, the steps and checkpoints are kept aside.
    mkdirSync(join(cwd, "resumed"));
    writeFileSync(join(cwd, "resumed", "summary.json"), "{}");
    const faulty = Object.fromEntries(Object.entries(FAULTY).map(([name, [run]]) => [name, run]));
    ranks = onRanks(2, { ...SOUND, ...faulty, ...INTERRUPTED });
  }, 300_000);

  it.each(Object.keys(SOUND))("give the summary of a serial run: %s", async (name) => {
    await expectSerialSummary(ranks, name, SOUND[name]);
    for (const { [name]: outcome } of ranks) expect(outcome.heldCells).toBeLessThan(outcome.summary.cells);
  });

  it("resume a stopped run, to the files of a whole one", () => {
    for (const { stopped, resumed } of ranks) expect([stopped.message, resumed.firstStep]).toEqual(["stopped", 2]);
    const names = readdirSync(join(cwd, "whole"));
    expect(readdirSync(join(cwd, "resumed"))).toEqual(names);
    for (const name of names.filter((each) => /vtu$|pvd$|csv$/.test(each))) {
      expect(read(`resumed/${name}`), name).toBe(read(`whole/${name}`));
    }
  });

  it("leave a checkpoint that one rank refuses", () => {
    const { file, set, out } = INTERRUPTED.whole;
    const words = [COMMAND, "run", file, ...set.map((change) => `--set=${change}`), "--solver=petsc", `--out=${out}`];
    expect(mpirun(1, [...words, "--resume"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/of another case.*number of ranks/),
    });
  });

  it.each(Object.keys(FAULTY))("fail together: %s", (name) => {
    const [, error, message] = FAULTY[name];
    expect(ranks[0][name]).toEqual({ error, message: expect.stringMatching(message) });
    expect(ranks[1][name]).toEqual(ranks[0][name]);
  });

  it("write a piece each in place of earlier ones, and the lines of a serial run", async () => {
    const pieces = ["solution-rank0.vtu", "solution-rank1.vtu", "solution.pvtu"];
    const lines = ["line-along.csv", "line-cut.csv"];
    expect(readdirSync(join(cwd, "shared")).sort()).toEqual([...lines, "report.html", ...pieces, "summary.json"]);
    await runCaseFile(join(cwd, "base.yaml"), { out: join(cwd, "serial"), threads: 1 });
    for (const name of lines) expectAlike(table(`shared/${name}`), table(`serial/${name}`), 0.1);
  });

  it("write a series of indexed pieces", () => {
    const indices = [...read("series/solution.pvd").matchAll(/file="(.*?)"/g)].map(([, file]) => file);
    expect(indices).toEqual(["step-0.pvtu", "step-1.pvtu", "step-2.pvtu"]);
    const pieces = indices.flatMap((index) =>
      [...read(`series/${index}`).matchAll(/Source="(.*?)"/g)].map(([, file]) => file),
    );
    expect(pieces).toHaveLength(6);
    for (const piece of pieces) expect(read(`series/${piece}`)).toMatch(/NumberOfCells="18"[^_]*Name="c"/);
  });

  it("write pieces that VTK joins into the whole", (context) => {
    const found = joinedByVtk("shared/solution.pvtu", context);
    expectAlike(found, [64, 2, ranks[0]["DG, with files"].summary.probes[2].p2], 10);
  });
});

withPetsc("three ranks on two cells", () => {
  let ranks = [];
  beforeAll(() => {
    ranks = onRanks(3, SPARSE);
  }, 300_000);

  it.each(Object.keys(SPARSE))("give the summary of a serial run: %s", async (name) => {
    await expectSerialSummary(ranks, name, SPARSE[name]);
    expect(ranks.map((outcomes) => outcomes[name].heldCells)).toContain(0);
  });

  it("write pieces that VTK joins into the whole", (context) => {
    const found = joinedByVtk("sparse/solution.pvtu", context);
    expectAlike(found, [2, 2, ranks[0]["DG, with files"].summary.probes[2].p2], 10);
  });
});

// These run the built command: `npm run setup` builds it.
withPetsc("the command on two ranks", () => {
  const run = (...words) => mpirun(2, [COMMAND, "run", "base.yaml", "--no-output", ...words], { cwd });

  it("prints one summary, and warns of an option that PETSc did not use", () => {
    const { status, stdout, stderr } = run("--json", "--set", "solver={ kind: petsc, petscOptions: -ksp_rtoll 1e-3 }");
    const others = stderr.replace(/^warning: The mesh does not resolve.*\n/m, "");
    expect([status, others]).toEqual([0, "warning: PETSc did not use the option -ksp_rtoll; it may be misspelt.\n"]);
    expect(JSON.parse(stdout).cells).toBe(64);
  });

  it.each([
    [["--solver", "petsc", "--set", "viscosity=1.9 - x"], /^[^\n]*viscosity: [^\n]*\n$/],
    [["--set", "solver={ kind: petsc, petscOptions: -pc_type guess }"], /^[^\n]*petscOptions: [^\n]*guess\n$/],
    [["--solver", "direct"], /^[^\n]*only petsc can share a run among 2 processes[^\n]*\n$/],
  ])("ends with one message and status 2: %s", (words, message) => {
    expect(run(...words)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  });

  it("ends when one rank cannot see the case, while the other waits for MPI to start", () => {
    const words = (file) => [COMMAND, "run", file, "--no-output", "--solver", "petsc"];
    // The second rank gives the first ten seconds to fail likewise, so its timers are hurried.
    writeFileSync(join(cwd, "hurry.cjs"), "const wait = setTimeout; setTimeout = (act, ms) => wait(act, ms / 5);");
    const second = [process.execPath, "--require", "./hurry.cjs", ...words("lost.yaml")];
    const result = mpirun(1, [...words("base.yaml"), ":", "-n", "1", ...second], { cwd });
    expect(result).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/^lost\.yaml: cannot read[^\n]*\n$/),
    });
  });
});

it("asks MPICH's launcher to end the run after a failure before MPI has started", () => {
  const env = { ...process.env, PMI_SIZE: "2", PMI_RANK: "0", PMI_FD: "3", MPI_LOCALNRANKS: "2" };
  const settings = { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "pipe", "pipe"] };
  const { status, output } = spawnSync(process.execPath, [COMMAND, "run", "lost.yaml"], settings);
  expect([status, output[3]]).toEqual([2, "cmd=abort exitcode=2\n"]);
});

it("says how to install PETSc where there is none, and needs none otherwise", () => {
  const env = { ...process.env, DUALPORE_PETSC: join(cwd, "libpetsc.so") };
  const run = (...words) =>
    spawnSync(process.execPath, [COMMAND, "run", "base.yaml", "--no-output", ...words], { cwd, env, encoding: "utf8" });
  expect(run().status).toBe(0);
  expect(run("--solver", "petsc")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: PETSc was not found .*apt-get install/),
  });
});
