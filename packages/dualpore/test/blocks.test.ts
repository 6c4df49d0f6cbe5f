import { describe, expect, test } from "vitest";
import { modesOf, steadyFactor } from "../../porous/src/problem/block-modes.ts";
import { seeded } from "./known-answers.ts";
import { type Block, gap, invert, response, SHAPES, wholeAndResumed } from "./known-blocks.ts";
import { project } from "./project.ts";

const TIMES = [1e-3, 1e-2, 0.1, 1, 10];
const STRIP = `
mesh: { box: [1e5], divisions: [70], growth: [1.17], cell: interval }
macro: { conductivity: 2, specificStorage: 2e-6, initial: 0, boundary: { left: { head: 1 } } }
micro: { conductivity: 0, specificStorage: 1e-4, initial: 0, blocks: { shape: slab, size: 4, conductivity: 2e-4 } }
time: { end: 10, report: [${TIMES}] }
probes: [[10]]`;
const strip = project(STRIP);
const ROCK: Block = { shape: "slab", size: 4, capacity: 1e-4, conductivity: 2e-4 };

/** h₁ and h₂ at the probe, after the head at the end has risen by one. */
function exactHeads(block: Block): number[][] {
  const h1 = (p: number) => Math.exp(-10 * Math.sqrt((p * (2e-6 + block.capacity * response(block, p))) / 2)) / p;
  return [h1, (p: number) => h1(p) * response(block, p)].map((head) => TIMES.map((time) => invert(head, time)));
}

async function errorOf(block: Block, ...set: string[]): Promise<number> {
  const { shape, size, conductivity, coating } = block;
  const { history, time } = await strip.run(
    `micro.blocks=${JSON.stringify({ shape, size, conductivity })}`,
    ...(coating ? [`exchange=${coating}`] : []),
    ...set,
  );
  expect(time?.discrepancy).toBeLessThan(1e-6);
  const [h1, h2] = exactHeads(block);
  return Math.max(gap(history?.probes?.[0].h1, h1), gap(history?.probes?.[0].h2, h2, 1e-3));
}

describe("the modes of a block", () => {
  test.each(SHAPES)("are positive, and give the resistance of a %s to 0.2%", (shape) => {
    for (const shortest of [1e3, 1e-2, 1e-5, 1e-9, 1e-15]) {
      const { rates, weights, rest } = modesOf(shape, shortest);
      const resistance = (x: number) => weights.reduce((sum, weight, k) => sum + weight / (x + rates[k]), rest);
      expect(Math.min(rest, ...weights)).toBeGreaterThan(0);
      expect(resistance(0) * steadyFactor(shape)).toBeCloseTo(1, 12);
      for (let x = 1e-3; x * shortest <= 1; x *= 1.3) {
        const exact = (1 / response({ shape, size: 2, capacity: 1, conductivity: 1 }, x) - 1) / x;
        expect(Math.abs(resistance(x) / exact - 1)).toBeLessThan(2e-3);
      }
    }
  });
});

describe("water in blocks", () => {
  test("follows the exact heads over four decades, for any shape, size and coating", async () => {
    const random = seeded(28);
    for (let k = 0; k < 6; k++) {
      const [size, coating] = [10 ** random(-0.5, 1.5), k % 2 ? 10 ** random(-4, -2) : undefined];
      const family = `method.family=${k % 4 < 2 ? "dg" : "primal"}`;
      expect(await errorOf({ ...ROCK, shape: SHAPES[k % 3], size, coating }, family)).toBeLessThan(0.003);
    }
  });

  test("does so in huge blocks", async () => {
    expect(await errorOf({ ...ROCK, size: 1e4 })).toBeLessThan(0.003);
  });

  test.each(["method.family=dg", "method.family=primal"])("is one network in tiny blocks, with %s", async (family) => {
    const tiny = await strip.run(family, "micro.blocks.size=1e-6");
    const one = await project(STRIP.replace(/^micro.*/m, "")).run(family, "macro.specificStorage=1.02e-4");
    expect(gap(tiny.history?.probes?.[0].h2, one.history?.probes?.[0].h1 ?? [])).toBeLessThan(1e-5);
  });

  test.each([
    ["method={ family: cg }"],
    ["method={ order: 2 }"],
    ["method={ family: primal, order: 2 }"],
    ["method={ family: primal }", "solver.kind=iterative"],
    ["solver.kind=iterative"],
    ["macro.leakage.dry={ drain: 5, conductance: 1 }"],
    // Beyond the heads' reach the rock is another, so that no coefficient is the same everywhere.
    ['micro.blocks.size="x < 3e4 ? 4 : 1"', "method={ family: primal, order: 2 }"],
    ['micro.specificStorage="x < 3e4 ? 1e-4 : 0"', 'exchange="x < 5e4 ? 1e9 : 0"'],
  ])("does so with %s", async (...set) => {
    expect(await errorOf(ROCK, ...set)).toBeLessThan(0.003);
  });

  test("converges as the cells and the steps shrink", async () => {
    const fine = ["mesh.divisions=[280]", "mesh.growth=[1.04]", "time.tolerance=2e-5"];
    expect(await errorOf({ ...ROCK, shape: "sphere", coating: 1e-3 }, ...fine)).toBeLessThan(2e-4);
  });

  test("is the same in pascals and seconds", async () => {
    const [weight, day] = [9810, 86400];
    const permeability = (K: number) => (K / day) * (1e-3 / weight);
    const { history } = await project(`
mesh: { box: [1e5], divisions: [70], growth: [1.17], cell: interval }
viscosity: 1e-3
transfer: ${permeability(1e-3)}
macro: { permeability: ${permeability(2)}, storage: ${2e-6 / weight}, initial: 0, boundary: { left: { pressure: ${weight} } } }
micro:
  { permeability: 0, storage: ${1e-4 / weight}, initial: 0, blocks: { shape: slab, size: 4, permeability: ${permeability(2e-4)} } }
time: { end: ${10 * day}, report: [${TIMES.map((time) => time * day)}] }
probes: [[10]]`).run();
    const inHeads = (await strip.run("exchange=1e-3")).history?.probes?.[0].h2 ?? [];
    const wanted = inHeads.map((head) => head * weight);
    expect(gap(history?.probes?.[0].p2, wanted)).toBeLessThan(1e-6);
  });

  test.each(["dg", "primal"])("has each zone's own blocks, with %s", async (family) => {
    const { history } = await strip.run(
      `method.family=${family}`,
      "mesh={ box: [1], divisions: [8], cell: interval }",
      "macro.conductivity=1e3",
      'micro.blocks.size="x < 0.5 ? 1 : 20"',
      "probes=[[0.3], [0.7]]",
    );
    for (const [k, size] of [1, 20].entries()) {
      const wanted = TIMES.map((time) => invert((p) => response({ ...ROCK, size }, p) / p, time));
      expect(gap(history?.probes?.[k].h2, wanted)).toBeLessThan(0.003);
    }
  });

  test.each(SHAPES)("has Warren and Root's steady exchange in a %s, and keeps it in time", async (shape) => {
    const set = [`micro.blocks.shape=${shape}`, "micro.source=1e-6", "exchange=1e-3", "mesh.box=[100]"];
    const { history } = await strip.run(...set, "macro.initial=steady", "micro.initial=steady");
    const { h1 = [], h2 = [] } = history?.probes?.[0] ?? {};
    const rise = 1e-6 * (1e3 + 16 / 2e-4 / [12, 32, 60][SHAPES.indexOf(shape)]);
    const rises = h2.map((head, k) => head - h1[k]);
    expect(gap(rises, Array(TIMES.length).fill(rise))).toBeLessThan(1e-6);
  });

  test("keeps all the water of a pump that stops", async () => {
    const { volumes, history } = await strip.run(
      "mesh={ box: [50], divisions: [10], cell: interval }",
      "macro.boundary={}",
      'wells.W={ boundary: left, rate: "t < 0.1 ? -1 : 0" }',
      "time={ end: 1e6, report: [0.05, 1e6] }",
    );
    expect(volumes?.storage).toBeCloseTo(0.1, 7);
    expect(history?.probes?.[0].h2?.[1]).toBeCloseTo(-0.1 / (50 * 1.02e-4), 4);
  });

  test.each([["method.family=dg"], ["method.family=primal", "solver.kind=iterative"]])(
    "goes on from a checkpoint exactly, with %s",
    async (...set) => {
      const map = ["mesh={ box: [400, 400], divisions: [24, 24], cell: quadrilateral }", "probes=[[10, 10]]"];
      const [whole, resumed] = await wholeAndResumed(STRIP, [...set, ...(set.length > 1 ? map : [])], 12);
      expect(resumed.history).toEqual(whole.history);
    },
  );

  test.each([
    ["micro.conductivity=1", /micro\.conductivity: must be 0 with blocks/],
    ["macro.blocks={ shape: slab, size: 1, conductivity: 1 }", /macro\.blocks: .*belong to micro/],
    ["micro.blocks={ shape: slab, size: 1 }", /micro\.blocks\.conductivity: missing/],
    ["micro.blocks={ shape: slab, size: 1, permeability: 1 }", /permeability is of the other form/],
    ["micro.blocks.shape=cube", /micro\.blocks\.shape: .*sphere/],
    ["micro.blocks.size=x - 5", /micro\.blocks\.size: must be positive/],
    ["micro.blocks.size=1e-200", /micro\.blocks\.size: is too small or too large/],
    ["micro.blocks.conductivity=0", /micro\.blocks\.conductivity: must be positive/],
    ["method.order={ u1: 1, p1: 2, u2: 1, p2: 1 }", /method\.order: blocks need the same order/],
  ])("refuses %s", async (set, message) => {
    expect(await strip.refusal(set)).toMatch(message);
  });
});
