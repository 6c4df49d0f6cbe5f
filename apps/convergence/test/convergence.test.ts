import { expect, test } from "vitest";
import { rate, run } from "../src/compute.ts";

test.each([1, 2])("on triangles of order %i, only the pressure's L2 error gains an order", (order) => {
  const runs = [16, 32].map((divisions) => run(2, divisions / order, order));
  expect(Math.abs(rate(runs, "p1") - (order + 1))).toBeLessThan(0.2);
  for (const norm of ["p1H1", "u1", "stability"]) expect(Math.abs(rate(runs, norm) - order)).toBeLessThan(0.2);
});

test("raising the order gives the errors of an independent FEniCSx implementation", () => {
  expect(run(2, 5, 4).errors.p1.toPrecision(3)).toBe("0.0000142");
  expect(run(2, 5, 6).errors.p1.toPrecision(3)).toBe("1.25e-8");
});

test("so do hexahedra", () => {
  const { errors } = run(3, 5, 1);
  expect(errors.p1).toBeCloseTo(0.31842, 4);
  expect(errors.p1H1).toBeCloseTo(10.59483, 4);
  expect(errors.u1).toBeCloseTo(2.91881, 4);
});
