import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { type DrawnLine, writeGeoJson, writeVtuLines } from "../src/index.ts";
import { pythonWith } from "./support.ts";

const folder = mkdtempSync(join(tmpdir(), "dualpore-drawing-"));
afterAll(() => rmSync(folder, { recursive: true }));

const LINES: DrawnLine[] = [
  {
    points: [
      [432000.125, 5812000.5],
      [1, 2],
      [3, 4],
    ],
    properties: { name: 'a "b"', level: 1.5 },
    along: { time: [0, 1, 4] },
  },
  {
    points: [
      [0, 0, 7],
      [2, 0, 7],
      [0, 3, 7],
    ],
    closed: true,
    properties: { name: null, level: -2 },
    along: { time: [5, 6, 7] },
  },
  { points: [[9]], properties: { level: 0 }, along: { time: [8] } },
];

const READ = `
import json, sys, meshio, vtk
from vtk.util.numpy_support import vtk_to_numpy
lines, empty = sys.argv[1:]
def by_vtk(path):
    reader = vtk.vtkXMLUnstructuredGridReader(); reader.SetFileName(path); reader.Update()
    return reader.GetOutput()
mesh, grid = meshio.read(lines), by_vtk(lines)
print(json.dumps({
    "ends": mesh.points[mesh.cells_dict["line"]].tolist(),
    "cells": {name: values[0].tolist() for name, values in mesh.cell_data.items()},
    "time": vtk_to_numpy(grid.GetPointData().GetArray("time")).tolist(),
    "counts": [grid.GetNumberOfCells(), by_vtk(empty).GetNumberOfCells()],
}))`;

test("meshio and VTK read lines as they were given", (context) => {
  pythonWith("meshio", context);
  const paths = [LINES, []].map((lines, i) => {
    writeFileSync(join(folder, `${i}.vtu`), Buffer.concat([...writeVtuLines(lines)]));
    return join(folder, `${i}.vtu`);
  });
  const read = pythonWith("vtk", context)(["-c", READ, ...paths]);
  expect(read.ends.map((ends: number[][]) => ends.join(" "))).toEqual([
    "432000.125,5812000.5,0 1,2,0",
    "1,2,0 3,4,0",
    "0,0,7 2,0,7",
    "2,0,7 0,3,7",
    "0,3,7 0,0,7",
    "9,0,0 9,0,0",
  ]);
  expect(read.cells).toEqual({ id: [0, 0, 1, 1, 1, 2], level: [1.5, 1.5, -2, -2, -2, 0] });
  expect(read.time).toEqual([0, 1, 4, 5, 6, 7, 5, 8, 8]);
  expect(read.counts).toEqual([6, 0]);
});

test("GeoJSON has closed rings, a point for a line of no length, and the name of its system", () => {
  const { crs, features } = JSON.parse(writeGeoJson(LINES, "EPSG:25832"));
  expect(crs).toEqual({ type: "name", properties: { name: "urn:ogc:def:crs:EPSG::25832" } });
  expect(features.map(({ geometry }) => geometry)).toEqual([
    { type: "LineString", coordinates: LINES[0].points },
    { type: "Polygon", coordinates: [[...LINES[1].points, [0, 0, 7]]] },
    { type: "Point", coordinates: [9, 0] },
  ]);
  expect(features[0]).toMatchObject({ type: "Feature", id: 0, properties: LINES[0].properties });
  expect(JSON.parse(writeGeoJson([]))).toEqual({ type: "FeatureCollection", features: [] });
  expect(() => writeGeoJson([{ points: [[0, Number.NaN]], properties: {} }])).toThrow("(0, NaN)");
});
