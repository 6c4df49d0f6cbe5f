import { referenceCell } from "@dualpore/basis";
import { fieldAt, nameRegion } from "@dualpore/mesh";
import { describe, expect, test } from "vitest";
import { unitBox } from "../../mesh/test/support.ts";
import * as fem from "../src/index.ts";
import { halfRefined, rebuilt, seeded, warp } from "./meshes.ts";

const { BOUNDARY_FACETS, CELLS, INTERIOR_FACETS, div, grad, integral, normal, trial } = fem;
const SHAPES = ["interval", "triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism"] as const;

const fluxOn = (mesh, order, more = {}) =>
  fem.vectorField(fem.createSpace(mesh, order, { element: "raviart-thomas", ...more }));

/** u = −∇p and div u = f, with p given on the boundary unless the options give u·n. */
function darcy(mesh, order, exact, f, optionsOf = (_flux, _head) => ({})) {
  const [flux, head] = [fluxOn(mesh, order), fem.scalarField(fem.createSpace(mesh, order - 1))];
  const [u, w, p, q] = [trial(flux), fem.test(flux), trial(head), fem.test(head)];
  const cells = { ...CELLS, degree: 2 * order + 2 };
  const terms = [
    integral(
      cells,
      u
        .dot(w)
        .minus(p.times(div(w)))
        .minus(q.times(div(u).minus(fem.coefficient(f)))),
    ),
    integral(BOUNDARY_FACETS, w.dot(normal).times(fem.boundaryValue(exact))),
  ];
  const { fields, solution } = fem.solveForm([flux, head], terms, optionsOf(flux, head));
  return { fields, cells, u: fem.knownIn(flux, new fem.Unknowns([flux, head]).part(solution, flux)) };
}

describe.each(SHAPES)("Raviart–Thomas elements on each %s", (shape) => {
  const { dim } = referenceCell(shape);
  const slopes = [1, 0.5, -0.7].slice(0, dim);
  const along = (...point) => slopes.reduce((sum, slope, axis) => sum + slope * point[axis], 0.3);
  const steep = slopes.reduce((sum, slope) => sum + slope ** 2, 0);

  test.each(dim === 3 ? [1, 2, 3] : [1, 2, 3, 6])("of order %d hold a flux of the order below, turned any way", (n) => {
    const mesh = rebuilt(unitBox(shape, 2), { random: seeded(n) });
    const f = (...x) => (n === 1 ? 0 : -n * (n - 1) * steep * along(...x) ** (n - 2));
    const flux = slopes.map(
      (slope) =>
        (...x) =>
          -n * slope * along(...x) ** (n - 1),
    );
    const { fields } = darcy(mesh, n, (...x) => along(...x) ** n, f);
    expect(fem.errorNorms(fields[0], flux).l2).toBeLessThan(1e-9);
    expect(fem.errorNorms(fem.interpolate(fluxOn(mesh, n), flux), flux).l2).toBeLessThan(1e-10);
  });

  test.each([1, 2])("of order %d converge at that order on warped cells, each of which balances", (order) => {
    const [exact, f] = [(...x) => Math.sin(along(...x)), (...x) => steep * Math.sin(along(...x))];
    const flux = slopes.map(
      (slope) =>
        (...x) =>
          -slope * Math.cos(along(...x)),
    );
    const [coarse, fine] = (dim === 3 ? [2, 4] : [4, 8]).map((divisions) => {
      const mesh = rebuilt(unitBox(shape, divisions), { random: seeded(3), map: warp });
      const { fields, u, cells } = darcy(mesh, order, exact, f);
      const [imbalances] = fem.integrateEach(mesh, cells, [div(u).minus(fem.coefficient(f))]);
      expect(Math.max(...imbalances.map(Math.abs))).toBeLessThan(1e-12);
      expect(fem.integrate(mesh, INTERIOR_FACETS, fem.abs(fem.jump(u)))).toBeLessThan(1e-11);
      return [fem.errorNorms(fields[0], flux).l2, fem.errorNorms(fields[1], [exact]).l2];
    });
    for (const k of [0, 1]) expect(Math.log2(coarse[k] / fine[k])).toBeGreaterThan(order - 0.3);
  });

  test("take a normal flux on sheared cells, and the pressure a mean of zero", () => {
    const map = (point) => point.map((x, axis) => 2 * x + 0.3 * point[(axis + 1) % dim]);
    const mesh = rebuilt(unitBox(shape, 2), { random: seeded(1), map });
    const outward = (name) => {
      const measures = [fem.vector(slopes).dot(normal), 1];
      const [flow, area] = measures.map((value) => fem.integrate(mesh, fem.namedBoundary(mesh, name), value));
      return -flow / area;
    };
    const { fields } = darcy(mesh, 2, 99, 0, (field, head) => ({
      zeroMean: [head],
      dirichlet: [...mesh.boundaries.keys()].map((name) => ({
        field,
        on: fem.namedBoundary(mesh, name),
        component: "normal",
        value: outward(name),
      })),
    }));
    const middle = along(...map(slopes.map(() => 0.5)));
    expect(fem.errorNorms(fields[1], [(...x) => along(...x) - middle]).l2).toBeLessThan(1e-10);
  });
});

test("a nonlinear form in a flux converges quadratically, and takes its own result as a start", () => {
  const mesh = rebuilt(unitBox("triangle", 3), { random: seeded(2) });
  const [flux, head] = [fluxOn(mesh, 1), fem.scalarField(fem.createSpace(mesh, 0))];
  const [u, w, p, q] = [trial(flux), fem.test(flux), trial(head), fem.test(head)];
  const drag = fem.sqrt(u.dot(u)).times(2).plus(1);
  const terms = [
    integral(
      CELLS,
      drag
        .times(u.dot(w))
        .minus(p.times(div(w)))
        .minus(q.times(div(u))),
    ),
    integral(BOUNDARY_FACETS, w.dot(normal).times(fem.coordinate(0)).times(-10)),
  ];
  const { fields, iterations } = fem.solveNonlinear([flux, head], terms, { start: [[1, 0]] });
  expect(fem.errorNorms(fields[0], [2, 0]).l2).toBeLessThan(1e-9);
  expect(iterations).toBeLessThan(7);
  expect(fem.solveNonlinear([flux, head], terms, { start: fields }).iterations).toBe(1);
});

test("a flux lives on a region alone, or passes from one side to the opposite one", () => {
  const mesh = nameRegion(rebuilt(unitBox("triangle", 4), { random: seeded(4) }), "low", (_, y) => y < 0.5);
  const [from, to] = ["left", "right"].map((name) => fem.namedBoundary(mesh, name));
  const field = fluxOn(mesh, 2, { on: fem.namedRegion(mesh, "low"), periodic: [{ from, to }] });
  const terms = [
    integral(
      CELLS,
      trial(field)
        .minus(fem.vector([1, fem.coordinate(1)]))
        .dot(fem.test(field)),
    ),
  ];
  const [solved] = fem.solveForm([field], terms).fields;
  expect(fieldAt(solved, [0.1, 0.3])).toEqual([expect.closeTo(1, 10), expect.closeTo(0.3, 10)]);
  expect(fieldAt(solved, [0.1, 0.51])).toEqual([0, 0]);
});

const crouzeixRaviart: fem.Element = {
  name: "Crouzeix–Raviart",
  define(shape) {
    const { simplex, facets, vertices, dim } = referenceCell(shape);
    const middleOf = (facet) =>
      vertices[0].map((_, axis) => facet.reduce((sum, v) => sum + vertices[v][axis] / dim, 0));
    return simplex ? { degree: 1, span: (x) => [1, ...x], dofs: facets.map((f) => ({ at: middleOf(f) })) } : undefined;
  },
};

test.each(["triangle", "tetrahedron"] as const)("an element of one's own passes the patch test on each %s", (shape) => {
  const mesh = rebuilt(unitBox(shape, 3), { random: seeded(6), map: warp });
  const field = fem.vectorField(fem.createSpace(mesh, 1, { element: crouzeixRaviart }), 2);
  const value = [(x, y, z) => 1 + x - 2 * y + z, (x, y) => x + y];
  const terms = [
    integral(
      CELLS,
      fem.add(...[0, 1].map((c) => grad(fem.component(trial(field), c)).dot(grad(fem.component(fem.test(field), c))))),
    ),
  ];
  const { fields } = fem.solveForm([field], terms, { dirichlet: [{ field, on: BOUNDARY_FACETS, value }] });
  expect(field.space.nodeCount).toBe(mesh.interior.count + mesh.boundary.count);
  expect(fem.errorNorms(fields[0], value).l2).toBeLessThan(1e-12);
});

const own = (changes) => ({ name: "own", define: (shape) => ({ ...crouzeixRaviart.define(shape, 1), ...changes }) });
const triangles = unitBox("triangle", 2);
const warped = rebuilt(unitBox("quadrilateral", 2), { map: warp });

test.each([
  ['The element "nedelec" is not known', () => fem.createSpace(triangles, 1, { element: "nedelec" })],
  ["no Raviart–Thomas element of order 0 on a triangle", () => fluxOn(triangles, 0)],
  ["no Raviart–Thomas element of order 1 on a pyramid", () => fluxOn(unitBox("pyramid", 1), 1)],
  ["no hanging nodes", () => fluxOn(halfRefined(triangles), 1)],
  ["use vectorField", () => fem.scalarField(fluxOn(triangles, 1).space)],
  ["beyond degree 1", () => fem.createSpace(triangles, 1, { element: own({ span: ([x, y]) => [1, x, y * y] }) })],
  ["do not determine", () => fem.createSpace(triangles, 1, { element: own({ span: ([x]) => [1, x, 2 * x] }) })],
  [
    "a divergence but no gradient",
    () => {
      const field = fluxOn(warped, 1);
      return fem.solveForm([field], [integral(CELLS, grad(trial(field)).dot(grad(fem.test(field))))]);
    },
  ],
  [
    'the component "normal" alone',
    () => darcy(triangles, 1, 0, 0, (field) => ({ dirichlet: [{ field, on: BOUNDARY_FACETS, value: 0 }] })),
  ],
])("says: %s", (message, run) => {
  expect(run).toThrow(message);
});

test.each([1, 1e9, 1e12])("the mixed form's eigenvalues do not depend on the unit of its drag, %d", (drag) => {
  const mesh = unitBox("quadrilateral", 4);
  const fields = [fluxOn(mesh, 3), fem.scalarField(fem.createSpace(mesh, 2))];
  const [[u, p], [w, q]] = [trial, fem.test].map((of) => fields.map(of));
  const stiffness = [
    integral(
      CELLS,
      p
        .times(div(w))
        .plus(q.times(div(u)))
        .minus(u.dot(w).times(drag)),
    ),
  ];
  const pairs = fem.lowestEigenpairs(fields, { stiffness, mass: [integral(CELLS, p.times(q))] }, 3);
  expect(pairs.map(({ value }) => (value * drag) / Math.PI ** 2)).toEqual(
    [2, 5, 5].map((value) => expect.closeTo(value, 2)),
  );
  const dirichlet = [{ field: fields[1], on: BOUNDARY_FACETS, value: 0 }];
  expect(() => fem.solveForm(fields, stiffness, { dirichlet })).toThrow("by a boundary term");
});
