import { expect, test } from "vitest";
import { breakthrough, COLUMNS, henry, ISOCHLORS } from "../src/compute.ts";

const peaksOf = (c: readonly number[]) => c.filter((value, i) => value > 0.01 && value > c[i - 1] && value > c[i + 1]);

test("two concentrations give the exact two peaks, where one gives one", async () => {
  const { exact, two, one } = await breakthrough(COLUMNS.peaks, 100, 80);
  expect(two).toEqual(exact.map((c) => expect.closeTo(c, 2.5)));
  expect([peaksOf(exact).length, peaksOf(one).length]).toEqual([2, 1]);
});

test("still water gives the exact tail, long after one concentration has gone", async () => {
  const { exact, two, one } = await breakthrough(COLUMNS.tail, 100, 150);
  expect(two.at(-1) / exact.at(-1)).toBeCloseTo(1, 2);
  expect(one.at(-1)).toBeLessThan(1e-6 * exact.at(-1));
});

test("sea water wedges in as far as the semi-analytical isochlors", async () => {
  const { summary } = await henry(["mesh.divisions=[18, 6]", "time={ end: 20000, step: 1000 }"]);
  expect(summary.probes.map(({ c1 }) => c1)).toEqual(ISOCHLORS.map((c) => expect.closeTo(c, 1.3)));
});
