import { describe, expect, test } from "vitest";
import { lagrangeBasis, quadrature, referenceCell, SHAPES, type Shape } from "../src/index.ts";
import { latticeIndices, sum } from "../src/lattice.ts";

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const product = (numbers: number[]) => numbers.reduce((a, b) => a * b, 1);

/** The integral of a monomial. */
function moment(shape: Shape, powers: number[]): number {
  const [a, b, c] = powers;
  if (shape === "prism") return moment("triangle", [a, b]) / (c + 1);
  if (shape === "pyramid") return (factorial(a + b + 2) * factorial(c)) / factorial(a + b + c + 3) / (a + 1) / (b + 1);
  const { dim, simplex } = referenceCell(shape);
  return simplex && dim > 1
    ? product(powers.map(factorial)) / factorial(sum(powers) + dim)
    : 1 / product(powers.map((power) => power + 1));
}

function relativeError(shape: Shape, degree: number, powers: number[]) {
  const { dim } = referenceCell(shape);
  const { points, weights } = quadrature(shape, degree);
  const exact = moment(shape, powers);
  const terms = Array.from(weights, (w, q) => w * product(powers.map((power, a) => points[q * dim + a] ** power)));
  return Math.abs(sum(terms) / exact - 1);
}

describe.each(SHAPES)("quadrature on a %s", (shape) => {
  const cell = referenceCell(shape);

  test("integrates every monomial up to its degree", () => {
    for (let degree = 0; degree <= (cell.dim === 3 ? 11 : 20); degree++) {
      const errors = latticeIndices(shape === "pyramid" ? referenceCell("tetrahedron") : cell, degree).map((powers) =>
        relativeError(shape, degree, powers),
      );
      expect(Math.max(...errors), `degree ${degree}`).toBeLessThan(2e-14);
    }
  });

  test("has positive weights and interior points", () => {
    for (let degree = 0; degree <= 26; degree++) {
      const { size, points, weights } = quadrature(shape, degree);
      expect([points.length, weights.length]).toEqual([size * cell.dim, size]);
      expect(weights.every((weight) => weight > 0)).toBe(true);
      expect(points.every((x) => x > 0 && x < 1)).toBe(true);
      for (const axes of cell.sums)
        expect(weights.every((_, q) => sum(axes.map((axis) => points[q * cell.dim + axis])) < 1)).toBe(true);
    }
  });
});

test.each([1, 2, 3])("a pyramid's rational functions of order %i have exact masses and stiffnesses", (order) => {
  const { size, tabulate } = lagrangeBasis("pyramid", order);
  const [least, ample] = [2 * order, 20].map((degree) => {
    const { points, weights } = quadrature("pyramid", degree);
    const { values, gradients } = tabulate(points);
    return Array.from({ length: size }, (_, node) =>
      sum(
        Array.from(weights, (w, q) => w * (values[q * size + node] ** 2 + gradients[3 * (q * size + node) + 2] ** 2)),
      ),
    );
  });
  expect(least).toEqual(ample.map((value) => expect.closeTo(value, 12)));
});

test("very high degrees stay exact", () => {
  expect(relativeError("interval", 201, [201])).toBeLessThan(1e-12);
  expect(relativeError("triangle", 80, [31, 49])).toBeLessThan(1e-12);
  expect(relativeError("tetrahedron", 40, [9, 14, 17])).toBeLessThan(1e-12);
});

test("low degrees on simplices use the small symmetric rules", () => {
  const sizes = (shape: Shape, top: number) => Array.from({ length: top }, (_, d) => quadrature(shape, d + 1).size);
  expect(sizes("triangle", 8)).toEqual([1, 3, 6, 6, 7, 12, 16, 16]);
  expect(sizes("tetrahedron", 6)).toEqual([1, 4, 8, 14, 14, 24]);
});

test("rules are cached, and bad requests are refused", () => {
  expect(quadrature("triangle", 4)).toBe(quadrature("triangle", 4));
  for (const degree of [-1, 1.5, Number.NaN]) expect(() => quadrature("triangle", degree)).toThrow(/whole number/);
  expect(() => quadrature("ball" as Shape, 1)).toThrow(/Unknown shape "ball"/);
});
