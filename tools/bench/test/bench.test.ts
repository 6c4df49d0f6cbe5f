import { readdirSync } from "node:fs";
import { checkCase } from "dualpore";
import { readCaseFile } from "dualpore/node";
import { expect, test } from "vitest";
import { benchPath } from "../src/process.ts";
import { disagreement } from "../src/race.ts";
import { writeReservoir } from "../src/reservoir.ts";

const files = readdirSync(benchPath("cases")).filter((file) => file.endsWith(".yaml"));

test.each(files)("%s is a sound case", async (file) => {
  writeReservoir();
  const { parsed, options } = readCaseFile(benchPath(`cases/${file}`));
  expect((await checkCase(parsed, options)).warnings).toEqual([]);
});

test("a difference is judged against its own field, however small that is", () => {
  const probe = { at: [0, 0], u1: [1e-9, 0], p1: 1e7, u2: [1e-12, 0], p2: 1e7 };
  expect(disagreement({ probes: [probe] }, { probes: [probe] })).toBe(0);
  expect(disagreement({ probes: [{ ...probe, u2: [1e-12, 1e-14] }] }, { probes: [probe] })).toBeCloseTo(0.01, 12);
});
