import { boxMesh } from "@dualpore/mesh";
import { expect, it } from "vitest";
import { type FlowProblem, flowBudget, flowForm, solveFlow, TransientFlow } from "../src/index.ts";

/** Rain on a floor with a step and a dry hill, in rock whose edges partly conduct negatively. */
function basin(cell: "triangle" | "quadrilateral", rain: (time: number) => number, now = () => 0): FlowProblem {
  const mesh = boxMesh({ lengths: [600, 400], divisions: [9, 6], cell });
  const steps = Float64Array.from({ length: mesh.cellCount }, (_, k) => (mesh.cellCentres[2 * k] > 400 ? 14 : 0));
  const conductivity = (x: number) => 4 + x / 100;
  return {
    mesh,
    viscosity: 1,
    transfer: 0,
    waterTable: { bottom: steps },
    macro: {
      permeability: [
        [conductivity, 1],
        [1, 3],
      ],
      specificYield: 0.1,
      storage: 1e-4,
      recharge: () => rain(now()),
      boundary: { left: { pressure: 10 } },
    },
    micro: { permeability: 0 },
  };
}

function largestGap(a: Float64Array, b: Float64Array): number {
  return Math.max(...a.map((value, i) => Math.abs(value - b[i])));
}

it.each(["triangle", "quadrilateral"] as const)("the sum over the edges of %ss is the form's own", (cell) => {
  const problem = basin(cell, () => 1e-3);
  const [byEdges, byForm] = [solveFlow(problem), solveFlow(problem, { form: (symbols) => flowForm(symbols) })];
  expect(largestGap(byEdges.p1.values, byForm.p1.values)).toBeLessThan(1e-7);
});

function seasons(tolerance?: number) {
  let now = 0;
  const rain = (time: number) => 1e-3 * (1 + Math.sin(time / 30));
  const setTime = (time: number) => {
    now = time;
  };
  return new TransientFlow(
    basin("triangle", rain, () => now),
    {},
    { setTime, tolerance },
  );
}

function stepTo(flow: TransientFlow, from: number, to: number) {
  for (let step = from + 1; step <= to; step++) flow.step(10 * step, { fixed: true });
  return flow.solution?.p1.values as Float64Array;
}

it("an old Jacobian gives the heads of a tight solve, and loses no water", () => {
  const [usual, tight] = [seasons(), seasons(1e-10)];
  expect(largestGap(stepTo(usual, 0, 12), stepTo(tight, 0, 12))).toBeLessThan(1e-4);
  const volumes = Object.values(usual.volumes ?? {});
  expect(Math.abs(volumes.reduce((sum, volume) => sum + volume))).toBeLessThan(1e-6 * Math.max(...volumes));
  expect(usual.solution && flowBudget(usual.solution).discrepancy).toBeLessThan(1e-6);
});

it("a flow goes on from a saved state exactly as it would have", () => {
  const [first, second] = [seasons(), seasons()];
  stepTo(first, 0, 6);
  const state = first.save();
  expect(state.jacobian?.time).toBeLessThan(50);
  second.restore(state);
  expect(stepTo(second, 6, 9)).toEqual(stepTo(first, 6, 9));
});
