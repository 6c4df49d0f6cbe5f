import { boxMesh, cellField } from "@dualpore/mesh";
import { expect, test } from "vitest";
import { seeded } from "../../fem/test/meshes.ts";
import { contourLines, fieldMap, meshMap, PlotError } from "../src/index.ts";
import { HOSTILE, images, interpolant, moved, parse } from "./support.ts";

const SMALL = { width: 200, height: 200 };
const square = boxMesh({ lengths: [2, 2], origin: [499_999, 5_999_999], divisions: [3, 3], cell: "triangle" });
const bowl = interpolant(square, 2, ([x, y]) => (x - 5e5) ** 2 + (y - 6e6) ** 2);

test("the contours of a bowl are circles, each in one piece until the boundary cuts it", () => {
  const lines = contourLines(bowl, { contours: [1.44, 0.25, 9], ...SMALL });
  expect(lines.map(({ level }) => level)).toEqual([0.25, 1.44, 1.44, 1.44, 1.44]);
  expect(lines[0].points.at(-1)).toEqual(lines[0].points[0]);
  for (const { level, points } of lines)
    for (const [x, y] of points) expect(Math.hypot(x - 5e5, y - 6e6)).toBeCloseTo(Math.sqrt(level), 2);
});

test("a contour that shrinks to a point is left out", () => {
  const peak = interpolant(square, 2, ([x, y]) => -((x - 5e5) ** 2) - (y - 6e6) ** 2);
  const levels = Array.from({ length: 200 }, (_, k) => -1e-6 * 1.03 ** k);
  const lines = contourLines(peak, { contours: levels, width: 101, height: 101, resolution: 1 });
  expect(lines.length).toBeGreaterThan(0);
  for (const { points } of lines) expect(new Set(points.map(String)).size).toBeGreaterThan(1);
});

test("on a cut they lie in its plane, whatever the exaggeration", () => {
  const slab = boxMesh({ lengths: [100, 50, 2], divisions: [2, 2, 2], cell: "tetrahedron" });
  const field = interpolant(slab, 1, ([x, y, z]) => x + y + 10 * z);
  const lines = contourLines(field, { cut: { axis: "y", at: 10 }, contours: 25, ...SMALL });
  expect(lines.map(({ level }) => level)).toEqual([25, 50, 75, 100, 125]);
  for (const { level, points } of lines)
    for (const [x, y, z] of points) expect([y, x + y + 10 * z]).toEqual([10, expect.closeTo(level, 3)]);
  expect(() => contourLines(field)).toThrow(PlotError);
});

test("a cut through thousands of warped cells has no holes", () => {
  const bricks = boxMesh({ lengths: [1, 1, 0.1], divisions: [70, 70, 2], cell: "hexahedron" });
  const wavy = moved(bricks, ([x, y, z]) => [x, y, z + 0.03 * Math.sin(9 * x) * Math.cos(7 * y)]);
  const field = interpolant(wavy, 1, ([x, y, z]) => x + 2 * y + 5 * z);
  const lines = contourLines(field, { cut: { axis: "z", at: 0.05 }, contours: [1, 2, 3], ...SMALL });
  expect(lines.map(({ level }) => level)).toEqual([1, 2, 3]);
  for (const { level, points } of lines) for (const [x, y] of points) expect(x + 2 * y + 0.25).toBeCloseTo(level, 2);
});

test("a map labels round levels, has none for a constant or a plateau, and stays small for noise", () => {
  const labels = [...fieldMap(bowl, { contours: true }).matchAll(/class="level"[^>]*>([^<]*)/g)].map(
    ([, text]) => text,
  );
  expect(labels).toEqual(expect.arrayContaining(["0.2", "0.4", "0.6", "0.8", "1.2"]));
  expect(
    fieldMap(
      interpolant(square, 1, ([x]) => 5 + 1e-15 * x),
      { contours: true },
    ),
  ).not.toContain("contours");
  const ripples = interpolant(square, 3, ([x, y]) => (x < 5e5 ? 1e-3 * Math.sin(9 * y) : Math.sin(4 * (x - 5e5))));
  expect(contourLines(ripples, { contours: 0.5, ...SMALL }).map(({ level }) => level)).not.toContain(0);
  const fine = boxMesh({ lengths: [1, 1], divisions: [100, 100], cell: "quadrilateral" });
  const noise = cellField(fine, new Float64Array(fine.cellCount).map(seeded(1)));
  expect(fieldMap(noise, { contours: true, ...SMALL }).length).toBeLessThan(450_000);
});

test("a mesh's parts show in their colours, with their names as text", () => {
  const cube = boxMesh({ lengths: [1, 1, 1], divisions: [1, 1, 2], cell: "hexahedron" });
  const parts = {
    regions: [{ label: HOSTILE, cells: [0], colour: "#00ff00" }],
    facets: [{ label: "lid", facets: cube.boundaries.get("top"), colour: "#ff0000" }],
    markers: [{ points: [[0.5, 0.5, 0.5]], names: [HOSTILE] }],
  };
  const colourAt = (svg: string, down: number) => {
    const [{ data, width, height }] = images(svg);
    const at = 4 * (Math.floor(down * height) * width + Math.floor(width / 2));
    return [...data.subarray(at, at + 3)];
  };
  const [solid, cut] = [meshMap(cube, parts), meshMap(cube, { ...parts, cut: { axis: "y" } })];
  expect([colourAt(solid, 0.15), colourAt(cut, 0.75)]).toEqual([
    [255, 0, 0],
    [0, 255, 0],
  ]);
  expect(cut).toMatch(/<path d="M\d+ 0L\d+ 0[^"]*" fill="none" stroke="#ff0000"/);
  for (const svg of [solid, cut]) expect(() => parse(svg)).not.toThrow();
  expect(() => meshMap(cube, { curves: [{ lines: [[[0, 0]]] }] })).toThrow("must be 3 finite numbers");
});
