import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, it } from "vitest";
import forchheimer from "../../../examples/plugin/forchheimer.mjs";
import { mpirun, withPetsc } from "../../petsc/test/mpi.ts";
import { caseJsonSchema, checkCase, fit, outputFiles, parseCase, solve } from "../src/index.ts";
import { runCaseFile } from "../src/node.ts";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const COMMAND = here("../bin/dualpore.js");

// No package is installed beside this copy of the example.
const cwd = mkdtempSync(join(tmpdir(), "dualpore-test-"));
cpSync(here("../../../examples/plugin"), cwd, { recursive: true });
afterAll(() => rmSync(cwd, { recursive: true }));
const dualpore = (...words) => spawnSync(process.execPath, [COMMAND, ...words], { cwd, encoding: "utf8" });
const write = (name, text) => writeFileSync(join(cwd, name), text);
const DRAG = ["--plugin", "forchheimer.mjs"];

// With β = 2 the velocity is 2, as 10 = v + 2 v².
const STRIP = `mesh: { box: [1], divisions: [8], cell: interval }
macro: { conductivity: 1, boundary: { left: { head: 10 }, right: { head: 0 } } }
`;
const strip = (more) => parseCase(STRIP + more);
write("strip.yaml", `${STRIP}forchheimer: { beta: 2 }`);
write("mine.yaml", `${STRIP}mine: {}`);
const mine = (members) => ({ name: "mine", description: "Mine.", keys: {}, ...members });

it("the example follows the exact drawdown, and its checkpoint needs the same plugin", async () => {
  const plugin = join(cwd, "copy.mjs");
  cpSync(join(cwd, "forchheimer.mjs"), plugin);
  const set = ["parameters.K=30", "parameters.beta=1e-3", "time.report=[1, 2, 3]"];
  const run = (more) =>
    runCaseFile(join(cwd, "case.yaml"), { set, pluginFiles: [plugin], out: join(cwd, "out"), threads: 1, ...more });
  const { summary } = await run({});
  const inertial = (rate) => 1e-3 * (rate / (20 * Math.PI)) ** 2 * (1 / 0.2 - 1 / 50);
  for (const [i, rate] of [1000, 2000, 3000].entries()) {
    const drawdown = (rate * Math.log(50 / 0.2)) / (2 * Math.PI * 300) + inertial(rate);
    expect(Math.abs(summary.history.wells.W.head[i] / drawdown + 1)).toBeLessThan(2e-3);
  }
  expect((summary.plugins.forchheimer.meanDrag * 49.8) / inertial(3000)).toBeCloseTo(1, 2);
  expect(readFileSync(join(cwd, "out/report.html"), "utf8")).toContain("averaged over the mesh");

  const resumed = await run({ resume: true });
  expect(resumed.summary.plugins.forchheimer.meanDrag).toBeCloseTo(summary.plugins.forchheimer.meanDrag, 8);
  await expect(run({ resume: true, pluginFiles: [] })).rejects.toThrow(/forchheimer: unknown key.*--plugin/);
  appendFileSync(plugin, "// Edited.");
  await expect(run({ resume: true })).rejects.toThrow(/of another case.*a plugin/);
});

it("the command fits the example on two threads", () => {
  const words = ["case.yaml", ...DRAG, "--threads=2", "--set=time.step=0.25", "--json", "--no-output"];
  const { stdout, ...rest } = dualpore("fit", ...words);
  expect(rest).toMatchObject({ status: 0 });
  const { K, beta } = JSON.parse(stdout).fit.parameters;
  expect(K.value / 40).toBeCloseTo(1, 2);
  expect(beta.value / 2e-4).toBeCloseTo(1, 1);
});

it("fit takes plugins, and varies a parameter within a coefficient", async () => {
  const more = `parameters: { b: 1 }
forchheimer: { beta: "x < 0.5 ? 3 * b : b / 3" }
observations: { flow: { of: outflow, boundary: right, value: 2 } }
fit: { parameters: [b] }`;
  const { summary, fittedCase } = await fit(strip(more), { plugins: [forchheimer] });
  expect(summary.fit.parameters.b.value).toBeCloseTo(1.2, 4);
  expect(fittedCase).toContain("forchheimer");
});

withPetsc("with PETSc", () => {
  it("each rank loads the plugin", () => {
    const run = mpirun(2, [COMMAND, "run", "strip.yaml", ...DRAG, "--solver=petsc", "--json", "--no-output"], { cwd });
    expect(run).toMatchObject({ status: 0 });
    expect(JSON.parse(run.stdout).plugins.forchheimer.meanDrag).toBeCloseTo(8, 5);
  });
});

it("what a process stores counts in a case with transport", async () => {
  const processes = ({ fem }) => [
    { name: "tank", terms: () => [], stored: ({ cells, macro: { p, q } }) => [fem.integral(cells, q.times(p))] },
  ];
  const text = `mesh: { box: [1], divisions: [4], cell: interval }
macro: { conductivity: 1, initial: 0, source: 3 }
transport: { porosity: 0.3, diffusivity: 0.1 }
time: { end: 2, step: 1 }
probes: [[0.5]]
mine: {}`;
  const { summary } = await solve(parseCase(text, { plugins: [mine({ processes })] }));
  expect(summary.probes[0].h1).toBeCloseTo(6, 6);
});

it("a plugin's keys are checked and completed like any others", async () => {
  const keys = {
    depth: { kind: "number", range: "positive", default: 3, description: "How deep." },
    boundary: { kind: "boundary", default: "left", description: "Where." },
  };
  const check = ({ values }, fail) => values.depth > 5 && fail("depth", "is too deep");
  const plugins = [forchheimer, mine({ keys, check, summary: ({ values: { depth } }) => ({ depth }) })];
  const mistakes = {
    "forchheimer: { betta: 1 }": 'case:3:16: forchheimer.betta: unknown key. Did you mean "beta"?',
    "forchheimer: { beta: -1 }": "forchheimer.beta: must be zero or more, not -1",
    "forchheimer: { beta: x - 0.5 }": "forchheimer.beta: must be zero or more, and finite",
    "forchheimer: { beta: 1, network: macor }": 'Did you mean "macro"?',
    "mine: { depth: 2 * 3 }": "case:3:16: mine.depth: is too deep",
    "mine: { boundary: lfet }": 'mine.boundary: the mesh has no boundary "lfet"',
  };
  for (const [text, message] of Object.entries(mistakes)) {
    await expect(checkCase(strip(text), { plugins })).rejects.toThrow(message);
    await expect(solve(strip(text), { plugins })).rejects.toThrow(message);
  }
  expect((await solve(strip("mine: {}"), { plugins })).summary.plugins).toEqual({ mine: { depth: 3 } });
  expect(caseJsonSchema({ plugins }).properties.mine.properties.depth.description).toBe("How deep.");
  const { forchheimer: printed } = JSON.parse(dualpore("schema", ...DRAG).stdout).properties;
  expect(printed).toMatchObject({ required: ["beta"], properties: { network: { enum: ["macro", "micro"] } } });
});

it("the report has a plugin's blocks, and survives their failure", async () => {
  const reportOf = async (report) => {
    const files = [...outputFiles(await solve(strip("mine: {}"), { plugins: [mine({ report })] }))];
    return Buffer.concat([...files.find(({ name }) => name === "report.html").chunks]).toString();
  };
  const figure = (plot) => plot.linePlot({ title: "My curve", series: [{ x: [0, 1], y: [0, 1] }] });
  const page = await reportOf(() => [{ columns: ["My column"], rows: [[1]] }, figure, () => null.svg]);
  for (const words of ["My column", "My curve", "a figure failed"]) expect(page).toContain(words);
  expect(await reportOf(() => 3)).toContain("the result of report(): must be a list");
});

const exported = (members) => `export default { name: "mine", description: "", keys: {}, ${members} };`;
const withTerms = (terms) =>
  exported(`processes: ({ fem }) => [{ name: "wind", terms: ({ cells, macro: { p, q, u } }) => ${terms} }]`);

it.each([
  [undefined, "cannot read it: no such file"],
  ["export default {", "loading the plugin failed: Unexpected end"],
  ['\nthrow new Error("no licence");', ":2:7: loading the plugin failed: no licence"],
  ["export const name = 1;", "not a plugin: it must have export default"],
  [exported("proceses() {}"), 'not a plugin: proceses: unknown key. Did you mean "processes"?'],
  [exported('name: "wells"'), 'the key "wells" is taken by Dualpore itself'],
  [exported('name: "forchheimer"'), 'the key "forchheimer" is taken by forchheimer.mjs'],
  [exported('keys: { a: { kind: "number", description: "", range: "positive", default: 0 } }'), "keys.a.default: must"],
  [exported("processes: () => ({})"), "the result of processes(): must be a list"],
  [exported("async check() { null.a; }"), "check() must not be async"],
  [exported("summary: () => ({ a: NaN })"), "the result of summary(): a: must be"],
  [withTerms("[{ domain: cells, integrand: {} }]"), "made with the fem that the plugin is handed"],
  [withTerms("[fem.integral(cells, q.times(u))]"), 'of "wind"'],
  [withTerms("[fem.integral(cells, q.times(fem.coefficient(() => null.a)))]"), "a process failed: Cannot read"],
])("a faulty plugin gets one line with its file and the cause: %#", (source, cause) => {
  rmSync(join(cwd, "mine.mjs"), { force: true });
  if (source) write("mine.mjs", source);
  const { status, stderr } = dualpore("run", "mine.yaml", ...DRAG, "--plugin=mine.mjs", "--no-output", "--threads=1");
  expect(stderr).toMatch(/^mine\.mjs:.*\n$/);
  expect(stderr).toContain(cause);
  expect(status).toBe(2);
});
