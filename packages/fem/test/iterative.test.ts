import { boxMesh } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import * as fem from "../src/index.ts";
import { halfRefined, rebuilt, seeded, unitBox, warpedBox } from "./meshes.ts";

const { CELLS, INTERIOR_FACETS, avg, div, grad, integral, jump, sym, test, trial, vector } = fem;
const ITERATIVE = { solver: "iterative" } as const;

const lagrange = (mesh, order = 1) => fem.createSpace(mesh, order, { continuous: true });
const held = (field, value, side = "left") => ({ field, on: fem.namedBoundary(field.space.mesh, side), value });

function poisson(space, conductivity: fem.Coefficient = 1, source = 1) {
  const field = fem.scalarField(space);
  const [u, v] = [trial(field), test(field)];
  const terms = [
    integral(
      CELLS,
      fem
        .coefficient(conductivity)
        .times(grad(u).dot(grad(v)))
        .minus(v.times(source)),
    ),
  ];
  if (!space.continuous) {
    const [ju, jv] = [jump(u), jump(v)];
    const penalty = ju.dot(jv).times(20 * space.orders[0] ** 2 * space.mesh.cellCount ** (1 / space.mesh.dim));
    terms.push(integral(INTERIOR_FACETS, penalty.minus(avg(grad(u)).dot(jv)).minus(avg(grad(v)).dot(ju))));
  }
  return { fields: [field], terms, u, v, dirichlet: [held(field, (_, y) => 1 + y)] };
}

function elasticity(space, modulus: fem.Coefficient = 1, weight = 1) {
  const field = fem.vectorField(space);
  const [u, v, axes] = [trial(field), test(field), [0, 1, 2].slice(0, space.mesh.dim)];
  const energy = sym(grad(u))
    .dot(sym(grad(v)))
    .times(2)
    .plus(div(u).times(div(v)).times(1.5));
  const terms = [integral(CELLS, fem.coefficient(modulus).times(energy).plus(fem.component(v, 1).times(weight)))];
  return {
    fields: [field],
    terms,
    dirichlet: [
      held(
        field,
        axes.map((axis) => 1e-9 * axis),
      ),
    ],
  };
}

function expectClose(found, expected, tolerance = 1e-7) {
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  expect(found.length).toBe(expected.length);
  expect(largest(found.map((value, i) => value - expected[i]))).toBeLessThanOrEqual(tolerance * largest(expected));
}

/** The iterations that it takes to agree with the direct solver. */
function agreeing({ fields, terms, dirichlet }) {
  const direct = fem.solveForm(fields, terms, { dirichlet });
  const found = fem.solveForm(fields, terms, { dirichlet, ...ITERATIVE });
  expectClose(found.solution, direct.solution);
  expectClose(found.tieMultipliers, direct.tieMultipliers, 1e-5);
  return found.iterations;
}

const stripes = (low, high) => (x, y) => ((Math.floor(4 * x) + Math.floor(4 * y)) % 3 === 0 ? high : low);

describe("conjugate gradients agree with the direct solver", () => {
  const CASES = [
    ["triangle", 40, 1],
    ["quadrilateral", 30, 2],
    ["triangle", 28, 3],
    ["hexahedron", 8, 1],
    ["tetrahedron", 8, 1],
    ["tetrahedron", 5, 2],
    ["hexahedron", 3, 3],
  ] as const;
  it.each(CASES)("on each %s of %i at order %i", (shape, n, order) => {
    const space = lagrange(warpedBox(shape, n), order);
    expect(agreeing(poisson(space))).toBeLessThan(35);
    expect(agreeing(elasticity(space))).toBeLessThan(50);
  });

  it.each([
    ["quadrilateral", 20, 1],
    ["triangle", 12, 2],
    ["quadrilateral", 8, 3],
    ["hexahedron", 6, 1],
  ] as const)("with hanging nodes on each %s of %i at order %i", (shape, n, order) => {
    const space = lagrange(halfRefined(unitBox(shape, n)), order);
    expect(agreeing(poisson(space))).toBeLessThan(50);
    expect(agreeing(elasticity(space))).toBeLessThan(70);
  });

  it.each([1, 2, 3])("for DG of order %i, with hanging nodes", (order) => {
    expect(agreeing(poisson(fem.createSpace(halfRefined(unitBox("triangle", 8)), order)))).toBeLessThan(45);
  });

  it("in SI units, with contrasts", () => {
    const space = lagrange(unitBox("quadrilateral", 48));
    expect(agreeing(poisson(space, stripes(1e-18, 1e-12), 1e-15))).toBeLessThan(30);
    expect(agreeing(elasticity(space, stripes(2e7, 2e11), 2e4))).toBeLessThan(50);
  });

  it("on flat cells, far from the origin", () => {
    const space = lagrange(
      rebuilt(unitBox("hexahedron", 9), { map: ([x, y, z]) => [5e5 + 100 * x, 4e6 + 100 * y, 5 * z] }),
    );
    expect(agreeing(poisson(space))).toBeLessThan(30);
    // A thin plate is slow to solve, but right.
    agreeing(elasticity(space));
  });

  it.each([1e2, 1e4, 1e9])("with a mass term of %d, as in a step in time", (rate) => {
    const { terms, u, v, ...rest } = poisson(lagrange(unitBox("tetrahedron", 12)));
    const iterations = agreeing({ ...rest, terms: [...terms, integral(CELLS, u.times(v).times(rate))] });
    // One iteration would mean that the whole matrix was factored.
    expect(iterations).toBeGreaterThan(1);
    expect(iterations).toBeLessThan(20);
  });

  it("for a discontinuous displacement", () => {
    const { fields, terms, dirichlet } = elasticity(fem.createSpace(unitBox("triangle", 28), 1));
    const penalty = fem
      .difference(trial(fields[0]))
      .dot(fem.difference(test(fields[0])))
      .times(1000);
    expect(agreeing({ fields, dirichlet, terms: [...terms, integral(INTERIOR_FACETS, penalty)] })).toBeLessThan(40);
  });

  it("for two fields of unlike orders that exchange", () => {
    const mesh = unitBox("triangle", 20);
    const [a, b] = [poisson(lagrange(mesh, 2)), poisson(lagrange(mesh), 0.01)];
    const terms = [...a.terms, ...b.terms, integral(CELLS, a.u.minus(b.u).times(a.v.minus(b.v)))];
    expect(agreeing({ fields: [...a.fields, ...b.fields], terms, dirichlet: a.dirichlet })).toBeLessThan(40);
  });
});

it.each([
  ["Poisson's equation", poisson, 18],
  ["elasticity", elasticity, 22],
])("the iterations for %s stay few as a beam is refined", (_, problem, most) => {
  for (const n of [6, 12]) {
    const mesh = boxMesh({ lengths: [4, 1, 1], divisions: [4 * n, n, n], cell: "hexahedron" });
    const { fields, terms, dirichlet } = problem(lagrange(mesh));
    const { iterations } = fem.solveForm(fields, terms, { dirichlet, ...ITERATIVE });
    expect(iterations).toBeLessThanOrEqual(most);
  }
});

it.each([1, 1e-6])("GMRES solves streamline upwinding with a diffusivity of %d", (diffusivity) => {
  const { terms, u, v, ...rest } = poisson(lagrange(halfRefined(unitBox("triangle", 20))), diffusivity);
  const along = (w) => vector([1, 0.3]).dot(grad(w));
  const advection = integral(CELLS, along(u).times(v.plus(along(v).times(0.02))));
  const dirichlet = [...rest.dirichlet, held(rest.fields[0], 1, "bottom")];
  expect(agreeing({ ...rest, dirichlet, terms: [...terms, advection] })).toBeLessThan(150);
});

it("Newton's method, its adjoint and steps in time take the option", () => {
  const { fields, terms, u, v, dirichlet } = poisson(lagrange(halfRefined(unitBox("quadrilateral", 8))));
  const all = [...terms, integral(CELLS, u.times(u).times(grad(u).dot(grad(v))))];
  const [direct, found] = [{}, ITERATIVE].map((how) => fem.solveNonlinear(fields, all, { dirichlet, ...how }));
  expectClose(found.solution, direct.solution);
  expect(found.iterations).toBe(direct.iterations);
  const load = direct.solution.map(seeded(1));
  expectClose(found.solveTransposed(load), direct.solveTransposed(load));
  const [expected, stepped] = [{}, ITERATIVE].map((how) => {
    const form = { stored: [integral(CELLS, u.times(v))], terms };
    const stepper = new fem.TimeStepper(fields, form, { dirichlet, start: [(_, y) => 1 + y], ...how });
    return stepper.advance(0.1)[0].values;
  });
  expectClose(stepped, expected);
});

describe("what cannot be solved is refused:", () => {
  const mesh = unitBox("triangle", 30);
  const { fields, terms, u, v, dirichlet } = poisson(lagrange(mesh));
  const refused = (all, form, options = {}) =>
    expect(() => fem.solveForm(all, form, { ...ITERATIVE, ...options })).toThrow(/use solver: "direct"/);

  it("constraints and a scalar unknown", () => {
    refused(fields, terms, { constraints: [{ indices: [0], weights: [1], value: 0 }] });
    const mean = fem.scalarUnknown(mesh);
    refused([...fields, mean], [...terms, integral(CELLS, trial(mean).times(v).plus(test(mean).times(u)))]);
  });

  it("a saddle point", () => {
    const flux = fem.vectorField(lagrange(mesh, 2));
    const [q, w] = [trial(flux), test(flux)];
    refused(
      [flux, ...fields],
      [
        integral(
          CELLS,
          q
            .dot(w)
            .minus(u.times(div(w)))
            .minus(v.times(div(q).minus(1))),
        ),
      ],
    );
  });

  it("a singular matrix, even if the load fits it", () => {
    const balanced = integral(
      CELLS,
      grad(u)
        .dot(grad(v))
        .minus(fem.component(grad(v), 0)),
    );
    refused(fields, [balanced]);
    refused(fields, [balanced, integral(CELLS, fem.component(grad(u), 0).times(v))]);
    const split = poisson(lagrange(rebuilt(mesh, { keep: ([x]) => Math.abs(x - 0.5) > 0.1 })), 1, 0);
    refused(split.fields, split.terms, { dirichlet: split.dirichlet });
    // The floating field hides behind one that is held.
    const solid = elasticity(lagrange(mesh), 1, 0);
    refused([...fields, ...solid.fields], [...terms, ...solid.terms], { dirichlet });
  });

  it("an unknown solver, and PETSc without a cluster", () => {
    expect(() => fem.solveForm(fields, terms, { solver: "cg" as never })).toThrow(/solver must be .* not "cg"/);
    expect(() => fem.solveNonlinear(fields, terms, { solver: "petsc" })).toThrow(/needs the option cluster/);
  });
});
