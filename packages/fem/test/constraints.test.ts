import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  assembleVector,
  CELLS,
  coefficient,
  createSpace,
  dot,
  errorNorms,
  grad,
  integral,
  type LinearConstraint,
  mul,
  scalarField,
  solveForm,
  test,
  trial,
  Unknowns,
} from "../src/index.ts";
import { Constraints } from "../src/spaces/constraints.ts";
import { halfRefined, seeded, unitBox } from "./meshes.ts";

const fixed = (index: number, value: number) => ({ indices: [index], weights: [1], value });
const equal = (a: number, b: number) => ({ indices: [a, b], weights: [1, -1] });

/** −Δu = f, with only the constraints for boundary conditions. */
function poisson(mesh, order: number, source) {
  const field = scalarField(createSpace(mesh, order, { continuous: true }));
  const [u, v] = [trial(field), test(field)];
  const form = {
    bilinear: [integral(CELLS, dot(grad(u), grad(v)))],
    linear: [integral(CELLS, mul(coefficient(source), v))],
  };
  return { field, v, solve: (constraints: LinearConstraint[]) => solveForm([field], form, { constraints }) };
}

describe("constraints on a line", () => {
  const { field, solve } = poisson(unitBox("interval", 4), 2, 2);
  const { cellNodes, cellOffsets } = field.space;
  const [left, right] = [cellNodes[0], cellNodes[cellOffsets[3] + 1]];

  it("fix values, and their multipliers are the flows out", () => {
    const { fields, multipliers } = solve([fixed(left, 0), fixed(right, 3)]);
    expect(errorNorms(fields[0], [(x) => x * (4 - x)]).l2).toBeLessThan(1e-12);
    expect([...multipliers]).toEqual([expect.closeTo(4, 11), expect.closeTo(-2, 11)]);
  });

  it("may repeat each other, and name an unknown twice", () => {
    const twice = { indices: [left, left], weights: [1, 1], value: 10 };
    const { fields, multipliers } = solve([equal(left, right), twice, fixed(right, 5)]);
    expect(errorNorms(fields[0], [(x) => 5 + x * (1 - x)]).l2).toBeLessThan(1e-12);
    expect([...multipliers]).toEqual([expect.closeTo(-1, 11), expect.closeTo(1, 11), 0]);
  });

  it.each([
    [[fixed(left, 0), equal(left, right), fixed(right, 1)], "contradicts"],
    [[{ indices: [], weights: [], value: 1 }], "contradicts"],
    [[fixed(9, 0)], "unknown 9 of 9"],
    [[fixed(0.5, 0)], "unknown 0.5"],
    [[fixed(0, Number.NaN)], "finite"],
    [[{ indices: [0], weights: [Number.NaN] }], "finite"],
    [[{ indices: [0, 1], weights: [1] }], "one weight for each"],
  ])("are refused: %j", (constraints, message) => expect(() => solve(constraints)).toThrow(message));
});

it("sets a mean by one dense constraint, beside the ties of hanging nodes", () => {
  const { field, v, solve } = poisson(halfRefined(unitBox("triangle", 2)), 3, (x) => 12 * x - 6);
  const weights = assembleVector(new Unknowns([field]), [integral(CELLS, v)]);
  const { fields, tieMultipliers } = solve([{ indices: [...weights.keys()], weights, value: 2 }]);
  expect(errorNorms(fields[0], [(x) => 1.5 + 3 * x ** 2 - 2 * x ** 3]).l2).toBeLessThan(1e-11);
  expect(tieMultipliers).toHaveLength(2 * 5);
});

it("turns any consistent constraints into ties that imply them, and name only free entries", () => {
  const property = fc.property(fc.integer(), fc.integer({ min: 1, max: 30 }), (seed, count) => {
    const random = seeded(seed);
    const known = Array.from({ length: 20 }, random);
    const sumOf = ({ indices, weights }, x: number[]) => indices.reduce((sum, i, k) => sum + weights[k] * x[i], 0);
    const rows = Array.from({ length: count }, () => {
      const indices = Array.from({ length: 3 }, () => Math.floor(20 * random()));
      const row = { indices, weights: indices.map(() => Math.round(6 * random() - 3)) };
      return { ...row, value: sumOf(row, known) };
    });
    const constraints = new Constraints();
    for (const row of rows) constraints.add(row);
    const ties = constraints.ties();
    const free = known.map((_, i) => (ties.some(({ index }) => index === i) ? Number.NaN : random()));
    const x = [...free];
    for (const { index, masters, value } of ties)
      x[index] = [...masters].reduce((sum, [i, w]) => sum + w * free[i], value);
    for (const row of rows) expect(sumOf(row, x)).toBeCloseTo(row.value, 8);
  });
  fc.assert(property, { seed: 5, numRuns: 150 });
});

it("resolves a chain of 20,000 constraints without recursion", () => {
  const constraints = new Constraints();
  for (let i = 0; i < 20_000; i++) constraints.add({ ...equal(i, i + 1), value: 1 });
  constraints.add(fixed(0, 0));
  expect(constraints.ties().at(-1)).toMatchObject({ index: 20_000, value: -20_000 });
});
