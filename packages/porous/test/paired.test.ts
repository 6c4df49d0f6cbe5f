import { assembleVector, rhs } from "@dualpore/fem";
import { boxMesh, createMesh, mendCollapsedCells, meshQuality, refineMesh } from "@dualpore/mesh";
import { SolverError, Workspace } from "@dualpore/solvers";
import { nodeThreads } from "@dualpore/solvers/node";
import { afterEach, describe, expect, it, vi } from "vitest";
import { few, halfRefined, rebuilt, SHAPES_2D_3D, seeded, unitBox, warp } from "../../fem/test/meshes.ts";
import { inputOf, scrambled, sketch } from "../../mesh/test/support.ts";
import { BlockJacobian } from "../src/discretizations/block-jacobian.ts";
import { flowModel } from "../src/discretizations/index.ts";
import { PairedJacobian, suitsPairing } from "../src/discretizations/mixed/paired.ts";
import { pairedSize } from "../src/discretizations/size.ts";
import { FlowSolver, solveFlow } from "../src/index.ts";
import { matrixOf, systemOf } from "./equations.ts";
import { channel, general, relativeGap, solutionGap, thrownBy } from "./problems.ts";

const ITERATIVE = { kind: "iterative", tolerance: 1e-11 } as const;

/** Where each unknown of the matrix in blocks lies in the paired one. */
function pairedPlaces({ size, lastOffset }) {
  const half = lastOffset / 2;
  return Array.from({ length: size }, (_, i) => (i >= lastOffset ? i : 2 * (i % half) + Math.floor(i / half)));
}

function pairedOf(system) {
  const jacobian = new PairedJacobian(system);
  expect(jacobian.assemble([])).toBe(true);
  return jacobian;
}

function solvePaired(problem, options) {
  const system = systemOf(problem, {}, options, ITERATIVE);
  const { matrix, solver } = pairedOf(system);
  const { workspace, fields, model } = system;
  const x = workspace.vector(matrix.size);
  const { iterations } = solver.solve(assembleVector(fields.all, fields.bind(rhs(model.terms))), x);
  workspace.dispose();
  return { x, iterations, memories: matrix.parts.length };
}

afterEach(() => vi.restoreAllMocks());

describe.each(SHAPES_2D_3D)("on a shuffled, warped mesh of shape %s", (shape) => {
  const divisions = few(shape, 3, 7);
  const problem = general(rebuilt(unitBox(shape, divisions), { map: warp, random: seeded(3) }));

  it.each([
    [1, undefined],
    [2, undefined],
    [1, 2 ** 16],
  ])("the paired matrix of order %i equals the one in blocks, with %s bytes to a memory", (order, spillBytes) => {
    const blocks = matrixOf(systemOf(problem, { order }));
    const paired = pairedOf(systemOf(problem, { order }, { spillBytes })).matrix;
    expect(paired.parts.length > 1).toBe(spillBytes !== undefined);
    const places = pairedPlaces(paired);
    const x = Float64Array.from(places, seeded(5));
    const [wanted, pairedX, pairedY] = [0, 1, 2].map(() => new Float64Array(x.length));
    for (const [i, place] of places.entries()) pairedX[place] = x[i];
    blocks.apply(x, wanted);
    paired.apply(pairedX, pairedY);
    expect(
      relativeGap(
        places.map((place) => pairedY[place]),
        wanted,
      ),
    ).toBeLessThan(1e-13);
  });

  it("several memories give the solution of one, in about as many steps", () => {
    const [one, several] = [undefined, 2 ** 16].map((spillBytes) => solvePaired(problem, { spillBytes }));
    expect(several.memories).toBeGreaterThan(2);
    expect(relativeGap(several.x, one.x)).toBeLessThan(1e-8);
    expect(several.iterations).toBeLessThan(1.2 * one.iterations);
  });
});

it.each([undefined, 2 ** 22])("gives the same bits on 1, 2 and 5 threads, with %s bytes to a memory", (spillBytes) => {
  const problem = general(unitBox("triangle", 56));
  const [one, ...others] = [1, 2, 5].map((count) => solvePaired(problem, { spillBytes, threads: nodeThreads(count) }));
  for (const { x } of others) expect(relativeGap(x, one.x)).toBe(0);
});

it("solves the patch of a vertex with 150 cells round it", () => {
  const count = 150;
  const rim = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
  const mesh = createMesh({
    dim: 2,
    coordinates: Float64Array.of(0, 0, ...rim.flatMap((angle) => [Math.cos(angle), Math.sin(angle)])),
    cellShapes: new Uint8Array(count).fill(unitBox("triangle", 1).cellShapes[0]),
    cellOffsets: Int32Array.from({ length: count + 1 }, (_, cell) => 3 * cell),
    cellNodes: Int32Array.from(rim.flatMap((_, i) => [0, 1 + i, 1 + ((i + 1) % count)])),
  });
  const macro = { permeability: 1, boundary: { rest: { pressure: (x, y) => x * y } } };
  const problem = { mesh, viscosity: 1, transfer: 1, macro, micro: { permeability: 0.1, source: 1 } };
  expect(suitsPairing(systemOf(problem))).toBe(true);
  expect(solutionGap(solveFlow(problem, {}, ITERATIVE), solveFlow(problem))).toBeLessThan(1e-7);
});

const square = unitBox("quadrilateral", 8);

it.each([
  ["CG", general(square), { family: "cg" }],
  ["unlike orders", general(square), { order: { u1: 2, p1: 1, u2: 1, p2: 1 } }],
  ["hanging nodes", general(halfRefined(square)), {}],
  ["a strong transfer", { ...general(square), transfer: 1e7 }, {}],
])("leaves %s to the matrix in blocks", (_, problem, method) => {
  expect(suitsPairing(systemOf(problem, method))).toBe(false);
  const direct = solveFlow(problem, method, { kind: "direct" });
  expect(solutionGap(solveFlow(problem, method, ITERATIVE), direct)).toBeLessThan(1e-7);
});

it("refuses a problem that turns out to need the larger matrix, before it assembles that", () => {
  const problem = channel(unitBox("triangle", 30), { transfer: 1e9 });
  const memoryLimit = 1.01 * pairedSize(flowModel(problem, {})).bytes;
  const assemble = vi.spyOn(BlockJacobian.prototype, "assemble");
  const error = thrownBy(() => solveFlow(problem, {}, { memoryLimit }));
  expect(error).toBeInstanceOf(SolverError);
  expect(error).toMatchObject({ reason: "memory" });
  expect(assemble).not.toHaveBeenCalled();
  expect(solveFlow({ ...problem, transfer: 1 }, {}, { memoryLimit }).solver.converged).toBe(true);
});

describe.each(["pressure", "normalVelocity"])("with a %s given and a viscosity that changes", (given) => {
  const changing = () => {
    const now = { thickening: 0 };
    const boundary = { left: { [given]: -1 }, right: { [given]: 1 } };
    const viscosity = (x: number, y: number) => 1 + now.thickening * x * y;
    const networks = { macro: { permeability: 1, boundary }, micro: { permeability: 0.1 } };
    return { now, problem: channel(unitBox("triangle", 18), { viscosity, ...networks }) };
  };

  it.each([
    ["iterates", { tolerance: 1e-11 }, /GMRES/],
    ["falls back on the factorization", { maxIterations: 2 }, /LDL/],
  ])("%s at every step, in flat memory", (_, options, name) => {
    const { now, problem } = changing();
    const vectors = vi.spyOn(Workspace.prototype, "vector");
    const solver = new FlowSolver(problem, {}, options);
    const sizes = [0, 5, 1, 5, 1, 5].map((thickening) => {
      now.thickening = thickening;
      const solution = solver.solve();
      expect(solution.solver.name).toMatch(name);
      expect(solutionGap(solution, solveFlow(problem, {}, { kind: "direct" }))).toBeLessThan(1e-7);
      return vectors.mock.contexts[0].bytes;
    });
    expect(sizes[5]).toBe(sizes[3]);
  });
});

it("stays right when the transfer becomes strong between two solves", () => {
  const now = { transfer: 1 };
  const problem = { ...general(unitBox("triangle", 18)), transfer: () => now.transfer };
  const solver = new FlowSolver(problem, {}, ITERATIVE);
  solver.solve();
  now.transfer = 1e8;
  const solution = solver.solve();
  expect(solutionGap(solution, solveFlow(problem, {}, { kind: "direct" }))).toBeLessThan(1e-6);
  expect(solution.solver.iterations).toBeLessThan(100);
});

describe.each(SHAPES_2D_3D.filter((shape) => shape !== "pyramid"))("on flat cells of shape %s", (cell) => {
  const box = unitBox(cell, few(cell, 3, 12));
  /** Beds that fold by much more than their thickness, and thin out to the right. */
  const beds = (aspect: number) => (point) => [
    ...point.slice(0, -1),
    (point.at(-1) * (1.5 - point[0])) / aspect + 0.03 * Math.sin(3 * point[0]),
  ];

  it.each([1, 2])("order %i takes about as many steps at 10 : 1 and 300 : 1 as on well-shaped ones", (order) => {
    const [plain, ...flat] = [1, 10, 300].map((aspect) => {
      const problem = general(rebuilt(box, { map: beds(aspect), random: seeded(8) }));
      const solution = solveFlow(problem, { order }, { kind: "iterative" });
      expect(solutionGap(solution, solveFlow(problem, { order }, { kind: "direct" }))).toBeLessThan(1e-4);
      return solution.solver.iterations;
    });
    for (const iterations of flat) expect(iterations).toBeLessThan(1.2 * plain);
  });
});

it.each(["prism", "hexahedron"] as const)("a flat layer of %s cells costs few steps where it pinches out", (cell) => {
  const [whole, pinched] = [0.5, -0.6].map((shift) => {
    const clay = (x: number, y: number) => Math.max(0, x + 0.7 * y + shift);
    const place = ([x, y, z]: number[]) => [x, y, (z < 0.5 ? z : z - 1 / 3 + clay(x, y) / 3) / 300];
    return createMesh(mendCollapsedCells(inputOf(scrambled(sketch(unitBox(cell, 3), place), seeded(2)))));
  });
  expect(Object.keys(meshQuality(pinched).cellsByShape)).toEqual(expect.arrayContaining(["tetrahedron", "pyramid"]));
  const steps = (mesh) => {
    const macro = { permeability: 1, boundary: { rest: { pressure: (x, y) => Math.sin(3 * x + y) } } };
    const problem = { mesh, viscosity: 1, transfer: 1, macro, micro: { permeability: 0.1, source: 1 } };
    return solveFlow(problem, {}, { kind: "iterative" }).solver.iterations;
  };
  expect(steps(pinched)).toBeLessThan(1.5 * steps(whole));
  expect(steps(refineMesh(pinched, () => true, 2))).toBeLessThan(2.5 * steps(whole));
});

describe("lines", () => {
  const linesOf = (problem) => systemOf(problem).fields.velocities[0].space.sites.lines;
  const strip = (lengths, divisions) => boxMesh({ lengths, divisions, cell: "quadrilateral" });

  it("are not looked for among well-shaped cells", () => {
    expect(linesOf(channel(unitBox("tetrahedron", 3)))).toBeUndefined();
  });

  it.each([
    ["run through a stack", strip([1, 0.01], [3, 5]), 4, 0],
    ["are cut where they grow too long", strip([1, 0.5], [2, 1100]), 4, 2],
    [
      "end where cells stop being flat",
      rebuilt(strip([1, 1], [2, 4]), { map: ([x, y]) => [x, Math.max(y / 100, 2 * y - 0.995)] }),
      9,
      9,
    ],
  ])("%s", (_, mesh, count, open) => {
    const problem = general(mesh);
    const { starts, enclosed } = linesOf(problem);
    expect([starts.length - 1, enclosed.filter((flag) => !flag).length]).toEqual([count, open]);
    expect(solutionGap(solveFlow(problem, {}, ITERATIVE), solveFlow(problem, {}, { kind: "direct" }))).toBeLessThan(
      1e-6,
    );
  });

  it("take a transfer that is strong along the cells but not across them", () => {
    const mesh = boxMesh({ lengths: [1, 0.01], divisions: [12, 12], cell: "triangle" });
    const [along, across] = [1e5, 1e9].map((transfer) => ({ ...general(mesh), transfer }));
    expect([along, across].map((problem) => suitsPairing(systemOf(problem)))).toEqual([true, false]);
    expect(solveFlow(along, {}, { kind: "iterative" }).solver.iterations).toBeLessThan(60);
  });

  it("close into rings", () => {
    const [around, across] = [200, 3];
    const node = (i: number, j: number) => (i % around) * across + j;
    const corners = Array.from({ length: around * across }, (_, k) => {
      const [angle, radius] = [(2 * Math.PI * Math.floor(k / across)) / around, 1 + (k % across)];
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    });
    const cells = Array.from({ length: 2 * around }, (_, k) => [k >> 1, k & 1]);
    const mesh = createMesh({
      dim: 2,
      coordinates: Float64Array.from(corners.flat()),
      cellShapes: new Uint8Array(cells.length).fill(square.cellShapes[0]),
      cellOffsets: Int32Array.from({ length: cells.length + 1 }, (_, k) => 4 * k),
      cellNodes: Int32Array.from(
        cells.flatMap(([i, j]) => [node(i, j), node(i, j + 1), node(i + 1, j), node(i + 1, j + 1)]),
      ),
    });
    const macro = { permeability: 1, boundary: { rest: { pressure: (x, y) => x * y } } };
    const problem = { mesh, viscosity: 1, transfer: 1, macro, micro: { permeability: 0.1, source: 1 } };
    expect([...linesOf(problem).starts]).toEqual([0, 200, 400, 600]);
    expect(solutionGap(solveFlow(problem, {}, ITERATIVE), solveFlow(problem, {}, { kind: "direct" }))).toBeLessThan(
      1e-7,
    );
  });
});
