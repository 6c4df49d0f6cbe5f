import { fieldAt } from "@dualpore/mesh";
import { Workspace } from "@dualpore/solvers";
import { expect, it } from "vitest";
import {
  CELLS,
  createSpace,
  DirectSolver,
  errorNorms,
  FormMatrix,
  grad,
  integral,
  namedBoundary,
  ProblemError,
  scalarField,
  solveForm,
  test,
  trial,
  Unknowns,
  vectorField,
} from "../src/index.ts";
import { unitBox } from "./meshes.ts";

const mesh = unitBox("quadrilateral", 3);
const space = createSpace(mesh, 2, { continuous: true });
const field = scalarField(space);
const laplace = (of) => integral(CELLS, grad(trial(of)).dot(grad(test(of))));
const given = (side: string, value, to = field) => ({ field: to, on: namedBoundary(mesh, side), value });
const solve = (...dirichlet) => solveForm([field], [laplace(field)], { dirichlet }).fields[0];

it("lets the later of two conditions hold where they meet", () => {
  const conditions = [given("left", 1), given("bottom", 5)];
  const valuesOf = (found) => [fieldAt(found, [0, 0])[0], fieldAt(found, [0, 1])[0], fieldAt(found, [1, 0])[0]];
  expect(valuesOf(solve(...conditions))).toEqual([5, 1, 5].map((value) => expect.closeTo(value, 12)));
  expect(valuesOf(solve(...conditions.toReversed()))).toEqual([1, 1, 5].map((value) => expect.closeTo(value, 12)));
});

it("samples its values at each solve, with one factorization", () => {
  let time = 0;
  const unknowns = new Unknowns([field]);
  const solver = new DirectSolver(new FormMatrix(new Workspace(), unknowns, [laplace(field)]), {
    dirichlet: [given("left", 2), given("right", () => time)],
  });
  for (time of [0, 1, 7]) {
    const found = unknowns.extract(solver.solve(new Float64Array(unknowns.size)).solution, field);
    expect(errorNorms(found, [(x) => 2 + (time - 2) * x]).l2).toBeLessThan(1e-12);
  }
});

it("gives each field of a system, and each component, its own values", () => {
  const second = vectorField(space);
  const dirichlet = [given("bottom", [1, 2], second), given("left", 7), given("top", [4, -2], second)];
  const { fields } = solveForm([field, second], [laplace(field), laplace(second)], { dirichlet });
  expect(errorNorms(fields[0], [7]).l2).toBeLessThan(1e-12);
  expect(errorNorms(fields[1], [(_, y) => 1 + 3 * y, (_, y) => 2 - 4 * y]).l2).toBeLessThan(1e-12);
});

it("refuses values that are not finite, or too many", () => {
  const infinite = () => solve(given("left", (_, y) => 1 / y));
  expect(infinite).toThrow(ProblemError);
  expect(infinite).toThrow("must be finite, but is Infinity at (0, 0)");
  expect(() => solve(given("left", [1, 2]))).toThrow("1 components cannot take 2");
});
