import { expect, test } from "vitest";
import { hangingPatch } from "../src/compute.ts";

const { errors, virtualNodes } = hangingPatch(1);

test("the fields are exact", () => {
  for (const error of Object.values(errors)) expect(error).toBeLessThan(1e-11);
});

test("each of the three sub-facets has two virtual nodes", () => {
  const thirds = virtualNodes.map(({ at: [x, y], hanging }) => `${x.toFixed(9)} ${(3 * y).toFixed(0)} ${hanging}`);
  const expected = ["0 false", "1 true", "1 true", "2 true", "2 true", "3 false"];
  expect(thirds.sort()).toEqual(expected.map((rest) => `1.000000000 ${rest}`));
});

test("a velocity's multiplier is the pressure's force on half a sub-facet", () => {
  for (const { u1, p1 } of virtualNodes) {
    expect(u1[0]).toBeCloseTo(-5.5 / 6, 11);
    expect(u1[1]).toBeCloseTo(0, 11);
    expect(p1).toBeCloseTo(0, 11);
  }
});
