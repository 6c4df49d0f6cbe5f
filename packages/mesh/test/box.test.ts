import { referenceCell, type Shape } from "@dualpore/basis";
import { describe, expect, test } from "vitest";
import {
  boundingBox,
  boxMesh,
  boxPart,
  connectedPieces,
  createMesh,
  embedPoints,
  locatePoint,
  type Mesh,
  MeshError,
  mapPoints,
  meshQuality,
  nameBoundary,
  nameRegion,
  refineMesh,
} from "../src/index.ts";
import { onRanks } from "./ranks.ts";
import { BOX_SHAPES, block, expectSound, meshOf, rows, signedVolume, unitBox, volume } from "./support.ts";

describe.each(BOX_SHAPES)("a box of %s cells", (cell) => {
  const { dim } = referenceCell(cell);
  const lengths = [0.1, 2, 0.7].slice(0, dim);
  const mesh = boxMesh({ lengths, divisions: [3, 2, 4].slice(0, dim), cell });

  test("is filled by cells of positive orientation", () => {
    expectSound(mesh);
    expect(volume(mesh)).toBeCloseTo(
      lengths.reduce((a, b) => a * b),
      13,
    );
    expect(mesh.cellShapes.every((_, index) => signedVolume(mesh, index) > 0)).toBe(true);
    expect(boundingBox(mesh)).toEqual({ min: lengths.map(() => 0), max: lengths });
  });

  test("is what createMesh makes of its cells", () => {
    const facets = ({ interior, boundary, embeddings }: Mesh) =>
      [interior.plus, interior.minus, boundary].map((side) =>
        Array.from(side.cells, (owner, at) => [owner, embeddings[side.embeddings[at]]]),
      );
    const near = (values: Float64Array) => Array.from(values, (value) => expect.closeTo(value, 14));
    for (const divisions of [
      [3, 2, 4],
      [1, 1, 1],
      [2, 1, 3],
      [1, 3, 1],
    ]) {
      const box = boxMesh({ lengths, divisions: divisions.slice(0, dim), cell });
      const general = createMesh({ ...box, boundaries: undefined });
      expect(facets(box)).toEqual(facets(general));
      expect([box.embeddings.length, box.affine]).toEqual([general.embeddings.length, general.affine]);
      expect([[...box.cellSizes], [...box.cellCentres]]).toEqual([near(general.cellSizes), near(general.cellCentres)]);
    }
  });

  test("names each side", () => {
    const names = ["left", "right", ...(dim === 3 ? ["front", "back"] : []), ...(dim > 1 ? ["bottom", "top"] : [])];
    expect([...mesh.boundaries.keys()]).toEqual(names);
    expect([...mesh.boundaries.values()].flatMap((facets) => [...facets])).toHaveLength(mesh.boundary.count);
    names.forEach((name, side) => {
      const level = (side % 2) * lengths[side >> 1];
      const found = nameBoundary(mesh, "found", (...point) => point[side >> 1] === level).boundaries.get("found");
      expect(found).toEqual(mesh.boundaries.get(name));
      for (const facet of found ?? []) {
        const embedding = mesh.embeddings[mesh.boundary.embeddings[facet]];
        const corners = Float64Array.from(referenceCell(embedding.shape).vertices.flat());
        const points = mapPoints(mesh, mesh.boundary.cells[facet], embedPoints(embedding, corners));
        for (const point of rows(points, dim)) expect(point[side >> 1]).toBeCloseTo(level, 15);
      }
    });
  });
});

describe.each(BOX_SHAPES)("a graded box of %s cells", (cell) => {
  const { dim } = referenceCell(cell);
  const [origin, lengths, divisions, growth] = [
    [0.1, -7.3, 2],
    [1e4, 20, 0.7],
    [30, 3, 2],
    [1.5, 0.5, 1],
  ].map((list) => list.slice(0, dim));
  const box = { origin, lengths, divisions, growth, cell };
  const mesh = boxMesh(box);

  test("grows by its ratios, and ends exactly at its far corner", () => {
    expect(boundingBox(mesh)).toEqual({ min: origin, max: origin.map((low, axis) => low + lengths[axis]) });
    growth.forEach((ratio, axis) => {
      const planes = [...new Set(rows(mesh.coordinates, dim).map((point) => point[axis]))];
      const widths = planes.slice(1).map((plane, at) => plane - planes[at]);
      expect(widths).toHaveLength(divisions[axis]);
      for (let at = 1; at < widths.length; at++) expect(widths[at] / widths[at - 1]).toBeCloseTo(ratio, 11);
    });
  });

  test("locates its cells' centres, and names its near side", () => {
    const cells = rows(mesh.cellCentres, dim).map((centre) => locatePoint(mesh, centre)?.cell);
    expect(cells).toEqual([...mesh.cellShapes.keys()]);
    const { boundaries } = nameBoundary(mesh, "well", (x) => x < 0.1 + 1e-6);
    expect(boundaries.get("well")).toEqual(boundaries.get("left"));
  });

  test("has the same cells in its parts", () => {
    const centres = rows(mesh.cellCentres, dim);
    for (const { part, cellCentres } of onRanks(3, (ranks) => boxPart(box, ranks))) {
      expect(rows(cellCentres, dim)).toEqual(Array.from(part?.origins ?? [], (whole) => centres[whole]));
    }
  });
});

test("an origin alone moves the centres too", () => {
  const mesh = boxMesh({ origin: [-3], lengths: [4], divisions: [2], cell: "interval" });
  expect([...mesh.coordinates, ...mesh.cellCentres]).toEqual([-3, -1, 1, -2, 0]);
});

test.each<Shape>(["triangle", "tetrahedron"])("every %s holds its brick's diagonal", (cell) => {
  const mesh = unitBox(cell, 1);
  for (const nodes of rows(mesh.cellNodes, mesh.dim + 1))
    expect(nodes).toEqual(expect.arrayContaining([0, 2 ** mesh.dim - 1]));
});

test("bricks are numbered with x fastest, and embeddings are shared", () => {
  const mesh = boxMesh({ lengths: [4, 2], divisions: [2, 2], cell: "quadrilateral" });
  expect([...mesh.cellCentres]).toEqual([1, 0.5, 3, 0.5, 1, 1.5, 3, 1.5]);
  expect([...mesh.cellSizes]).toEqual([2, 2, 2, 2]);
  expect(unitBox("tetrahedron", 6).embeddings.length).toBeLessThanOrEqual(4 * 6);
});

test.each([
  [{ lengths: [1], divisions: [1, 1], cell: "triangle" }, /needs 2 lengths and 2 divisions/],
  [{ lengths: [1, -1], divisions: [1, 1], cell: "triangle" }, /positive and finite/],
  [{ lengths: [1, 1], divisions: [1, 0.5], cell: "triangle" }, /whole numbers/],
  [{ lengths: [1, 1, 1], divisions: [1, 1, 1], cell: "pyramid" }, /hexahedron, prism, not "pyramid"/],
  [{ lengths: [], divisions: [], cell: "point" }, /not "point"/],
  [{ lengths: [1, 1], divisions: [1e6, 1e6], cell: "triangle" }, /too large/],
  [{ lengths: [1], divisions: [2], cell: "interval", origin: [0, 0] }, /origin must be a finite number for each/],
  [{ lengths: [1], divisions: [2], cell: "interval", growth: [0] }, /growth must be a positive number/],
  [{ lengths: [1], divisions: [60], cell: "interval", growth: [2] }, /growth of 2, .* along x is lost in round-off/],
  [{ lengths: [1], divisions: [60], cell: "interval", growth: [0.5] }, /lost in round-off/],
  [{ lengths: [1], divisions: [2000], cell: "interval", growth: [2] }, /lost in round-off/],
  [{ lengths: [1], divisions: [2], cell: "interval", origin: [-1e17] }, /origin nearer 0/],
] as const)("a bad box is refused: %j", (box, message) => {
  expect(() => boxMesh(box)).toThrow(MeshError);
  expect(() => boxMesh(box)).toThrow(message);
});

test("naming a region leaves the mesh as it was", () => {
  const mesh = unitBox("quadrilateral", 2);
  const named = nameRegion(mesh, "upper", (_, y, z) => y > 0.5 && z === 0);
  expect(named.regions.get("upper")).toEqual(Int32Array.of(2, 3));
  expect(mesh.regions.size).toBe(0);
});

test("cells that touch at a corner are separate pieces", () => {
  const above = block("triangle", 1, 1).map(([shape, points]): [Shape, number[][]] => [
    shape,
    points.map(([x, y]) => [x, y + 1]),
  ]);
  const pieces = connectedPieces(meshOf([...block("triangle", 1, 0), ...above]));
  expect(pieces).toEqual({ count: 2, pieceOfCell: Int32Array.of(0, 0, 1, 1) });
});

test("quality has the known inscribed diameters", () => {
  const regularity = (cell: Shape) => meshQuality(unitBox(cell, 2)).shapeRegularity.worst;
  expect(regularity("interval")).toBeCloseTo(1, 14);
  expect(regularity("hexahedron")).toBeCloseTo(1, 14);
  expect(regularity("triangle")).toBeCloseTo(Math.SQRT2 - 1, 14);
  expect(regularity("tetrahedron")).toBeCloseTo((Math.SQRT2 - 1) / Math.sqrt(3), 14);
  expect(
    meshQuality(boxMesh({ lengths: [10, 1], divisions: [1, 1], cell: "quadrilateral" })).shapeRegularity.mean,
  ).toBeCloseTo(0.1, 14);
});

test("quality points to the worst jump in size", () => {
  const mesh = refineMesh(boxMesh({ lengths: [2, 1], divisions: [2, 1], cell: "quadrilateral" }), (x) => x < 1, 4);
  expect(meshQuality(mesh)).toMatchObject({
    cellsByShape: { quadrilateral: 17 },
    hangingFacets: 4,
    smallestSize: 0.25,
    largestSize: 1,
    neighbourSizeRatio: { worst: 4, cell: 16, at: [1.5, 0.5] },
  });
});
