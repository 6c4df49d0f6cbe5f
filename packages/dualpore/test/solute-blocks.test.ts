import { describe, expect, test } from "vitest";
import { seeded } from "./known-answers.ts";
import { type Block, gap, invert, response, SHAPES, wholeAndResumed } from "./known-blocks.ts";
import { project } from "./project.ts";

/** Fissures full of solute beside clean blocks, in still water. */
const BATCH = `
mesh: { box: [1], divisions: [2], cell: interval }
macro: { conductivity: 1, boundary: { left: { head: 0 } } }
transport:
  macro: { porosity: 0.01, initial: 1 }
  micro: { porosity: 0.3, blocks: { shape: slab, size: 1, diffusion: 1e-4 } }
time: { end: 1000, report: [0.1, 1, 10, 100, 1000] }
probes: [[0.3]]`;
const batch = project(BATCH);
const TIMES = [0.1, 1, 10, 100, 1000];

const COLUMN = `
mesh: { box: [20], divisions: [20], cell: interval }
macro: { conductivity: 1, boundary: { left: { normalVelocity: -0.01 }, right: { head: 0 } } }
transport:
  macro: { porosity: 0.02, dispersivity: 1, boundary: { left: { inflow: "t < 20 ? 1 : 0" } } }
  micro: { porosity: 0.2, blocks: { shape: sphere, size: 0.6, diffusion: 2e-5 } }
time: { end: 1000, report: [100, 300, 1000] }
probes: [[8.5]]`;
const column = project(COLUMN);

describe("a solute in blocks", () => {
  test("is taken up as is exact, with any shape, size, coating, sorption and decay", async () => {
    const random = seeded(28);
    for (let k = 0; k < 4; k++) {
      const [size, R, decay] = [10 ** random(-2, 1), random(1, 10), k % 2 ? random(0, 2e-3) : 0];
      const coating = k % 4 > 1 ? 10 ** random(-3, -1) : undefined;
      const block: Block = { shape: SHAPES[k % 3], size, capacity: 0.3 * R, conductivity: 0.3e-4, coating };
      const { history, transport } = await batch.run(
        `transport.micro={ porosity: 0.3, retardation: ${R}, decay: ${decay}, blocks: { shape: ${block.shape}, size: ${size}, diffusion: 1e-4 } }`,
        ...(coating ? [`transport.exchange=${coating}`] : []),
        "time.tolerance=2.5e-4",
      );
      const c1 = (p: number) => 0.01 / (0.01 * p + block.capacity * (p + decay) * response(block, p + decay));
      const c2 = (p: number) => c1(p) * response(block, p + decay);
      const [first, second] = [c1, c2].map((c) => TIMES.map((time) => invert(c, time)));
      expect(gap(history?.probes?.[0].c1, first)).toBeLessThan(0.004);
      expect(gap(history?.probes?.[0].c2, second)).toBeLessThan(0.004);
      expect(transport?.massError).toBeLessThan(1e-9);
    }
  });

  test.each([[], ["transport.micro={ porosity: 0.3 }", "transport.exchange=10"]])(
    "draws the fissures down as it decays, with %s",
    async (...set) => {
      const decaying = ["transport.micro.initial=1", "transport.micro.decay=3e-3"];
      const { history } = await batch.run("transport.micro.blocks.size=1e-3", ...set, ...decaying);
      const wanted = TIMES.map((time) => Math.exp((-3e-3 * time * 0.3) / 0.31));
      expect(gap(history?.probes?.[0].c1, wanted)).toBeLessThan(1e-3);
    },
  );

  test("comes back in a tail that falls as t to the power −3/2 over four decades", async () => {
    // Fissures that are held clean at one end lose their solute quickly, and their blocks are too large to fill.
    const times = [100, 1e3, 1e4, 1e5, 1e6];
    const { history } = await batch.run(
      "mesh.divisions=[20]",
      "transport.macro={ porosity: 1e-2, initial: 1, diffusion: 1, boundary: { left: { concentration: 0 } } }",
      "transport.micro.blocks={ shape: slab, size: 10, diffusion: 1e-6 }",
      `time={ end: 1e6, report: [1, ${times.join(", ")}] }`,
      "probes=[[1]]",
    );
    // The transform of c₁ there is (1 − sech √g) / g, with g = p + 0.006 √p. Its term in √p gives the tail.
    const wanted = times.map((time) => ((5 / 24) * 0.006) / (2 * Math.sqrt(Math.PI) * time ** 1.5));
    const found = history?.probes?.[0].c1?.slice(1) ?? [];
    expect(gap(found, wanted)).toBeLessThan(0.02);
  });

  test.each(["dg", "primal"])("breaks through a column as is exact, with %s", async (family) => {
    const { history, transport } = await column.run(`method.family=${family}`);
    const block: Block = { shape: "sphere", size: 0.6, capacity: 0.2, conductivity: 0.2 * 2e-5 };
    const step = (p: number) => {
      const root = (1 - Math.sqrt(1 + (4 * p * (0.02 + 0.2 * response(block, p))) / 0.01)) / 2;
      return Math.exp(8.5 * root) / (p * (1 - root));
    };
    const wanted = [100, 300, 1000].map((time) => invert(step, time) - invert(step, time - 20));
    expect(gap(history?.probes?.[0].c1, wanted)).toBeLessThan(0.01);
    expect(transport?.massError).toBeLessThan(1e-10);
    expect([transport?.min, Math.max(1, transport?.max ?? 2)]).toEqual([expect.closeTo(0, 12), expect.closeTo(1, 12)]);
  });

  test("reaches the exact steady state where it decays within a thin skin", async () => {
    const { history } = await column.run(
      "transport.macro.boundary.left.inflow=1",
      "transport.micro={ porosity: 0.2, decay: 50, blocks: { shape: slab, size: 10, diffusion: 2e-5 } }",
      "time={ end: 400, report: [400] }",
    );
    const root = (1 - Math.sqrt(1 + (4 * (0.2 / 5) * Math.sqrt(50 * 2e-5)) / 0.01)) / 2;
    expect(gap(history?.probes?.[0].c1, [Math.exp(8.5 * root) / (1 - root)])).toBeLessThan(0.005);
  });

  test("is in equilibrium with blocks that are tiny", async () => {
    const tiny = await column.run("transport.micro.blocks.size=1e-7");
    const instant = await column.run("transport.micro={ porosity: 0.2 }", "transport.exchange=1e9");
    expect(gap(tiny.history?.probes?.[0].c1, instant.history?.probes?.[0].c1 ?? [], 1e-3)).toBeLessThan(1e-4);
  });

  const PUSH_PULL = [
    "mesh={ origin: [0.1], box: [40], divisions: [20], growth: [1.2], cell: interval, axisymmetric: true }",
    "macro={ conductivity: 1, specificStorage: 1e-5, boundary: { right: { head: 0 } } }",
    "micro={ conductivity: 0, specificStorage: 1e-3, blocks: { shape: sphere, size: 0.6, conductivity: 1e-5 } }",
    'wells.W={ boundary: left, rate: "t < 1 ? 1 : -1", concentration: 1 }',
    "transport.macro={ porosity: 0.02, dispersivity: 0.3 }",
    "time={ end: 2, step: 0.25 }",
  ];

  test("stays uniform while the blocks store water too", async () => {
    const set = ["macro.initial=1", "micro.initial=1", "macro.boundary={ right: { inflow: 1 } }"];
    const { transport } = await column.run(...PUSH_PULL, ...set.map((each) => `transport.${each}`));
    expect([transport?.min, transport?.max]).toEqual([expect.closeTo(1, 9), expect.closeTo(1, 9)]);
  });

  test.each([
    ['micro.blocks.size="x < 2 ? 0.6 : 3"'],
    ["micro={ conductivity: 0, specificStorage: 1e-3 }", 'exchange="x < 2 ? 1e-2 : 1e-4"'],
  ])("moves with continuous heads where the matrix has zones, by %s", async (...set) => {
    const { transport } = await column.run(
      ...PUSH_PULL,
      "method.family=primal",
      "time={ end: 0.5, step: 0.1 }",
      ...set,
    );
    expect(transport?.massError).toBeLessThan(1e-10);
    expect(transport?.solute.present).toBeCloseTo(0.5, 2);
  });

  test("goes on from a checkpoint exactly, and keeps its mass", async () => {
    const [whole, resumed] = await wholeAndResumed(COLUMN, PUSH_PULL, 5);
    expect([resumed.history, resumed.transport]).toEqual([whole.history, whole.transport]);
    expect(whole.transport?.massError).toBeLessThan(1e-10);
  });

  test.each([
    [["micro={ conductivity: 1 }", "exchange=1"], /transport\.micro\.blocks: need a micro network that does not/],
    [["transport.macro.blocks={ shape: slab, size: 1, diffusion: 1 }"], /transport\.macro\.blocks: .*belong to micro/],
    [["transport.micro.diffusion=1e-4"], /transport\.micro\.diffusion: .*blocks\.diffusion/],
    [["transport.micro.boundary.left.concentration=1"], /transport\.micro\.boundary: .*give the condition to macro/],
    [["transport.micro.blocks.diffusion=x - 1"], /transport\.micro\.blocks\.diffusion: must be positive/],
  ])("refuses %s", async (set, message) => {
    expect(await column.refusal(...set)).toMatch(message);
  });
});
