import {
  add,
  avg,
  boundaryValue,
  CELLS,
  cellSize,
  coefficient,
  div,
  errorNorms,
  grad,
  INTERIOR_FACETS,
  integral,
  integrateEach,
  inv,
  jump,
  namedBoundary,
  neg,
  normal,
  POSITIVE,
  required,
  vector,
} from "@dualpore/fem";
import { boxMesh, fieldAt } from "@dualpore/mesh";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { halfRefined, unitBox, warpedBox } from "../../fem/test/meshes.ts";
import {
  boundaryOutflows,
  cellBalance,
  checkFlow,
  FlowSolver,
  flowBudget,
  flowForm,
  solveFlow,
  TransportSolver,
} from "../src/index.ts";
import { channel, general, KINDS, relativeGap, solutionGap } from "./problems.ts";

const strip = boxMesh({ lengths: [1, 1], divisions: [8, 2], cell: "quadrilateral" });
const fed = (processes, mesh = strip) => ({
  mesh,
  viscosity: 1,
  transfer: 0,
  macro: { permeability: 2, boundary: { left: { pressure: 3 } } },
  micro: { permeability: 1 },
  processes,
});

function carried(flow, time = 0.4, changes = {}) {
  const transport = new TransportSolver({
    mesh: flow.problem.mesh,
    diffusivity: 0,
    boundary: { left: { concentration: 1 } },
    ...changes,
  });
  transport.setFlow(flow);
  transport.advance(time);
  return transport;
}

const leakyEnd = {
  name: "bank",
  terms: ({ mesh, macro: { p, q } }) => [integral(namedBoundary(mesh, "right"), q.times(p.minus(1)).times(6))],
};
const [middle] = integrateEach(strip, INTERIOR_FACETS, [boundaryValue((x) => Number(Math.abs(x - 0.5) < 1e-9))]);
const ditch = {
  name: "ditch",
  terms: ({ macro: { p, q } }) => {
    const subset = Int32Array.from(middle.keys()).filter((facet) => middle[facet] > 0);
    return [integral({ ...INTERIOR_FACETS, subset }, avg(q).times(avg(p).minus(1)).times(4))];
  },
};

describe.each(KINDS)("with the %s solver,", (kind) => {
  it("a leaky boundary is a resistance in series", () => {
    const flow = solveFlow(fed([leakyEnd]), {}, { kind });
    expect(flowBudget(flow).terms).toEqual({ left: expect.closeTo(3, 7), bank: expect.closeTo(-3, 7) });
    expect(boundaryOutflows(flow, ["right"]).get("right").macro).toBeCloseTo(3, 7);
    expect(carried(flow, 1, { initial: 1 }).outflowThrough(strip.boundaries.get("right"))).toBeCloseTo(3, 7);
  });

  it("a ditch along interior facets takes water, and its solute", () => {
    const flow = solveFlow(fed([ditch]), { order: 2, velocityPenalty: 0 }, { kind });
    // Exactly, 4 leaves. The velocity's jump there is one that the form resists.
    const { terms, discrepancy } = flowBudget(flow);
    expect(terms.ditch).toBeCloseTo(-4, 0);
    expect(discrepancy).toBeLessThan(1e-7);
    expect(cellBalance(flow).conserved).toBeLessThan(1e-7);
    const transport = carried(flow, 1, { initial: 1 });
    expect(transport.balance.withdrawn).toBeCloseTo(-terms.ditch, 6);
    expect(transport.statistics.min).toBeCloseTo(1, 6);
  });
});

it("any mix of sinks and fluxes balances each cell, and the budget", () => {
  const mesh = halfRefined(warpedBox("triangle", 2));
  const size = fc.double({ min: 0.1, max: 5, noNaN: true });
  const property = fc.property(size, size, size, fc.constantFrom("macro", "micro"), (a, b, c, network) => {
    const mixed = {
      name: "mixed",
      terms: ({ [network]: { p, q } }) => [
        integral(
          { ...CELLS, subset: Int32Array.of(0, 3, 4) },
          q.times(coefficient((x, y) => a * Math.exp(x * y))).times(p.minus(b)),
        ),
        integral({ ...INTERIOR_FACETS, subset: Int32Array.of(1, 2) }, jump(q).dot(jump(p)).times(c)),
        integral(namedBoundary(mesh, "top"), q.times(boundaryValue((x) => b + Math.sin(9 * x) ** 2 * c)).times(p)),
      ],
    };
    const flow = solveFlow({ ...general(mesh), processes: [mixed] });
    expect(cellBalance(flow).conserved).toBeLessThan(1e-11);
    expect(flowBudget(flow).discrepancy).toBeLessThan(1e-11);
    expect(carried(flow, 0.01).statistics.massError).toBeLessThan(1e-12);
  });
  fc.assert(property, { seed: 1, numRuns: 6 });
});

it("the budget counts what one boundary lets in and what it lets out", () => {
  const macro = { permeability: 1, boundary: { top: { normalVelocity: (x) => (x < 0.5 ? -2 : 2) } } };
  const budget = flowBudget(solveFlow({ ...fed([]), macro, transfer: 1 }));
  expect(budget).toMatchObject({
    in: expect.closeTo(1, 9),
    out: expect.closeTo(1, 9),
    terms: { top: expect.closeTo(0, 9) },
  });
});

it("checkFlow finds a fault in a process's data, and a misspelt name throws", () => {
  const faulty = {
    name: "leak",
    terms: ({ macro: { p, q } }) => [
      integral(
        CELLS,
        q.times(p).times(
          required(
            coefficient((x) => x - 0.5),
            POSITIVE,
            ["leak"],
          ),
        ),
      ),
    ],
  };
  expect(checkFlow(fed([faulty]))).toMatchObject([
    { path: ["leak"], message: expect.stringMatching(/positive.* at \(/) },
  ]);
  const misspelt = { name: "bank", terms: ({ mesh, macro }) => [integral(namedBoundary(mesh, "rigth"), macro.q)] };
  expect(() => solveFlow(fed([misspelt]))).toThrow(/no boundary "rigth"; it has .*"right"/);
});

/** The form as the paper writes it, with div u. */
function papersForm({ networks, cells, facets, sourceCells, b, exchange, velocityPenalty, pressurePenalty }) {
  const h = avg(cellSize);
  const [macro, micro] = networks;
  const bilinear = [integral(cells, macro.q.minus(micro.q).times(exchange).times(macro.p.minus(micro.p)))];
  const linear = [];
  for (const { u, p, w, q, K, kappa, f, velocityParts, pressureParts } of networks) {
    const adjoint = inv(K)
      .times(w)
      .minus(grad(q))
      .times(-1 / 2);
    const penalties = [
      jump(w)
        .times(jump(u))
        .times(h)
        .times(avg(inv(kappa)))
        .times(velocityPenalty),
      jump(q).dot(jump(p)).over(h).times(avg(kappa)).times(pressurePenalty),
    ];
    bilinear.push(
      integral(
        cells,
        add(w.dot(inv(K).times(u)), neg(div(w).times(p)), q.times(div(u)), adjoint.dot(u.plus(K.times(grad(p))))),
      ),
      integral(facets, add(jump(w).times(avg(p)), neg(avg(q).times(jump(u))), ...penalties)),
      ...velocityParts.map((part) =>
        integral(
          part.facets,
          w
            .dot(normal)
            .times(p)
            .minus(q.times(u.dot(normal))),
        ),
      ),
    );
    linear.push(
      integral(cells, w.dot(b).plus(adjoint.dot(K.times(b)))),
      integral(sourceCells, q.times(f)),
      ...pressureParts.map((part) => integral(part.dataFacets, neg(w.dot(normal).times(part.value)))),
      ...velocityParts.map((part) => integral(part.dataFacets, neg(q.times(part.value)))),
    );
  }
  return { bilinear, linear };
}

describe.each([
  ["a wrapped copy of the form", (symbols) => flowForm(symbols)],
  ["the paper's form, written out", papersForm],
])("%s", (_, form) => {
  it.each([
    ["in pairs", general(warpedBox("triangle", 8, 2)), {}],
    ["with virtual nodes", general(halfRefined(warpedBox("quadrilateral", 4))), { hangingNodes: "multipliers" }],
    [
      "where the pressure floats",
      channel(unitBox("triangle", 8), {
        macro: { permeability: 1, source: (x) => x - 0.5 },
        micro: { permeability: 1 },
      }),
      {},
    ],
  ])("is solved as the built-in one is, %s", (_, problem, method) => {
    for (const kind of KINDS) {
      const [own, copy] = [method, { ...method, form }].map((each) => solveFlow(problem, each, { kind }));
      expect(solutionGap(copy, own)).toBeLessThan(1e-6);
      expect(copy.solver.name).toBe(own.solver.name);
      expect(Math.abs(copy.solver.iterations - own.solver.iterations)).toBeLessThanOrEqual(1);
      expect(relativeGap([...copy.multipliers.u1, 1], [...own.multipliers.u1, 1])).toBeLessThan(1e-6);
      expect(cellBalance(copy).conserved).toBeLessThan(1e-6);
      const [wanted, found] = [own, copy].map((flow) => carried(flow, 0.1, { initial: (x) => x }).field.values);
      expect(relativeGap(found, wanted)).toBeLessThan(1e-5);
    }
  });
});

it("a term that is unsymmetric in one corner, and only later, is noticed", () => {
  const now = { drift: 0 };
  const drift = {
    name: "drift",
    terms: ({ cells, macro: { p, q } }) => [
      integral(cells, q.times(vector([coefficient((x, y) => (x + y > 1.8 ? now.drift : 0)), 0]).dot(grad(p)))),
    ],
  };
  const problem = channel(unitBox("triangle", 10), { processes: [drift] });
  const solvers = KINDS.map((kind) => new FlowSolver(problem, {}, { kind, tolerance: 1e-11 }));
  expect(solvers.map((solver) => solver.solve())[0].solver.name).toMatch(/LDL/);
  now.drift = 30;
  const [direct, iterative] = solvers.map((solver) => solver.solve());
  expect(direct.solver.name).toMatch(/LU/);
  expect(errorNorms(direct.p1, [(x) => 3 - 2 * x]).l2).toBeGreaterThan(1e-3);
  expect(solutionGap(iterative, direct)).toBeLessThan(1e-7);
});

describe("a solute", () => {
  it.each([1e-3, 1e-12])("takes a flow that was solved to %s, on top of a high pressure", (tolerance) => {
    const boundary = { left: { pressure: 3e7 + 1 }, right: { pressure: 3e7 } };
    const problem = channel(unitBox("triangle", 12), {
      macro: { permeability: (x, y) => 1 + 9 * x * y, boundary },
      micro: { permeability: 0.1 },
    });
    expect(carried(solveFlow(problem, {}, { kind: "iterative", tolerance }), 0.05).statistics.massError).toBeLessThan(
      1e-12,
    );
  });

  it("refuses a flow that has lost water which its solver does not explain", () => {
    const now = { rate: 0 };
    const flow = solveFlow(
      channel(strip, { macro: { ...channel(strip).macro, source: (x, y) => (x > 0.875 && y > 0.5 ? now.rate : 0) } }),
    );
    expect(fieldAt(carried(flow).field, [0.1, 0.2])[0]).toBeCloseTo(1, 3);
    now.rate = 1e-5;
    expect(() => carried(flow)).toThrow(/does not balance.* near \(0.9375, 0.75\)/);
  });
});
