import { fieldAt, type Mesh } from "@dualpore/mesh";
import { describe, expect, test } from "vitest";
import { CELL_SHAPES, halfRefined, nonNested, rebuilt, seeded, warp } from "../../fem/test/meshes.ts";
import { unitBox } from "../../mesh/test/support.ts";
import { type FlowProblem, flowLines, type PathLine, PathTracer, solveFlow } from "../src/index.ts";
import { channel } from "./problems.ts";

type Of = (x: number, y: number, z: number) => number;

const last = <T>(list: readonly T[]) => list[list.length - 1];
const gap = (a: readonly number[], b: readonly number[]) => Math.hypot(...a.map((x, axis) => x - b[axis]));
const alone = (mesh: Mesh, macro: Partial<FlowProblem["macro"]>, more: Partial<FlowProblem> = {}) =>
  ({
    mesh,
    viscosity: 1,
    transfer: 0,
    macro: { permeability: 1, ...macro },
    micro: { permeability: 0 },
    ...more,
  }) as const;

describe.each(CELL_SHAPES)("on each %s", (shape) => {
  const random = seeded(5);
  const box = unitBox(shape, 2);
  const inside = () => Array.from({ length: box.dim }, () => 0.05 + 0.9 * random());
  const meshes = { "turned at random": () => rebuilt(box, { random }), "with hanging nodes": () => halfRefined(box) };

  test.each(Object.entries(meshes))("%s, an oblique uniform flow is followed exactly, both ways", (_, make) => {
    const mesh = make();
    const velocity = [1, 0.4, -0.3].slice(0, mesh.dim);
    const pressure: Of = (...point) => -velocity.reduce((sum, part, axis) => sum + part * point[axis], 0);
    const tracer = new PathTracer(solveFlow(alone(mesh, { boundary: { rest: { pressure } } })), "macro", 0.25);
    // The middle of the box is a node, and the way from it runs along facets.
    for (const from of [velocity.map(() => 0.5), ...Array.from({ length: 8 }, inside)]) {
      for (const [direction, sense] of [
        ["forward", 4],
        ["backward", -4],
      ] as const) {
        const { points, times, end } = tracer.path(from, { direction });
        const exits = velocity.map((part, axis) => (Number(sense * part > 0) - from[axis]) / (sense * part));
        expect(last(times)).toBeCloseTo(Math.min(...exits), 4);
        expect(end).toBe("rest");
        for (const [i, point] of points.entries())
          expect(
            gap(
              point,
              from.map((x, axis) => x + sense * velocity[axis] * times[i]),
            ),
          ).toBeLessThan(1e-4);
      }
    }
  });

  test("a flow that spreads from a source is followed exactly, and says what share the source has brought", () => {
    const { dim } = box;
    const pressure: Of = (...point) => -point.slice(0, dim).reduce((sum, x) => sum + (x + 1) ** 2 / 2, 0);
    const solution = solveFlow(alone(box, { source: dim, boundary: { rest: { pressure } } }), { order: 2 });
    const from = inside().map((x) => 0.8 + x / 5);
    const path = new PathTracer(solution).path(from, { direction: "backward", time: 0.5 });
    expect(path).toMatchObject({ end: undefined });
    expect(last(path.times)).toBe(0.5);
    expect(
      gap(
        last(path.points),
        from.map((x) => (x + 1) * Math.exp(-0.5) - 1),
      ),
    ).toBeLessThan(1e-3);
    expect(last(path.shares)).toBeCloseTo(Math.exp(-0.5 * dim), 3);
  });
});

test.each([
  ["cells that do not nest", () => nonNested(unitBox("quadrilateral", 2)), 1e-8],
  ["warped quadrilaterals", () => rebuilt(unitBox("quadrilateral", 4), { map: warp }), 1e-4],
  ["warped hexahedra", () => rebuilt(unitBox("hexahedron", 4), { map: warp }), 5e-3],
  ["curved triangles", () => rebuilt(unitBox("triangle", 12), { map: warp, order: 2 }), 5e-3],
])("each network carries its water straight through %s, at its own speed", (_, make, tolerance) => {
  const solution = solveFlow(channel(make()));
  const from = [0, 0.37, 0.61].slice(0, solution.problem.mesh.dim);
  for (const [network, speed] of [
    ["macro", 4],
    ["micro", 1],
  ] as const) {
    const { points, times, end } = new PathTracer(solution, network, 0.1).path(from);
    expect(end).toBe("right");
    expect(gap(last(points), [1, ...from.slice(1)])).toBeLessThan(tolerance);
    expect(Math.abs((last(times) * speed) / 0.1 - 1)).toBeLessThan(2 * tolerance);
  }
});

test.each(["triangle", "quadrilateral", "tetrahedron", "pyramid"] as const)(
  "in rough rock of %s with hanging nodes, every path runs from the inlet to the outlet",
  (shape) => {
    const random = seeded(11);
    const mesh = halfRefined(unitBox(shape, { triangle: 6, quadrilateral: 6, tetrahedron: 2, pyramid: 2 }[shape]));
    const permeability = new Float64Array(mesh.cellCount).map(() => 10 ** (3 * random()));
    const boundary = { left: { pressure: 1 }, right: { pressure: 0 } };
    const tracer = new PathTracer(solveFlow(alone(mesh, { permeability, boundary }), { variant: "robust" }));
    for (let i = 0; i < 50; i++) {
      const from = Array.from({ length: mesh.dim }, random);
      const [on, back] = (["forward", "backward"] as const).map((direction) => tracer.path(from, { direction }));
      expect([on.end, back.end]).toEqual(["right", "left"]);
      expect(on.times).toEqual(on.times.toSorted((a, b) => a - b));
    }
  },
);

test("a path that is followed back returns to where it began", () => {
  const random = seeded(3);
  const mesh = rebuilt(unitBox("quadrilateral", 6), { map: warp, random });
  const permeability = new Float64Array(mesh.cellCount).map(() => 10 ** random());
  const boundary = { left: { pressure: 1 }, top: { pressure: 0 } };
  const tracer = new PathTracer(solveFlow(alone(mesh, { permeability, boundary })));
  for (let i = 0; i < 20; i++) {
    const from = [random(), random()];
    const { points, times } = tracer.path(from);
    const back = tracer.path(last(points), { direction: "backward", time: last(times) });
    expect(gap(last(back.points), from)).toBeLessThan(2e-3);
  }
});

test("flow lines part the flow equally, and run downhill", () => {
  const mesh = unitBox("quadrilateral", 8);
  const permeability: Of = (_, y) => (y < 0.5 ? 3 : 1);
  const solution = solveFlow(
    alone(mesh, { permeability, boundary: { left: { pressure: 1 }, right: { pressure: 0 } } }),
  );
  const lines = flowLines(solution, "macro", 4);
  const heights = lines.map((points) => last(points)[1]).sort();
  expect(heights).toEqual([1 / 12, 3 / 12, 5 / 12, 3 / 4].map((y) => expect.closeTo(y, 6)));
  for (const points of lines) expect(fieldAt(solution.p1, points[0])[0]).toBeCloseTo(1, 6);
});

test("a path ends in a strong sink, and goes nowhere in still water", () => {
  const mesh = unitBox("triangle", 4);
  const leakage = { pond: { pressure: 0, conductance: ((x) => Number(x > 0.75)) as Of } };
  const drained = new PathTracer(solveFlow(alone(mesh, { leakage, boundary: { left: { pressure: 1 } } })));
  const path: PathLine = drained.path([0.1, 0.4]);
  expect(path.end).toBe("pond");
  expect(last(path.points)[0]).toBeGreaterThan(0.75);
  const atRest = solveFlow(alone(mesh, { boundary: { top: { pressure: 7 } } }, { bodyForce: [0, -9] }));
  const still = new PathTracer(atRest);
  expect(still.path([0.1, 0.4])).toMatchObject({ times: [0], end: undefined });
  expect(flowLines(atRest, "macro", 5)).toEqual([]);
  expect(() => still.path([2, 0])).toThrow("is outside the mesh");
});
