import { boxMesh, fieldAt, nameRegion } from "@dualpore/mesh";
import { describe, expect, test } from "vitest";
import { unitBox } from "../../mesh/test/support.ts";
import * as fem from "../src/index.ts";
import { halfRefined, rebuilt, rowsOf, seeded, warpedBox } from "./meshes.ts";

const { BOUNDARY_FACETS, CELLS, div, grad, integral, namedBoundary, sym, trial } = fem;
const { PI, cos, sin } = Math;

const lagrange = (mesh, order, more = {}) => fem.createSpace(mesh, order, { continuous: true, ...more });
const laplace = (field, f = 0, on = CELLS) =>
  integral(
    on,
    grad(trial(field))
      .dot(grad(fem.test(field)))
      .minus(fem.test(field).times(fem.coefficient(f))),
  );
const sides = (mesh, from, to) => ({ from: namedBoundary(mesh, from), to: namedBoundary(mesh, to) });

function elasticity(field) {
  const [u, v] = [trial(field), fem.test(field)];
  return [
    integral(
      CELLS,
      sym(grad(u))
        .dot(sym(grad(v)))
        .times(2)
        .plus(div(u).times(div(v))),
    ),
  ];
}

test.each([0, 0.6])("a block on rollers that is turned by %d contracts by Poisson's ratio", (angle) => {
  const turn = ([x, y]) => [x * cos(angle) - y * sin(angle), x * sin(angle) + y * cos(angle)];
  const mesh = halfRefined(rebuilt(unitBox("quadrilateral", 3), { map: turn, random: seeded(1) }));
  const field = fem.vectorField(lagrange(mesh, 2));
  const dirichlet = Object.entries({ left: 0, bottom: 0, right: 0.3 }).map(([name, value]) => ({
    field,
    value,
    on: namedBoundary(mesh, name),
    component: angle ? "normal" : Number(name === "bottom"),
  }));
  const { fields } = fem.solveForm([field], elasticity(field), { dirichlet });
  expect(fieldAt(fields[0], turn([0.5, 0.9]))).toEqual(turn([0.15, -0.09]).map((x) => expect.closeTo(x, 11)));
});

test("one normal condition on the whole boundary holds both directions at a corner", () => {
  const mesh = unitBox("hexahedron", 2);
  const field = fem.vectorField(lagrange(mesh, 1));
  const dirichlet = [{ field, on: BOUNDARY_FACETS, component: "normal", value: 0.5 }];
  const { fields } = fem.solveForm([field], elasticity(field), { dirichlet });
  const exact = [0, 1, 2].map(
    (axis) =>
      (...x) =>
        x[axis] - 0.5,
  );
  const { l2, h1 } = fem.errorNorms(fields[0], exact, [1, 0, 0, 0, 1, 0, 0, 0, 2]);
  expect([l2, h1]).toEqual([expect.closeTo(0, 11), expect.closeTo(1, 11)]);
});

describe("periodic sides", () => {
  const exact = (x, y) => sin(2 * PI * x + 1) * cos(2 * PI * y + 2);

  test.each(["triangle", "quadrilateral"] as const)("with a mean of zero converge at full order on each %s", (cell) => {
    const [coarse, fine] = [8, 16].map((divisions) => {
      const mesh = rebuilt(unitBox(cell, divisions), { random: seeded(2) });
      const periodic = [sides(mesh, "left", "right"), sides(mesh, "bottom", "top")];
      const field = fem.scalarField(lagrange(mesh, 2, { periodic }));
      const form = [laplace(field, (x, y) => 8 * PI * PI * exact(x, y))];
      return fem.errorNorms(fem.solveForm([field], form, { zeroMean: [field] }).fields[0], [exact]).l2;
    });
    expect(Math.log2(coarse / fine)).toBeCloseTo(3, 0);
    expect(fine).toBeLessThan(2e-3);
  });

  test.each(["left", "right"])("share a value that is given on the %s one alone", (name) => {
    const mesh = unitBox("interval", 4);
    const field = fem.scalarField(lagrange(mesh, 2, { periodic: [sides(mesh, "left", "right")] }));
    const dirichlet = [{ field, on: namedBoundary(mesh, name), value: 3 }];
    const { fields } = fem.solveForm([field], [laplace(field, 2)], { dirichlet });
    expect(fem.errorNorms(fields[0], [(x) => 3 + x * (1 - x)]).l2).toBeLessThan(1e-12);
  });

  test("follow a map, and are refused where their nodes do not match", () => {
    const mesh = unitBox("triangle", 4);
    const pair = sides(mesh, "left", "bottom");
    const field = fem.scalarField(lagrange(mesh, 1, { periodic: [{ ...pair, map: (x, y) => [y, x] }] }));
    const solved = fem.interpolate(field, (x, y) => x + 3 * y);
    expect(fieldAt(solved, [0.75, 0])).toEqual(fieldAt(solved, [0, 0.75]));
    expect(() => lagrange(mesh, 1, { periodic: [pair] })).toThrow(/no node at \(0, .*the image of \(0, /);
    const refined = halfRefined(mesh);
    expect(() => lagrange(refined, 1, { periodic: [sides(refined, "left", "right")] })).toThrow(
      "has 5 and the other 9",
    );
  });
});

describe("a space on a part of the mesh", () => {
  test.each([false, true])("solves in a region and is zero outside, with hanging nodes: %s", (hangs) => {
    const box = unitBox("triangle", 4);
    const mesh = nameRegion(hangs ? halfRefined(box) : box, "low", (_, y) => y < 0.5);
    const on = fem.namedRegion(mesh, "low");
    const field = fem.scalarField(lagrange(mesh, 2, { on }));
    const dirichlet = [{ field, on: namedBoundary(mesh, "bottom"), value: 1 }];
    const { fields } = fem.solveForm([field], [laplace(field, 2, on)], { dirichlet });
    expect(fem.errorNorms(fields[0], [(_, y) => (y < 0.5 ? 1 + y * (1 - y) : 0)]).l2).toBeLessThan(1e-12);
    if (!hangs) expect(field.space.nodeCount).toBe(9 * 5 + 1);
  });

  test.each(["quadrilateral", "tetrahedron"] as const)("carries a fracture's own head between each %s", (shape) => {
    const box = unitBox(shape, 2);
    const { plus, minus, count } = box.interior;
    const isLow = (cell) => box.cellCentres[cell * box.dim + 1] < 0.5;
    const facets = Int32Array.from({ length: count }, (_, f) => f).filter(
      (f) => isLow(plus.cells[f]) !== isLow(minus.cells[f]),
    );
    const mesh = { ...box, interfaces: new Map([["crack", facets]]) };
    const on = fem.namedInterface(mesh, "crack");
    const field = fem.scalarField(lagrange(mesh, 2, { on }));
    const along = (value) => fem.tangentialGrad(value);
    const terms = [
      integral(
        on,
        along(trial(field))
          .dot(along(fem.test(field)))
          .minus(fem.test(field).times(2)),
      ),
    ];
    const dirichlet = ["left", "right"].map((name) => ({ field, on: namedBoundary(mesh, name), value: 1 }));
    const { fields } = fem.solveForm([field], terms, { dirichlet });
    expect(fem.integrate(mesh, on, fem.avg(fem.known(fields[0])))).toBeCloseTo(1 + 1 / 6, 11);
    expect(field.space.nodeCount).toBe(5 ** (mesh.dim - 1) + 1);
    expect(() => fem.namedInterface(mesh, "crak")).toThrow('no interface "crak"; it has "crack"');
  });
});

test("a space's nodes have coordinates, at which an expression is interpolated", () => {
  const mesh = warpedBox("triangle", 3, 2);
  const field = fem.scalarField(lagrange(mesh, 3));
  const plane = fem.known(fem.interpolate(field, (x, y) => 2 * x + y));
  const { values } = fem.interpolate(
    field,
    fem
      .exp(plane)
      .times(fem.component(grad(plane), 0))
      .plus(fem.coordinate(1)),
  );
  const wanted = rowsOf(fem.nodeCoordinates(field.space), 2).map(([x, y]) => 2 * Math.exp(2 * x + y) + y);
  expect([...values]).toEqual(wanted.map((value) => expect.closeTo(value, 9)));
  const slope = fem.interpolate(fem.vectorField(field.space), grad(plane));
  expect(fem.errorNorms(slope, [2, 1]).l2).toBeLessThan(1e-11);
});

describe("the lowest eigenpairs", () => {
  const membrane = (size, divisions, order, stiff = 1) => {
    const mesh = boxMesh({ lengths: [size, size], divisions: [divisions, divisions], cell: "quadrilateral" });
    const field = fem.scalarField(lagrange(mesh, order));
    const [u, v] = [trial(field), fem.test(field)];
    const form = {
      stiffness: [integral(CELLS, grad(u).dot(grad(v)).times(stiff))],
      mass: [integral(CELLS, u.times(v))],
    };
    return { mesh, field, form, dirichlet: [{ field, on: BOUNDARY_FACETS, value: 0 }] };
  };

  test.each([
    [PI, 1],
    [1e4, 1e-12],
  ])("of a square of side %d are found with their repeats", (size, stiff) => {
    const { mesh, field, form, dirichlet } = membrane(size, 4, 5, stiff);
    const solved = (options) => fem.lowestEigenpairs([field], form, 6, options);
    const scaled = (pairs) => pairs.map(({ value }) => (value / stiff) * (size / PI) ** 2);
    const near = (values) => values.map((value) => expect.closeTo(value, 4));
    const held = solved({ dirichlet });
    expect(scaled(held)).toEqual(near([2, 5, 5, 8, 10, 10]));
    expect(scaled(solved({}))).toEqual(near([0, 1, 1, 2, 4, 4]));
    expect(scaled(solved({ shift: 7.2 * stiff * (PI / size) ** 2 }))).toEqual(near([5, 5, 8, 9, 9, 10]));
    const [first, second] = held.slice(1).map(({ fields }) => fem.known(fields[0]));
    expect([first, second].map((mode) => fem.integrate(mesh, CELLS, first.times(mode)))).toEqual(near([1, 0]));
  });

  test("of a tiny problem are all found, and no more", () => {
    const { field, form, dirichlet } = membrane(2, 2, 1);
    expect(fem.lowestEigenpairs([field], form, 1, { dirichlet })[0].value).toBeCloseTo(6, 10);
    expect(() => fem.lowestEigenpairs([field], form, 2, { dirichlet })).toThrow("only 1 eigenvalues");
  });
});

describe("the iterative solver", () => {
  const mesh = nameRegion(unitBox("triangle", 16), "low", (_, y) => y < 0.5);
  const on = namedBoundary(mesh, "bottom");
  const spaces = {
    periodic: () => lagrange(mesh, 2, { periodic: [sides(mesh, "left", "right")] }),
    "on a region": () => lagrange(mesh, 2, { on: fem.namedRegion(mesh, "low") }),
    "of fluxes": () => fem.createSpace(mesh, 1, { element: "raviart-thomas" }),
  };

  test.each(Object.keys(spaces))("agrees with the direct one in a space that is %s", (name) => {
    const field = fem.vectorField(spaces[name]());
    const [u, v] = [trial(field), fem.test(field)];
    const load = integral(CELLS, u.minus(fem.vector([fem.coordinate(0), 1])).dot(v));
    const terms = [
      load,
      ...(name === "of fluxes" ? [integral(CELLS, div(u).times(div(v)).over(100))] : elasticity(field)),
    ];
    const dirichlet = [{ field, on, component: name === "of fluxes" ? "normal" : 1, value: 0.3 }];
    const [direct, iterative] = ["direct", "iterative"].map((solver) =>
      fem.solveForm([field], terms, { dirichlet, solver }),
    );
    expect([...iterative.solution]).toEqual(Array.from(direct.solution, (value) => expect.closeTo(value, 7)));
  });

  test("refuses what it would otherwise leave out", () => {
    const [scalar, field] = [fem.scalarField(lagrange(mesh, 1)), fem.vectorField(lagrange(mesh, 1))];
    const dirichlet = [{ field, on, component: "normal", value: 0 }];
    expect(() => fem.solveForm([scalar], [laplace(scalar)], { solver: "iterative", zeroMean: [scalar] })).toThrow(
      "no zeroMean",
    );
    expect(() => fem.solveForm([field], elasticity(field), { solver: "iterative", dirichlet })).toThrow(
      "no normal component",
    );
  });
});

test("two regions exchange across their interface, once their functions say which side they mean", () => {
  const mesh = nameRegion(
    nameRegion(unitBox("interval", 2), "a", (x) => x < 0.5),
    "b",
    (x) => x > 0.5,
  );
  const fields = ["a", "b"].map((name) => fem.scalarField(lagrange(mesh, 1, { on: fem.namedRegion(mesh, name) })));
  const across = (of) => fem.avg(of(fields[0]).minus(of(fields[1]))).times(2);
  const terms = [
    ...fields.map((field) => laplace(field)),
    integral(fem.INTERIOR_FACETS, across(trial).times(across(fem.test))),
  ];
  const held = (names) =>
    names.map((name, i) => ({ field: fields[i], on: namedBoundary(mesh, name), value: fem.coordinate(0) }));
  expect(fieldAt(fem.solveForm(fields, terms, { dirichlet: held(["left", "right"]) }).fields[0], [0.4])[0]).toBeCloseTo(
    0.2,
    12,
  );
  expect(() => integral(fem.INTERIOR_FACETS, fem.test(fields[0]))).toThrow("needs a side");
  expect(() => fem.solveForm(fields, terms, { dirichlet: held(["right"]) })).toThrow("does not live");
});

test("what would give a wrong number in silence is refused", () => {
  const mesh = unitBox("triangle", 4);
  const field = fem.scalarField(lagrange(mesh, 1));
  const dirichlet = [{ field, on: BOUNDARY_FACETS, value: 0 }];
  for (const more of [{}, { dirichlet }])
    expect(() => fem.solveForm([field], [laplace(field, 1)], { zeroMean: [field], ...more })).toThrow(
      "zeroMean would change",
    );
  const turned = lagrange(mesh, 1, { periodic: [{ ...sides(mesh, "left", "bottom"), map: (x, y) => [y, x] }] });
  expect(() => fem.vectorField(turned)).toThrow("that are turned");
  expect(() => laplace(fem.scalarField(lagrange(mesh, 1, { on: BOUNDARY_FACETS })))).toThrow(
    "only in integrals over facets",
  );
});

test.each([1, 1e4])("water at rest in a closed box of side %d has a hydrostatic pressure of mean zero", (side) => {
  const mesh = boxMesh({ lengths: [side, side], divisions: [6, 6], cell: "triangle" });
  const [velocity, pressure] = [fem.vectorField(lagrange(mesh, 2)), fem.scalarField(lagrange(mesh, 1))];
  const [u, w, p, q] = [trial(velocity), fem.test(velocity), trial(pressure), fem.test(pressure)];
  const terms = [
    ...elasticity(velocity),
    integral(
      CELLS,
      fem
        .component(w, 1)
        .minus(p.times(div(w)))
        .minus(q.times(div(u))),
    ),
  ];
  const solved = (value) =>
    fem.solveForm([velocity, pressure], terms, {
      zeroMean: [pressure],
      dirichlet: [{ field: velocity, on: BOUNDARY_FACETS, value }],
    });
  expect(fieldAt(solved([0, 0]).fields[1], [0, 0])[0] / side).toBeCloseTo(0.5, 9);
  expect(() => solved([(x) => x, 0])).toThrow("zeroMean would change");
});
