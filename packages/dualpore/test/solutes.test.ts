import { readFileSync } from "node:fs";
import { checkCase, parseCase, type Step, seriesFiles, solve } from "dualpore";
import { describe, expect, it } from "vitest";

const run = (source: string, ...set: string[]) => solve(parseCase(source, { fileName: "case.yaml", set }));
const timeless = ({ seconds: _, ...summary }) => summary;

/** Still water, in which nothing but the run's choice of steps resolves the exchange. */
const BATCH = `
mesh: { box: [1], divisions: [2], cell: interval }
thickness: 3
macro: { conductivity: 1, boundary: { left: { head: 0 } } }
transport:
  exchange: 5
  macro: { porosity: 0.1, initial: 1 }
  micro: { porosity: 0.4 }
time: { end: 100, report: [0.004, 0.02, 100] }
probes: [[0.3]]
`;

it("chooses steps that follow an exchange far faster than the run, and accounts for each network", async () => {
  const { summary } = await run(BATCH);
  const gaps = summary.history.times.map((time) => Math.exp(-62.5 * time));
  expect(summary.history.probes[0].c1).toEqual(gaps.map((gap) => expect.closeTo(0.2 + 0.8 * gap, 3)));
  expect(summary.history.probes[0].c2).toEqual(gaps.map((gap) => expect.closeTo(0.2 - 0.2 * gap, 3)));
  expect(summary.transport.budget.c1).toMatchObject({
    initial: expect.closeTo(0.3, 12),
    exchanged: expect.closeTo(-0.24, 8),
  });
});

it("steps onto the end of a pulse, and its report opens on the pulse and draws the tail", async () => {
  const steps: Step[] = [];
  const set = [
    "macro.boundary.right={ normalVelocity: -1 }",
    'transport.macro={ porosity: 0.1, boundary: { right: { inflow: "t < 0.0777 ? 2 : 0" } } }',
    "mesh.divisions=[10]",
    "time={ end: 2 }",
  ];
  const result = await solve(parseCase(BATCH, { set }), {
    onStep: (step) => {
      const fields = Object.entries(step.fields).map(([name, field]) => [
        name,
        { ...field, values: field.values.slice() },
      ]);
      if (step.isOutput) steps.push({ ...step, fields: Object.fromEntries(fields) });
    },
  });
  expect(result.summary.transport.outflow.right).toBeCloseTo(-3 * 2 * 0.0777, 9);
  const { chunks } = [...seriesFiles(result, steps)].find(({ name }) => name === "report.html");
  const html = Buffer.concat([...chunks]).toString();
  const shown = [...html.matchAll(/class="frame" visibility="visible" aria-label="t = ([\d.]+)/g)];
  expect(shown.map(([, time]) => Number(time) > 0 && Number(time) < 1)).toEqual([true, true]);
  expect(html).toMatch(/In the water that leaves, on a log axis/);
});

it("mixes recharge and leakage, each with its solute, and pumps the mixture", async () => {
  const { summary } = await run(`
mesh: { origin: [0.1], box: [9.9], divisions: [8], cell: interval, axisymmetric: true }
thickness: 2
macro:
  conductivity: 1e5
  recharge: 0.01
  rechargeConcentration: 1
  leakage: { bed: { head: 0, conductance: 1, concentration: 5 } }
wells: { PW: { boundary: left, rate: -0.04 * pi * (100 - 0.01) } }
transport: { macro: { porosity: 0.1, diffusion: 100 } }
time: { end: 100, step: 5 }
`);
  const area = Math.PI * (100 - 0.01);
  expect(summary.history.wells.PW.concentration.at(-1)).toBeCloseTo(4, 3);
  const { terms, present } = summary.transport.budget.c1;
  expect([terms.recharge / area, terms.bed / area, present / area]).toEqual(
    [1, 15, 0.8].map((amount) => expect.closeTo(amount, 3)),
  );
  expect(terms.PW / area).toBeCloseTo(-15.2, 3);
});

it("lets an idle well carry solute from one layer to another", async () => {
  const { summary } = await run(`
mesh: { origin: [0.1, 0], box: [1, 3], divisions: [4, 3], cell: quadrilateral, axisymmetric: true }
macro:
  conductivity: "abs(y - 1.5) < 0.5 ? 1e-9 : 1"
  boundary: { right: { head: "y < 1.5 ? 1 : 0" } }
wells: { W: { boundary: left, rate: 0, concentration: 9 } }
transport:
  macro: { porosity: 0.1, boundary: { right: { inflow: "y < 1.5 ? 0.7 : 0" } } }
time: { end: 4, step: 1 }
probes: [[0.6, 2.5]]
`);
  expect(summary.probes[0].c1).toBeCloseTo(0.7, 4);
  expect(summary.transport.budget.c1.terms.W).toBeCloseTo(0, 6);
  expect(summary.transport.max).toBeLessThan(0.7 + 1e-6);
  expect(summary.transport.massError).toBeLessThan(1e-11);
});

const STORED = `
mesh: { origin: [0.1], box: [30], divisions: [20], growth: [1.2], cell: interval, axisymmetric: true }
thickness: 5
exchange: 0.01
macro: { conductivity: 1, specificStorage: 1e-3, initial: 0 }
micro: { conductivity: 0, specificStorage: 1e-2, initial: 0 }
wells: { W: { boundary: left, rate: "t < 1 ? 5 : -5", concentration: 0.7 } }
transport:
  macro: { porosity: 0.05, dispersivity: 0.3, initial: 0.7 }
  micro: { porosity: 0.2, initial: 0.7 }
time: { end: 1.5, step: 0.25 }
`;

it("keeps one concentration while both networks store water and give it back", async () => {
  const { transport, history } = (await run(STORED)).summary;
  expect([transport.min, transport.max, history.wells.W.concentration.at(-1)]).toEqual(
    Array(3).fill(expect.closeTo(0.7, 10)),
  );
  const { c1, c2 } = transport.budget;
  expect(c1.terms.W).toBeCloseTo(0.7 * 2.5, 6);
  expect(c1.terms.storage + c2.terms.storage).toBeCloseTo(-0.7 * 2.5, 6);
});

describe("density", () => {
  /** Salt water sinks out of a column that is open at both ends, at a speed that is proportional to what is left. */
  const SINKING = `
mesh: { box: [1], divisions: [40], cell: interval }
macro: { conductivity: 2, boundary: { rest: { head: 0 } } }
transport:
  density: 1 + 0.1 * c
  macro: { porosity: 0.2, initial: 1 }
time: { end: 1, step: 0.25 }
`;
  const inPressures = [
    "macro={ permeability: 4, boundary: { rest: { pressure: -10 * x } } }",
    "viscosity=20",
    "bodyForce=[-10]",
  ];

  it.each([[[]], [inPressures]])("drives the flow at second order in the step, given %j", async (set) => {
    const { summary } = await run(SINKING, ...set, "time.step=0.05");
    // With the flow of each step's start, the error would be 0.009.
    expect(Math.abs(summary.transport.solute.present / 0.2 - Math.exp(-1))).toBeLessThan(2e-4);
  });

  it("halves a step that is too long for the iteration", async () => {
    const { summary } = await run(SINKING, "time={ end: 3, step: 3 }");
    expect(summary.transport.solute.present / 0.2).toBeCloseTo(Math.exp(-3), 2);
  });

  it("is each network's own", async () => {
    const micro = ["exchange=0", "micro={ conductivity: 2, boundary: { rest: { head: 0 } } }"];
    const { summary } = await run(
      SINKING,
      ...micro,
      "transport.micro={ porosity: 0.2, initial: 0.5 }",
      "time.step=0.1",
    );
    const left = [summary.transport.budget.c1, summary.transport.budget.c2].map(
      ({ present, initial }) => present / initial,
    );
    expect(left).toEqual([expect.closeTo(Math.exp(-1), 2), expect.closeTo(Math.exp(-0.5), 2)]);
  });

  it.each([
    ["density", SINKING, ["time={ end: 3, step: 1 }"]],
    ["density and storage", SINKING, ["macro.specificStorage=0.1"]],
    ["storage", STORED, ["wells.W.concentration=t"]],
  ])("a run with %s resumes to the last bit", async (_, source, set) => {
    const parsed = parseCase(source, { set });
    const states = [];
    const whole = await solve(parsed, { onStep: ({ save }) => void states.push(save()) });
    for (const step of [0, 2]) {
      const resumed = await solve(parsed, { resume: () => states[step] });
      expect(timeless(resumed.summary)).toEqual(timeless(whole.summary));
    }
  });
});

it("warns when supg loses much solute", async () => {
  const { summary } = await run(`
mesh: { box: [1, 1], divisions: [6, 6], cell: triangle }
macro: { conductivity: 1, source: "abs(x - 0.4) + abs(y - 0.4) < 0.05 ? 200 : 0", boundary: { right: { head: 0 } } }
method: { variant: paper }
transport: { scheme: supg, diffusivity: 1e-3, source: "abs(x - 0.4) + abs(y - 0.4) < 0.05 ? 200 : 0" }
time: { end: 0.02, step: 0.01 }
`);
  expect(summary.warnings.join()).toMatch(/supg scheme has lost or gained [\d.]+% of the solute/);
});

it.each([
  [["transport.porosity=0.2"], /transport.porosity: is for a single concentration/],
  [["transport.macro="], /transport.micro: needs transport.macro/],
  [["transport.micro="], /transport.exchange: needs transport.micro/],
  [["transport={}"], /transport.diffusivity: missing/],
  [["transport.micro=", "transport.exchange=", "exchange=1", "micro.conductivity=1"], /transport.micro: missing/],
  [["transport.scheme=supg"], /transport.scheme: supg has one concentration/],
  [["transport.micro.porosity=x - 0.5"], /^[^\n]*transport.micro.porosity: must be positive[^\n]*$/],
  [["transport.macro.decay=-1"], /transport.macro.decay: must be zero or more/],
  [["transport.macro.boundary.lfet.inflow=1"], /Did you mean "left"/],
  [
    ["mesh={ box: [1, 1], divisions: [1, 1], cell: triangle }", "probes=", "transport.macro.dispersivity=1"],
    /dispersivity: needs two values/,
  ],
  [["macro={ permeability: 1 }", "viscosity=1", "transport.density=1 + c"], /transport.density: multiplies bodyForce/],
  [["transport.density=1 + log(c - 2)"], /transport.density: /],
])("refuses %j", async (set, message) => {
  await expect(checkCase(parseCase(BATCH, { set }))).rejects.toThrow(message);
  await expect(run(BATCH, ...set)).rejects.toThrow(message);
});

it("runs the manual's push-pull test, whose tail outlasts the water that was injected", async () => {
  const manual = readFileSync(new URL("../../../docs/how-to/transport.md", import.meta.url), "utf8");
  const { history, transport } = (await run([...manual.matchAll(/```yaml\n(.*?)```/gs)][0][1], "mesh.divisions=[30]"))
    .summary;
  const pumped = history.wells.W.concentration;
  expect(pumped).toEqual(pumped.toSorted((a, b) => b - a));
  expect(pumped.at(-1)).toBeGreaterThan(1e-3);
  expect(transport.budget.c2.present).toBeGreaterThan(10 * transport.budget.c1.present);
});

it("lets nothing diffuse across a wall", async () => {
  const left = async (...set: string[]) => {
    const wall = ["mesh.interfaces={ sheet: x == 0.5 }", ...set];
    const solute = 'transport={ macro: { porosity: 0.1, diffusion: 1, initial: "x < 0.5 ? 1 : 0" } }';
    return (await run(BATCH, solute, "macro.boundary.right.head=0", "time={ end: 9, step: 1 }", ...wall)).summary
      .probes[0].c1;
  };
  expect([await left(), await left("macro.walls=[sheet]")]).toEqual([expect.closeTo(0.5, 6), expect.closeTo(1, 12)]);
});
