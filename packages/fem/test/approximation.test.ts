import { fieldAt } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import {
  BOUNDARY_FACETS,
  CELLS,
  coefficient,
  createSpace,
  errorNorms,
  grad,
  integral,
  integrate,
  integrateEach,
  interpolate,
  interpolated,
  known,
  ProblemError,
  projected,
  scalarField,
  solveForm,
  test,
  trial,
  vectorField,
} from "../src/index.ts";
import { largest } from "./gaps.ts";
import { CELL_SHAPES, halfRefined, unitBox, warpedBox } from "./meshes.ts";

const angle = (x, y, z) => 1.3 * x - 0.9 * y + 0.7 * z + 0.4;
const wave = (x, y, z) => Math.sin(angle(x, y, z));
const slopesIn = (dim: number) => [1.3, -0.9, 0.7].slice(0, dim);

describe("errorNorms", () => {
  const square = createSpace(unitBox("triangle", 2), 1);

  it("gives norms that are known in closed form", () => {
    const { l2, h1 } = errorNorms(
      interpolate(scalarField(square), (x) => x),
      [(x, y) => x + x * y],
      [(_, y) => 1 + y, (x) => x],
    );
    expect([l2, h1]).toEqual([1 / 3, Math.sqrt(2 / 3)].map((value) => expect.closeTo(value, 12)));
    expect(errorNorms(interpolate(vectorField(square), [1, 1]), [4, 5]).l2).toBeCloseTo(5, 12);
  });

  it("refuses an exact solution that is NaN or of the wrong size", () => {
    const inCorner = (x, y) => (x > 0.7 && y > 0.7 ? Number.NaN : 1);
    expect(() => errorNorms(interpolate(vectorField(square), [1, 1]), [1])).toThrow("1 components where 2");
    expect(() => errorNorms(interpolate(scalarField(square), 1), [inCorner])).toThrow(ProblemError);
  });
});

describe("errors fall at order n + 1 in L2 and n in H1", () => {
  function expectOptimal(meshes, order: number, approximate) {
    const gradient = slopesIn(meshes[0].dim).map((slope) => (x, y, z) => slope * Math.cos(angle(x, y, z)));
    const [coarse, fine] = meshes.map((mesh) =>
      errorNorms(approximate(scalarField(createSpace(mesh, order, { continuous: true }))), [wave], gradient),
    );
    expect(Math.abs(Math.log2(coarse.l2 / fine.l2) - order - 1)).toBeLessThan(0.2);
    expect(Math.abs(Math.log2(coarse.h1 / fine.h1) - order)).toBeLessThan(0.2);
  }

  it.each(CELL_SHAPES)("for the interpolant on each %s", (shape) => {
    const meshes = [2, 4].map((divisions) => unitBox(shape, divisions));
    for (const order of [1, 2]) expectOptimal(meshes, order, (field) => interpolate(field, wave));
  });

  it.each([
    ["triangles with hanging nodes", 1, (n) => halfRefined(unitBox("triangle", n))],
    ["quadrilaterals with hanging nodes", 3, (n) => halfRefined(unitBox("quadrilateral", n))],
    ["curved quadrilaterals", 2, (n) => warpedBox("quadrilateral", n, 2)],
  ])("for Poisson's equation on %s, at order %i", (_, order, meshOf) => {
    const source = coefficient(wave).times(Math.hypot(...slopesIn(2)) ** 2);
    expectOptimal([4, 8].map(meshOf), order, (field) => {
      const [u, v] = [trial(field), test(field)];
      const equation = [integral(CELLS, grad(u).dot(grad(v)).minus(source.times(v)))];
      return solveForm([field], equation, { dirichlet: [{ field, on: BOUNDARY_FACETS, value: wave }] }).fields[0];
    });
  });
});

it("interpolates values by cell exactly in a broken space, and by their mean in a continuous one", () => {
  const mesh = unitBox("interval", 2);
  const [broken, joined] = [false, true].map((continuous) =>
    interpolate(scalarField(createSpace(mesh, 1, { continuous })), Float64Array.of(2, 6)),
  );
  const at = (field) => [0, 0.25, 0.75, 1].map((x) => fieldAt(field, [x])[0]);
  expect(at(broken)).toEqual([2, 2, 6, 6].map((value) => expect.closeTo(value, 12)));
  expect(at(joined)).toEqual([2, 3, 5, 6].map((value) => expect.closeTo(value, 12)));
});

describe.each(["interval", "triangle", "quadrilateral", "tetrahedron", "hexahedron"] as const)(
  "on each %s",
  (shape) => {
    const mesh = unitBox(shape, 2);
    const f = coefficient(wave);
    const quadratic = coefficient((x, y, z) => 1 + x * x - 2 * x * y + y * z);
    const [cells, facets] = [CELLS, BOUNDARY_FACETS].map((domain) => ({ ...domain, degree: 6 }));
    // On a facet a coefficient is sampled just inside the cell, so these distances do not fall to round-off.
    const distance = (domain, a, b) => Math.sqrt(integrate(mesh, domain, a.minus(b).times(a.minus(b))));

    it("`projected` and `interpolated` keep a polynomial of their order, and change one of a higher", () => {
      for (const operator of [projected, interpolated]) {
        for (const domain of [cells, facets])
          expect(distance(domain, operator(quadratic, 2), quadratic)).toBeLessThan(1e-8);
        expect(distance(cells, operator(quadratic, 1), quadratic)).toBeGreaterThan(0.01);
      }
    });

    it("`projected` leaves an error that is orthogonal to the polynomials, in each cell and facet", () => {
      const error = projected(f, 2).minus(f);
      for (const domain of [cells, facets]) {
        const moments = integrateEach(mesh, domain, [error, error.times(quadratic)]);
        expect(Math.max(...moments.map(largest))).toBeLessThan(1e-12);
      }
      expect(distance(cells, projected(f, 2), f)).toBeLessThan(distance(cells, interpolated(f, 2), f));
    });

    it("`interpolated` is the function that `interpolate` makes in a broken space", () => {
      const field = known(interpolate(scalarField(createSpace(mesh, 2)), wave));
      for (const domain of [cells, facets]) expect(distance(domain, interpolated(f, 2), field)).toBeLessThan(1e-8);
    });
  },
);
