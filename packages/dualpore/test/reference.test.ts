// Each case's expected numbers come from an exact solution, or from an independent program in FEniCSx.
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { runCaseFile } from "../src/node.ts";

const folder = fileURLToPath(new URL("fixtures/reference/", import.meta.url));
const names = readdirSync(folder).flatMap((file) => (file.endsWith(".yaml") ? [file.slice(0, -5)] : []));
const FIELDS = ["u1", "p1", "u2", "p2"];

/** Values are judged against the largest of their kind. */
function expectNear(label: string, found: number[], wanted: number[], tolerance: number) {
  expect(found, label).toHaveLength(wanted.length);
  const slack = tolerance * Math.max(...wanted.map(Math.abs));
  for (const [i, value] of wanted.entries()) expect(Math.abs(found[i] - value), label).toBeLessThanOrEqual(slack);
}

describe.each(["direct", "iterative"])("the %s solver reproduces", (kind) => {
  it.each(names)("%s", async (name) => {
    const wanted = JSON.parse(readFileSync(`${folder}${name}.expected.json`, "utf8"));
    const { summary } = await runCaseFile(`${folder}${name}.yaml`, {
      set: [`solver.kind=${kind}`, "method.variant=paper", "accuracy.each=false"],
      threads: 1,
    });
    expect([summary.cells, summary.unknowns]).toEqual([wanted.cells, wanted.unknowns]);
    expect(wanted.probes ?? wanted.errorsBelow).toBeDefined();
    for (const field of FIELDS) {
      const atProbes = ({ probes }) => probes.flatMap((probe) => probe[field]);
      if (wanted.probes) expectNear(field, atProbes(summary), atProbes(wanted), wanted.tolerance);
      if (wanted.errorsBelow) expect(summary.errors[field].l2).toBeLessThan(wanted.errorsBelow);
      for (const [norm, error] of Object.entries(wanted.errors?.[field] ?? {})) {
        expectNear(`${norm} error of ${field}`, [summary.errors[field][norm]], [error], 0.01);
      }
    }
    const flows = ({ outflow }) =>
      Object.keys(wanted.outflow ?? {}).flatMap((boundary) => [outflow[boundary].macro, outflow[boundary].micro]);
    expectNear("outflow", flows(summary), flows(wanted), wanted.tolerance);
  });
});
