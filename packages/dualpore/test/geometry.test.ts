import { describe, expect, test } from "vitest";
import { withPaths } from "../src/fit/rewrite.ts";
import { checkCase, parseCase, solve } from "../src/index.ts";

const filesOf = (files: Record<string, string>) => ({
  readFile: (path: string) => new TextEncoder().encode(files[path]),
});
const run = async (text: string, set: string[] = [], files = {}) =>
  (await solve(parseCase(text, { set }), filesOf(files))).summary;
const fault = (text: string, set: string[] = [], files = {}) =>
  checkCase(parseCase(text, { set }), filesOf(files)).then(
    () => "none",
    (error) => error.message,
  );

/** Map coordinates of seven digits. */
const STRIP = `
parameters: { E: 4512345.6, N: 9876543.2 }
mesh:
  outline: [[E, N], [E + 100, N], [E + 100, N + 20], [E, N + 20]]
  lines:
    west: [[E, N], [E, N + 20]]
    east: [[E + 100, N], [E + 100, N + 20]]
    middle: [[E + 40, N - 5], [E + 40, N + 25]]
  size: 25
thickness: 4
macro: { conductivity: 5, boundary: { west: { head: 10 } } }
probes: [[E + 20.001, N + 3], [E + 70, N + 3]]`;

describe("a line inside a map", () => {
  // The 40 m of aquifer before it pass 5 × 4 × 20 / 40 = 10 per metre of head, and so does a conductance of 0.5.
  test.each([
    ["a leaky bed", "{ line: middle, head: 4, conductance: 0.5 }", -30],
    ["a river that gains", "{ line: middle, head: 4, conductance: 0.5, bottom: 3 }", -30],
    ["a perched river", "{ line: middle, head: 20, conductance: 0.5, bottom: 19 }", 10],
    ["a dry drain", "{ line: middle, drain: 11, conductance: 0.5 }", 0],
  ])("is %s", async (_, river, inflow) => {
    for (const method of ["solver.kind=direct", "solver.kind=iterative"]) {
      const { budget, probes, accuracy, massBalance } = await run(STRIP, [`macro.leakage.river=${river}`, method]);
      expect(budget?.terms.river).toBeCloseTo(inflow, 5);
      expect(probes[0].h1).toBeCloseTo(10 + (inflow / 10) * (20.001 / 40), 6);
      expect(probes[1].h1).toBeCloseTo(10 + inflow / 10, 6);
      expect(massBalance.conserved).toBeLessThan(1e-6);
      if (inflow) expect(accuracy?.flow).toBeLessThan(1e-5);
    }
  });

  test("has the conductance per length that it has along the outline, and may hold the head alone", async () => {
    const { budget, probes } = await run(STRIP, [
      "macro.boundary={}",
      "macro.leakage={ a: { line: west, head: 10, conductance: 0.5 }, b: { line: middle, head: 4, conductance: 0.5 } }",
    ]);
    expect(budget?.terms).toEqual({ a: expect.closeTo(20, 6), b: expect.closeTo(-20, 6) });
    expect(probes[1].h1).toBeCloseTo(6, 6);
  });

  test("acts only in its region", async () => {
    const river = "macro.leakage.river={ line: middle, region: south, head: 20, conductance: 0.5, bottom: 19 }";
    const { budget } = await run(STRIP, [river, "mesh.zones.south=[[E, N], [E + 99, N], [E + 99, N + 8], [E, N + 8]]"]);
    expect(budget?.terms.river).toBeCloseTo(4, 6);
  });

  test("brings its solute", async () => {
    const { probes, transport } = await run(STRIP, [
      "macro.leakage.river={ line: middle, head: 16, conductance: 0.5, concentration: 2 }",
      "transport={ porosity: 0.1, diffusivity: 0, time: { end: 100, step: 5 } }",
    ]);
    expect(probes[0].c).toBeCloseTo(2, 2);
    expect(transport?.massError).toBeLessThan(1e-8);
  });

  test("is a wall", async () => {
    const { probes } = await run(STRIP, ["macro.walls=[middle]", "macro.boundary.east={ head: 0 }"]);
    expect(probes.map(({ h1 }) => h1)).toEqual([expect.closeTo(10, 8), expect.closeTo(0, 8)]);
  });
});

test("a well on an island has Thiem's head, in a mesh without hanging nodes", async () => {
  const shore = Array.from({ length: 48 }, (_, k) =>
    [Math.cos, Math.sin].map((f, axis) => 1e6 * (3 + axis) + 500 * f(k / 7.6394)),
  );
  const { summary, mesh } = await solve({
    mesh: { outline: shore, size: 200 },
    macro: { conductivity: 1, boundary: { rest: { head: 0 } } },
    wells: { PW: { at: [3e6, 4e6], radius: 0.1, rate: -2 * Math.PI } },
    probes: [
      [3e6 + 0.25, 4e6],
      [3e6 + 30, 4e6],
    ],
  });
  const heads = [summary.wells?.PW.head, ...summary.probes.map(({ h1 }) => h1)];
  for (const [k, radius] of [0.1, 0.25, 30].entries())
    expect(Math.abs(Number(heads[k]) / Math.log(radius / 500) - 1)).toBeLessThan(0.01);
  expect(mesh.embeddings.every(({ whole }) => whole)).toBe(true);
});

describe.each(["dg", "primal"])("on a site of 5 km, by %s,", (family) => {
  const site = (lines: string, macro: string) => `
mesh: { outline: [[0, 0], [5000, 0], [5000, 5000], [0, 5000]], lines: { ${lines} } }
method: { family: ${family} }
macro: { conductivity: 10, ${macro} }`;

  test("a gap of 1 m between walls passes the flow of a slit in a channel", async () => {
    const sides = "w: [[0, 0], [0, 5000]], e: [[5000, 0], [5000, 5000]]";
    const walls = "a: [[2500, 0], [2500, 2499.5]], b: [[2500, 2500.5], [2500, 5000]]";
    const { budget } = await run(
      site(`${sides}, ${walls}`, "walls: [a, b], boundary: { w: { head: 10 }, e: { head: 0 } }"),
    );
    const exact = 100 / (1 - (2 / Math.PI) * Math.log(Math.sin(Math.PI / 1e4)));
    expect(Math.abs(Number(budget?.in) / exact - 1)).toBeLessThan(0.01);
  });

  test("a trench of 1 m draws as a well whose radius is a quarter of that", async () => {
    const macro = "boundary: { rest: { head: 5 } }, leakage: { a: { line: a, head: 0, conductance: 1e6 } }";
    const { budget } = await run(site("a: [[2500, 2500], [2500.6, 2500.8]]", macro));
    // The conformal radius of a square is 0.5394 of its side.
    const exact = (100 * Math.PI) / Math.log((0.5394 * 5000) / 0.25);
    expect(Math.abs(Number(budget?.in) / exact - 1)).toBeLessThan(0.025);
  });
});

const grid = (rows: string) => `ncols 2\nnrows 1\nxllcorner 4512345.6\nyllcorner 9876528.2\ncellsize 50\n${rows}\n`;
const THROUGH = ["macro.boundary.east={ head: 0 }", "mesh.lines.middle=[[E + 50, N], [E + 50, N + 20]]"];
const LAYERS = [
  "thickness=",
  "probes=[]",
  "mesh.top={ raster: ground.asc, scale: 2 }",
  "mesh.layers=[{ name: sand, bottom: 3 + (y - N) / 10 }, { name: rock, bottom: -2, divisions: 2 }]",
];

test("a grid is a coefficient, and need only cover its region", async () => {
  const { budget } = await run(STRIP, [...THROUGH, "macro.conductivity={ raster: k.asc }"], { "k.asc": grid("2 8") });
  expect(budget?.in).toBeCloseTo((10 * 80) / (50 / 2 + 50 / 8), 6);
  const west = ["mesh.regions.west=x < E + 50", "macro.conductivity={ regions: { west: { raster: k.asc }, rest: 8 } }"];
  const narrow = "ncols 5 nrows 2 xllcorner 4512345.6 yllcorner 9876543.2 cellsize 10 2 2 2 2 2 2 2 2 2 2";
  expect((await run(STRIP, [...THROUGH, ...west], { "k.asc": narrow })).budget?.in).toBeCloseTo(Number(budget?.in), 6);
});

test("layers carry water side by side", async () => {
  const conductivity = "macro.conductivity={ regions: { sand: 5, rock: 1 } }";
  const { budget } = await run(STRIP, [...THROUGH, ...LAYERS, conductivity], { "ground.asc": grid("5 5") });
  expect(budget?.in).toBeCloseTo(0.1 * 20 * (5 * 6 + 6), 6);
});

const feature = (name: string, type: string, coordinates: unknown) => ({
  type: "Feature",
  properties: { name },
  geometry: { type, coordinates },
});
const square = (x: number, side: number) => [
  [
    [x, 6e6],
    [x + side, 6e6],
    [x + side, 6e6 + side],
    [x, 6e6 + side],
    [x, 6e6],
  ],
];
const layer = (code: number, ...features: object[]) =>
  JSON.stringify({ type: "FeatureCollection", crs: { type: "name", properties: { name: `EPSG:${code}` } }, features });
const FILES = {
  "site.geojson": layer(25832, feature("field", "Polygon", square(5e5, 100))),
  "gis/ponds.geojson": layer(25832, feature("", "MultiPolygon", [square(5e5, 10), square(5e5 + 50, 10)])),
  "other.geojson": layer(25833, feature("clay", "Polygon", square(5e5, 10))),
  "far.asc": "ncols 1 nrows 1 xllcorner 0 yllcorner 0 cellsize 1 7",
};
const DRAWN =
  "mesh: { geojson: site.geojson, size: 50 }\nmacro: { conductivity: 1, recharge: 1, boundary: { rest: { head: 0 } } }";

test("a file's only polygon is the outline, and a hole's rim is a boundary", async () => {
  expect((await run(DRAWN, [], FILES)).budget?.in).toBeCloseTo(1e4, 6);
  const set = ["mesh.geojson=[site.geojson, gis/ponds.geojson]", "mesh.outline=field", "mesh.holes=[ponds]"];
  const { budget } = await run(DRAWN, [...set, "macro.boundary={ ponds: { head: 0 } }"], FILES);
  expect(budget?.terms.ponds).toBeCloseTo(-9800, 5);
});

test.each([
  [
    ["mesh.geojson=[site.geojson, gis/ponds.geojson]"],
    'must name the polygon that bounds the site. Choose from "field", "ponds"',
  ],
  [
    ["mesh.geojson=[site.geojson, other.geojson]"],
    "other.geojson: it is in EPSG:25833, but site.geojson is in EPSG:25832",
  ],
  [["mesh.outline=feld"], 'there is no polygon "feld". Did you mean "field"?'],
  [["mesh.outline=site.geojson"], 'a file goes under "shapes"'],
  [["mesh.sizes.river=3"], 'there is no zone, hole or line "river"'],
  [
    ["mesh.zones.bow=[[5e5, 6e6], [500010, 6000010], [500010, 6e6], [5e5, 6000010]]"],
    'the zone "bow" crosses itself at (500005, 6000005)',
  ],
  [["mesh.zones={ a: [[0, 0], [1, 1]], b: [[0, 0], [2, 2]] }"], 'are in line\ncase:1:1: mesh: the zone "b" encloses'],
  [["mesh.size=1e-4"], "cells; the limit is"],
  [["mesh.cell=triangle"], "belongs to a box, not to an outline"],
  [["mesh.layers=[{ bottom: 0 }]"], "mesh.top: missing"],
  [["mesh.layers=[{ bottom: 0 }]", "mesh.top={ raster: far.asc }"], "it reaches from (0, 0) to (1, 1)"],
  [["macro.conductivity={ raster: far.asc }"], "far.asc has no value at (5000"],
  [["macro.leakage.a={ line: brook, head: 1, conductance: 1 }"], 'macro.leakage.a.line: the mesh has no line "brook"'],
])("%j is refused", async (set, message) => {
  expect(await fault(DRAWN, set, FILES)).toContain(message);
});

test("a fitted case that is saved elsewhere still finds its drawings and grids", () => {
  const data = (at: string) => ({ mesh: { geojson: [`${at}a.json`], outline: "b", top: { raster: `${at}c.asc` } } });
  expect(withPaths(data(""), (path) => `../${path}`)).toEqual(data("../"));
});

test.each([
  [
    "a map in time, with a solute",
    ["transport={ porosity: 0.1, diffusivity: 0.1, initial: (x - E) / 100, time: { end: 2, step: 1 } }"],
  ],
  ["a refined map", ["mesh.refine=[{ where: x < E + 50, factor: 2 }]", "solver.kind=iterative"]],
  ["continuous elements", ["mesh.refine=[{ where: x < E + 50, factor: 2 }]", "method.family=cg"]],
  [
    "layers",
    ["thickness=", "mesh.top=10 + (x - E) / 20", "mesh.layers=[{ bottom: 0 }]", "probes=[[E + 61.3, N + 33, 5]]"],
  ],
])("seven digits cost no accuracy in %s", async (_, set) => {
  const site = `
parameters: { E: 0, N: 0 }
mesh:
  outline: [[E, N], [E + 103, N + 7], [E + 91, N + 67], [E - 5, N + 59]]
  lines: { river: [[E + 11, N - 9], [E + 24, N + 77]] }
  size: 41
thickness: 4
macro:
  conductivity: 5 + (y - N) / 30
  leakage: { river: { line: river, head: 10 + (y - N) / 100, conductance: 0.5 } }
wells: { PW: { at: [E + 61, N + 33], radius: 0.2, rate: -20, refine: 2 } }
probes: [[E + 61.3, N + 33], [E + 30, N + 20]]`;
  const numbers = async (...origin: string[]) => {
    const { cells, probes, wells, budget } = await run(site, [...set, ...origin]);
    return [cells, wells?.PW.head, budget?.in, ...probes.flatMap(({ h1, u1, c = 0 }) => [h1, u1, c].flat())];
  };
  const near = await numbers();
  expect(await numbers("parameters={ E: 4512345.6, N: 9876543.2 }")).toEqual(
    near.map((value) => expect.closeTo(Number(value), 6)),
  );
});
