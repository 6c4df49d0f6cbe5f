import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { readGmsh, writePvd, writePvtu, writeVtu } from "@dualpore/io";
import {
  boxMesh,
  cellField,
  cellShape,
  createMesh,
  fieldAt,
  geometryOrder,
  locatePoint,
  type Mesh,
  memberCount,
  type NodalField,
  nameRegion,
  trimPart,
  withoutGhosts,
} from "@dualpore/mesh";
import { afterAll, expect, it, type TestContext } from "vitest";
import { onRanks } from "../../mesh/test/ranks.ts";
import { bend, meshOf, sketch, unitBox } from "../../mesh/test/support.ts";
import { fixture, makeField, pythonWith } from "./support.ts";

const folder = mkdtempSync(join(tmpdir(), "vtu-"));
afterAll(() => rmSync(folder, { recursive: true }));

type Fields = Record<string, NodalField>;
let saved = 0;

function save(fields: Fields, sharePoints = false) {
  const file = join(folder, `${saved++}.vtu`);
  writeFileSync(file, Buffer.concat([...writeVtu(Object.values(fields)[0].mesh, fields, { sharePoints })]));
  return file;
}

const askVtk = (context: TestContext, requests: { file: string; cells: number[] }[]) =>
  pythonWith("vtkmodules", context)([fileURLToPath(new URL("probe.py", import.meta.url))], requests);

/** Rough values that jump between cells: any node out of place changes them at once. */
const rough = (mesh: Mesh, orderOf: (cell: number) => number, components = 1) =>
  makeField(mesh, orderOf, ([x, y = 0, z = 0], cell) =>
    Array.from({ length: components }, (_, c) => Math.sin(31 * x + 17 * y * y + 43 * z + cell + c)),
  );

/** Compares what VTK finds inside cells with our own values at the same places, and returns its reports. */
function expectVtkAgrees(context: TestContext, results: Fields[], sharePoints = false) {
  const requests = results.map((fields) => {
    const { cellCount } = Object.values(fields)[0].mesh;
    return {
      file: save(fields, sharePoints),
      cells: [...new Set([0, 0.2, 0.4, 0.6, 0.8, 1].map((t) => Math.round(t * (cellCount - 1))))],
    };
  });
  const reports = askVtk(context, requests);
  results.forEach((fields, i) => {
    for (const { place, values, positive, volume } of reports[i].probes) {
      expect([positive, volume >= 0]).toEqual([true, true]);
      for (const [name, field] of Object.entries(fields)) {
        const ours = fieldAt(field, place.slice(0, field.mesh.dim)) ?? [];
        expect(values[name]).toEqual(
          (ours.length === 2 ? [...ours, 0] : ours).map((value) => expect.closeTo(value, 8)),
        );
      }
    }
  });
  return reports;
}

const SHAPES = ["triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism", "pyramid"];
const rings = (order: number) =>
  SHAPES.map((shape) =>
    shape === "pyramid" ? meshOf(sketch(unitBox(shape, 1), bend, order)) : readGmsh(fixture(`${shape}${order}-41`)),
  );
const rod = boxMesh({ lengths: [2], divisions: [3], cell: "interval" });
const mirror = (mesh: Mesh) => {
  const { dim, cellShapes, cellOffsets, cellNodes } = mesh;
  return createMesh({
    dim,
    cellShapes,
    cellOffsets,
    cellNodes,
    coordinates: mesh.coordinates.map((x, i) => (i % dim ? x : -x)),
  });
};

it.for([
  [1, [3, 5, 9, 10, 12, 73, 14]],
  [2, [68, 69, 70, 71, 72, 73, 72]],
  [3, [68, 69, 70, 71, 72, 73, 72]],
  [8, [68, 69, 70, 71, 72, 73, 72]],
])("VTK finds fields of order %i inside cells of each shape and orientation", ([order, types], context) => {
  const meshes = [rod, ...rings(1)];
  const results = [...meshes, ...meshes.map(mirror)].map((mesh) => ({
    // Order 5 has every kind of node on a prism or pyramid, and is quicker.
    p: rough(mesh, () => Math.min(order, ["prism", "pyramid"].includes(cellShape(mesh, 0)) ? 5 : 8)),
    u: rough(mesh, () => 1, mesh.dim),
  }));
  expect(expectVtkAgrees(context, results).map((report) => report.probes[0].type)).toEqual([...types, ...types]);
});

it("VTK follows curved cells, mixed shapes and orders that differ from cell to cell", (context) => {
  const meshes = [...rings(2), ...rings(2).map(mirror), readGmsh(fixture("plate-41"))];
  const results = meshes.flatMap((mesh) => [
    { p: rough(mesh, () => 1) },
    { p: rough(mesh, (cell) => (3 * cell) % 5), u: rough(mesh, (cell) => 1 + (cell % 2), mesh.dim) },
  ]);
  expect(expectVtkAgrees(context, results)[0].points).toBe(4 * 6);
});

it("VTK reads arrays of many blocks, and of exactly one", (context) => {
  const mesh = boxMesh({ lengths: [1, 1], divisions: [256, 128], cell: "quadrilateral" });
  expect(expectVtkAgrees(context, [{ p: rough(mesh, () => 1) }])[0].points * 8).toBe(2 ** 20);
});

it("compresses what repeats, and stores what does not", () => {
  const mesh = boxMesh({ lengths: [1, 1], divisions: [256, 128], cell: "quadrilateral" });
  const bytesOf = (p: NodalField) => readFileSync(save({ p })).length;
  const flat = bytesOf(
    makeField(
      mesh,
      () => 1,
      () => [0.1],
    ),
  );
  expect(flat).toBeLessThan(2 ** 20);
  expect(bytesOf(rough(mesh, () => 1)) - flat).toBeGreaterThan(0.99 * 2 ** 20);
});

it("a file does not depend on those written before it, or on what became of their bytes", () => {
  const makers = [1, 1, 2, 0, 1].map((order) => (mesh: Mesh) => rough(mesh, () => order));
  const mesh = unitBox("quadrilateral", 3);
  for (const make of makers) {
    const [fresh, p] = [make(unitBox("quadrilateral", 3)), make(mesh)];
    for (const chunk of writeVtu(mesh, { p })) chunk.fill(0);
    expect(readFileSync(save({ p }))).toEqual(readFileSync(save({ p: fresh })));
  }
});

it("constants and regions are cell data, and any name stays text", (context) => {
  const name = `<AppendedData a="1"/> & 'Ü' 水`;
  const mesh = nameRegion(boxMesh({ lengths: [2, 1], divisions: [2, 1], cell: "triangle" }), name, (x) => x < 1);
  const [report] = expectVtkAgrees(context, [{ [name]: rough(mesh, () => 1), k: rough(mesh, () => 0, 2) }]);
  expect([report.pointData, report.cellData]).toEqual([[name], ["k", `region ${name}`]]);
  for (const { place, values } of report.probes) expect(values[`region ${name}`]).toEqual([Number(place[0] < 1)]);
});

it("the block that follows the XML is blank, for VTK on an expat that defers its parsing", () => {
  const [header] = writeVtu(rod, { p: rough(rod, () => 1) });
  const text = Buffer.from(header).toString("latin1");
  const nextBlock = 4096 * Math.ceil((text.lastIndexOf(">") + 1) / 4096);
  expect(text.slice(nextBlock, nextBlock + 4096)).toMatch(/^\s{4096}$/);
});

it("VTK joins pieces", (context) => {
  const ring = rings(2)[3];
  const pieces = [ring, mirror(ring)].map((mesh) => ({ u: rough(mesh, () => 3, 3), k: rough(mesh, () => 0) }));
  const file = join(folder, "whole.pvtu");
  writeFileSync(
    file,
    writePvtu(
      pieces.map((fields) => save(fields).slice(folder.length + 1)),
      pieces[0],
    ),
  );
  const [report] = askVtk(context, [{ file, cells: [0, 3] }]);
  expect([report.cells, report.pointData, report.cellData]).toEqual([4, ["u"], ["k"]]);
  for (const { cell, place, values } of report.probes) {
    expect(values.u).toEqual(fieldAt(pieces[cell >> 1].u, place)?.map((value) => expect.closeTo(value, 8)));
  }
});

it("a PVTU file joins the parts of a Gmsh mesh on more ranks than it has cells", (context) => {
  const bytes = fixture("plate-41");
  const whole = readGmsh(bytes);
  const pieces = onRanks(whole.cellCount + 2, (ranks) => {
    const mesh = trimPart(readGmsh(bytes, "plate.msh", ranks));
    expect(mesh.warnings).toEqual(whole.warnings);
    for (const [name, cells] of whole.regions) expect(memberCount(mesh, "regions", name)).toBe(cells.length);
    const { dim, cellOffsets, cellNodes, coordinates: values } = mesh;
    const u = { mesh, components: dim, orders: new Uint8Array(mesh.cellCount).fill(1), cellOffsets, cellNodes, values };
    const [k, centre] = [mesh.part.origins, mesh.cellCentres].map((list) => cellField(mesh, list));
    return withoutGhosts(mesh, { u, k, centre }).fields;
  });
  expect(pieces.map(({ u }) => u.mesh.cellCount)).toEqual([...Array(whole.cellCount).fill(1), 0, 0]);
  const [files, file] = [pieces.map(save), join(folder, "sparse.pvtu")];
  writeFileSync(
    file,
    writePvtu(
      files.map((piece) => basename(piece)),
      pieces[0],
    ),
  );
  const [joined, empty] = askVtk(context, [
    { file, cells: [...Array(whole.cellCount).keys()] },
    { file: files.at(-1), cells: [] },
  ]);
  expect(empty).toMatchObject({ cells: 0, points: 0 });
  expect(joined).toMatchObject({ cells: whole.cellCount, pointData: ["u"], cellData: ["k", "centre"] });
  for (const { place, values } of joined.probes) {
    expect(values).toMatchObject({ u: place.map((x) => expect.closeTo(x, 12)), k: [locatePoint(whole, place).cell] });
  }
});

it("meshio reads the file too", (context) => {
  const script = "import meshio, sys; print(meshio.read(sys.argv[1]).point_data['p'].ravel().tolist())";
  const p = rough(rod, () => 1);
  expect(pythonWith("meshio", context)(["-c", script, save({ p })])).toEqual([...p.values]);
});

it("a PVD file lists its steps, whatever their names", (context) => {
  const steps = [
    { time: 0, file: "a.vtu" },
    { time: 1e-7, file: `"<b>" & ü\n.vtu` },
  ];
  const script = `
import json, sys, xml.etree.ElementTree as xml
steps = xml.fromstring(json.load(sys.stdin).encode()).findall("Collection/DataSet")
print(json.dumps([{"time": float(step.get("timestep")), "file": step.get("file")} for step in steps]))`;
  expect(pythonWith("xml", context)(["-c", script], writePvd(steps))).toEqual(steps);
  expect(writePvd([{ time: 0, file: "a\u0000" }])).toContain('file="a\uFFFD"');
});

it("refuses, before any chunk, a field with NaN or of another mesh", () => {
  const first = (fields: Fields) => writeVtu(rod, fields)[Symbol.iterator]().next();
  expect(() =>
    first({
      p: makeField(
        rod,
        () => 1,
        () => [Number.NaN],
      ),
    }),
  ).toThrow('the field "p" holds NaN');
  expect(() => first({ p: rough(rings(1)[0], () => 1) })).toThrow("another mesh");
});

it("VTK reads continuous fields on shared points, which fields that jump do not get", (context) => {
  const results = [1, 2].flatMap(rings).map((mesh) => {
    const { cellOffsets, cellNodes, coordinates, dim } = mesh;
    const orders = mesh.cellShapes.map((_, cell) => geometryOrder(mesh, cell));
    const values = new Float64Array(coordinates.length / dim).map((_, node) => Math.sin(node));
    return { h: { mesh, components: 1, orders, cellOffsets, cellNodes, values }, u: rough(mesh, () => 0, dim) };
  });
  const jumping = { ...results[0], c: rough(results[0].h.mesh, () => 1) };
  expectVtkAgrees(context, [...results, jumping], true);
  const pointsIn = (fields: Fields) =>
    Number(/NumberOfPoints="(\d+)"/.exec(readFileSync(save(fields, true), "latin1"))?.[1]);
  expect(pointsIn(results[0])).toBe(new Set(results[0].h.cellNodes).size);
  expect(pointsIn(jumping)).toBe(jumping.h.cellNodes.length);
});
