import { expect, test } from "vitest";
import { fingering, frontShape, RUNS } from "../src/compute.ts";

const small = (set: string[], end: number) =>
  fingering([...set, "mesh.divisions=[30, 12]", "method.order=1", `transport.time={ step: ${end / 10}, end: ${end} }`]);
const conservative = await small(RUNS.Conservative, 9e-4);

test("the conservative scheme keeps c in [0, 1] and loses no solute, and SUPG does neither", async () => {
  expect(conservative.transport.min).toBeGreaterThan(-1e-13);
  expect(conservative.transport.max).toBeLessThan(1 + 1e-13);
  expect(conservative.transport.massError).toBeLessThan(1e-13);
  const { transport } = await small(RUNS.SUPG, 9e-4);
  expect(transport.min).toBeLessThan(-1e-6);
  expect(transport.massError).toBeGreaterThan(1e-5);
});

test("a thin fluid runs ahead in the more permeable layer, and a thick one keeps a short front", async () => {
  const control = await small(RUNS.Control, 3e-3);
  const [thin, thick] = [conservative, control].map(({ frames }) => frontShape(frames.at(-1).c));
  expect(thin.lowerShare).toBeGreaterThan(thick.lowerShare + 0.05);
  expect(thin.mixingLength).toBeGreaterThan(3 * thick.mixingLength);
});
