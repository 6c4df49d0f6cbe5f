import { describe, expect, test } from "vitest";
import { type Block, gap, invert, response, wholeAndResumed } from "./known-blocks.ts";
import { project } from "./project.ts";

const TIMES = [0.01, 0.1, 1, 10];
const STRIP = `
mesh: { box: [3e4], divisions: [60], growth: [1.17], cell: interval }
bottom: 0
macro: { conductivity: 2, specificStorage: 2e-6, initial: 20, boundary: { left: { head: 10 } } }
micro: { conductivity: 0, specificStorage: 1e-4, initial: 20, blocks: { shape: sphere, size: 6, conductivity: 2e-4 } }
time: { end: 10, report: [${TIMES.join(", ")}] }
probes: [[10]]`;
const strip = project(STRIP);

/** The share of a change at the end of the strip that has reached the blocks at the probe. */
function reached(block: Block): number[] {
  const h1 = (p: number) => Math.exp(-10 * Math.sqrt((p * (2e-6 + block.capacity * response(block, p))) / 2)) / p;
  return TIMES.map((time) => invert((p) => h1(p) * response(block, p), time));
}

/** A slab whose faces fall from 20 to 10, by Dupuit's equation on explicit cells: its mean head at some times. */
function drainedSlab(times: readonly number[], diffusivity: number): number[] {
  const count = 60;
  let [heads, now] = [Array<number>(count).fill(20), 0];
  return times.map((time) => {
    const steps = Math.ceil((time - now) * 80 * diffusivity * count ** 2);
    const share = ((time - now) / steps) * diffusivity * count ** 2;
    for (let step = 0; step < steps; step++) {
      const potentials = heads.map((head) => head ** 2 / 2);
      heads = heads.map((head, i) => {
        const [outer, own, inner] = [potentials[i - 1] ?? 100 - potentials[0], potentials[i], potentials[i + 1]];
        return head + share * (outer - own + (inner ?? own) - own);
      });
    }
    now = time;
    return heads.reduce((sum, head) => sum + head) / count;
  });
}

describe("blocks under a water table", () => {
  test("take up Girinskii's potential as they would a head", async () => {
    const { history } = await strip.run("exchange=2e-3");
    const found = history?.probes?.[0].h2?.map((head) => (400 - head ** 2) / 300);
    const wanted = reached({ shape: "sphere", size: 6, capacity: 1e-4, conductivity: 2e-4, coating: 2e-3 });
    expect(gap(found, wanted)).toBeLessThan(0.002);
  });

  test("warn if they store nothing", async () => {
    const { warnings } = await strip.run("micro.specificStorage=null", "time={ end: 1, step: 1 }");
    expect(warnings.join()).toMatch(/micro has no specificStorage, so its blocks store no water/);
  });

  test("drain their yield as they would a storage, after a small change", async () => {
    const { history } = await strip.run("micro.specificYield=0.01", "macro.boundary.left.head=19.98");
    const found = history?.probes?.[0].h2?.map((head) => (20 - head) / 0.02);
    const wanted = reached({ shape: "sphere", size: 6, capacity: 6e-4, conductivity: 2e-4 });
    expect(gap(found, wanted)).toBeLessThan(0.002);
  });

  test("drain nearly as Dupuit's equation says when the water falls by half", async () => {
    const { history } = await strip.run(
      "mesh={ box: [20], divisions: [2], cell: interval }",
      "macro.conductivity=1e5",
      "micro={ conductivity: 0, specificYield: 0.02, initial: 20, blocks: { shape: slab, size: 2, conductivity: 1e-4 } }",
    );
    const found = history?.probes?.[0].h2?.map((head) => 20 - head);
    const wanted = drainedSlab(TIMES, 1e-4 / 0.02).map((head) => 20 - head);
    expect(gap(found, wanted)).toBeLessThan(0.03);
  });

  test("hold a solute while the ground dries and wets, and go on from a checkpoint exactly", async () => {
    const [whole, resumed] = await wholeAndResumed(
      STRIP,
      [
        "mesh={ box: [100], divisions: [8], cell: interval }",
        "bottom=0.18 * x",
        'macro={ conductivity: 20, specificYield: 0.01, initial: 20, boundary: { left: { head: "t < 5 ? 10 : 20" } } }',
        "micro.specificYield=0.005",
        "transport.macro={ porosity: 0.02, initial: 1 }",
        "transport.micro={ porosity: 0.2, blocks: { shape: slab, size: 0.2, diffusion: 1e-4 } }",
        "time={ end: 10, step: 1 }",
      ],
      6,
    );
    expect([resumed.history, resumed.transport]).toEqual([whole.history, whole.transport]);
    expect(whole.transport?.massError).toBeLessThan(1e-10);
    expect(whole.time?.discrepancy).toBeLessThan(1e-6);
  });

  test("keep a solute's profile while the water table moves", async () => {
    const { history } = await strip.run(
      "mesh={ box: [20], divisions: [2], cell: interval }",
      "macro={ conductivity: 1e3, specificStorage: 1e-9, initial: 20, boundary: { left: { head: 20 - t / 2 } } }",
      "micro={ conductivity: 0, initial: 20 }",
      "exchange=1",
      "transport.macro={ porosity: 0.01, initial: 1 }",
      "transport.micro={ porosity: 0.3, blocks: { shape: slab, size: 1, diffusion: 1e-4 } }",
    );
    const block: Block = { shape: "slab", size: 1, capacity: 0.3, conductivity: 0.3e-4 };
    const wanted = TIMES.map((time) => invert((p) => 1 / (p + 30 * p * response(block, p)), time));
    expect(gap(history?.probes?.[0].c1, wanted)).toBeLessThan(0.002);
  });

  test("may have no yield in a section", async () => {
    const section = project(STRIP.replace("bottom: 0", "waterTable: true").replace(/^probes.*/m, ""));
    const mesh = "mesh={ box: [100, 20], divisions: [4, 4], cell: quadrilateral }";
    expect(await section.refusal(mesh, "micro.specificYield=0.01")).toMatch(/micro\.specificYield: .*use a map/);
  });
});
