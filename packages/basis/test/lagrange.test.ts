import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { basisSize, lagrangeBasis, referenceCell, SHAPES, type Shape } from "../src/index.ts";
import { latticeIndices, sum } from "../src/lattice.ts";

const rows = (flat: ArrayLike<number>, width: number) =>
  Array.from({ length: flat.length / width }, (_, r) => Array.from({ length: width }, (_, c) => flat[r * width + c]));
const dot = (a: number[], b: number[]) => sum(a.map((x, i) => x * b[i]));
const distance = (a: number[], b: number[]) => Math.hypot(...a.map((x, i) => x - b[i]));

describe.each(SHAPES.slice(1))("the basis on a %s", (shape) => {
  const cell = referenceCell(shape);
  const { dim } = cell;
  const orders = dim === 3 && !cell.simplex ? [0, 1, 2, 3, 8] : [0, 1, 2, 3, 4, 5, 8, 12];

  test.each(orders)("is nodal at order %i, with the vertices first", (order) => {
    const { size, nodes, lattice, tabulate } = lagrangeBasis(shape, order);
    const { values } = tabulate(nodes);
    expect(basisSize(shape, order)).toBe(size);
    expect(values.every((value, at) => Math.abs(value - Number(at % (size + 1) === 0)) < 1e-12)).toBe(true);
    if (order === 0) return;
    expect(rows(nodes, dim).slice(0, cell.vertices.length)).toEqual(cell.vertices);
    // Along a lattice line parallel to x, nodes come in the lattice's order.
    const places = rows(lattice, dim);
    const byPlace = new Map(places.map((place, node) => [place.join(), nodes[node * dim]]));
    expect(byPlace.size).toBe(size);
    places.forEach(([i, ...rest], node) => {
      if (i === 0) expect(nodes[node * dim]).toBe(0);
      else expect(nodes[node * dim]).toBeGreaterThan(byPlace.get([i - 1, ...rest].join()) ?? Number.NaN);
    });
  });

  test("reproduces constants, and polynomials of its order with their gradients", () => {
    const numbers = fc.array(
      fc.integer({ min: 0, max: 60 }).map((n) => n / 60),
      { minLength: dim, maxLength: dim },
    );
    const property = fc.property(fc.constantFrom(...orders), numbers, numbers, (order, raw, slope) => {
      const point = raw.map((x) => x / Math.max(1, ...cell.sums.map((axes) => sum(axes.map((axis) => raw[axis])))));
      const { nodes, tabulate } = lagrangeBasis(shape, order);
      const { values, gradients } = tabulate(Float64Array.from(point));
      const linear = (x: number[]) => (1 + dot(slope, x)) / (1 + sum(slope));
      const samples = rows(nodes, dim).map((node) => linear(node) ** order);
      expect(sum([...values])).toBeCloseTo(1, 12);
      expect(dot([...values], samples)).toBeCloseTo(linear(point) ** order, 12);
      for (let axis = 0; axis < dim; axis++) {
        const exact = (order * linear(point) ** (order - 1) * slope[axis]) / (1 + sum(slope));
        expect(sum(samples.map((sample, node) => sample * gradients[node * dim + axis]))).toBeCloseTo(exact, 10);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test.each([1, 2, 3, 6])("has the facet shape's nodes on each facet, from any corner, at order %i", (order) => {
    const basis = lagrangeBasis(shape, order);
    const nodes = rows(basis.nodes, dim);
    cell.facets.forEach((facet, index) => {
      const corners = lagrangeBasis(cell.facetShapes[index], 1);
      const shares = rows(corners.tabulate(lagrangeBasis(corners.shape, order).nodes).values, corners.size);
      for (const vertices of [facet, facet.toReversed()]) {
        const found = shares.map((share) => {
          const place = nodes[0].map((_, axis) => sum(vertices.map((v, k) => share[k] * cell.vertices[v][axis])));
          return nodes.findIndex((node) => distance(node, place) < 1e-14);
        });
        expect(Int32Array.from(found).sort()).toEqual(basis.facetNodes[index]);
      }
    });
  });

  test.each([1, 2, 3, 4])("is the facet shape's own basis on each facet, at order %i", (order) => {
    const basis = lagrangeBasis(shape, order);
    cell.facets.forEach((facet, index) => {
      const [corners, own] = [1, order].map((n) => lagrangeBasis(cell.facetShapes[index], n));
      const inCell = (points: Float64Array) =>
        rows(corners.tabulate(points).values, corners.size).map((share) =>
          cell.centre.map((_, axis) => sum(facet.map((vertex, k) => share[k] * cell.vertices[vertex][axis]))),
        );
      const point = Float64Array.of(0.31, 0.17).subarray(0, dim - 1);
      const expected = new Float64Array(basis.size);
      inCell(own.nodes).forEach((place, at) => {
        expected[rows(basis.nodes, dim).findIndex((node) => distance(node, place) < 1e-14)] =
          own.tabulate(point).values[at];
      });
      expect(distance([...basis.tabulate(Float64Array.from(inCell(point)[0])).values], [...expected])).toBeLessThan(
        1e-13,
      );
    });
  });

  test.each([1, 2, 3])("has the gradients of its values, at order %i", (order) => {
    const { tabulate } = lagrangeBasis(shape, order);
    const point = Float64Array.of(0.31, 0.17, 0.4).subarray(0, dim);
    const gradients = rows(tabulate(point).gradients, dim);
    for (let axis = 0; axis < dim; axis++) {
      const [low, high] = [-1e-6, 1e-6].map((step) => tabulate(point.with(axis, point[axis] + step)).values);
      for (const [node, slopes] of gradients.entries())
        expect(slopes[axis]).toBeCloseTo((high[node] - low[node]) / 2e-6, 7);
    }
  });

  test("has outward unit normals", () => {
    cell.facets.forEach((facet, index) => {
      const normal = cell.normals[index];
      const level = dot(normal, cell.vertices[facet[0]]);
      expect(Math.hypot(...normal)).toBeCloseTo(1, 15);
      cell.vertices.forEach((vertex, at) => {
        expect(Math.sign(dot(normal, vertex) - level)).toBe(facet.includes(at) ? 0 : -1);
      });
    });
  });
});

test.each<[Shape, number, number, number]>([
  ["interval", 12, 400, 2.5],
  ["triangle", 12, 70, 10],
  ["tetrahedron", 8, 22, 13],
  ["quadrilateral", 12, 50, 6],
  ["prism", 6, 14, 9],
  ["pyramid", 6, 16, 12],
])("the Lebesgue constant on a %s of order %i is small", (shape, order, samples, bound) => {
  const { size, tabulate } = lagrangeBasis(shape, order);
  const points = Float64Array.from(latticeIndices(referenceCell(shape), samples).flat(), (step) => step / samples);
  const sums = rows(tabulate(points).values.map(Math.abs), size).map(sum);
  expect(Math.max(...sums)).toBeLessThan(bound);
});

test("a point has one function, and order 0 sits at the centre", () => {
  expect([...lagrangeBasis("point", 3).tabulate(new Float64Array(0)).values]).toEqual([1]);
  expect([...lagrangeBasis("tetrahedron", 0).nodes]).toEqual([0.25, 0.25, 0.25]);
  expect(lagrangeBasis("triangle", 0).facetNodes.map((nodes) => [...nodes])).toEqual([[0], [0], [0]]);
});

test("edges are counted right", () => {
  expect(SHAPES.map((shape) => referenceCell(shape).edges.length)).toEqual([0, 1, 3, 4, 6, 12, 9, 8]);
});

test("bad requests are refused", () => {
  expect(() => lagrangeBasis("triangle", -1)).toThrow(/whole number/);
  expect(() => lagrangeBasis("interval", 256)).toThrow(/255 at most/);
  expect(() => lagrangeBasis("triangle", 1).tabulate(new Float64Array(3))).toThrow(/2 coordinates each/);
});
