import { errorNorms } from "@dualpore/fem";
import { refineMesh } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import {
  halfRefined,
  nonNested,
  randomOrders,
  rebuilt,
  SHAPES_2D_3D,
  seeded,
  unitBox,
  warpedBox,
} from "../../fem/test/meshes.ts";
import { crossingFacets, largestJump, randomlyRefined } from "../../fem/test/nonconforming.ts";
import { type FlowMethod, flowForm, solveFlow } from "../src/index.ts";
import { channel, FIELDS, general, largest, manufactured, relativeGap, solutionGap } from "./problems.ts";

const random = seeded(2);
const corner = (mesh) => refineMesh(mesh, (x, y, z) => Math.max(x, y, z) < 0.3, 2);
const byCell = halfRefined(unitBox("triangle", 2));
const bricks = unitBox("hexahedron", 2);
const twoBricks = rebuilt(bricks, { keep: ([, y, z]) => y < 0.5 && z < 0.5, random });

describe.each([
  ["triangles cut in three", halfRefined(warpedBox("triangle", 2), 3), { order: 2 }],
  ["curved quadrilaterals", halfRefined(warpedBox("quadrilateral", 2, 2)), { velocityPenalty: 0, pressurePenalty: 0 }],
  ["two levels", corner(corner(unitBox("quadrilateral", 2))), { order: { u1: 1, p1: 2, u2: 2, p2: 1 } }],
  ["orders by cell", byCell, { order: randomOrders(byCell, 3, random) }],
  ["halves against thirds", nonNested(unitBox("triangle", 2)), {}],
  ["tetrahedra", halfRefined(unitBox("tetrahedron", 1)), {}],
  ["hexahedra", corner(warpedBox("hexahedron", 2)), {}],
  ["hexahedra, halves against thirds", nonNested(twoBricks), {}],
])("hanging nodes on %s", (_, mesh, given: FlowMethod) => {
  const solve = (method: FlowMethod, kind: "direct" | "iterative") =>
    solveFlow(general(mesh), { ...given, ...method }, { kind, tolerance: kind === "direct" ? undefined : 1e-13 });

  it("give the same DG fields by multipliers as by sub-facets, and the same multipliers with both solvers", () => {
    const pieces = solve({ hangingNodes: "subfacets" }, "direct");
    const bordered = solve({ hangingNodes: "multipliers" }, "direct");
    const eliminated = solve({ hangingNodes: "multipliers" }, "iterative");
    expect(largestJump(pieces.p1)).toBeGreaterThan(1e-5);
    expect(solutionGap(bordered, pieces)).toBeLessThan(1e-9);
    expect(solutionGap(eliminated, pieces)).toBeLessThan(1e-9);
    expect(bordered.unknowns).toBe(pieces.unknowns);
    for (const name of FIELDS) {
      expect(pieces.multipliers[name]).toHaveLength(0);
      expect(largest(bordered.multipliers[name])).toBeGreaterThan(1e-6);
      expect(relativeGap(eliminated.multipliers[name], bordered.multipliers[name])).toBeLessThan(1e-7);
    }
  });

  it("leave CG fields continuous, with both solvers", () => {
    const [bordered, eliminated] = [solve({ family: "cg" }, "direct"), solve({ family: "cg" }, "iterative")];
    expect(solutionGap(eliminated, bordered)).toBeLessThan(1e-9);
    for (const name of FIELDS) {
      expect(largestJump(bordered[name])).toBeLessThan(1e-11);
      expect(relativeGap(eliminated.multipliers[name], bordered.multipliers[name])).toBeLessThan(1e-6);
    }
  });
});

describe.each(SHAPES_2D_3D)("CG on each %s, with random refinement, orders and flips,", (shape) => {
  it.each([1, 2])("gives a uniform flow exactly (seed %i)", (seed) => {
    const { mesh, orders } = randomlyRefined(shape, seed);
    const { p1 } = solveFlow(channel(mesh), { family: "cg", order: orders });
    expect(errorNorms(p1, [(x) => 3 - 2 * x]).l2).toBeLessThan(1e-7);
  });
});

it("CG on crossing facets in 3D gives a uniform flow exactly", () => {
  const mesh = crossingFacets(seeded(1));
  const { p1 } = solveFlow(channel(mesh), { family: "cg", order: { u1: 1, p1: 2, u2: 1, p2: 2 } });
  expect(errorNorms(p1, [(x) => 3 - 2 * x]).l2).toBeLessThan(1e-7);
});

it.each(["dg", "cg"] as const)("%s with orders 2 and 3 by cell is between the two in accuracy", (family) => {
  const mesh = unitBox("triangle", 4);
  const { problem, errors } = manufactured(mesh);
  const mixed = randomOrders(mesh, 2, random).map((order) => order + 1);
  const [low, between, high] = [2, mixed, 3].map((order) => errors(solveFlow(problem, { family, order })).h1);
  expect(between).toBeLessThan(low);
  expect(between).toBeGreaterThan(high);
});

it.each(["dg", "cg"] as const)(
  "%s multipliers are those of the whole pressure, not of its part above a level",
  (family) => {
    // A replaced form is solved as it stands.
    const [levelled, plain] = [flowForm, (symbols) => flowForm(symbols)].map((form) =>
      solveFlow(general(byCell), { family, form, hangingNodes: "multipliers" }),
    );
    for (const name of FIELDS)
      expect(relativeGap(levelled.multipliers[name], plain.multipliers[name])).toBeLessThan(1e-9);
  },
);
