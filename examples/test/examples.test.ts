import { afterEach, expect, it, vi } from "vitest";

afterEach(() => vi.restoreAllMocks());

/** Runs a program, and returns what it printed. */
async function run(name: string) {
  const [table, log] = (["table", "log"] as const).map((key) => vi.spyOn(console, key).mockImplementation(() => {}));
  // The query runs it anew if another test has imported it.
  await import(/* @vite-ignore */ `../${name}/main.ts?run`);
  return { rows: table.mock.calls[0][0], last: log.mock.calls[0]?.[1] };
}

it("interior-penalty Poisson converges at third order on quadratic cells", async () => {
  const { rows } = await run("poisson");
  expect(Math.log2(rows[1].error / rows[2].error)).toBeGreaterThan(2.85);
  expect(rows[2].error).toBeLessThan(1e-4);
});

it("the heat equation converges at second order in time", async () => {
  const { rows } = await run("heat");
  for (const k of [1, 2]) expect(Math.log2(rows[k - 1].error / rows[k].error)).toBeCloseTo(2, 1);
});

it("the leaky aquifer matches its exact solution", async () => {
  // For e = p − p∞: e₁″ = 7 e₁ − 3 e₂ and e₂″ = 6 e₂ − 6 e₁, with e₁ = 2 and e₂′ = 0 at x = 0, and no flow at x = 2.
  const modes = [1, -1].map((sign) => {
    const square = (13 + sign * Math.sqrt(73)) / 2;
    const [rate, ratio] = [Math.sqrt(square), (7 - square) / 3];
    return { ratio, slope: -rate * Math.tanh(2 * rate), at: (x) => Math.cosh(rate * (2 - x)) / Math.cosh(2 * rate) };
  });
  const [a, b] = modes.map(({ ratio, slope }) => ratio * slope);
  const sizes = [(2 * b) / (b - a), (2 * a) / (a - b)];
  const sum = (of) => sizes[0] * of(modes[0]) + sizes[1] * of(modes[1]);

  const { rows, last: budget } = await run("leakage");
  expect(rows).toHaveLength(3);
  for (const { x, p1, p2 } of rows) {
    expect(p1).toBeCloseTo(1 + sum(({ at }) => at(x)), 4);
    expect(p2).toBeCloseTo(1 + sum(({ at, ratio }) => ratio * at(x)), 4);
  }
  expect(budget.terms).toEqual({
    left: expect.closeTo(-sum(({ slope }) => slope), 4),
    leakage: expect.closeTo(
      sum(({ slope }) => slope),
      4,
    ),
  });
});

it("evaporation matches its exact solution, a parabola that joins a hyperbolic cosine", async () => {
  const slopeAt = (edge) => Math.tanh(2 * (4 - edge));
  let edge = 1;
  for (let i = 0; i < 50; i++) edge = 3 / (slopeAt(edge) + edge) / 2 + edge / 2;
  const exact = (x) =>
    x < edge ? (edge - x) * (slopeAt(edge) + edge - x) : 0.5 * (Math.cosh(2 * (4 - x)) / Math.cosh(2 * (4 - edge)) - 1);
  const { rows, last: budget } = await run("evaporation");
  expect(rows).toHaveLength(3);
  for (const { x, head } of rows) expect(head).toBeCloseTo(exact(x), 3);
  const inflow = slopeAt(edge) + 2 * edge;
  expect(budget.terms).toEqual({ left: expect.closeTo(inflow, 3), evaporation: expect.closeTo(-inflow, 3) });
});

it("the lake fills and drains exponentially, and its budget has the flood and the storage", async () => {
  // The shore and the aquifer in series conduct 2, which is also the lake's area.
  const levels = [1 - Math.exp(-0.5), (1 - Math.exp(-1)) * Math.exp(-1)].map((share) => 0.75 * share);
  const { rows } = await run("lake");
  for (const [i, flood] of [1.5, 0].entries()) {
    const wanted = { level: levels[i], lake: flood, left: -2 * levels[i], storage: 2 * levels[i] - flood };
    for (const [key, value] of Object.entries(wanted)) expect(rows[i][key], key).toBeCloseTo(value, 3);
  }
});

it("the custom preconditioner gives the default's answer by its own steps", async () => {
  const [standard, custom] = (await run("preconditioner")).rows;
  expect(custom.p1).toBeCloseTo(standard.p1, 7);
  expect(custom.iterations).not.toBe(standard.iterations);
  expect(custom.iterations).toBeLessThan(60);
});
