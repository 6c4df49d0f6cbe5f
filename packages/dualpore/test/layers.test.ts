import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readGeoTiff } from "@dualpore/io";
import { describe, expect, onTestFinished, test } from "vitest";
import { seeded } from "../../fem/test/meshes.ts";
import { withPaths } from "../src/fit/rewrite.ts";
import { checkCase, outputFiles, parseCase, solve } from "../src/index.ts";
import { Checker } from "../src/model/checker.ts";
import { attributeAt, isLayer, readPoints, readShapes } from "../src/model/layers.ts";
import { runCaseFile } from "../src/node.ts";

const fixture = (name: string) => readFileSync(new URL(`fixtures/gis/${name}`, import.meta.url));
const bytes = (text: string) => new TextEncoder().encode(text);
type Files = Record<string, Uint8Array | null>;
const reader = (files: Files) => (name: string) =>
  files[name] === null ? fixture("gone") : (files[name] ?? fixture(name));
function checkerOf(files: Files = {}) {
  const checker = new Checker([], () => undefined, reader(files));
  checker.frame.spec = { crs: "EPSG:25832" };
  return checker;
}
const faultsOf = (checker: Checker) => checker.faults.map(({ message }) => message).join("\n");
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 3));

const CASE = `crs: EPSG:25832
mesh: { shapes: site.gpkg, size: 200 }
thickness: 20
macro:
  conductivity: { regions: { Gräs: 12, marl: 1.5 } }
  boundary: { west: { head: 58 }, east: { head: 48 } }`;

describe("mesh.shapes", () => {
  test.each(["site.gpkg", "[site.gpkg#Rocks, rivers.shp]", "[rocks.shp, site.gpkg#rivers]"])(
    "%s, in two zones, gives the flow through rocks in series",
    async (shapes) => {
      const { summary } = await solve(parseCase(CASE, { set: [`mesh.shapes=${shapes}`] }), { readFile: fixture });
      expect(summary.budget?.terms.west).toBeCloseTo((10 * 20 * 600) / (800 / 12 + 1200 / 1.5), 4);
      expect(summary.warnings).toEqual([]);
    },
  );

  test.each<[string, Files, string]>([
    ["site.gpkg#lakes", {}, 'it has no layer "lakes", only "rivers", "rocks", "wells"'],
    ["site.gpkg#wells", {}, "it has no polygons and no lines"],
    ["site.gpkg", { "site.gpkg": fixture("site.gpkg").subarray(0, 9000) }, "it is damaged"],
    ["site.gpkg", { "site.gpkg-wal": bytes("edits") }, "close it in your GIS"],
    ["rocks.shp", { "rocks.dbf": null }, "rocks.dbf, which is missing"],
    ["rocks.shp", { "rocks.dbf": fixture("wells.dbf") }, "it has 3 shapes, but its .dbf file has 2 rows"],
    ["rocks.shp", { "rocks.dbf": fixture("rocks.dbf").subarray(0, 400) }, "its .dbf file is cut short"],
    ["rocks.shp", { "rocks.shp": fixture("rocks.shp").subarray(0, 400) }, "it is cut short"],
    ["rocks.dbf", {}, "goes by its .shp file"],
  ])("%s is refused, case %#", async (shapes, files, message) => {
    const parsed = parseCase(CASE, { set: [`mesh.shapes=${shapes}`] });
    await expect(checkCase(parsed, { readFile: reader(files) })).rejects.toThrow(message);
  });

  test("a deleted row of a shapefile is left out", async () => {
    const dbf = fixture("rocks.dbf");
    dbf[dbf.readUInt16LE(8) + dbf.readUInt16LE(10)] = 0x2a;
    const { features } = await readShapes({ shapes: "rocks.shp" }, checkerOf({ "rocks.dbf": dbf }));
    expect(features.map(({ name }) => name)).toEqual(["outline", "marl"]);
  });

  test("a fitted case finds its layers", () => {
    const moved = withPaths({ mesh: { shapes: ["a.gpkg#b"] } }, (path) => `../${path}`);
    expect(moved).toEqual({ mesh: { shapes: ["../a.gpkg#b"] } });
  });
});

describe("a layer of points", () => {
  test.each(["wells.shp", "site.gpkg", "site.gpkg#wells"])("%s is a table in the case's coordinates", async (file) => {
    const { headings = [], rows = [] } = (await readPoints(file, [], checkerOf())) ?? {};
    const column = (name: string) => headings.indexOf(name);
    expect(isLayer(file)).toBe(true);
    expect(rows.map(({ at }) => at)).toEqual([near(500400, 5700300), near(501500, 5700100)]);
    expect(rows.map(({ cells }) => cells[column("rate")])).toEqual([-120.5, undefined]);
    expect(rows.map(({ line, texts }) => [line, texts[column("name")], texts[column("drilled")]])).toEqual([
      [1, "Żary", "1987-03-01"],
      [2, "B2", ""],
    ]);
  });

  test("holds nothing else", async () => {
    const checker = checkerOf();
    await readPoints("rivers.shp", [], checker);
    expect(faultsOf(checker)).toBe('rivers.shp: feature 1, "west", is not one point');
  });
});

describe("an attribute", () => {
  test.each([["site.gpkg"], ["rocks.shp", "rivers.shp"]])(
    "of %s is that of the zone or the line",
    async (...shapes) => {
      const checker = checkerOf();
      await readShapes({ shapes }, checker);
      const [k, bed, z] = [["k"], ["BED", "West"], ["z", "west"]].map(([name, line]) =>
        attributeAt(name, line, [], checker),
      );
      expect([k?.(500799, 5700300), k?.(500801, 5700300), k?.(502000, 5700600)]).toEqual([12, 1.5, 1.5]);
      expect([bed?.(500000, 5700299), bed?.(500020, 5700301)]).toEqual([2, 3]);
      expect([z?.(500000, 5700100), z?.(500000, 5700450), z?.(500000, 5700700)]).toEqual(near(59, 64, 67));
      expect(checker.faults).toEqual([]);
    },
  );

  test.each([
    ["kind", undefined, 'the property "kind" of "Gräs" is "sand", which is not a number'],
    ["KK", undefined, 'no polygon has a value of the property "KK"'],
    ["K", undefined, "at (0, 0): it lies in no polygon"],
    ["K", "west", 'no feature named "west" has a value'],
    ["z", "marl", '"marl" has no height'],
    ["bed", "rest", "no feature of mesh.shapes"],
  ])("%s of %s is one fault", async (name, line, message) => {
    const checker = checkerOf();
    await readShapes({ shapes: "site.gpkg" }, checker);
    const at = attributeAt(name, line, [], checker);
    for (const x of [0, 1]) expect(at?.(x, 0) ?? Number.NaN).toBeNaN();
    expect(checker.faults.map(({ message }) => message)).toEqual([expect.stringContaining(message)]);
  });

  const drawn = async (features: [object, string, unknown][]) => {
    const all = features.map(([properties, type, coordinates]) => ({ properties, geometry: { type, coordinates } }));
    const checker = checkerOf({
      "a.json": bytes(JSON.stringify({ type: "FeatureCollection", crs: null, features: all })),
    });
    await readShapes({ shapes: "a.json" }, checker);
    return checker;
  };
  const diamond = (x: number, y: number, r: number) => [
    [x - r, y],
    [x, y - r],
    [x + r, y],
    [x, y + r],
  ];

  test("is that of the smallest of random rings round a point", async () => {
    const random = seeded(3);
    const rings = Array.from({ length: 40 }, () => [100 * random(), 100 * random(), 5 + 30 * random()]);
    const checker = await drawn([
      [{ r: 999 }, "Polygon", [diamond(50, 50, 999)]],
      ...rings.map(([x, y, r]): [object, string, unknown] => [
        { r },
        "Polygon",
        [diamond(x, y, r), diamond(x, y, r / 2)],
      ]),
    ]);
    const at = attributeAt("r", undefined, [], checker);
    for (let k = 0; k < 500; k++) {
      const [u, v] = [100 * random(), 100 * random()];
      const round = rings.filter(([x, y, r]) => Math.abs((Math.abs(u - x) + Math.abs(v - y)) / r - 0.75) < 0.25);
      expect(at?.(u, v)).toBe(Math.min(999, ...round.map(([, , r]) => r)));
    }
  });

  test("is not borrowed by a zone that lacks it", async () => {
    const checker = await drawn([
      [{ name: "outline" }, "Polygon", [diamond(0, 0, 9000)]],
      [{ name: "sand", K: "2.5" }, "Polygon", [diamond(0, 0, 100)]],
      [{ name: "dyke", K: null }, "Polygon", [diamond(101, 0, 1)]],
    ]);
    const at = attributeAt("K", undefined, [], checker);
    expect([at?.(-101, 0), at?.(101, 0)]).toEqual([2.5, Number.NaN]);
    expect(faultsOf(checker)).toContain('it lies in "dyke", which has none');
  });

  test("is that of the nearest reach, whose box need not be the nearest", async () => {
    const reach = (w: number, ...points: number[][]): [object, string, unknown] => [
      { name: "a", w },
      "LineString",
      points,
    ];
    const checker = await drawn([reach(1, [0, 0, 0], [100, 100, 0]), reach(2, [101, 0, 0], [101, 9, 0])]);
    expect(attributeAt("w", "a", [], checker)?.(99, 5)).toBe(2);
    attributeAt("z", "a", [], checker);
    expect(faultsOf(checker)).toContain('all the heights of "a" are 0');
  });
});

describe("a GeoTIFF", () => {
  test.each(["tiled", "point", "scaled", "masked", "degrees", "feet"])("%s.tif gives the ground", async (name) => {
    const checker = checkerOf();
    const raster = await checker.raster(`${name}.tif`, []);
    const random = seeded(1);
    expect([checker.faults, checker.warnings]).toEqual([[], []]);
    for (let k = 0; k < 20; k++) {
      const [x, y] = [300 + 1700 * random(), 100 + 400 * random()];
      expect(raster?.interpolate(5e5 + x, 57e5 + y)).toBeCloseTo(60 - x / 200 + y / 100, 1);
    }
    expect(raster?.cellValue(499701, 5700899)).not.toBeLessThan(60);
    expect(Math.abs(Number(raster?.bounds.min[0]) - 499700)).toBeLessThan(name.length === 6 ? 1e-6 : 50);
  });

  test.each<[string, Files, string]>([
    ["bands.tif", {}, "it has 2 bands"],
    ["scaled.tif", { "scaled.tif": fixture("scaled.tif").subarray(0, -3) }, "it is cut short"],
    ["tiled.tif", { "tiled.tif.msk": bytes("II") }, "a .msk file"],
    ["a.tif", { "a.tif": bytes("ncols 1") }, "is no GeoTIFF"],
  ])("%s is refused", async (file, files, message) => {
    const checker = checkerOf(files);
    await checker.raster(file, []);
    expect(faultsOf(checker)).toContain(message);
  });

  test("is written of the head, with its system and without values outside the mesh", async () => {
    const text = `crs: EPSG:25832
geotiff: 10
mesh: { outline: [[500003, 5700000], [500200, 5700000], [500003, 5700100]], size: 50 }
macro: { conductivity: 1, boundary: { rest: { head: (x - 500000) / 10 + (y - 5700000) / 20 } } }`;
    const result = await solve(parseCase(text));
    const [file] = [...outputFiles(result)].filter(({ name }) => name.endsWith(".tif"));
    const map = await readGeoTiff([...file.chunks][0]);
    expect([file.name, result.summary.geotiff, map.crs]).toEqual(["map-h1.tif", ["map-h1.tif"], "EPSG:25832"]);
    expect(map.bounds).toEqual({ min: [5e5, 57e5], max: [500200, 5700100] });
    expect(map.interpolate(500040, 5700030)).toBeCloseTo(5.5, 5);
    expect(map.cellValue(500180, 5700080)).toBeNaN();
    await expect(checkCase(parseCase(text, { set: ["geotiff=0.01"] }))).rejects.toThrow("a map may have 4,000,000");
  });

  test("of an earlier run is removed", async () => {
    const folder = mkdtempSync(join(tmpdir(), "dualpore-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [path, out] = [join(folder, "case.yaml"), join(folder, "out")];
    writeFileSync(
      path,
      "mesh: { box: [4, 2], divisions: [2, 1], cell: triangle }\nmacro: { conductivity: 1, boundary: { left: { head: 1 } } }",
    );
    await runCaseFile(path, { out, set: ["geotiff=auto"], threads: 1 });
    const map = await readGeoTiff(readFileSync(join(out, "map-h1.tif")));
    expect([map.crs, map.bounds]).toEqual([undefined, { min: [0, 0], max: [4, 2] }]);
    await runCaseFile(path, { out, threads: 1 });
    expect(existsSync(join(out, "map-h1.tif"))).toBe(false);
  });
});
