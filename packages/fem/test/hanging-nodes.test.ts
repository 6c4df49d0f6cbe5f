import { describe, expect, it } from "vitest";
import { createSpace, errorNorms, interpolate, scalarField, Unknowns } from "../src/index.ts";
import { halfRefined, randomOrders, SHAPES_2D_3D, seeded, unitBox } from "./meshes.ts";
import { crossingFacets, largestJump, randomlyRefined } from "./nonconforming.ts";

const linear = (x, y, z) => 3 - 2 * x + y - 0.5 * z;

describe.each(SHAPES_2D_3D)("a continuous space on each %s, with random refinement, orders and flips,", (shape) => {
  it.each([1, 2])("is continuous for any free values, and holds the linear functions (seed %i)", (seed) => {
    const { mesh, orders, random } = randomlyRefined(shape, seed);
    const field = scalarField(createSpace(mesh, orders, { continuous: true }));
    const values = Float64Array.from({ length: field.space.nodeCount }, random);
    const extracted = () => new Unknowns([field]).extract(values, field);
    expect(largestJump(extracted())).toBeGreaterThan(0.01);
    for (const { index, masters } of field.space.ties) {
      values[index] = [...masters].reduce((sum, [master, weight]) => sum + weight * values[master], 0);
    }
    expect(largestJump(extracted())).toBeLessThan(1e-10);
    expect(errorNorms(interpolate(field, linear), [linear]).l2).toBeLessThan(1e-10);
  });
});

it("a continuous space on crossing facets in 3D holds the linear functions, or is refused", () => {
  const random = seeded(1);
  const mesh = crossingFacets(random);
  const field = scalarField(createSpace(mesh, 1, { continuous: true }));
  expect(errorNorms(interpolate(field, linear), [linear]).l2).toBeLessThan(1e-10);
  expect(() => createSpace(mesh, randomOrders(mesh, 3, random), { continuous: true })).toThrow(/without nesting/);
});

it.each([
  [2, [0.5, 0.5]],
  [3, [1 / 3, 2 / 3]],
])("a node on an edge that is cut in %i follows the edge's ends, with the weights %j", (factor, weights) => {
  const { ties } = createSpace(halfRefined(unitBox("quadrilateral", 2), factor), 1, { continuous: true });
  const found = ties.map(({ masters }) => [...masters.values()].sort());
  expect(found).toEqual(Array(2 * (factor - 1)).fill(weights.map((weight) => expect.closeTo(weight, 12))));
});

it("interpolation stays continuous at hanging nodes, for a function that is not in the space", () => {
  const mesh = halfRefined(unitBox("triangle", 2));
  const [joined, broken] = [true, false].map((continuous) =>
    interpolate(scalarField(createSpace(mesh, 2, { continuous })), (x, y) => Math.sin(x + 5 * y)),
  );
  expect(largestJump(joined)).toBeLessThan(1e-13);
  expect(largestJump(broken)).toBeGreaterThan(0.01);
});
