import { boxMesh, cellField } from "@dualpore/mesh";
import { expect, it } from "vitest";
import { colourAt, fitColourScale, fractionOf, meshSurface, PlotError } from "../src/index.ts";

/** The integral of a field over a surface, from its value at each triangle's first point. */
function integral({ mesh: { dim }, points, triangles }, values) {
  let sum = 0;
  for (let i = 0; i < triangles.length; i += 4) {
    const [a, b, c] = [1, 2, 3].map((k) => points.subarray(dim * triangles[i + k], dim * (triangles[i + k] + 1)));
    const dot = (p, q) => a.reduce((total, origin, axis) => total + (p[axis] - origin) * (q[axis] - origin), 0);
    sum += (values[triangles[i + 1]] * Math.sqrt(Math.max(0, dot(b, b) * dot(c, c) - dot(b, c) ** 2))) / 2;
  }
  return sum;
}

it.each([
  ["triangle", [2, 3], undefined, 3 * (1 + 5)],
  ["hexahedron", [2, 3, 4], undefined, (12 + 2 * (3 + 4)) * (1 + 5)],
  ["tetrahedron", [2, 3, 4], { axis: "y", at: 1 }, 4 * (1 + 5)],
])("the surface of a %s box carries a field with a jump", (cell, lengths, cut, expected) => {
  const mesh = boxMesh({ lengths, divisions: lengths.map(() => 2), cell });
  const values = new Float64Array(mesh.cellCount).map((_, i) => (mesh.cellCentres[mesh.dim * i] < 1 ? 1 : 5));
  const surface = meshSurface(mesh, 3, cut);
  expect(integral(surface, surface.sample(cellField(mesh, values)))).toBeCloseTo(expected, 5);
  expect(() => meshSurface(mesh, 3, { axis: "x", at: 9 })).toThrow(PlotError);
});

it("one colour scale covers several lists, and knows round-off by the size given", () => {
  const lists = [Float64Array.of(1e-9, 10), Float64Array.of(Number.NaN, 100)];
  expect(fitColourScale(lists).range).toEqual([1e-9, 100]);
  const scale = fitColourScale(lists, { log: true, logSpan: 100 });
  expect([scale.range, scale.exceeded, fractionOf(scale, 10)]).toEqual([[1, 100], [true, false], expect.closeTo(0.5)]);
  expect(fitColourScale(lists, { size: 1e12 }).constant).toBe(0);
  expect(colourAt("viridis", 0)).toEqual([0x44, 0x01, 0x54]);
});
