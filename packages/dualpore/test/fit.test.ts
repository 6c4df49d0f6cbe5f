import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, it } from "vitest";
import { documentOf } from "../src/case/parse.ts";
import { valueAt } from "../src/features/observations/interpolate.ts";
import { minimize } from "../src/fit/least-squares.ts";
import { rewritten } from "../src/fit/rewrite.ts";
import { student } from "../src/fit/statistics.ts";
import { Trials } from "../src/fit/trial.ts";
import { checkCase, fit, parseCase, solve } from "../src/index.ts";

const fitted = async (text: string, ...set: string[]) => (await fit(parseCase(text, { set }))).summary;

/** The head is a + b x exactly, so a fit is the textbook's regression. */
const LINE = `# A straight line.
parameters:
  a: 0   # the head on the left
  b: -1
  K: 2
  T: 3
mesh: { box: [5], divisions: [5], cell: interval }
thickness: T
macro: { conductivity: K, boundary: { left: { head: a }, right: { head: a + 5 * b } } }
observations:
  A: { of: h1, at: [0], value: 1.1 }
  B: { of: h1, at: [1], value: 2.8 }
  C: { of: h1, at: [2], value: 5.2 }
  D: { of: h1, at: [3], value: 6.9 }
fit: { parameters: [a, b] }
`;
const FLOW = "observations.Q={ of: outflow, boundary: left, value: 9 }";

/** Theis's drawdown 10 m from a well that pumps 100 from t = 0, with T = 50 and S = 1e-3. */
function theis(time: number): number {
  if (time <= 0) return 0;
  const u = (100 * 1e-3) / (4 * 50 * time);
  let [sum, term] = [-0.5772156649015329 - Math.log(u), -1];
  for (let k = 1; k < 60; k++) {
    term *= -u / k;
    sum += term / k;
  }
  return (100 / (4 * Math.PI * 50)) * sum;
}
const TIMES = Array.from({ length: 150 }, (_, i) => 0.99 * 10 ** (-i / 50));
const TEST = `
parameters: { K: 50, S: 1e-3, stop: 0.3 }
mesh: { origin: [0.1], box: [3000], divisions: [40], growth: [1.28], cell: interval, axisymmetric: true }
macro: { conductivity: K, specificStorage: S, initial: 0 }
wells: { W: { boundary: left, rate: "t < stop ? -100 : 0" } }
time: { end: 1 }
observations:
  near: { of: drawdown, at: [10], values: ${JSON.stringify(TIMES.map((t) => [t, theis(t) - theis(t - 0.3)])).replaceAll(",", ", ")} }
fit: { parameters: [K, S] }`;

describe("observations", () => {
  it("are compared at their own times, in a drawdown and its recovery, without a step for each", async () => {
    const { summary, comparisons = [] } = await solve(parseCase(TEST));
    const [{ measured, modelled }] = comparisons;
    expect(Math.max(...modelled.map((value, i) => Math.abs(value - measured[i])))).toBeLessThan(0.005 * theis(0.3));
    expect(summary.misfit?.count).toBe(150);
    expect(summary.time?.steps).toBeLessThan(110);
  });

  it("take no value from beyond a jump", () => {
    const steps = [0, 1, 2, 4, 8, 8.5, 9, 10, 12];
    const exact = (t: number) => (t <= 8 ? Math.log(t) ** 2 + 3 * t : 50 + Math.log(t - 8));
    const values = steps.map((t) => (t ? exact(t) : 0));
    for (const t of [1.5, 3, 7.9, 8, 8.7, 11, 12]) expect(valueAt(steps, values, [8], t)).toBeCloseTo(exact(t), 10);
  });

  it("are scaled, offset and windowed", async () => {
    const rows =
      "values: [[120, 7], [30, 5], [-6, 0]], timeScale: 1 / 60, valueScale: 2, valueOffset: 1, window: [0, 1]";
    const set = [`observations.near={ of: rate, well: W, ${rows} }`, "time.step=0.25", "parameters.stop=2"];
    const { comparisons } = await solve(parseCase(TEST, { set }));
    expect(comparisons).toMatchObject([{ times: [0.5], measured: [11], modelled: [expect.closeTo(-100, 9)] }]);
  });

  it.for([
    [LINE, "observations.A.of=drawdown", "this steady case has no drawdown"],
    [LINE, "observations.A.of=h2", 'has no h2. Choose from "h1".'],
    [LINE, "observations.A.at=[9]", "outside the mesh"],
    [LINE, "observations.A={ of: head, well: W, value: 1 }", 'no well "W"'],
    [LINE, "observations.A={ of: outflow, boundary: rihgt, value: 1 }", 'Did you mean "right"'],
    [LINE, "observations.A={ of: h1, at: [1], values: [[1, 2]] }", "a steady case has no times"],
    [LINE, "fit.parameters=[a, k]", 'Did you mean "K"'],
    [LINE, "parameters.b=x", "b varies in space or time"],
    [LINE, "fit.bounds.a=[1, null]", "a starts at 0, outside these bounds"],
    [TEST, "observations.near={ of: h1, at: [1], value: 1 }", "a case in time needs rows"],
    [TEST, "observations.near={ of: h1, at: [1], file: t.csv }", "t.csv:3: t = 7 is outside the run"],
  ])("a mistake is named: $2", async ([text, set, message]) => {
    const readFile = () => new TextEncoder().encode("t,h\n1,2\n7,3");
    await expect(checkCase(parseCase(text, { set: [set] }), { readFile })).rejects.toThrow(message);
  });
});

describe("a fit", () => {
  it("of a line has the values, errors, intervals and correlation of a linear regression", async () => {
    const { fit: found, warnings } = await fitted(LINE);
    const { a, b } = found.parameters;
    // By hand: Sxx = 5, Sxy = 9.9, and the residuals' squares sum to 0.098.
    const errors = [Math.sqrt(0.049 * (1 / 4 + 2.25 / 5)), Math.sqrt(0.049 / 5)];
    expect(Math.abs(a.value - 1.03)).toBeLessThan(errors[0] / 10);
    expect(Math.abs(b.value - 1.98)).toBeLessThan(errors[1] / 10);
    expect([a.standardError, b.standardError]).toEqual(errors.map((error) => expect.closeTo(error, 3)));
    expect(b.interval).toEqual([-1, 1].map((sign) => expect.closeTo(b.value + sign * 4.3027 * errors[1], 2)));
    expect(found.correlations.a.b).toBeCloseTo(-1.5 / Math.sqrt(3.5), 5);
    expect([found.converged, warnings]).toEqual([true, []]);
  });

  it("weighs by sigma", async () => {
    const { fit: found } = await fitted(LINE, "observations.A.sigma=1e-3", "observations.D.sigma=1e-3");
    expect(found.parameters.b.value).toBeCloseTo(5.8 / 3, 3);
  });

  it("finds Theis's aquifer, and when the pump stopped", async () => {
    const set = ["parameters={ K: 90, S: 4e-4, stop: 0.305 }", "fit.parameters[2]=stop", "time.tolerance=0.01"];
    const { converged, parameters } = (await fitted(TEST, ...set)).fit;
    expect(converged).toBe(true);
    for (const [name, truth] of Object.entries({ K: 50, S: 1e-3, stop: 0.3 }))
      expect(Math.abs(parameters[name].value / truth - 1)).toBeLessThan(0.02);
  }, 60_000);

  it("takes heads and concentrations together", async () => {
    // A stirred tank of volume θ, through which water flows at 0.5: c = 1 − exp(−0.5 t / θ), and h = 0.5 (1 − x) / K.
    const rows = [0.2, 0.5, 0.9].map((t) => `[${t}, ${1 - Math.exp((-0.5 * t) / 0.3)}]`).join(", ");
    const { fit: found } = await fitted(`parameters: { K: 1, theta: 0.15 }
mesh: { box: [1], divisions: [2], cell: interval }
macro: { conductivity: K, boundary: { left: { normalVelocity: -0.5 }, right: { head: 0 } } }
transport: { macro: { porosity: theta, diffusion: 1000, boundary: { left: { inflow: 1 } } } }
time: { end: 1, step: 0.05 }
observations:
  out: { of: effluent, boundary: right, values: [${rows}] }
  inside: { of: c1, at: [0.3], values: [${rows}] }
  level: { of: h1, at: [0.2], values: [[0.5, 0.1]] }
fit: { parameters: [K, theta] }`);
    const [K, theta] = [4, 0.3].map((value) => ({ value: expect.closeTo(value, 2) }));
    expect(found).toMatchObject({ converged: true, parameters: { K, theta } });
  });

  it("says so when the values have the wrong sign", async () => {
    const rows = Array.from({ length: 12 }, (_, i) => `[${i + 1}, ${-i - 1}]`).join(", ");
    const set = [`observations={ A: { of: h1, at: [0], values: [${rows}] } }`, "time={ end: 12, step: 6 }"];
    const { warnings } = await fitted(LINE, ...set, "macro.boundary.left.head=K * t", "fit.parameters=[K]");
    expect(warnings).toContainEqual(expect.stringContaining("does not match A"));
  });

  it("repeats a run exactly with its held steps, and keeps them for other values", async () => {
    const trials = new Trials(documentOf(parseCase(TEST, { set: ["time.tolerance=0.03"] })), {});
    const { comparisons, choices: held } = await trials.run({ values: {} });
    const again = await trials.run({ values: {}, held });
    expect(again.comparisons[0].modelled).toEqual(comparisons[0].modelled.map((value) => expect.closeTo(value, 9)));
    expect((await trials.run({ values: { S: 0.1 }, held })).choices).toEqual(held);
  });

  it("moves the mesh if a parameter shapes it, and holds an adaptive one otherwise", async () => {
    const set = ["parameters={ a: 1.03, b: 2, K: 2, T: 3, L: 4, end: L }", "fit.parameters=[L]"];
    const { fit: found } = await fitted(LINE, ...set, "mesh.box=[end]");
    expect(found.parameters.L.value).toBeCloseTo(10 / 1.98, 1);
    const trials = new Trials(documentOf(parseCase(LINE, { set: ["adapt.steps=2", "macro.source=x^K"] })), {});
    const { choices: held } = await trials.run({ values: {} });
    expect(held.mesh?.cellCount).toBeGreaterThan(5);
    expect((await trials.run({ values: { K: 0.1 }, held })).choices.mesh).toBe(held.mesh);
  });

  it("ends on a bound, says so, and fits the rest", async () => {
    const { fit: found, warnings } = await fitted(LINE, "fit.bounds.b=[null, 1.5]");
    expect(found.parameters).toEqual({
      a: expect.objectContaining({ value: expect.closeTo(1.75, 1) }),
      b: { value: 1.5 },
    });
    expect([found.converged, warnings]).toEqual([true, [expect.stringContaining("b ends on its bound of 1.5")]]);
  });

  it("says that it holds the sign of a parameter that it drives to zero", async () => {
    const set = ["parameters.b=1", "macro.boundary.right.head=a - 5 * b"];
    expect((await fitted(LINE, ...set)).warnings).toEqual([expect.stringMatching(/b towards zero.*sign is held/)]);
    expect((await fitted(LINE, ...set, "fit.bounds.b=[-9, 9]")).fit.parameters.b.value).toBeCloseTo(-1.98, 1);
  });

  it.each(["{ end: 8 }", "{ end: 8, step: 0.5 }"])(
    "shortens the steps of %s until they do not bias it",
    async (time) => {
      const rows = [0.5, 1, 2, 3, 4, 6, 8].map((t) => `[${t}, ${Math.exp(-0.5 * t)}]`).join(", ");
      const { summary, fittedCase } = await fit(
        parseCase(`parameters: { rate: 0.4 }
mesh: { box: [1], divisions: [1], cell: interval }
macro: { conductivity: 1, specificStorage: 1, initial: 1, leakage: { bed: { head: 0, conductance: rate } } }
time: ${time}
observations: { level: { of: h1, at: [0.5], values: [${rows}] } }
fit: { parameters: [rate] }`),
      );
      expect(summary.fit.parameters.rate.value).toBeCloseTo(0.5, 3.3);
      expect((await solve(parseCase(fittedCase))).summary.misfit).toEqual(summary.misfit);
    },
  );

  it("does not hold steps that a moved storm would fall between", async () => {
    const set = ["wells.W.rate=-exp(-((t - stop) / 0.002)^2)", "time.tolerance=0.03", "mesh.divisions=[5]"];
    const trials = new Trials(documentOf(parseCase(TEST, { set })), {});
    const { choices: held } = await trials.run({ values: {} });
    expect((await trials.run({ values: { stop: 0.3001 }, held })).choices).toEqual(held);
    expect((await trials.run({ values: { stop: 0.4 }, held })).choices).not.toEqual(held);
  });

  it("says what the data cannot tell", async () => {
    const { fit: found, warnings } = await fitted(LINE, FLOW, "fit.parameters=[a, b, K, T]");
    expect(warnings).toEqual([expect.stringContaining("cannot tell K and T apart")]);
    expect(found.parameters.K.value * found.parameters.T.value).toBeCloseTo(9 / 1.98, 1);
    expect(found.parameters.K.standardError).toBeUndefined();
    expect((await fitted(LINE, "fit.parameters=[a, b, K]")).warnings).toEqual([
      expect.stringContaining("K has no effect"),
    ]);
    const exactly = await fitted(LINE, "observations.A=", "observations.B=");
    expect(exactly.fit).toMatchObject({ converged: true, parameters: { b: { value: expect.closeTo(1.7, 4) } } });
    expect(exactly.warnings).toEqual([expect.stringContaining("only as many values as parameters")]);
  });

  it("shortens a step that makes the case invalid, and names the cause if that is where it ends", async () => {
    const set = [FLOW, "parameters={ a: 1.03, b: 1.98, K: 2, T: 0.1 }", "fit.parameters=[T]", "macro.conductivity=K"];
    const inside = await fitted(LINE, ...set, "thickness=1 / (1 - T)");
    expect(inside.fit).toMatchObject({ converged: true, parameters: { T: { value: expect.closeTo(0.56, 2) } } });
    const { fit: found, warnings } = await fitted(LINE, ...set, 'thickness="T < 1 ? T : -1"');
    expect(found).toMatchObject({ converged: false, parameters: { T: { value: expect.closeTo(1, 2) } } });
    expect(warnings[0]).toMatch(/not converged.*thickness: must be positive/);
  });

  it("gives its best when it is stopped", async () => {
    const controller = new AbortController();
    const seen: number[] = [];
    const { summary } = await fit(parseCase(LINE), {
      signal: controller.signal,
      onImprovement: ({ rmse }) => seen.push(rmse) === 2 && controller.abort(),
    });
    expect(summary).toMatchObject({ fit: { converged: false }, misfit: { rmse: expect.closeTo(seen[1], 9) } });
    expect(seen[1]).toBeLessThan(seen[0]);
  });

  it.for([
    [["fit="], "fit: missing"],
    [["observations="], "a fit needs measurements"],
    [["observations.A.sigma=1 + a"], "cannot depend on a fitted parameter"],
    [["observations={ A: { of: h1, at: [0], value: 1 } }"], "1 measured value cannot determine 2 parameters"],
  ] as const)("is refused: $1", ([set, message]) => expect(fitted(LINE, ...set)).rejects.toThrow(message));
});

it("least squares follows Rosenbrock's valley from seeded starts, freely and within bounds", async () => {
  const at = (x: readonly number[]) => ({ x, residuals: [10 * (x[1] - x[0] ** 2), 1 - x[0], 1e-3] });
  const evaluate = async (xs: readonly (readonly number[])[]) => xs.map(at);
  for (let seed = 1; seed <= 20; seed++) {
    const most = seed % 2 ? 0.5 : Infinity;
    const problem = { lower: [-3, -3], upper: [most, 9], maxIterations: 100, evaluate, onBetter() {} };
    const { best, ending } = await minimize(problem, at([Math.sin(seed) - 1, 3 * Math.cos(7 * seed)]));
    const x = Math.min(most, 1);
    expect([ending, best.x]).toEqual(["converged", [expect.closeTo(x, 2), expect.closeTo(x * x, 1)]]);
  }
});

it("Student's quantiles are the tables'", () => {
  expect([5, 10, 30, 1e6].map(student)).toEqual([2.5706, 2.2281, 2.0423, 1.96].map((t) => expect.closeTo(t, 3)));
});

it("a case is written again with its comments, whatever has changed", () => {
  const changed = (text: string, ...set: string[]) => rewritten(text, parseCase(text, { set }).data);
  expect(changed(LINE, "parameters.a=1.5e-7")).toBe(LINE.replace("a: 0 ", "a: 1.5e-7 "));
  const wider = changed(LINE, FLOW, "thickness=");
  expect(wider).toContain("# the head on the left");
  expect(parseCase(wider).data).toEqual(parseCase(LINE, { set: [FLOW, "thickness="] }).data);
  expect(parseCase(changed("parameters: { a: &x 1, b: *x }", "parameters.a=2")).data).toEqual({
    parameters: { a: 2, b: 1 },
  });
});

// These run the built command: `npm run setup` builds it.
describe("dualpore fit", () => {
  const COMMAND = fileURLToPath(new URL("../bin/dualpore.js", import.meta.url));
  const cwd = mkdtempSync(join(tmpdir(), "dualpore-test-"));
  const dualpore = (...words: string[]) => spawnSync(process.execPath, [COMMAND, ...words], { cwd, encoding: "utf8" });
  const read = (path: string) => readFileSync(join(cwd, path), "utf8");
  afterAll(() => rmSync(cwd, { recursive: true }));
  mkdirSync(join(cwd, "site"));
  writeFileSync(join(cwd, "site/levels.csv"), "t;h\n0,5;1,1\n1;1,9\n1,5;3,1");
  writeFileSync(join(cwd, "line.yaml"), LINE);
  const rising = `units: { length: m, time: d }
parameters: { a: 1 } # per day
mesh: { box: [1], divisions: [2], cell: interval }
macro: { conductivity: 1, boundary: { left: { head: a * t } } }
time: { end: 2, step: 0.5 }
observations: { A: { of: h1, at: [1], file: levels.csv } }
fit: { parameters: [a] }`;
  writeFileSync(join(cwd, "site/rising.yaml"), rising);

  it("writes a case that runs where it lies and gives the same misfit, and a report", () => {
    const { stdout, ...rest } = dualpore("fit", "site/rising.yaml");
    expect(rest).toMatchObject({ status: 0, stderr: "" });
    expect(stdout).toMatch(/95% interval\na +2\.0[12]/);
    expect(read("results/rising/fitted.yaml")).toContain("# per day");
    expect(read("results/rising/report.html")).toContain("A: residuals");
    expect(read("results/rising/report.html")).toContain("h1: model − measured (m)");
    expect(read("results/rising/misfit.csv")).toMatch(/^observation,t,measured,model,residual,sigma\nA,0.5,1.1,1.0/);
    const again = JSON.parse(dualpore("run", "results/rising/fitted.yaml", "--json", "--no-output").stdout);
    expect(again.misfit).toEqual(JSON.parse(read("results/rising/summary.json")).misfit);
    dualpore("run", "site/rising.yaml", "--set", "observations=");
    expect(existsSync(join(cwd, "results/rising/misfit.csv"))).toBe(false);
  }, 60_000);

  it("finds on threads what a program finds, and exits 1 with its best values if it has not converged", async () => {
    const set = ["fit.maxIterations=1", "parameters.b=-1e-6"];
    const run = dualpore(
      "fit",
      "line.yaml",
      "--json",
      "--no-output",
      "--threads",
      "2",
      ...set.flatMap((each) => ["--set", each]),
    );
    expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining("has not converged") });
    expect(JSON.parse(run.stdout).fit.parameters).toEqual((await fitted(LINE, ...set)).fit.parameters);
  }, 60_000);

  it.skipIf(process.platform === "win32")(
    "keeps the best so far at Ctrl-C",
    async () => {
      // The signal comes as soon as the command listens for it.
      writeFileSync(
        join(cwd, "stop.cjs"),
        'process.on("newListener", (name) => name === "SIGINT" && setImmediate(() => process.kill(process.pid, name)));',
      );
      const child = spawn(process.execPath, ["-r", "./stop.cjs", COMMAND, "fit", "line.yaml"], {
        cwd,
        stdio: "ignore",
      });
      expect(await once(child, "exit")).toEqual([1, null]);
      expect(JSON.parse(read("results/line/summary.json")).warnings[0]).toContain("it was stopped");
      expect(read("results/line/fitted.yaml")).toContain("# A straight line.");
    },
    60_000,
  );
});
