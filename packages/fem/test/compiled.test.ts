import { boxMesh } from "@dualpore/mesh";
import { Workspace } from "@dualpore/solvers";
import { describe, expect, it } from "vitest";
import { CompiledTerm } from "../src/compiled/term.ts";
import * as fem from "../src/index.ts";
import {
  CompiledJacobian,
  Inputs,
  linearize,
  lumpedDensity,
  netAndGrossOf,
  PrecomputedMatrix,
  Residual,
} from "../src/internal.ts";
import { stateIn } from "../src/language/terminals.ts";

const AT_VERTICES = { ...fem.CELLS, degree: fem.AT_VERTICES };
const close = (values: Float64Array) => Array.from(values, (value) => expect.closeTo(value, 11));
const wavy = (size: number, phase: number) => Float64Array.from({ length: size }, (_, i) => Math.sin(3 * i + phase));

/** A field and a scalar, with terms of every kind that can be compiled, and data that change in each way that they can. */
function model(cell: "triangle" | "quadrilateral", order: number) {
  const mesh = boxMesh({ lengths: [2, 1], divisions: [4, 3], growth: [1.3, 1], cell });
  const [field, scalar] = [
    fem.scalarField(fem.createSpace(mesh, order, { continuous: true })),
    fem.scalarUnknown(mesh),
  ];
  const unknowns = new fem.Unknowns([field, scalar]);
  const data = { rate: 0, revision: 1, earlier: new Float64Array(field.space.nodeCount) };
  const rate = fem.parameter(() => data.rate);
  const rock = fem.coefficient({
    revision: () => data.revision,
    sample: (points, out) => out.set(points.coordinate(0).map((x) => 1 + data.revision * x * x)),
  });
  const [u, v, z, w] = [fem.trial(field), fem.test(field), fem.trial(scalar), fem.test(scalar)];
  const checked = fem.required(rate.plus(2), fem.POSITIVE, ["rate"]);
  const stored = fem.exp(u).minus(fem.exp(fem.knownIn(field, data.earlier)));
  const terms = [
    fem.integral(order === 1 ? AT_VERTICES : { ...fem.CELLS, degree: 4 }, v.times(rock).times(stored).times(checked)),
    fem.integral(
      { ...fem.CELLS, degree: 3 },
      v
        .minus(w)
        .times(fem.max(u.minus(z), rock.times(-0.1)))
        .times(rate),
    ),
    fem.integral({ ...fem.INTERIOR_FACETS, degree: 3 }, fem.avg(v.times(u).over(u.times(u).plus(rock)))),
    fem.integral({ ...fem.BOUNDARY_FACETS, degree: 3 }, v.times(fem.grad(u).dot(fem.normal)).times(u).times(0.01)),
    fem.scalarTerm(mesh, w.times(z.times(z).plus(1).times(z).minus(rate))),
  ];
  const change = (round: number) => {
    data.rate = [0, 0.5, 0, -1][round];
    data.revision = round < 2 ? 1 : 2;
    data.earlier.set(wavy(data.earlier.length, 7 * round));
  };
  return { mesh, unknowns, field, terms, data, change, tests: [v, w] };
}

describe.each([
  ["triangle", 1],
  ["quadrilateral", 1],
  ["triangle", 2],
] as const)("compiled terms on a %s of order %d", (cell, order) => {
  it("give the residual and the integrals that the terms do, as the data change", () => {
    const { mesh, unknowns, terms, change, tests } = model(cell, order);
    const residual = new Residual(unknowns, new Float64Array(unknowns.size), new Inputs());
    const outflows = fem.replace(terms, [
      [tests[0], 1],
      [tests[1], 0],
    ]);
    residual.add(terms);
    const functional = residual.functional(outflows);
    for (const round of [0, 1, 2, 3]) {
      change(round);
      residual.refresh();
      for (const x of [round, 10 + round].map((phase) => wavy(unknowns.size, phase))) {
        const plain = fem.assembleVector(unknowns, fem.replace(terms, stateIn(unknowns, x)));
        expect([...residual.at(x).net]).toEqual(close(plain));
        expect(functional()[0]).toBeCloseTo(netAndGrossOf(mesh, fem.replace(outflows, stateIn(unknowns, x)))[0], 11);
      }
    }
  });

  it("give a Jacobian whose solution the tangent takes back to the load", () => {
    const { unknowns, terms, change } = model(cell, order);
    const point = new Float64Array(unknowns.size);
    const bilinear = fem.lhs(linearize(terms, stateIn(unknowns, point)));
    const jacobian = CompiledJacobian.of(new Workspace(), unknowns, bilinear, new Inputs(), []);
    for (const round of [0, 1, 2, 3]) {
      change(round);
      point.set(wavy(unknowns.size, round));
      const [load, x] = [wavy(unknowns.size, 5), new Float64Array(unknowns.size)];
      jacobian?.assemble();
      jacobian?.solve(load, x, undefined);
      expect([...fem.assembleVector(unknowns, fem.replace(bilinear, stateIn(unknowns, x)))]).toEqual(close(load));
    }
  });
});

it("works out a lumped term once for each node, however its factor varies, and leaves gradients in cells alone", () => {
  const { unknowns, field, terms, tests } = model("triangle", 1);
  const compilation = { unknowns, inputs: new Inputs(), clock: { unknowns: 0, data: 0 }, state: new Set<object>() };
  const inState = (term: fem.Term) => fem.replace([term], stateIn(unknowns, wavy(unknowns.size, 0)))[0];
  const { entries = [] } = CompiledTerm.of(compilation, inState(terms[0])) ?? {};
  expect(entries.map(({ rows }) => rows.length)).toEqual([field.space.nodeCount]);
  const diffusion = fem.integral(fem.CELLS, fem.grad(tests[0]).dot(fem.grad(fem.trial(field))));
  expect(CompiledTerm.of(compilation, inState(diffusion))).toBeUndefined();
});

it("still checks a parameter that a compiled term requires something of", () => {
  const { unknowns, terms, data } = model("triangle", 1);
  const residual = new Residual(unknowns, new Float64Array(unknowns.size), new Inputs());
  residual.add(terms);
  data.rate = -3;
  residual.refresh();
  expect(() => residual.at(new Float64Array(unknowns.size))).toThrow("must be positive");
});

it.each(["triangle", "quadrilateral"] as const)("a lumped density on a %s keeps its moments", (cell) => {
  const { unknowns, tests } = model(cell, 1);
  const density = fem.coefficient((x, y) => Math.exp(-3 * x * x - y));
  const lumped = fem.assembleVector(unknowns, [fem.integral(AT_VERTICES, tests[0].times(lumpedDensity(density, 8)))]);
  const exact = fem.assembleVector(unknowns, [fem.integral({ ...fem.CELLS, degree: 8 }, tests[0].times(density))]);
  expect([...lumped]).toEqual(close(exact));
});

it("a matrix from kept parts is that of its terms, and samples its rock only when that has changed", () => {
  const { field, tests } = model("triangle", 1);
  const [unknowns, workspace, u, v] = [new fem.Unknowns([field]), new Workspace(), fem.trial(field), tests[0]];
  let [length, revision, samplings] = [1, 1, 0];
  const rock = fem.coefficient({
    revision: () => revision,
    sample(points, out) {
      samplings++;
      out.set(points.coordinate(0).map((x) => revision + x));
    },
  });
  const heads = new Float64Array(unknowns.size);
  const terms = [
    fem.integral(fem.CELLS, fem.grad(v).dot(fem.grad(u)).times(rock)),
    fem.integral(fem.CELLS, fem.neg(v.times(u).over(fem.parameter(() => length)))),
    fem.integral(fem.BOUNDARY_FACETS, v.times(u).times(fem.greaterThan(fem.knownIn(field, heads), 0))),
  ];
  const matrix = new fem.FormMatrix(workspace, unknowns, terms, { assemble: false });
  const parts = new PrecomputedMatrix(matrix, new Inputs());
  const sampled = [1, 1, 2].map((next, round) => {
    [length, revision, samplings] = [1 + round, next, 0];
    heads.set(wavy(heads.length, round));
    parts.assemble();
    const count = samplings;
    expect([...matrix.toScalar().values]).toEqual(
      close(new fem.FormMatrix(workspace, unknowns, terms).toScalar().values),
    );
    return count > 0;
  });
  expect(sampled).toEqual([true, false, true]);
});
