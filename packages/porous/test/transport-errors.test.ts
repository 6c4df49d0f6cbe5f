import { ProblemError } from "@dualpore/fem";
import { nameBoundary } from "@dualpore/mesh";
import { expect, test } from "vitest";
import { unitBox } from "../../fem/test/meshes.ts";
import { checkTransport, solveFlow, TransportSolver } from "../src/index.ts";
import { carried, timed, uniformFlow } from "./transport-support.ts";

const mesh = unitBox("triangle", 2);

test("checkTransport finds all that is wrong at once", () => {
  const problem = {
    mesh: nameBoundary(mesh, "low", (_x, y) => y < 0.3),
    diffusivity: (x: number) => x - 0.5,
    porosity: 0,
    boundary: { bottom: { concentration: 1 }, low: { flux: 0 } },
  };
  expect(checkTransport(problem, { family: "cg" }).map(({ path, message }) => `${path.join(".")}: ${message}`)).toEqual(
    [
      expect.stringMatching(/^method.family: .*cg flow has none/),
      expect.stringMatching(/^transport.porosity: must be positive/),
      expect.stringMatching(/^transport.diffusivity: must be zero or more.* at \(/),
      expect.stringMatching(/^transport.boundary.low: "low" and "bottom" both give/),
    ],
  );
});

test("only SUPG takes a CG flow", () => {
  const flow = solveFlow(uniformFlow(mesh, [1]).problem, { family: "cg" });
  expect(() => carried(flow, { diffusivity: 0 }, 1)).toThrow(ProblemError);
  const solver = carried(flow, { scheme: "supg", diffusivity: 0, boundary: { left: { concentration: 1 } } }, 100, 10);
  expect(solver.balance.present).toBeCloseTo(1, 6);
});

test.each(["conservative", "supg"] as const)("%s refuses data that stops being a number", (scheme) => {
  const boundary = { left: { concentration: timed((_x, _y, _z, t) => Math.sqrt(0.5 - t)) } };
  expect(() => carried(uniformFlow(mesh, [1]), { scheme, diffusivity: 0, boundary }, 1, 4)).toThrow(/must be finite/);
});

test("a step that would never end is refused", () => {
  expect(() => carried(uniformFlow(mesh, [1]), { diffusivity: 0 }, 1e12)).toThrow(/sub-steps; check the units/);
});

test("the solver refuses to be driven wrongly", () => {
  const solver = new TransportSolver({ mesh, diffusivity: 0 });
  expect(() => solver.advance(1)).toThrow(/setFlow/);
  expect(() => solver.setFlow(uniformFlow(unitBox("triangle", 2), [1]))).toThrow(/one mesh/);
  solver.setFlow(uniformFlow(mesh, [1]));
  expect(() => solver.advance(0)).toThrow(/Cannot advance/);
  expect(() => solver.restore(new TransportSolver({ mesh, diffusivity: 0, scheme: "supg" }).save())).toThrow(/another/);
});
