import { lagrangeBasis, referenceCell, type Shape } from "@dualpore/basis";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { connectedPieces, createMesh, MeshError, type MeshInput } from "../src/index.ts";
import {
  bend,
  block,
  CELL_SHAPES,
  expectSound,
  inputOf,
  meshOf,
  moved,
  randomNumbers,
  rows,
  type Sketch,
  scrambled,
  sketch,
  sum,
  unitBox,
} from "./support.ts";

const plane = (shape: Shape, ...coordinates: number[]): Sketch => [shape, rows(coordinates, 2)];
const triangle = plane("triangle", 0, 0, 1, 0, 0, 1);

function expectRefusal(input: MeshInput, message: RegExp) {
  const labelled = { ...input, cellLabels: Array.from(input.cellShapes, (_, cell) => 101 + cell) };
  for (const sort of [false, true]) {
    expect(() => createMesh({ ...labelled, sort })).toThrow(MeshError);
    expect(() => createMesh({ ...labelled, sort })).toThrow(message);
  }
}

describe.each(CELL_SHAPES)("a mesh of %s cells", (shape) => {
  const box = unitBox(shape, 2);

  test("has the same facets however it is numbered, turned and bent", () => {
    const property = fc.property(fc.nat(), fc.constantFrom(1, 2), fc.boolean(), (seed, order, sort) => {
      const mesh = createMesh({ ...inputOf(scrambled(sketch(box, bend, order), randomNumbers(seed))), sort });
      expect([mesh.interior.count, mesh.boundary.count]).toEqual([box.interior.count, box.boundary.count]);
      expect(mesh.warnings).toEqual([]);
      expectSound(mesh);
    });
    fc.assert(property, { seed: 1, numRuns: 6 });
  });

  test("knows which cells are affine, in any units and at map coordinates", () => {
    const shear = (point: number[]) => point.map((x, axis) => 1.3 * x + 0.1 * (axis + 1) * sum(point));
    for (const move of [(x: number) => x * 1e-9, (x: number) => x * 1e9, (x: number) => x + 6543210.1]) {
      const at = (cells: Sketch[]) => createMesh(moved(inputOf(cells), (point) => point.map(move))).affine;
      expect(new Set(at(sketch(box, shear, 2)))).toEqual(new Set([1]));
      expect(new Set(at(sketch(box, bend, 2)))).toEqual(new Set([0]));
      expect(new Set(at(sketch(box, bend, 1)))).toEqual(new Set([Number(referenceCell(shape).simplex)]));
    }
  });

  test("may be a million times wider than thick, at a slant", () => {
    const squash = ([x, ...rest]: number[]) => [1e-6 * x + 0.3 * sum(rest), ...rest];
    const mesh = createMesh(moved(box, squash));
    expect([mesh.interior.count, mesh.warnings]).toEqual([box.interior.count, []]);
  });

  test("refuses a repeated cell", () => {
    const cells = sketch(box);
    expectRefusal(inputOf([...cells, ...scrambled([cells[1]], randomNumbers(1))]), /repeated.*element 102/);
    expectRefusal(inputOf([cells[0], cells[0]]), /repeated/);
    expectRefusal(inputOf([cells[0]], [cells[0]]), /overlap/);
  });

  test("refuses a node pushed through its neighbours", () => {
    const push = (point: number[]) => (point.every((x) => x === 0.5) ? point.map((_, axis) => 1.2 + axis / 7) : point);
    expectRefusal(inputOf(sketch(box, push)), /tangled.*/);
  });

  test("refuses a flat cell", () => {
    const flatten = ([, ...rest]: number[]) => [5e6 + 0.1 * sum(rest), ...rest];
    expectRefusal(moved(box, flatten), /element 1\d\d at \(5000000.* is flat/);
  });

  test("warns of a crack, and leaves it open", () => {
    const mesh = meshOf(block(shape, 2, 0), block(shape, 2, 1));
    expect(connectedPieces(mesh).count).toBe(2);
    expect(mesh.warnings).toEqual([expect.stringMatching(/crack along \d pairs? of facets.* at \(1[,)]/)]);
  });
});

test("triangles mix with quadrilaterals, and first order with straight second order", () => {
  const second = sketch(meshOf(block("triangle", 3, 1)), undefined, 2);
  const mesh = meshOf(scrambled([...block("quadrilateral", 3, 0), ...second], randomNumbers(4)));
  expect(mesh.boundary.count).toBe(10);
  expectSound(mesh);
});

test("names follow the cells when they are sorted, and neighbours end up close", () => {
  const input = inputOf(scrambled(sketch(unitBox("quadrilateral", 16)), randomNumbers(2)));
  const unsorted = createMesh(input);
  const left = Int32Array.from(input.cellShapes.keys()).filter((cell) => unsorted.cellCentres[2 * cell] < 0.25);
  const mesh = createMesh({ ...input, regions: new Map([["left", Int32Array.of(...left, left[0])]]), sort: true });
  expect(mesh.regions.get("left")).toEqual(
    Int32Array.from(input.cellShapes.keys()).filter((cell) => mesh.cellCentres[2 * cell] < 0.25),
  );
  const jumps = mesh.interior.plus.cells.map((cell, facet) => mesh.interior.minus.cells[facet] - cell).sort();
  expect(jumps[jumps.length >> 1]).toBeLessThan(4);
});

test("boundaries are found by their vertices in any order, without the interior facets", () => {
  const facets = (...vertices: number[]) => ({
    offsets: Int32Array.from({ length: vertices.length / 4 + 1 }, (_, at) => 4 * at),
    vertices: Int32Array.from(vertices),
  });
  const boundaries = new Map([
    ["corner", facets(0, 1, 4, 3, 4, 0, 3, 1, 9, 10, 13, 12)],
    ["inside", facets(9, 10, 13, 12)],
    ["astray", facets(0, 2, 8, 6)],
  ]);
  const box = unitBox("hexahedron", 2);
  const mesh = createMesh({ ...box, boundaries });
  expect(mesh.boundaries.get("corner")).toEqual(box.boundaries.get("bottom")?.slice(0, 1));
  expect(mesh.boundaries.get("inside")).toHaveLength(0);
  expect(mesh.warnings).toEqual([expect.stringMatching(/"astray" lists facets that no cell has/)]);
  expectRefusal({ ...box, boundaries: new Map([["far", facets(0, 1, 2, 99)]]) }, /"far" has node 99/);
});

test("tangled cells are refused", () => {
  expectRefusal(
    inputOf([plane("quadrilateral", 0, 0, 1, 0, 1, 1, 0, 1)]),
    /quadrilateral element 101 at \(0.5, 0.5\) is tangled/,
  );
  expectRefusal(inputOf([plane("quadrilateral", 0, 0, 1, 0, 0, 1, 0.3, 0.3)]), /Jacobian changes sign/);
  expectRefusal(inputOf([plane("triangle", 0, 0, 1, 0, 0, 1, 0.5, 0.6, 0, 0.5, 0.5, 0.5)]), /Jacobian changes sign/);
  expectRefusal(inputOf([plane("quadrilateral", 0, 0, 1, 0, 0, 1, 0, 1)]), /vertices coincide/);
  expectRefusal(inputOf([triangle, plane("triangle", 0, 0, 1, 0, 0.6, 0.7)]), /is folded over element 10[12]/);
});

test("a facet with three cells is refused", () => {
  const others = [plane("triangle", 0, 0, 1, 0, 0, -1), plane("triangle", 0, 0, 1, 0, 1, -2)];
  expectRefusal(inputOf([triangle, ...others]), /Three cells share one facet/);
});

test("neighbours must bend their facet alike", () => {
  const bulging = plane("triangle", 0, 0, 1, 0, 0, 1, 0.5, 0.1, 0, 0.5, 0.5, 0.5);
  expect(lagrangeBasis("triangle", 2).nodes.slice(6, 8)).toEqual(Float64Array.of(0.5, 0));
  expectRefusal(inputOf([bulging, plane("triangle", 0, 0, 1, 0, 0, -1)]), /curved differently/);
});

test.each<[Partial<MeshInput>, RegExp]>([
  [{ dim: 4 }, /1, 2 or 3 dimensions/],
  [{ coordinates: Float64Array.of(0, 0, 1, 0, 0) }, /5 coordinates/],
  [{ coordinates: Float64Array.of(0, 0, 1, 0, 0, Number.NaN) }, /element 101 is at \(0, NaN\)/],
  [{ coordinates: [0, 0, 1, 0, 0, 1] as unknown as Float64Array }, /coordinates must be a typed array/],
  [{ cellNodes: Int32Array.of(0, 1, 3) }, /element 101 has node 3/],
  [{ cellNodes: Int32Array.of(0, -1, 2) }, /has node -1/],
  [{ cellOffsets: Int32Array.of(0, 2) }, /cellOffsets/],
  [{ cellShapes: Uint8Array.of(3) }, /4 or 9 nodes, but element 101 has 3/],
  [{ cellShapes: Uint8Array.of(4) }, /is a tetrahedron/],
  [{ cellShapes: Uint8Array.of(9) }, /unknown shape 9/],
  [{ cellShapes: Uint8Array.of() }, /no cells/],
  [{ regions: new Map([["rock", Int32Array.of(1)]]) }, /"rock" has cell 1/],
])("bad arrays are refused: %#", (change, message) => {
  expectRefusal({ ...inputOf([triangle]), ...change }, message);
});
