import { CELLS, errorNorms, integrate, known, ProblemError } from "@dualpore/fem";
import { boxMesh, fieldAt, nameBoundary } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import { halfRefined, rebuilt, unitBox } from "../../fem/test/meshes.ts";
import { boundaryOutflows, cellBalance, checkFlow, solveFlow } from "../src/index.ts";
import { channel, KINDS, largest, thrownBy } from "./problems.ts";

const square = unitBox("quadrilateral", 4);
const named = nameBoundary(
  nameBoundary(square, "inlet", (x, y) => x < 0.01 && y > 0.75),
  "nowhere",
  () => false,
);
/** Two unit squares, from x = 0 and from x = 2. */
const islands = rebuilt(boxMesh({ lengths: [3, 1], divisions: [6, 2], cell: "triangle" }), {
  keep: ([x]) => x < 1 || x > 2,
});
const macro = (changes) => ({ macro: { ...channel(square).macro, ...changes } });
const closed = (boundary = {}, source = 0) => ({ permeability: 1, boundary, source });
const through = { left: { normalVelocity: -1 }, right: { normalVelocity: 1 } };
const sealed = { macro: closed(), micro: closed() };
const inCorner = (inside: number) => (x: number, y: number) => (x > 0.75 && y > 0.75 ? inside : 1);
const CORNER = String.raw`at \(0\.[789]\d*, 0\.[789]\d*\)`;

describe("checkFlow and solveFlow name the cause and the place of", () => {
  it.each([
    ["a viscosity of zero", { viscosity: 0 }, "viscosity", "must be positive and finite, but is 0$"],
    ["a negative transfer", { transfer: inCorner(-2) }, "transfer", `zero or more.* -2 ${CORNER}`],
    [
      "a NaN permeability",
      macro({ permeability: inCorner(Number.NaN) }),
      "macro.permeability",
      `not a number ${CORNER}`,
    ],
    [
      "a cell with no permeability",
      macro({ permeability: new Float64Array(16).fill(1, 1) }),
      "macro.permeability",
      "0 at .0.125, 0.125",
    ],
    ["an infinite source", macro({ source: inCorner(1 / 0) }), "macro.source", `Infinity ${CORNER}`],
    [
      "an indefinite tensor",
      macro({
        permeability: [
          [2, 1],
          [1, inCorner(0.4)],
        ],
      }),
      "macro.permeability",
      `not positive definite ${CORNER}`,
    ],
    [
      "a negative definite tensor",
      macro({
        permeability: [
          [-1, 0],
          [0, -1],
        ],
      }),
      "macro.permeability",
      "not positive definite",
    ],
    [
      "an unsymmetric tensor in SI units",
      macro({
        permeability: [
          [2e-15, 1e-15],
          [0, 2e-15],
        ],
      }),
      "macro.permeability",
      "not symmetric",
    ],
    ["a tensor of the wrong size", macro({ permeability: [[1]] }), "macro.permeability", "2 × 2"],
    ["a body force of the wrong size", { bodyForce: [0, 0, -1] }, "bodyForce", "3 components"],
    ["a NaN body force", { bodyForce: [0, Number.NaN] }, "bodyForce", "not a number"],
    [
      "a NaN pressure",
      macro({ boundary: { top: { pressure: (x) => Math.sqrt(0.75 - x) } } }),
      "macro.boundary.top.pressure",
      String.raw`not a number at \(0\.[789]\d*, 1\)`,
    ],
    [
      "an unknown boundary",
      macro({ boundary: { lfet: { pressure: 1 } } }),
      "macro.boundary.lfet",
      'no boundary "lfet".*"left"',
    ],
    ["an empty boundary", macro({ boundary: { nowhere: { pressure: 1 } } }), "macro.boundary.nowhere", "no facets"],
    [
      "two conditions on a facet",
      macro({ boundary: { left: { pressure: 1 }, inlet: { normalVelocity: 1 } } }),
      "macro.boundary.inlet",
      '"inlet" and "left".*0, 0.875',
    ],
    [
      "two conditions under one name",
      macro({ boundary: { top: { pressure: 1, normalVelocity: 1 } } }),
      "macro.boundary.top",
      "either",
    ],
    [
      "a mesh's own `rest`",
      { mesh: nameBoundary(square, "rest", (x) => x > 0.99), ...macro({ boundary: { rest: { pressure: 1 } } }) },
      "macro.boundary.rest",
      "another name",
    ],
    ["an imbalance", { macro: closed(through), micro: closed({}, 0.01) }, "macro.boundary", "1.01 enters and 1 leaves"],
    [
      "an imbalance of one network, without transfer",
      { transfer: 0, micro: closed({}, 2) },
      "micro.boundary",
      "micro network.*2 enters and 0 leaves",
    ],
    [
      "an imbalance of one piece",
      { mesh: islands, macro: closed({ left: { pressure: 1 } }, 3), micro: closed() },
      "macro.boundary",
      String.raw`piece of mesh round \(2\..*3 enters`,
    ],
    ["a needless datum", { datum: { at: [0.5, 0.5], pressure: 1 } }, "datum", "already fixes"],
    ["a datum outside", { ...sealed, datum: { at: [2, 0.5], pressure: 1 } }, "datum.at", "2, 0.5"],
    ["a datum in 3D", { ...sealed, datum: { at: [0.5, 0.5, 0], pressure: 1 } }, "datum.at", "2D"],
    ["a NaN datum", { ...sealed, datum: { at: [0.5, 0.5], pressure: Number.NaN } }, "datum.pressure", "finite"],
  ])("%s", (_, changes, path, message) => {
    const problem = channel(named, changes);
    const found = checkFlow(problem);
    expect(found).toHaveLength(1);
    for (const error of [found[0], thrownBy(() => solveFlow(problem))]) {
      expect(error).toBeInstanceOf(ProblemError);
      expect(error.path.join(".")).toBe(path);
      expect(error.message).toMatch(new RegExp(message));
    }
  });

  it.each(["macro", "micro"])("a missing %s, in solveFlow", (network) => {
    const error = thrownBy(() => solveFlow({ ...channel(square), [network]: undefined }));
    expect([error instanceof ProblemError, error.path]).toEqual([true, [network]]);
  });

  it.each([
    [{ family: "fv" }, "family"],
    [{ order: 0 }, "order"],
    [{ order: 1.5 }, "order"],
    [{ order: 13 }, "order"],
    [{ order: { u1: 1, p1: 1, u2: 1 } }, "order"],
    [{ order: Uint8Array.of(1, 1) }, "order"],
    [{ velocityPenalty: -1 }, "velocityPenalty"],
    [{ pressurePenalty: Number.NaN }, "pressurePenalty"],
    [{ family: "cg", hangingNodes: "subfacets" }, "hangingNodes"],
  ])("the method %j", (method, key) => {
    expect(checkFlow(channel(square), method).map(({ path }) => path)).toEqual([["method", key]]);
    expect(thrownBy(() => solveFlow(channel(square), method)).path).toEqual(["method", key]);
  });
});

it("reports all faults at once, and none in a sound problem", () => {
  const problem = channel(square, { viscosity: -1, ...macro({ permeability: 0, boundary: { a: {}, b: {} } }) });
  const paths = checkFlow(problem, { order: 0 }).map(({ path }) => path.join("."));
  expect(paths).toEqual(["method.order", "viscosity", "macro.permeability", "macro.boundary.a", "macro.boundary.b"]);
  expect(checkFlow(channel(square))).toEqual([]);
});

describe.each(KINDS)("with the %s solver, a floating pressure", (kind) => {
  const solve = (mesh, changes, method = {}) => solveFlow(channel(mesh, changes), method, { kind, tolerance: 1e-11 });
  const expectField = (field, exact) => expect(errorNorms(field, [exact]).l2).toBeLessThan(1e-8);
  const flowing = { macro: closed(through), micro: closed(through) };

  it.each([{}, { family: "cg" }, { hangingNodes: "multipliers" }, { order: { u1: 1, p1: 2, u2: 1, p2: 1 } }])(
    "has mean zero, or the datum, with %j",
    (method) => {
      const mesh = halfRefined(unitBox("triangle", 2));
      const free = solve(mesh, flowing, method);
      expect(free.warnings).toEqual([]);
      for (const p of [free.p1, free.p2]) expectField(p, (x) => 0.5 - x);
      expectField(solve(mesh, { ...flowing, datum: { at: [0.2, 0.3], pressure: 7 } }, method).p2, (x) => 7.2 - x);
    },
  );

  it("keeps the gap between the networks, when one feeds the other", () => {
    const { p1, p2 } = solve(square, { transfer: 4, macro: closed({}, 2), micro: closed({}, -2) });
    expectField(p1, 0);
    expectField(p2, -0.5);
  });

  it("is free in each network without transfer", () => {
    const both = solve(square, { transfer: 0, ...flowing, datum: { at: [0, 0], pressure: 5 } });
    expectField(both.p1, (x) => 5 - x);
    expectField(both.p2, (x) => 0.5 - x);
    expect(both.warnings).toEqual([expect.stringMatching(/micro network/)]);
    const one = solve(square, { transfer: 0, micro: closed(through) });
    expectField(one.p1, (x) => 3 - 2 * x);
    expectField(one.p2, (x) => 0.5 - x);
  });

  it("is held through transfer in a single cell", () => {
    const transfer = new Float64Array(16).fill(1, 15);
    const { p2, warnings } = solve(square, { transfer, macro: closed({ top: { pressure: 9 } }), micro: closed() });
    expectField(p2, 9);
    expect(warnings).toEqual([]);
  });

  it("is free in each separate piece, with a warning", () => {
    const changes = { bodyForce: [0, -1], macro: closed({ left: { pressure: (_, y) => 4 - y } }), micro: closed() };
    const { p2, warnings } = solve(islands, changes);
    expectField(p2, (x, y) => (x < 1.5 ? 4 : 0.5) - y);
    expect(warnings).toEqual([expect.stringMatching(/separate piece of mesh round \(2\./)]);
    const held = solve(islands, { ...changes, datum: { at: [2.5, 1], pressure: 8 } });
    expect(fieldAt(held.p1, [2.2, 0])[0]).toBeCloseTo(9, 8);
    expect(held.warnings).toEqual([]);
  });

  it("spreads an imbalance of rounded data evenly", () => {
    const boundary = { left: { normalVelocity: -1 / 3 }, right: { normalVelocity: 0.3333333 } };
    const solution = solve(square, { macro: closed(boundary), micro: closed() });
    expect(cellBalance(solution).conserved).toBeLessThan(4e-8 / 16);
    expect(integrate(square, CELLS, known(solution.p1))).toBeCloseTo(0, 12);
  });

  it("accepts narrow wells that balance, though the load's quadrature misses that, and no others", () => {
    const well = (x: number, y: number) => Math.exp(-400 * (x * x + y * y));
    const withWells = (share: number) => ({
      macro: { permeability: 1, source: (x, y) => well(x - 0.25, y - 0.3) - share * well(x - 0.71, y - 0.64) },
      micro: closed(),
    });
    const mesh = unitBox("quadrilateral", 8);
    expect(cellBalance(solve(mesh, withWells(1))).conserved).toBeLessThan(1e-7);
    expect(() => solve(mesh, withWells(1.0001))).toThrow("0.007853982 enters and 0.007854767 leaves");
  });

  it("is found on a mesh of one cell", () => {
    const { p1, u2 } = solve(unitBox("quadrilateral", 1), flowing);
    expectField(p1, (x) => 0.5 - x);
    expect(largest(u2.values)).toBeCloseTo(1, 8);
  });
});

it("gives the outflow of any boundary, and of the rest", () => {
  const solution = solveFlow(channel(named, { micro: closed({ rest: { pressure: (x) => 3 - 2 * x } }) }));
  const near = (first: number, second: number) => ({
    macro: expect.closeTo(first, 9),
    micro: expect.closeTo(second, 9),
  });
  expect(Object.fromEntries(boundaryOutflows(solution))).toEqual({
    left: near(-4, -2),
    right: near(4, 2),
    rest: near(0, 0),
  });
  expect(boundaryOutflows(solution, ["inlet"]).get("inlet")).toEqual(near(-1, -0.5));
  expect(() => boundaryOutflows(solution, ["outlet"])).toThrow(ProblemError);
});
