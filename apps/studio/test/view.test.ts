import { readGmsh } from "@dualpore/io";
import { boxMesh, cellField } from "@dualpore/mesh";
import fc from "fast-check";
import { expect, test } from "vitest";
import { meshOf, sketch, unitBox } from "../../../packages/mesh/test/support.ts";
import { coordinateField } from "../../../packages/plot/src/scene/patches.ts";
import { homeCamera, panned, project, projectionOf, turned, unproject, zoomed } from "../src/view/camera.ts";
import { Domain } from "../src/view/domain.ts";
import { hitAt, pointOf, valueAt } from "../src/view/hits.ts";
import { arrows, planeAxes } from "../src/view/overlay.ts";
import { surfaceOf } from "../src/view/surface.ts";
import { MAP_MESH } from "./support.ts";

const SIZE = { width: 800, height: 400 };
const between = (min, max) => fc.double({ min, max, noNaN: true });
const close = (values, digits = 9) => [...values].map((value) => expect.closeTo(value, digits));

function scene(mesh, order = 1) {
  const domain = new Domain(mesh, true);
  const view = projectionOf(homeCamera(mesh.dim), domain.half, SIZE);
  const pixelOf = (point) => project(view, domain.local(point)).slice(0, 2);
  return { domain, view, pixelOf, layers: [{ surface: surfaceOf(mesh, domain, order) }] };
}

test("a zoom keeps the point under the pointer, and a pan follows it, from any side", () => {
  const viewOf = (camera) => projectionOf(camera, [0.5, 0.3, 0.2], SIZE);
  const property = fc.property(between(0, 800), between(0, 400), between(1e-3, 1e6), (x, y, factor) => {
    const camera = turned(homeCamera(3), x, y - 200);
    const view = viewOf(camera);
    const point = unproject(view, x, y);
    expect([...project(viewOf(zoomed(camera, view, factor, x, y)), point)]).toEqual(close([x, y, 0], 6));
    expect([...project(viewOf(panned(camera, view, 7, -9)), point)]).toEqual(close([x + 7, y - 9, 0], 6));
  });
  fc.assert(property, { seed: 1 });
});

test.each(["triangle", "quadrilateral"])("the value at a pixel of a %s is the field's own there", (cell) => {
  const mesh = boxMesh({ lengths: [60, 2], divisions: [3, 2], cell });
  const { layers, view, pixelOf } = scene(mesh, 3);
  const property = fc.property(between(0.01, 59.99), between(0.01, 1.99), (x, y) => {
    expect([...valueAt(coordinateField(mesh), hitAt(layers, view, ...pixelOf([x, y])))]).toEqual(close([x, y]));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
  expect(hitAt(layers, view, ...pixelOf([30, 2.1]))).toBeUndefined();
});

test("a jump stays sharp", () => {
  const mesh = boxMesh({ lengths: [2, 1], divisions: [2, 1], cell: "quadrilateral" });
  const { layers, view, pixelOf } = scene(mesh);
  const field = cellField(mesh, Float64Array.of(3, 8));
  const at = (x) => valueAt(field, hitAt(layers, view, ...pixelOf([x, 0.3])))[0];
  expect([at(1 - 1e-6), at(1 + 1e-6)]).toEqual([3, 8]);
});

test.each(["tetrahedron", "hexahedron", "prism", "pyramid"])(
  "a pixel shows the nearest face of a %s box, or its cut",
  (cell) => {
    const mesh = meshOf(sketch(unitBox(cell, 2), (point) => point.map((x) => 4 * x)));
    const { domain, layers, view, pixelOf } = scene(mesh);
    const seen = (shown, point) => domain.world(pointOf(hitAt(shown, view, ...pixelOf(point))));
    expect(seen(layers, [1.3, 0, 2.4])).toEqual(close([1.3, 0, 2.4]));
    expect(seen(layers, [1.3, 2, 2.4])[1]).toBeCloseTo(0);
    const section = surfaceOf(mesh, domain, 1, { axis: 1, at: 2 });
    const cut = [{ ...layers[0], clip: { axis: 1, at: 0, sign: -1 } }, { surface: section }];
    expect(seen(cut, [1.3, 2, 2.4])).toEqual(close([1.3, 2, 2.4], 5));
  },
);

test("map coordinates keep their digits, in single precision and in words", () => {
  const { domain, layers, view } = scene(readGmsh(new TextEncoder().encode(MAP_MESH)));
  const point = [512123.456, 6700012.345];
  expect(domain.world(Float32Array.from(domain.local(point)))).toEqual(close(point, 4));
  expect(domain.pointText(point, 100).replaceAll("\u202f", "")).toBe("(512123.456, 6700012.345)");
  expect(planeAxes(domain, view).replaceAll("\u202f", "")).toMatch(/>512100<.*>6700100</);
  expect(arrows(layers, domain, view, () => Float64Array.of(0, 0))).not.toContain("M");
});

test("arrows point along the flow, however slow", () => {
  const { domain, layers, view } = scene(boxMesh({ lengths: [2, 1], divisions: [2, 1], cell: "triangle" }));
  const drawn = arrows(layers, domain, view, () => Float64Array.of(3e-17, 4e-17));
  const [x0, y0, x1, y1] = /M(\S+) (\S+?)L(\S+) (\S+?)M/.exec(drawn).slice(1).map(Number);
  expect(Math.atan2(y0 - y1, x1 - x0)).toBeCloseTo(Math.atan2(4, 3), 1);
});
