import { referenceCell } from "@dualpore/basis";
import { cellField } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { describe, expect, it } from "vitest";
import { meshOf } from "../../mesh/test/support.ts";
import {
  add,
  avg,
  BOUNDARY_FACETS,
  boundaryValue,
  CELLS,
  cellHeight,
  cellSize,
  coefficient,
  component,
  createSpace,
  det,
  div,
  dot,
  errorNorms,
  grad,
  INTERIOR_FACETS,
  integral,
  integrate,
  integrateEach,
  inv,
  jump,
  known,
  matrix,
  minusSide,
  mul,
  normal,
  plusSide,
  pointwise,
  scalarField,
  solveForm,
  sub,
  test,
  trial,
  Unknowns,
  vector,
  vectorField,
} from "../src/index.ts";
import { CELL_SHAPES, halfRefined, rebuilt, seeded, unitBox, warp, warpedBox } from "./meshes.ts";

const [x, y, z] = [0, 1, 2].map((axis) => coefficient((...at) => at[axis]));
const square = unitBox("quadrilateral", 2);

/** The L2 projection of an expression. */
function project(field, value) {
  const [u, v] = [trial(field), test(field)];
  return solveForm([field], { bilinear: [integral(CELLS, dot(u, v))], linear: [integral(CELLS, dot(value, v))] })
    .fields[0];
}

describe("integrals", () => {
  it.each(CELL_SHAPES)("obey the divergence theorem on each curved, flipped and hanging %s", (shape) => {
    const mesh = halfRefined(
      rebuilt(unitBox(shape, ["tetrahedron", "pyramid"].includes(shape) ? 1 : 2), {
        map: warp,
        order: 2,
        random: seeded(3),
      }),
    );
    const field = vectorField(createSpace(mesh, 1));
    const unknowns = new Unknowns([field]);
    const rough = known(unknowns.extract(Float64Array.from({ length: unknowns.size }, seeded(4)), field));
    const u = mesh.dim === 1 ? vector([rough]) : rough;
    const over = (domain, integrand) => integrate(mesh, { ...domain, degree: 7 }, integrand);
    expect(over(CELLS, 1)).toBeCloseTo(1, 12);
    expect(over(CELLS, div(u))).toBeCloseTo(over(BOUNDARY_FACETS, dot(u, normal)) + over(INTERIOR_FACETS, jump(u)), 11);
  });

  it.each(["quadrilateral", "hexahedron", "prism"])(
    "find the slope of a plane on layers of upright %s cells",
    (shape) => {
      const box = unitBox(shape, 3);
      const variants = [{}, { order: 2 }, { random: seeded(5) }, { lean: 1e-4 }, { origin: 5e6 }];
      for (const { lean = 0, origin = 0, ...changes } of variants) {
        const map = ([across, ...rest]) => {
          const up = rest.pop();
          const height = up * (1 + Math.sin(3 * across + (rest[0] ?? 0)) / 2) + across ** 2;
          return [origin + across + (across + up > 1.9 ? lean : 0), ...rest, height];
        };
        const mesh = rebuilt(box, { map, ...changes });
        const slopes = [2, -3, 5].slice(0, mesh.dim);
        const plane = coefficient((...at) =>
          slopes.reduce((sum, s, axis) => sum + s * (at[axis] - (axis ? 0 : origin)), 0),
        );
        const field = known(project(scalarField(createSpace(mesh, changes.order ?? 1)), plane));
        const gap = sub(grad(field), vector(slopes));
        expect(mesh.affine).toContain(0);
        expect(Math.sqrt(integrate(mesh, CELLS, dot(gap, gap)))).toBeLessThan(origin ? 1e-6 : 1e-10);
        expect(integrate(mesh, BOUNDARY_FACETS, mul(field, component(normal, 0)))).toBeCloseTo(
          2 * integrate(mesh, CELLS, 1),
          6,
        );
      }
    },
  );

  it.each(CELL_SHAPES)("find a sheared %s's height over each facet at its farthest vertex", (shape) => {
    const { dim, vertices } = referenceCell(shape);
    const points = vertices.map((point) =>
      point.map((at, axis) => (1 + 2 * axis) * at + 0.3 * point[(axis + 1) % dim]),
    );
    const mesh = meshOf([[shape, points]]);
    const parts = vertices[0].map((_, axis) => boundaryValue((...at) => at[axis]));
    const reaches = points.map((point) => dot(normal, sub(vector(parts), vector(point))));
    const [heights, ...distances] = integrateEach(mesh, BOUNDARY_FACETS, [cellHeight, ...reaches]);
    for (const [facet, height] of heights.entries())
      expect(height).toBeCloseTo(Math.max(...distances.map((each) => each[facet])), 12);
  });

  it("do the algebra of matrices", () => {
    const A = matrix([
      [add(2, x), y, 1],
      [0, 3, z],
      [x, -1, 4],
    ]);
    const v = vector([1, x, -2]);
    const gap = sub(mul(inv(A), mul(A, v)), v);
    const cube = unitBox("tetrahedron", 1);
    expect(integrate(cube, CELLS, dot(gap, gap))).toBeLessThan(1e-28);
    expect(integrate(cube, CELLS, det(A))).toBeCloseTo(2.5 * 12.5 + 1 / 8 - 1.5, 12);
    expect(integrate(square, { ...CELLS, degree: 12 }, pointwise(Math.exp, mul(2, x)))).toBeCloseTo(
      (Math.E ** 2 - 1) / 2,
      11,
    );
  });

  it("take grad of a vector by rows", () => {
    const u = known(project(vectorField(createSpace(square, 1)), vector([mul(5, y), x])));
    expect(integrate(square, CELLS, component(mul(grad(u), vector([0, 1])), 0))).toBeCloseTo(5, 12);
  });

  it.each([0, 5e6])(
    "take one-sided limits of a coefficient, and a boundary value on the facet, at x = %i",
    (origin) => {
      const mesh = rebuilt(square, { map: ([across, up]) => [across + origin, up] });
      const step = coefficient((across) => (across < origin + 0.5 ? 16 : 6));
      expect(integrate(mesh, INTERIOR_FACETS, component(jump(step), 0))).toBeCloseTo(10, 12);
      expect(
        integrate(
          mesh,
          BOUNDARY_FACETS,
          boundaryValue((across) => Number(across <= origin)),
        ),
      ).toBeCloseTo(1, 12);
    },
  );

  it("put the fine cell on the plus side, and measure cells", () => {
    const mesh = halfRefined(rebuilt(square, { map: ([across, up]) => [across, 4 * up] }));
    const [sizes, heights] = [cellSize, cellHeight].map((size) =>
      integrate(mesh, INTERIOR_FACETS, sub(minusSide(size), plusSide(size))),
    );
    expect([sizes, heights]).toEqual([expect.closeTo(4 * (2 - 1)), expect.closeTo(4 * (0.5 - 0.25))]);
  });

  it("keep to a subset, and allow a sampler to integrate", () => {
    const nested = coefficient({ sample: (_, out) => void out.fill(integrate(square, CELLS, mul(8, x))) });
    const [each] = integrateEach(square, { ...CELLS, subset: Int32Array.of(3) }, [mul(y, nested)]);
    expect([...each]).toEqual([0, 0, 0, expect.closeTo(0.75, 12)]);
  });
});

describe("a mistake in a form is named:", () => {
  const field = scalarField(createSpace(square, 1));
  const [u, v] = [trial(field), test(field)];
  const solve = (left, right = v) =>
    solveForm([field], { bilinear: [integral(CELLS, left)], linear: [integral(CELLS, right)] });
  const total = (integrand, domain = CELLS) => integrate(square, domain, integrand);
  const elsewhere = unitBox("quadrilateral", 3);

  it.each([
    [() => solve(mul(u, u, v)), "must be linear"],
    [() => solve(mul(inv(u), v)), "must be linear"],
    [() => solve(v), "needs a test and a trial"],
    [() => solve(mul(u, v), mul(u, v)), "no trial function"],
    [() => solve(mul(u, grad(v))), "must be a scalar"],
    [() => solve(mul(grad(u), grad(v))), "dot multiplies two vectors"],
    [() => solve(dot(grad(u), vector([v, v, v]))), "2 and 3 entries"],
    [() => solve(add(mul(u, v), grad(v))), "one shape"],
    [() => solve(mul(avg(u), v)), "interior facets"],
    [() => solve(mul(dot(grad(u), normal), v)), "has a normal"],
    [() => solve(dot(grad(mul(x, u)), grad(v))), "grad and div take fields"],
    [() => total(component(vector([1, 2]), 2)), "no component 2"],
    [() => total(inv(vector([1, 2]))), "no inverse"],
    [() => total(coefficient(new Float64Array(3))), "3 values for 4 cells"],
    [() => createSpace(square, 0, { continuous: true }), "from 1 to 12, not 0"],
    [() => vectorField(field.space, 4), "1 to 3 components"],
    [() => new Unknowns([field, field]), "twice"],
    [() => new Unknowns([]), "at least one field"],
    [() => new Unknowns([field, scalarField(createSpace(elsewhere, 1))]), "one mesh"],
    [() => solve(mul(div(u), v)), "div takes a vector"],
    [() => total(det(vector([1, 2]))), "square matrix"],
    [() => total(det(matrix([[1, 2, 3], [4]]))), "square matrix"],
    [() => total(known(cellField(elsewhere, new Float64Array(9)))), "another mesh"],
    [() => total(1, { ...CELLS, subset: Int32Array.of(4) }), "subset"],
  ])("mistake %#", (action, message) => expect(action).toThrow(message));

  it("a singular matrix, or a load that is not finite", () => {
    expect(() => solve(dot(grad(u), grad(v)))).toThrow(SolverError);
    expect(() => solve(mul(u, v), mul(pointwise(Math.log, sub(x, 0.5)), v))).toThrow(/finite/);
  });
});

it("solves an unsymmetric form, and never returns a wrong answer if told that it is symmetric", () => {
  const field = scalarField(createSpace(warpedBox("triangle", 4), 2, { continuous: true }));
  const [u, v] = [trial(field), test(field)];
  // With no condition at the inflow, only a strong reaction keeps the matrix far from singular.
  const form = {
    bilinear: [integral(CELLS, mul(add(mul(30, u), dot(vector([3, 1]), grad(u))), v))],
    linear: [integral(CELLS, mul(add(mul(30, x, y), mul(3, y), x), v))],
  };
  const errorWith = (symmetric: boolean) =>
    errorNorms(solveForm([field], form, { symmetric }).fields[0], [(a, b) => a * b]).l2;
  expect(errorWith(false)).toBeLessThan(1e-14);
  try {
    expect(errorWith(true)).toBeLessThan(1e-8);
  } catch (error) {
    expect(error).toBeInstanceOf(SolverError);
  }
});

it("couples fields in unlike spaces, one of them of order 0", () => {
  const mesh = warpedBox("triangle", 3);
  const fields = [scalarField(createSpace(mesh, 2, { continuous: true })), scalarField(createSpace(mesh, 0))];
  const [[u, mean], [v, q]] = [fields.map(trial), fields.map(test)];
  const bilinear = [integral(CELLS, add(mul(u, v), mul(sub(mean, u), q)))];
  const found = solveForm(fields, { bilinear, linear: [integral(CELLS, mul(x, v))] }, { symmetric: false });
  const centres = Float64Array.from({ length: mesh.cellCount }, (_, cell) => mesh.cellCentres[2 * cell]);
  expect(errorNorms(found.fields[1], [centres]).l2).toBeLessThan(1e-13);
});
