import { fieldAt } from "@dualpore/mesh";
import { boundaryOutflows } from "@dualpore/porous";
import { expect, test } from "vitest";
import { fiveSpot, PROBE, probePressure, velocityChange } from "../src/compute.ts";

const [free, penalized] = [fiveSpot(20, "dg", 0), fiveSpot(20, "dg", 100)];

test("a unit rate crosses the square, and the pressure is odd about its centre", () => {
  const flows = boundaryOutflows(free, ["right", "top"]);
  expect(flows.get("right").macro + flows.get("top").macro).toBeCloseTo(1, 12);
  expect(fieldAt(free.p1, [1 - PROBE[0], 1 - PROBE[1]])[0]).toBeCloseTo(-probePressure(free), 6);
});

test("the pressures are those of an independent FEniCSx implementation, which the penalty moves", () => {
  expect(probePressure(free)).toBeCloseTo(2.548895, 5);
  expect(probePressure(penalized)).toBeCloseTo(2.206977, 5);
});

test("the change of a velocity is measured against its size", () => {
  const faster = { ...penalized, u1: { ...penalized.u1, values: free.u1.values.map((value) => 1.25 * value) } };
  expect(velocityChange(faster, free)).toBeCloseTo(0.25, 12);
});
