import { expect, test } from "vitest";
import { brickPatch, warpedBox } from "../src/compute.ts";

test.each([1, 0.2])("the patch test passes in a box %d deep, where no Jacobian is constant", (depth) => {
  const mesh = warpedBox([1, depth, 1], [3, 2, 3]);
  expect(mesh.affine).not.toContain(1);
  for (const error of Object.values(brickPatch(mesh).errors)) expect(error).toBeLessThan(1e-11);
});
