import { readFileSync } from "node:fs";
import { boxMesh, nameBoundary } from "@dualpore/mesh";
import { parseCase, solve } from "dualpore";
import { expect, test } from "vitest";
import { adapt, seepage, velocityError } from "../src/compute.ts";
import { damMesh } from "../src/dam.ts";

test("under a dam without a pile, adapting beats uniform refinement with a fifth of the unknowns", () => {
  const ground = boxMesh({ lengths: [120, 40], divisions: [8, 3], cell: "triangle" });
  const upstream = nameBoundary(ground, "reservoir", (x, y) => y > 39.9 && x < 45);
  const mesh = nameBoundary(upstream, "tailwater", (x, y) => y > 39.9 && x > 75);
  const reference = adapt(mesh, { steps: 9, fraction: 0.08, order: 2 }).at(-1);
  const uniform = adapt(mesh, { steps: 3, fraction: 1 }).at(-1);
  const adaptive = adapt(mesh, { steps: 5, fraction: 0.1 }).at(-1);
  expect(adaptive.unknowns).toBeLessThan(uniform.unknowns / 5);
  expect(velocityError(adaptive, reference)).toBeLessThan(velocityError(uniform, reference));
  expect(velocityError(reference, reference)).toBeLessThan(1e-12);
});

test("`adapt` in the dam's case file takes the same steps", async () => {
  const folder = new URL("../../../examples/dam/", import.meta.url);
  const text = `${readFileSync(new URL("case.yaml", folder), "utf8")}\nmethod: { variant: paper }\nadapt: { steps: 1, fraction: 0.03 }`;
  const { solution } = await solve(parseCase(text), { readFile: (name) => readFileSync(new URL(name, folder)) });
  const [, own] = adapt(damMesh(), { steps: 1, fraction: 0.03 });
  expect(solution.problem.mesh.cellCentres).toEqual(own.problem.mesh.cellCentres);
  expect(seepage(solution) / seepage(own)).toBeCloseTo(1, 7);
});
