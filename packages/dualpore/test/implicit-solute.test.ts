import { expect, it } from "vitest";
import { parseCase, type RunState, solve } from "../src/index.ts";

/** A pulse of 60 days, in water that crosses a cell in half a day. */
const COLUMN = `mesh: { box: [300], divisions: [600], cell: interval }
macro: { conductivity: 10, boundary: { left: { normalVelocity: -0.2 }, right: { head: 0 } } }
transport: { macro: { porosity: 0.2, dispersivity: 5, boundary: { left: { concentration: "t < 60 ? 1 : 0" } } } }
time: { end: 200, step: 10 }
probes: [[40], [100], [150], [200]]`;

/** The share of a step at the inlet that has reached x, as the integral of its times of first passage. */
function arrived(x: number, time: number): number {
  const density = (t: number) => (x / Math.sqrt(20 * Math.PI * t ** 3)) * Math.exp(-((x - t) ** 2) / (20 * t));
  return Array.from({ length: 2000 }, (_, k) => (density(((k + 0.5) * time) / 2000) * time) / 2000).reduce(
    (a, b) => a + b,
  );
}

it("a spread plume takes few sub-steps, is right, and resumes exactly", async () => {
  const states: RunState[] = [];
  const { summary } = await solve(parseCase(COLUMN), { onStep: ({ save }) => void states.push(save()) });
  const { substeps, massError, min, max } = summary.transport;
  // Explicit ones would be 67 a step.
  expect(substeps).toBeLessThan((20 * 67) / 3);
  for (const { at, c1 } of summary.probes)
    expect(Math.abs(c1 - (arrived(at[0], 200) - arrived(at[0], 140)))).toBeLessThan(1e-3);
  expect(massError).toBeLessThan(1e-10);
  expect([min >= -1e-12, max <= 1 + 1e-12]).toEqual([true, true]);
  const resumed = await solve(parseCase(COLUMN), { resume: () => states[12] });
  expect(resumed.summary.probes).toEqual(summary.probes);
});

it("a sharp front keeps its explicit sub-steps", async () => {
  const { summary } = await solve(parseCase(COLUMN.replace("dispersivity: 5", "dispersivity: 0.001")));
  expect(summary.transport.substeps).toBeGreaterThanOrEqual(20 * 67);
  expect(summary.probes.map(({ c1 }) => c1)).toEqual([0, 0, 1, 0.5].map((c, k) => expect.closeTo(c, k < 3 ? 3 : 0)));
});
