import type { Shape } from "@dualpore/basis";
import { describe, expect, test } from "vitest";
import { connectedPieces, createMesh, type Mesh, meshQuality, refineMesh } from "../src/index.ts";
import {
  bend,
  block,
  enclosed,
  expectSound,
  inputOf,
  meshOf,
  moved,
  type Point,
  randomNumbers,
  type Sketch,
  scrambled,
  sketch,
  sum,
  twinCount,
  volume,
} from "./support.ts";

const slant = (point: Point) =>
  point.map((x, axis) => x + 0.17 * (axis + 1) * sum(point) - 0.3 * point[(axis + 1) % point.length]);
const move = (cells: Sketch[], map: (point: Point) => Point) =>
  cells.map(([shape, points]): Sketch => [shape, points.map((point) => map(point))]);
const wholeness = (mesh: Mesh) =>
  new Set(
    Array.from(
      mesh.interior.plus.embeddings,
      (plus, at) => `${mesh.embeddings[plus].whole} ${mesh.embeddings[mesh.interior.minus.embeddings[at]].whole}`,
    ),
  );
/** The boundary facets of two blocks that are not on the plane where they meet. */
const outerCount = (...blocks: Sketch[][]) =>
  sum(
    blocks.map((cells) => {
      const touching = cells.filter(([, points]) => points.filter(([x]) => x === 1).length >= points[0].length);
      return meshOf(cells).boundary.count - touching.length;
    }),
  );

describe.each<[Shape, number, Shape, number, "nested" | "crossing"]>([
  ["quadrilateral", 1, "quadrilateral", 3, "nested"],
  ["triangle", 14, "quadrilateral", 2, "nested"],
  ["triangle", 2, "triangle", 3, "crossing"],
  ["hexahedron", 1, "hexahedron", 3, "nested"],
  ["tetrahedron", 4, "tetrahedron", 2, "nested"],
  ["hexahedron", 2, "tetrahedron", 2, "nested"],
  ["hexahedron", 2, "hexahedron", 3, "crossing"],
  ["tetrahedron", 3, "tetrahedron", 2, "crossing"],
  ["hexahedron", 2, "tetrahedron", 1, "crossing"],
])("%s × %i against %s × %i", (leftShape, leftCount, rightShape, rightCount, kind) => {
  const random = randomNumbers(7);
  const blocks = [
    scrambled(block(leftShape, leftCount, 0), random),
    scrambled(block(rightShape, rightCount, 1), random),
  ];

  test.each(["shared", "separate"])(`is a ${kind} interface, with %s nodes`, (nodes) => {
    const mesh = createMesh(moved(nodes === "shared" ? inputOf(blocks.flat()) : inputOf(...blocks), slant));
    expectSound(mesh);
    expect(mesh.boundary.count).toBe(outerCount(...blocks));
    expect(mesh.warnings).toEqual([]);
    expect(wholeness(mesh).has("false false")).toBe(kind === "crossing");
    expect(wholeness(mesh).has("false true")).toBe(false);
  });

  test("has the same embeddings at map coordinates and in other units", () => {
    const corners = (mesh: Mesh) =>
      new Set(mesh.embeddings.filter(({ whole }) => !whole).flatMap(({ corners }) => [...corners]));
    const plain = meshOf(...blocks);
    for (const map of [(x: number) => 7 * x + 5432100.7, (x: number) => 1e-7 * x]) {
      const mesh = createMesh(moved(inputOf(...blocks), (point) => slant(point).map(map)));
      expect(mesh.boundary.count).toBe(plain.boundary.count);
      expect(corners(mesh)).toEqual(corners(plain));
    }
  });

  test("can be refined further", () => {
    const mesh = createMesh(moved(inputOf(...blocks), slant));
    const refined = refineMesh(
      mesh,
      mesh.cellShapes.map(() => Number(random() < 0.4)),
      2,
    );
    expectSound(refined);
    expect(connectedPieces(refined).count).toBe(1);
    expect(enclosed(refined, [0, 0, 0])).toBeCloseTo(volume(mesh), 11);
  });
});

test("corners are exact fractions", () => {
  const mesh = createMesh(moved(inputOf(block("triangle", 1, 0), block("triangle", 3, 1)), slant));
  const corners = mesh.embeddings.flatMap((embedding) => [...embedding.corners]);
  expect(new Set(corners)).toEqual(new Set([0, 1 / 3, 2 / 3, 1]));
});

test("hanging nodes may lie anywhere, and be rounded", () => {
  const uneven = move(block("quadrilateral", 3, 1), ([x, y]) => [x, y ** Math.SQRT2]);
  const input = inputOf(block("quadrilateral", 1, 0), uneven);
  expectSound(createMesh(input));
  const rounded = createMesh(moved(input, (point) => slant(point).map((x) => Number((x / 3).toFixed(8)))));
  expect(meshQuality(rounded).hangingFacets).toBe(3);
  expectSound(
    refineMesh(
      refineMesh(rounded, () => true, 9),
      () => true,
      2,
    ),
    1e-7,
  );
});

test("tetrahedra that cut a square by different diagonals are joined", () => {
  const mirrored = move(block("tetrahedron", 1, 1), ([x, y, z]) => [x, 1 - y, z]);
  const mesh = meshOf([...block("tetrahedron", 1, 0), ...mirrored]);
  expect([mesh.boundary.count, meshQuality(mesh).hangingFacets]).toEqual([20, 4]);
  expectSound(mesh);
});

test.each<Shape>(["triangle", "quadrilateral", "tetrahedron", "hexahedron"])(
  "blocks of %s cells come to share nodes when refined to match",
  (shape) => {
    const mesh = refineMesh(
      meshOf(block(shape, 1, 0), sketch(refineMesh(meshOf(block(shape, 1, 1)), () => true, 2))),
      (x) => x < 1,
      2,
    );
    expect([twinCount(mesh), meshQuality(mesh).hangingFacets, connectedPieces(mesh).count]).toEqual([0, 0, 1]);
  },
);

test.each<Shape>(["quadrilateral", "hexahedron"])("a %s that is partly covered is refused", (shape) => {
  const slid = move(block(shape, 1, 1), ([x, y, ...rest]) => [x, y + 0.25, ...rest]);
  expect(() => meshOf(block(shape, 1, 0), slid)).toThrow(/cover 75% of the facet of cell 0 at \(1, 0.5/);
  expect(() => meshOf(block(shape, 1, 0), block(shape, 2, 1).slice(1))).toThrow(/cover (50|75)%/);
});

test("fine cells left on top of their parent are refused", () => {
  expect(() => meshOf(block("quadrilateral", 1, 0), block("quadrilateral", 3, 0))).toThrow(/Cells overlap/);
});

test("chords of a curved facet are refused", () => {
  const coarse = meshOf(sketch(meshOf(block("quadrilateral", 1, 0)), bend, 2));
  const fine = refineMesh(meshOf(sketch(meshOf(block("quadrilateral", 1, 1)), bend, 2)), () => true, 2);
  expect(connectedPieces(meshOf(sketch(coarse), sketch(fine))).count).toBe(1);
  expect(() => meshOf(sketch(coarse), sketch(fine, undefined, 1))).toThrow(/cannot be joined/);
});

test("triangles against a quadrilateral that is no parallelogram are refused", () => {
  const taper = ([x, y, z]: Point) => [x, y * (1 + z / 2), z];
  expect(() => createMesh(moved(inputOf(block("hexahedron", 1, 0), block("tetrahedron", 1, 1)), taper))).toThrow(
    /cannot be joined/,
  );
});

test("a hanging node off the coarse facet gets a warning, and a wide slit does not", () => {
  const gapped = (gap: number) =>
    meshOf(
      block("quadrilateral", 1, 0),
      move(block("quadrilateral", 2, 1), ([x, y]) => [y === 0.5 ? x + gap : x, y]),
    );
  for (const gap of [1e-4, -1e-4, 0.03])
    expect(gapped(gap).warnings).toEqual([expect.stringMatching(/narrow gap or overlap separates 2 pairs/)]);
  expect(gapped(0.4).warnings).toEqual([]);
});
