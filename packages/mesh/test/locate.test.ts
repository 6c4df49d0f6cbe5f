import { lagrangeBasis, quadrature, referenceCell } from "@dualpore/basis";
import { describe, expect, test } from "vitest";
import {
  cellField,
  createMesh,
  evaluateField,
  fieldAt,
  locatePoint,
  MeshError,
  mapPoints,
  type NodalField,
  refineMesh,
} from "../src/index.ts";
import {
  bend,
  CELL_SHAPES,
  inputOf,
  meshOf,
  moved,
  randomNumbers,
  rows,
  scrambled,
  sketch,
  sum,
  unitBox,
} from "./support.ts";

describe.each(CELL_SHAPES)("among %s cells", (shape) => {
  const { dim } = referenceCell(shape);
  const input = inputOf(scrambled(sketch(unitBox(shape, shape === "pyramid" ? 1 : 2), bend, 2), randomNumbers(1)));

  test.each([0, 7654321])("points inside curved cells and on their sides are found, %i from the origin", (offset) => {
    const mesh = createMesh(moved(input, (point) => point.map((x) => x + offset)));
    const near = (point: number[]) => point.map((x) => expect.closeTo(x, offset ? 7 : 11));
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      for (const reference of rows(quadrature(shape, 3).points, dim)) {
        const found = locatePoint(mesh, mapPoints(mesh, cell, Float64Array.from(reference)));
        expect([found?.cell, ...(found?.reference ?? [])]).toEqual([cell, ...near(reference)]);
      }
      for (const point of rows(mapPoints(mesh, cell, lagrangeBasis(shape, 3).nodes), dim)) {
        const found = locatePoint(mesh, point);
        expect(found?.cell).toBeGreaterThanOrEqual(cell);
        expect(found && [...mapPoints(mesh, found.cell, found.reference)]).toEqual(near(point));
      }
    }
  });

  test("the scan and the index agree, and points outside are not found", () => {
    const mesh = refineMesh(unitBox(shape, 4), (x) => x < 0.25, 3);
    const points = [0.5, 0, 1, 1 + 1e-7, -1e-7, Number.NaN].map((x) => [x, 0.5, 0.25].slice(0, dim));
    const first = points.map((point) => locatePoint(mesh, point));
    expect(first.map(Boolean)).toEqual([true, true, true, false, false, false]);
    for (let round = 0; round < 10; round++) expect(points.map((point) => locatePoint(mesh, point))).toEqual(first);
  });

  test("a field of mixed orders holds a polynomial", () => {
    const mesh = unitBox(shape, 2);
    const exact = (point: number[]) => [sum(point) ** 2, 1 - point[0]];
    const orders = mesh.cellShapes.map((_, cell) => 2 + (cell % 3));
    const nodes = Array.from(orders, (order, cell) =>
      rows(mapPoints(mesh, cell, lagrangeBasis(shape, order).nodes), dim),
    );
    const field: NodalField = {
      mesh,
      components: 2,
      orders,
      cellOffsets: Int32Array.from({ length: mesh.cellCount + 1 }, (_, cell) => nodes.slice(0, cell).flat().length),
      cellNodes: Int32Array.from(nodes.flat().keys()).reverse(),
      values: Float64Array.from(nodes.flat().reverse().flatMap(exact)),
    };
    const near = (values: number[]) => values.map((value) => expect.closeTo(value, 12));
    const point = [0.83, 0.21, 0.6].slice(0, dim);
    expect(fieldAt(field, point)).toEqual(near(exact(point)));
    expect(fieldAt(field, [2, 0, 0])).toBeUndefined();
    const { points } = quadrature(shape, 3);
    expect([...evaluateField(field, 1, points)]).toEqual(near(rows(mapPoints(mesh, 1, points), dim).flatMap(exact)));
  });
});

test("points on a circle are found in the quadratic cells that approximate it", () => {
  const polar = ([r, turn]: number[]) => [
    (1 + r) * Math.cos(2 * Math.PI * turn),
    (1 + r) * Math.sin(2 * Math.PI * turn),
  ];
  const ring = meshOf(sketch(unitBox("quadrilateral", 16), polar, 2));
  expect(ring.boundary.count).toBe(32);
  for (let turn = 0; turn < 1; turn += 0.013) {
    const found = [-0.001, 0, 0.5, 1, 1.001].map((r) => locatePoint(ring, polar([r, turn])) !== undefined);
    expect(found).toEqual([false, true, true, true, false]);
  }
});

test("a cell field has one value, or vector, in each cell", () => {
  const mesh = unitBox("quadrilateral", 2);
  expect(fieldAt(cellField(mesh, Float64Array.of(5, 6, 7, 8)), [0.1, 0.9])).toEqual([7]);
  expect(fieldAt(cellField(mesh, mesh.cellCentres), [0.1, 0.9])).toEqual([0.25, 0.75]);
  expect(() => cellField(mesh, new Float64Array(5))).toThrow(MeshError);
  expect(() => locatePoint(mesh, [0.5])).toThrow(/needs 2 coordinates/);
});

test("one array of coordinates may be moved, and read on several meshes", () => {
  const [coarse, fine] = [2, 4].map((divisions) => unitBox("quadrilateral", divisions));
  const point = [0.1, 0.9];
  const centres = () => [coarse, fine].flatMap((mesh) => fieldAt(cellField(mesh, mesh.cellCentres), point));
  expect(centres()).toEqual([0.25, 0.75, 0.125, 0.875]);
  point[0] = 0.6;
  expect(centres()).toEqual([0.75, 0.75, 0.625, 0.875]);
});
