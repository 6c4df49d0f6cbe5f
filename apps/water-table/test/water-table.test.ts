import { solve } from "dualpore";
import { expect, test } from "vitest";
import { PROBLEMS, worstError } from "../src/compute.ts";
import { randomSite } from "../src/sites.ts";

test.each(Object.keys(PROBLEMS))("%s is near its exact answer on the coarsest mesh", async (name) => {
  const { run, cells } = PROBLEMS[name];
  expect(worstError(await run(cells[0]))).toBeLessThan(0.04);
});

// 81 has hanging nodes on a dry hill. In 23, cells fill during a flood. In 163, a budget closes slowly.
test.each([25, 81, 13, 23, 163])("the random site %i converges, and closes its budget", async (seed) => {
  const { summary } = await solve(randomSite(seed));
  expect((summary.time ?? summary.budget).discrepancy).toBeLessThan(1e-6);
  expect(summary.time?.steps ?? 0).toBeLessThan(50);
});
