import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, watch, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEach, beforeEach, expect, it } from "vitest";
import { resultFolderName } from "../src/file-names.ts";
import { STRIP } from "./cases.ts";

// These run the built command: `npm run setup` builds it.
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const COMMAND = here("../bin/dualpore.js");
const DAM = here("../../../examples/dam");
const posix = process.platform !== "win32";

let cwd = "";
const dualpore = (...words) => spawnSync(process.execPath, [COMMAND, ...words], { cwd, encoding: "utf8" });
const read = (path) => readFileSync(join(cwd, path), "utf8");
const snapshot = (folder) => readdirSync(join(cwd, folder)).map((name) => [name, read(join(folder, name))]);

beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), "dualpore-test-"));
  writeFileSync(join(cwd, "strip.yaml"), STRIP);
});
afterEach(() => rmSync(cwd, { recursive: true }));

it("init writes a pumping test whose derivative dips between two equal levels", () => {
  expect(dualpore("init", "--starter", "pumping-test").status).toBe(0);
  const { stdout, ...rest } = dualpore("run", "case.yaml");
  expect(rest).toMatchObject({ status: 0, stderr: "" });
  expect(stdout).not.toContain("micro");
  expect(read("results/case/report.html")).toContain("PW1, derivative");
  const { times, wells } = JSON.parse(read("results/case/summary.json")).history;
  const { head } = wells.PW1;
  // In units of Q / (4π T), the slope of a single aquifer.
  const slopes = times
    .map((t, i) => ((head[i - 1] - head[i]) / Math.log(t / times[i - 1])) * ((4 * Math.PI * 100) / 500))
    .filter((_, i) => times[i] > 2e-4);
  expect(Math.min(...slopes)).toBeLessThan(0.2);
  for (const slope of [slopes[0], slopes.at(-1)]) expect(slope).toBeCloseTo(1, 1);
});

it("init writes a sound site, and mesh describes a GeoJSON file", () => {
  expect(dualpore("init", "--starter", "site").status).toBe(0);
  expect(dualpore("check", "case.yaml")).toMatchObject({ status: 0, stderr: "" });
  const site = fileURLToPath(new URL("../../../examples/well-field/site.geojson", import.meta.url));
  expect(dualpore("mesh", site).stdout).toMatch(/marl.*hills.*river/s);
});

it("init writes a sound regional model with its tables, and leaves other tables alone", () => {
  expect(dualpore("init", "--starter", "regional").status).toBe(0);
  expect(dualpore("check", "case.yaml")).toMatchObject({ status: 0, stderr: "" });
  expect(dualpore("init", "other.yaml", "--starter", "regional").stderr).toMatch(
    /needs wells.csv, which already exists/,
  );
  expect(readdirSync(cwd)).not.toContain("other.yaml");
});

it("init writes a case that checks and runs, and never overwrites one", () => {
  expect(dualpore("init").status).toBe(0);
  expect(dualpore("check", "case.yaml")).toMatchObject({ status: 0, stdout: expect.stringMatching(/no mistakes/) });
  expect(dualpore("run", "case.yaml")).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringMatching(/Outflow through/),
  });
  expect(readdirSync(join(cwd, "results/case")).sort()).toEqual([
    "line-middle.csv",
    "report.html",
    "solution.vtu",
    "summary.json",
  ]);
  expect(dualpore("init", "strip.yaml")).toMatchObject({ status: 2, stderr: expect.stringMatching(/exists already/) });
  expect(read("strip.yaml")).toBe(STRIP);
});

it("--json prints the summary that it writes, and --no-output writes nothing", () => {
  const quiet = dualpore(
    "run",
    "strip.yaml",
    "--json",
    "--no-output",
    "--set",
    "viscosity=2",
    "--solver",
    "iterative",
    "--threads",
    "2",
  );
  expect(JSON.parse(quiet.stdout).outflow.right.macro).toBeCloseTo(1, 6);
  expect(readdirSync(cwd)).toEqual(["strip.yaml"]);
  expect(dualpore("run", "strip.yaml", "--json", "--out", "a/b").stdout).toBe(read("a/b/summary.json"));
});

it("solves the dam as an independent FEniCSx program does", () => {
  const flags = ["--json", "--no-output", "--set", "method.variant=paper"];
  const { outflow, probes } = JSON.parse(dualpore("run", join(DAM, "case.yaml"), ...flags).stdout);
  expect(outflow.tailwater.macro / 1.5476992e-4).toBeCloseTo(1, 5);
  expect(probes[0].p2 / 313358.59).toBeCloseTo(1, 5);
});

it("mesh lists the names and quality of a mesh, or of an unfinished case's", () => {
  expect(dualpore("mesh", join(DAM, "dam.msh")).stdout).toMatch(
    /5,713 cells in 2D.*clay lens.*tailwater.*Shape regularity/s,
  );
  const facts = JSON.parse(dualpore("mesh", "strip.yaml", "--json", "--set", "macro=").stdout);
  expect(facts).toMatchObject({ cells: 16, boundaries: { left: 2, top: 4 }, quality: { hangingFacets: 0 } });
});

it("has --help and --version", () => {
  expect(dualpore("--help")).toMatchObject({ status: 0, stdout: expect.stringMatching(/run.*check.*mesh.*init/s) });
  expect(dualpore("--version").stdout.trim()).toBe(JSON.parse(readFileSync(here("../package.json"), "utf8")).version);
});

it.each([
  [["run", "gone.yaml"], /gone.yaml: cannot read it: no such file/],
  [["run", "strip.yaml", "--json", "--set", "macro.permeability=0"], /must be positive/],
  [["run", "strip.yaml", "--solver", "fast"], /auto, direct, iterative/],
  [["run", "strip.yaml", "--threads", "0"], /whole number/],
  [["run", "strip.yaml", "--out", "a", "--no-output"], /cannot be used with/],
  [
    ["run", "strip.yaml", "--out", "strip.yaml/a", "--set", "solver={ kind: iterative, maxIterations: 1 }"],
    /cannot write results/,
  ],
  [["check", "strip.yaml", "--set", "mesh={ file: C:\\a\\b.msh }"], /cannot read "C:\/a\/b.msh"/],
  [["run", "strip.yaml", "--out", ""], /name is empty/],
  [["mesh", "gone.msh"], /cannot read it/],
  [["rnu"], /Did you mean run/],
])("%j exits 2 with its cause", (words, message) => {
  const { status, stdout, stderr } = dualpore(...words);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(cwd)).toEqual(["strip.yaml"]);
});

it("names the place of a missing brace, and makes no folder", () => {
  writeFileSync(join(cwd, "strip.yaml"), "mesh: { box: [1]\nmacro: { conductivity: 1 }\n");
  expect(dualpore("run", "strip.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^strip.yaml:2:1: not valid YAML/),
  });
  expect(readdirSync(cwd)).toEqual(["strip.yaml"]);
});

it("exits 1 and writes nothing if the solver does not converge", () => {
  const run = dualpore("run", "strip.yaml", "--json", "--set", "solver={ kind: iterative, maxIterations: 1 }");
  expect(run).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(/no result/) });
  expect(existsSync(join(cwd, "results"))).toBe(false);
});

it.runIf(posix)("keeps earlier results whole when the system refuses a write", () => {
  dualpore("run", "strip.yaml", "--out", "out");
  const earlier = snapshot("out");
  const limited = ["-c", 'ulimit -f 16; exec "$@"', "sh", process.execPath, COMMAND];
  const run = spawnSync("sh", [...limited, "run", "strip.yaml", "--out", "out", "--set", "viscosity=2"], {
    cwd,
    encoding: "utf8",
  });
  expect(run).toMatchObject({ status: 1, stderr: expect.stringMatching(/cannot write results to out/) });
  expect(snapshot("out")).toEqual(earlier);
});

/** Interrupts a run once it has touched its output folder so many times: twice to try it, then to write. */
async function interrupted(touches, ...changes) {
  dualpore("run", "strip.yaml", "--out", "out");
  const earlier = snapshot("out");
  const child = spawn(
    process.execPath,
    [COMMAND, "run", "strip.yaml", "--out", "out", ...changes.flatMap((change) => ["--set", change])],
    { cwd },
  );
  let seen = 0;
  const watcher = watch(join(cwd, "out"), () => ++seen === touches && child.kill("SIGINT"));
  const [, signal] = await once(child, "exit");
  watcher.close();
  expect(signal).toBe("SIGINT");
  expect(snapshot("out")).toEqual(earlier);
}

it.runIf(process.platform === "linux")("Ctrl-C stops a long solve", () =>
  interrupted(2, "mesh.divisions=[200, 200]", "adapt.steps=50"),
);

it.runIf(process.platform === "linux")("Ctrl-C while writing leaves the earlier results and no litter", () =>
  interrupted(3, "lines.long={ from: [0, 0], to: [2, 1], points: 50000 }"),
);

it("runs alone, without node_modules, and offers V8 only the code cache of this very Node", () => {
  for (const folder of ["bin", "dist"]) cpSync(here(`../${folder}`), join(cwd, folder), { recursive: true });
  writeFileSync(join(cwd, "probe.cjs"), 'console.error(require("./bin/dualpore.js").script.cachedDataRejected + "")');
  const rejected = (...words) => spawnSync(process.execPath, ["probe.cjs", ...words], { cwd, encoding: "utf8" });
  expect(rejected("--version")).toMatchObject({ status: 0, stderr: "false\n" });
  const cache = readFileSync(join(cwd, "dist/cli.cache"), "latin1");
  writeFileSync(join(cwd, "dist/cli.cache"), cache.replace(process.version, "v20.0.1"), "latin1");
  expect(rejected("run", "strip.yaml")).toMatchObject({ status: 0, stderr: "undefined\n" });
});

it("gives one thread's numbers on sixteen, in kernels that V8 has not optimized", () => {
  const words = ["run", "strip.yaml", "--json", "--no-output", "--set=mesh.divisions=[100, 40]"];
  const solver = "--set=solver={ kind: iterative, maxIterations: 40 }";
  const options = { cwd, encoding: "utf8", timeout: 60_000 };
  const many = spawnSync(process.execPath, ["--liftoff-only", COMMAND, ...words, solver, "--threads=16"], options);
  expect(many.stderr).toBe("");
  expect(JSON.parse(many.stdout).solver).toEqual(JSON.parse(dualpore(...words, solver, "--threads=1").stdout).solver);
});

it("gives each case a folder of its own name", () => {
  writeFileSync(join(cwd, "k1.5.yaml"), STRIP);
  expect(dualpore("run", "./k1.5.yaml").stdout).toMatch(/Results in results.k1\.5:/);
  const long = "a".repeat(60);
  const stems = ["k1.5", "k1-5", "dp+1", "dp-1", "dp 1", "-dp-1", `${long}1`, `${long}2`, "Süd_2", "水"];
  expect(stems.map((stem) => resultFolderName(`${stem}.yaml`))).toEqual(stems);
  const whole = ["k1.5", ".yaml", "..yaml", "...yaml", "a .yaml", "case"];
  expect(whole.map(resultFolderName)).toEqual(whole);
});
