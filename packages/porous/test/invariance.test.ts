import { errorNorms } from "@dualpore/fem";
import type { Mesh } from "@dualpore/mesh";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { halfRefined, type Point, rebuilt, seeded, unitBox, warpedBox } from "../../fem/test/meshes.ts";
import { boundaryOutflows, type FlowProblem, solveFlow } from "../src/index.ts";
import { channel, FIELDS, KINDS, largest, relativeGap, valuesAt } from "./problems.ts";

/** Another way to describe the same experiment. */
interface Frame {
  angles: number[];
  shift: number[];
  length: number;
  pressure: number;
  viscosity: number;
}
const SAME: Frame = { angles: [0, 0, 0], shift: [0, 0, 0], length: 1, pressure: 1, viscosity: 1 };
const PROBES = [
  [0.21, 0.33, 0.67],
  [0.83, 0.61, 0.13],
  [0.57, 0.93, 0.41],
];
const TENSOR = [
  [3, 1, 0.5],
  [1, 2, -0.3],
  [0.5, -0.3, 1],
];

function turned(v: Point, angles: number[], back = false): Point {
  const planes = v.length === 3 ? [0, 1, 2] : v.length === 2 ? [0] : [];
  return (back ? planes.reverse() : planes).reduce((w, i) => {
    const [j, cos, sin] = [(i + 1) % v.length, Math.cos(angles[i]), Math.sin(back ? -angles[i] : angles[i])];
    return w.with(i, cos * w[i] - sin * w[j]).with(j, sin * w[i] + cos * w[j]);
  }, v);
}

/** Solves one experiment in a frame, and returns its probes and outflows in the first frame's terms. */
function measure(base: Mesh, frame: Frame, method, kind, random?: () => number): number[][] {
  const { dim } = base;
  const { angles, shift, length, pressure, viscosity } = frame;
  const speed = (length * pressure) / viscosity;
  const map = (point: Point) => turned(point, angles).map((value, i) => length * (value + shift[i]));
  const local =
    (of: (...at: number[]) => number) =>
    (...at: number[]) =>
      of(
        ...turned(
          at.slice(0, dim).map((value, i) => value / length - shift[i]),
          angles,
          true,
        ),
      );
  const half = TENSOR.slice(0, dim).map((row) => turned(row.slice(0, dim), angles));
  const tensor = half.map((_, j) =>
    turned(
      half.map((row) => length ** 2 * row[j]),
      angles,
    ),
  );
  const problem: FlowProblem = {
    mesh: rebuilt(base, { map, random }),
    viscosity,
    transfer: 4,
    bodyForce: turned([0.3, -1, 0.5].slice(0, dim), angles).map((part) => (part * pressure) / length),
    macro: {
      permeability: tensor,
      source: local((x) => (x * speed) / length),
      boundary: { left: { pressure: local((_, y = 0) => (2 + y * y) * pressure) } },
    },
    micro: {
      permeability: Math.PI * 0.01 * length ** 2,
      boundary: { right: { pressure }, left: { normalVelocity: -0.1 * speed } },
    },
  };
  const solution = solveFlow(problem, method, { kind });
  const probes = PROBES.map((point) => map(point.slice(0, dim)));
  const flows = [...boundaryOutflows(solution).values()].flatMap(({ macro, micro }) => [macro, micro]);
  return [
    ...FIELDS.map((name) =>
      valuesAt(solution, name, probes).flatMap((v) =>
        name[0] === "p" ? v[0] / pressure : turned(v, angles, true).map((part) => part / speed),
      ),
    ),
    flows.map((flow) => flow / (speed * length ** (dim - 1))),
  ];
}

const between = (min: number, max: number) => fc.integer({ min: 100 * min, max: 100 * max }).map((n) => n / 100);
const three = (each) => fc.tuple(each, each, each);
const decades = (min: number, max: number) => between(min, max).map((power) => 10 ** power);

const frames = fc.record({
  angles: three(between(-3, 3)),
  length: decades(-9, 5),
  pressure: decades(-6, 9),
  viscosity: decades(-9, 6),
});

describe.each([
  ["interval", halfRefined(warpedBox("interval", 4)), { order: 2 }],
  ["triangle", halfRefined(warpedBox("triangle", 2)), { hangingNodes: "multipliers", pressurePenalty: 0 }],
  ["triangle", halfRefined(warpedBox("triangle", 2)), { family: "cg", order: 2 }],
  ["quadrilateral", halfRefined(warpedBox("quadrilateral", 2)), { order: { u1: 1, p1: 2, u2: 1, p2: 1 } }],
  ["tetrahedron", unitBox("tetrahedron", 1), {}],
  ["hexahedron", warpedBox("hexahedron", 2), { velocityPenalty: 0 }],
])("with both solvers, the answer on each %s (%#) does not change under", (_, mesh, method) => {
  const wanted = measure(mesh, SAME, method, "direct");
  const expectSame = (frame: Partial<Frame>, kind: string, random?: () => number) => {
    const found = measure(mesh, { ...SAME, ...frame }, method, kind, random);
    expect(largest(found.map((values, k) => relativeGap(values, wanted[k])))).toBeLessThan(1e-6);
  };

  it("renumbering, flipped cells, rotation and a change of units", () => {
    const property = fc.property(frames, fc.integer(), (frame, seed) => {
      for (const kind of KINDS) expectSame(frame, kind, seeded(seed));
    });
    fc.assert(property, { seed: mesh.boundary.count, numRuns: 2, endOnFailure: true, unbiased: true });
  });

  it("a move to map coordinates", () => {
    for (const kind of KINDS) expectSame({ length: 10, angles: [0.3, 0, 0], shift: [53_211.7, 671_933.1, -250] }, kind);
  });
});

describe.each(KINDS)("the %s solver, in SI units,", (kind) => {
  const mesh = rebuilt(warpedBox("triangle", 8), { map: ([x, y]) => [100 * x, 20 * y] });
  const clayOrSand = Float64Array.from({ length: mesh.cellCount }, (_, cell) => (cell % 7 < 2 ? 1e-17 : 1e-11));
  const ground = (boundary, changes = {}): FlowProblem => ({
    mesh,
    viscosity: 1e-3,
    transfer: 1e-16,
    macro: { permeability: clayOrSand, boundary },
    micro: { permeability: 1e-18, boundary },
    ...changes,
  });

  it.each([
    ["under a water table", { top: { pressure: 1e5 } }, {}],
    ["in a sealed box", {}, { datum: { at: [50, 10], pressure: 1e5 + 98100 } }],
  ])("leaves water at rest %s", (_, boundary, changes) => {
    const { p1, p2, u1 } = solveFlow(ground(boundary, { bodyForce: [0, -9810], ...changes }), {}, { kind });
    for (const p of [p1, p2]) expect(errorNorms(p, [(_, y) => 1e5 + 9810 * (20 - y)]).l2).toBeLessThan(1e-2);
    // Falling freely through the sand, it would move at 1e-4.
    expect(largest(u1.values)).toBeLessThan(1e-13);
  });

  it("finds a drop of 100 Pa on top of 30 MPa", () => {
    const [low, high] = [0, 3e7].map((offset) =>
      solveFlow(ground({ left: { pressure: offset + 100 }, right: { pressure: offset } }), {}, { kind }),
    );
    expect(relativeGap(high.u1.values, low.u1.values)).toBeLessThan(1e-6);
    expect(relativeGap(high.u2.values, low.u2.values)).toBeLessThan(1e-5);
    expect(
      relativeGap(
        high.p2.values.map((p) => p - 3e7),
        low.p2.values,
      ),
    ).toBeLessThan(1e-5);
  });

  it("returns zeros for no load, and a constant for equal pressures", () => {
    const still = solveFlow(ground({}), {}, { kind });
    expect(FIELDS.map((name) => largest(still[name].values))).toEqual([0, 0, 0, 0]);
    const level = solveFlow(ground({ rest: { pressure: 2e7 } }), {}, { kind });
    expect(largest(level.p2.values.map((p) => p - 2e7))).toBeLessThan(1e-3);
  });

  it.each([1e-12, 1e8])("keeps both networks' flows with a transfer coefficient of %f", (transfer) => {
    const { right } = Object.fromEntries(
      boundaryOutflows(solveFlow(channel(unitBox("triangle", 6), { transfer }), {}, { kind })),
    );
    expect(relativeGap([right.macro, right.micro], [4, 1])).toBeLessThan(1e-6);
  });
});
