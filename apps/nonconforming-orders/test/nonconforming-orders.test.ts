import { expect, test } from "vitest";
import { mixedOrders } from "../src/compute.ts";

test("a small velocity penalty closes the jump between the orders, and a large pressure penalty does not", () => {
  const [none, velocity, pressure] = [mixedOrders(6, 0, 0), mixedOrders(6, 1, 0), mixedOrders(6, 0, 100)];
  expect(none.solution.unknowns).toBe(6 * 36 * (10 + 3));
  expect(velocity.jumps.u1).toBeLessThan(none.jumps.u1 / 20);
  expect(velocity.errors.u1).toBeLessThan(none.errors.u1);
  expect(pressure.jumps.u1).toBeGreaterThan(none.jumps.u1 / 4);
  expect(pressure.jumps.p1).toBeLessThan(none.jumps.p1 / 4);
});
