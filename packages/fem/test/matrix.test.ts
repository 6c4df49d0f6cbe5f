import { Workspace } from "@dualpore/solvers";
import { describe, expect, it } from "vitest";
import {
  AT_VERTICES,
  avg,
  CELLS,
  coefficient,
  createSpace,
  DirectSolver,
  div,
  FormMatrix,
  grad,
  INTERIOR_FACETS,
  integral,
  interpolate,
  jump,
  known,
  matrix,
  parameter,
  scalarField,
  test,
  trial,
  Unknowns,
  vector,
  vectorField,
} from "../src/index.ts";
import { relativeGap } from "./gaps.ts";
import { halfRefined, seeded, unitBox, warpedBox } from "./meshes.ts";

const workspace = new Workspace();

function denseOf(form: FormMatrix): number[][] {
  const { pattern, values } = form.toScalar();
  const { rows: size, starts, indices } = pattern;
  return Array.from({ length: size }, (_, i) => {
    const row = Array(size).fill(0);
    for (let k = starts[i]; k < starts[i + 1]; k++) row[indices[k]] += values[k];
    return row;
  });
}

function asymmetry(form: FormMatrix): number {
  const dense = denseOf(form);
  const mirrored = dense.flatMap((row, i) => row.map((_, j) => dense[j][i]));
  return relativeGap(mirrored, dense.flat());
}

const space = createSpace(halfRefined(warpedBox("triangle", 2)), 1);
const [pressure, velocity] = [scalarField(space), vectorField(space)];
const [p, q, u, v] = [trial(pressure), test(pressure), trial(velocity), test(velocity)];
const x = coefficient((at) => at);

describe("a matrix knows whether it is symmetric, as its entries confirm, for", () => {
  const diffusion = (upper, lower) =>
    matrix([
      [2, upper],
      [lower, 3],
    ])
      .times(grad(p))
      .dot(grad(q));
  const penalty = (sign: number) =>
    avg(grad(p))
      .dot(jump(q))
      .plus(jump(p).dot(avg(grad(q)).times(sign)));
  const saddle = (sign: number) =>
    u
      .dot(v)
      .plus(p.times(div(v)))
      .plus(div(u).times(q).times(sign));
  const inOneCorner = coefficient((a, b) => (a + b > 1.7 ? 1 : 0));

  it.each([
    ["a varying mass", true, [integral(CELLS, x.times(p).times(q))]],
    ["a symmetric tensor", true, [integral(CELLS, diffusion(x, x))]],
    ["an unsymmetric tensor", false, [integral(CELLS, diffusion(x, 0.5))]],
    ["a tensor that is unsymmetric in one corner", false, [integral(CELLS, diffusion(x, x.plus(inOneCorner)))]],
    ["advection", false, [integral(CELLS, vector([1, 2]).dot(grad(p)).times(q))]],
    ["the symmetric interior penalty method", true, [integral(INTERIOR_FACETS, penalty(1))]],
    ["the unsymmetric interior penalty method", false, [integral(INTERIOR_FACETS, penalty(-1))]],
    ["a saddle point", true, [integral(CELLS, saddle(1))]],
    ["a saddle point with one sign turned", false, [integral(CELLS, saddle(-1))]],
    ["mirrored blocks in separate terms", true, [integral(CELLS, p.times(div(v))), integral(CELLS, div(u).times(q))]],
  ])("%s: %s", (_, symmetric, terms) => {
    const form = new FormMatrix(workspace, new Unknowns([velocity, pressure]), terms);
    expect([form.symmetric, asymmetry(form) < 1e-13]).toEqual([symmetric, symmetric]);
  });
});

it("assembles an interval's mass and stiffness, and a diagonal mass by the rule at the vertices", () => {
  const field = scalarField(createSpace(unitBox("interval", 1), 1));
  const [a, b] = [trial(field), test(field)];
  const entries = (term) => denseOf(new FormMatrix(workspace, new Unknowns([field]), [term])).flat();
  expect(relativeGap(entries(integral(CELLS, a.times(b).times(6))), [2, 1, 1, 2])).toBeLessThan(1e-14);
  expect(relativeGap(entries(integral(CELLS, grad(a).dot(grad(b)))), [1, -1, -1, 1])).toBeLessThan(1e-14);
  const lumped = integral({ ...CELLS, degree: AT_VERTICES }, a.times(b).times(6));
  expect(relativeGap(entries(lumped), [3, 0, 0, 3])).toBeLessThan(1e-14);
});

describe("reassembly", () => {
  const unknowns = new Unknowns([pressure]);

  it("reads each kind of coefficient anew, and keeps nothing of the last matrix", () => {
    const random = seeded(1);
    const byCell = new Float64Array(space.mesh.cellCount).fill(1);
    const field = interpolate(pressure, 1);
    let [rate, slope] = [1, 1];
    const factor = parameter(() => rate)
      .plus(coefficient(byCell))
      .plus(known(field))
      .plus(coefficient((at) => slope * at));
    const terms = [integral(CELLS, factor.times(p).times(q))];
    const form = new FormMatrix(workspace, unknowns, terms);
    for (const change of [
      () => rate++,
      () => byCell.set(byCell.map(random)),
      () => field.values.set(field.values.map(random)),
      () => slope++,
    ]) {
      const before = denseOf(form).flat();
      change();
      form.reassemble();
      expect(relativeGap(denseOf(form).flat(), before)).toBeGreaterThan(0.01);
      expect(denseOf(form)).toEqual(denseOf(new FormMatrix(workspace, unknowns, terms)));
    }
  });

  it("judges symmetry anew, and has room for a term that was zero at first", () => {
    let speed = 0;
    const advection = vector([parameter(() => speed), 0]).dot(grad(p));
    const form = new FormMatrix(workspace, unknowns, [integral(CELLS, p.plus(advection).times(q))]);
    for (const next of [0, 2, 0]) {
      speed = next;
      form.reassemble();
      expect([form.symmetric, asymmetry(form) < 1e-13]).toEqual([speed === 0, speed === 0]);
    }
  });

  it("reaches a direct solver when that factors again", () => {
    let scale = 1;
    const form = new FormMatrix(workspace, unknowns, [integral(CELLS, p.times(q).times(parameter(() => scale)))]);
    const solver = new DirectSolver(form);
    const load = Float64Array.from({ length: unknowns.size }, seeded(2));
    const quarter = solver.solve(load).solution.map((value) => value / 4);
    scale = 4;
    form.reassemble();
    solver.refactor();
    expect(relativeGap(solver.solve(load).solution, quarter)).toBeLessThan(1e-13);
  });
});
