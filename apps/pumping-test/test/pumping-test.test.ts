import { expect, test } from "vitest";
import { AQUIFERS, lastError, pump, STUDIES } from "../src/compute.ts";
import { exactDrawdown, WELL } from "../src/exact.ts";

test("the inversion gives Theis's well function, and two networks end up as one", () => {
  const unit = WELL.pumped / (4 * Math.PI * WELL.length);
  // u = r² S / (4 K t) = 0.1, and E₁(0.1) = 1.822924.
  expect((exactDrawdown(AQUIFERS.Theis, 200, 0.1) * 2) / unit).toBeCloseTo(1.822924, 4);
  for (const aquifer of [AQUIFERS["Warren and Root"], AQUIFERS["Two conducting"]]) {
    const macro = { conductivity: 2 + aquifer.micro.conductivity, specificStorage: 1.02e-4 };
    expect(exactDrawdown(aquifer, 2000, 1e4)).toBeCloseTo(exactDrawdown({ macro }, 2000, 1e4), 3);
  }
});

test.each(Object.keys(AQUIFERS))("%s converges at second order in space", async (name) => {
  const error = async (cells) =>
    lastError((await pump(AQUIFERS[name], { cells, time: { end: 0.1, step: 0.1 / 8 } })).observed);
  const [coarse, fine] = [await error(24), await error(48)];
  expect(fine).toBeLessThan(0.005);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(1.8);
});

test("two conducting networks converge at second order in time", async () => {
  const error = async (steps) => lastError((await pump(AQUIFERS["Two conducting"], STUDIES.steps(steps))).observed);
  expect(Math.log2((await error(8)) / (await error(16)))).toBeGreaterThan(1.8);
});
