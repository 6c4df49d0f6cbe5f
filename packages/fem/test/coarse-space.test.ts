import { lagrangeBasis } from "@dualpore/basis";
import { cellShape, mapPoints } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import { createSpace } from "../src/index.ts";
import { coarseVertices, linearInterpolation } from "../src/linear/coarse-space.ts";
import { relativeGap } from "./gaps.ts";
import { rebuilt, rowsOf, SHAPES_2D_3D, seeded, unitBox, warp } from "./meshes.ts";

/** A linear function's value at each node. */
function linearAt(mesh, order, cellOffsets, cellNodes, count) {
  const values = new Float64Array(count);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const points = mapPoints(mesh, cell, lagrangeBasis(cellShape(mesh, cell), order).nodes);
    for (const [i, [x, y, z = 0]] of rowsOf(points, mesh.dim).entries())
      values[cellNodes[cellOffsets[cell] + i]] = 1 + x - 2 * y + 3 * z;
  }
  return values;
}

describe.each(SHAPES_2D_3D)("on shuffled cells of shape %s", (shape) => {
  const mesh = rebuilt(unitBox(shape, 3), { map: warp, random: seeded(2) });

  it.each([
    [1, false],
    [3, false],
    [1, true],
    [3, true],
  ])("the coarse space gives a linear function exactly at order %i, continuous: %s", (order, continuous) => {
    const space = createSpace(mesh, order, { continuous });
    const vertices = coarseVertices(space);
    const { pattern, values } = linearInterpolation(space, vertices);
    const coarse = linearAt(mesh, 1, vertices.cellOffsets, vertices.ofSlot, vertices.count);
    const fine = new Float64Array(pattern.rows);
    for (const node of fine.keys()) {
      for (let k = pattern.starts[node]; k < pattern.starts[node + 1]; k++)
        fine[node] += values[k] * coarse[pattern.indices[k]];
    }
    expect(relativeGap(fine, linearAt(mesh, order, space.cellOffsets, space.cellNodes, fine.length))).toBeLessThan(
      1e-13,
    );
  });
});
