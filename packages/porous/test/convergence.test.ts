import { errorNorms } from "@dualpore/fem";
import { type Mesh, refineMesh } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import { CELL_SHAPES, halfRefined, nonNested, unitBox, warpedBox } from "../../fem/test/meshes.ts";
import { type FlowMethod, solveFlow } from "../src/index.ts";
import { channel, KINDS, manufactured } from "./problems.ts";

const octant = (x: number, y: number, z: number) => Math.min(x, y, z) > 0.5;

function expectOptimal(meshOf: (divisions: number) => Mesh, sizes: number[], order: number, method: FlowMethod) {
  const [coarse, fine] = sizes.map((divisions) => {
    const { problem, errors } = manufactured(meshOf(divisions));
    return errors(solveFlow(problem, { ...method, order }));
  });
  const rate = (norm: string) => Math.log(coarse[norm] / fine[norm]) / Math.log(sizes[1] / sizes[0]);
  expect(rate("l2")).toBeGreaterThan(order + 0.8);
  expect(rate("h1")).toBeGreaterThan(order - 0.15);
  expect(rate("h1")).toBeLessThan(order + 0.4);
  if (method.family === "dg") expect(rate("velocity")).toBeGreaterThan(order - 0.2);
}

describe.each(["dg", "cg"] as const)("%s pressures converge at n + 1 in L2 and n in H1", (family) => {
  it.each([
    ["interval", 1, [8, 16]],
    ["interval", 4, [3, 6]],
    ["triangle", 1, [6, 12]],
    ["triangle", 2, [4, 8]],
    ["triangle", 3, [3, 6]],
    ["quadrilateral", 1, [6, 12]],
    ["quadrilateral", 3, [3, 6]],
    ["tetrahedron", 1, [2, 4]],
    ["tetrahedron", 2, [2, 3]],
    ["hexahedron", 1, [3, 6]],
    ["hexahedron", 2, [2, 3]],
    ["prism", 1, [3, 5]],
    ["prism", 2, [2, 3]],
    ["pyramid", 1, [2, 4]],
    ["pyramid", 2, [1, 2]],
  ] as const)("on each %s of order %i", (shape, order, sizes) => {
    // CG needs finer meshes to reach its rates, and has fewer unknowns on them.
    const finer = family === "cg" ? 2 : 0;
    expectOptimal(
      (divisions) => unitBox(shape, divisions),
      sizes.map((size) => size + finer),
      order,
      { family },
    );
  });

  it.each([
    ["curved triangles", (n) => warpedBox("triangle", n, 2), 2, [4, 8]],
    ["warped quadrilaterals", (n) => warpedBox("quadrilateral", n), 2, [4, 8]],
    ["hanging triangles", (n) => halfRefined(unitBox("triangle", n), 3), 1, [4, 8]],
    ["hanging quadrilaterals", (n) => halfRefined(unitBox("quadrilateral", n)), 2, [4, 8]],
    ["halves against thirds", (n) => nonNested(unitBox("triangle", n)), 1, [2, 4]],
    ["hanging tetrahedra", (n) => refineMesh(unitBox("tetrahedron", n), octant, 2), 1, [2, 4]],
    ["hanging hexahedra", (n) => refineMesh(unitBox("hexahedron", n), octant, 2), 1, [2, 4]],
  ])("on %s", (_, meshOf, order, sizes) => expectOptimal(meshOf, sizes, order, { family }));
});

it("converges exponentially in the order", () => {
  const { problem, errors } = manufactured(unitBox("triangle", 1));
  const [second, fifth, eighth] = [2, 5, 8].map((order) => errors(solveFlow(problem, { order })).l2);
  expect(fifth).toBeLessThan(2e-3 * second);
  expect(eighth).toBeLessThan(2e-3 * fifth);
});

describe.each(KINDS)("the %s solver finds a uniform flow exactly", (kind) => {
  const expectExact = (mesh: Mesh, method: FlowMethod) => {
    const { p2, u1 } = solveFlow(channel(mesh), method, { kind, tolerance: 1e-12 });
    expect(errorNorms(p2, [(x) => 3 - 2 * x]).l2).toBeLessThan(1e-9);
    expect(errorNorms(u1, [4, 0, 0].slice(0, mesh.dim)).l2).toBeLessThan(1e-9);
  };

  it.each(CELL_SHAPES)("in a box of one %s division", (shape) => {
    for (const family of ["dg", "cg"] as const) expectExact(unitBox(shape, 1), { family });
  });

  it.each(CELL_SHAPES)("on a warped mesh of each %s, without penalties", (shape) => {
    expectExact(warpedBox(shape, 2), { velocityPenalty: 0, pressurePenalty: 0 });
  });
});

describe("iterations stay flat over a mesh that is 16 times larger", () => {
  it.each([
    ["triangles", (n) => unitBox("triangle", n), [8, 32], {}],
    ["quadratic quadrilaterals", (n) => unitBox("quadrilateral", n), [6, 24], { order: 2 }],
    ["tetrahedra", (n) => unitBox("tetrahedron", n), [3, 8], {}],
    ["hexahedra", (n) => unitBox("hexahedron", n), [3, 8], {}],
    ["continuous triangles", (n) => unitBox("triangle", n), [16, 64], { family: "cg" }],
    ["virtual nodes", (n) => halfRefined(unitBox("triangle", n)), [4, 16], { hangingNodes: "multipliers" }],
  ])("of %s", (_, meshOf, sizes, method) => {
    const [small, large] = sizes.map(
      (n) => solveFlow(manufactured(meshOf(n)).problem, method, { kind: "iterative" }).solver.iterations,
    );
    expect(large).toBeLessThan(1.35 * small);
    expect(large).toBeLessThan(90);
  });
});
