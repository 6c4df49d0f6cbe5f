import { Workspace } from "@dualpore/solvers";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as fem from "../src/index.ts";
import { linearize } from "../src/internal.ts";
import { halfRefined, seeded, warpedBox } from "./meshes.ts";

const { CELLS, INTERIOR_FACETS, BOUNDARY_FACETS, grad, integral, test, trial } = fem;
const mesh = halfRefined(warpedBox("triangle", 1));
const fields = [
  fem.scalarField(fem.createSpace(mesh, 2)),
  fem.vectorField(fem.createSpace(mesh, 1)),
  fem.scalarUnknown(mesh),
];
const unknowns = new fem.Unknowns(fields);
const [[p, u, z], [q, w, s]] = [fields.map(trial), fields.map(test)];
const now = { value: 0.7 };
const theta = fem.parameter(() => now.value);
const positive = (a) => a.times(a).plus(0.5);

/** A random scalar of the unknowns and the parameter, in which every operation may occur. */
function randomScalar(random, depth) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const next = () => randomScalar(random, depth - 1);
  const leaves = [
    p,
    z,
    theta,
    fem.component(u, 1),
    u.dot(grad(p)).times(0.05),
    fem.div(u).times(0.1),
    fem.coefficient((x, y) => x - y),
  ];
  if (depth === 0) return pick(leaves);
  const square = () =>
    fem.matrix([
      [positive(next()).plus(2), pick(leaves)],
      [0.3, positive(next())],
    ]);
  return pick([
    () => next().plus(next()),
    () => next().minus(next()),
    () => fem.mul(next(), next(), next()),
    () => next().over(positive(next())),
    () => fem.exp(fem.clamp(next(), -2, 2)),
    () => fem.log(positive(next())),
    () => fem.sqrt(positive(next())),
    () => fem.pow(next(), 3),
    () => fem.pow(positive(next()), pick(leaves)),
    () => fem.abs(next()),
    () => fem.min(next(), next()),
    () => fem.max(next(), next()),
    () => fem.conditional(fem.lessThan(next(), 0.1), next(), next()),
    () => fem.pointwise(Math.sin, next(), Math.cos),
    () => fem.pointwise("reciprocal", positive(next())),
    () => fem.pointwise("abs", next()).plus(fem.pointwise("positivePart", next())),
    () => fem.required(next(), fem.FINITE, ["any"]),
    () => fem.det(square()),
    () =>
      fem
        .inv(square())
        .times(u)
        .dot(fem.vector([next(), 1])),
    () => fem.sym(grad(u)).dot(square().times(square())).times(0.01),
  ])();
}

function randomForm(random) {
  const scalar = () => randomScalar(random, 1 + Math.floor(2 * random()));
  return [
    integral(
      CELLS,
      scalar()
        .times(grad(p).dot(grad(q)))
        .plus(scalar().times(s)),
    ),
    integral(INTERIOR_FACETS, fem.avg(scalar()).times(fem.minusSide(scalar())).times(fem.jump(w))),
    integral(BOUNDARY_FACETS, scalar().times(q.plus(w.dot(fem.normal)))),
  ];
}

const valuesOf = (x) => fields.map((field) => [field, unknowns.extract(x, field)]);
const stateOf = (x) => valuesOf(x).map(([field, values]) => [trial(field), fem.known(values)]);
const residual = (form, x) => fem.assembleVector(unknowns, fem.replace(form, stateOf(x)));
const ruled = (form) => form.map((term) => ({ ...term, domain: { ...term.domain, degree: 3 } }));

const STEP = 1e-7;
function expectSlope(slope, valueAt) {
  const [ahead, behind] = [valueAt(STEP), valueAt(-STEP)];
  const scale = Math.max(...slope.map(Math.abs), ...ahead.map(Math.abs));
  const gaps = slope.map((value, i) => Math.abs(value - (ahead[i] - behind[i]) / (2 * STEP)));
  expect(Math.max(...gaps)).toBeLessThanOrEqual(1e-6 * scale);
}

function forRandomForms(check) {
  const property = fc.property(fc.integer({ min: 1, max: 1e6 }), (seed) => {
    const random = seeded(seed);
    const [x, direction] = [0, 1].map(() => Float64Array.from({ length: unknowns.size }, () => 2 * random() - 1));
    check(ruled(randomForm(random)), x, direction, (step) => x.map((value, i) => value + step * direction[i]), random);
  });
  fc.assert(property, { seed: 23, numRuns: 40 });
}

describe("on random forms, differences agree with", () => {
  it("the Jacobian", () =>
    forRandomForms((form, x, direction, moved) => {
      const jacobian = fields.flatMap((field) => fem.derivative(form, field, { at: valuesOf(x) }));
      const slope = new Float64Array(x.length);
      new fem.FormMatrix(new Workspace(), unknowns, jacobian).apply(direction, slope);
      expectSlope(slope, (step) => residual(form, moved(step)));
    }));

  it("the tangent that Newton's method solves, which touches the form", () =>
    forRandomForms((form, x, _, moved) => {
      const tangent = linearize(form, stateOf(x));
      const [here, ahead] = [0, 1].map((step) => residual(tangent, moved(step)));
      expectSlope(
        ahead.map((value, i) => value - here[i]),
        (step) => residual(form, moved(step)),
      );
      const exact = residual(form, x);
      expect(Math.max(...here.map((value, i) => Math.abs(value - exact[i]) / (1 + Math.abs(value))))).toBeLessThan(
        1e-11,
      );
    }));

  it("the derivative by a parameter", () =>
    forRandomForms((form, x) => {
      const slope = fem.assembleVector(unknowns, fem.derivative(form, theta, { at: valuesOf(x) }));
      expectSlope(slope, (step) => residual(fem.replace(form, [[theta, now.value + step]]), x));
    }));

  it("a functional's gradient", () =>
    forRandomForms((_, x, direction, moved, random) => {
      const energy = ruled([integral(CELLS, randomScalar(random, 2))]);
      const gradient = residual(
        fields.flatMap((field) => fem.derivative(energy, field)),
        x,
      );
      const slope = gradient.reduce((sum, value, i) => sum + value * direction[i], 0);
      expectSlope([slope], (step) => [fem.total(mesh, fem.replace(energy, stateOf(moved(step))))]);
    }));
});

it("a branch that is not taken may have no value", () => {
  const x = fem.coordinate(0).minus(0.5);
  const safe = fem.integrate(mesh, CELLS, fem.conditional(fem.greaterThan(x, 0), fem.sqrt(x), 0));
  expect(safe).toBeCloseTo(fem.integrate(mesh, CELLS, fem.sqrt(fem.max(x, 0))), 12);
  expect(fem.integrate(mesh, CELLS, fem.max(fem.sqrt(x), 0))).toBeNaN();
});

it("a speed has a derivative at rest", () => {
  const at = valuesOf(new Float64Array(unknowns.size));
  for (const speed of [fem.sqrt(u.dot(u)), fem.pow(u.dot(u), 0.5)]) {
    const drag = fem.derivative([integral(CELLS, w.dot(u).times(speed.plus(1)))], fields[1], { at });
    expect(new fem.FormMatrix(new Workspace(), unknowns, drag).toScalar().values.every(Number.isFinite)).toBe(true);
  }
});

it("a Jacobian needs the point, and a function of one's own its derivative", () => {
  expect(() => fem.derivative([integral(CELLS, fem.exp(p).times(q))], fields[0])).toThrow(/"at" \(in term 1/);
  const form = [integral(CELLS, q), integral(CELLS, fem.pointwise(Math.tanh, p).times(q))];
  expect(() => fem.derivative(form, fields[0])).toThrow(/no known derivative.*in term 2, over cells/);
});
