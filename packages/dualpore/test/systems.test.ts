import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseCase, solve } from "../src/index.ts";
import { Frame } from "../src/model/frame.ts";
import { loadSystems } from "../src/model/systems.ts";

const square = (crs: string | undefined, x: number, y: number, side: number, name = "outline") =>
  JSON.stringify({
    type: "Feature",
    crs: crs && { type: "name", properties: { name: crs } },
    properties: { name },
    geometry: {
      type: "Polygon",
      coordinates: [
        [
          [x, y],
          [x + side, y],
          [x + side, y + side],
          [x, y + side],
        ],
      ],
    },
  });
const DEGREES =
  'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';
const utm = (meridian: number) =>
  `PROJCS["UTM",${DEGREES},PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",${meridian}],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]`;
const GRID = "ncols 2 nrows 1 xllcorner 499000 yllcorner 5699000 cellsize 5000 NODATA_value -inf 2 -inf";
const FILES: Record<string, string> = {
  "32.json": square("urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::7837", 5e5, 57e5, 100),
  "33.json": square("urn:ogc:def:crs,crs:EPSG::25833,crs:EPSG::7837", 5e5, 57e5, 10, "clay"),
  "flat.json": square("EPSG:25832", 5e5, 57e5, 10, "clay"),
  "wide.json": square("EPSG:7844", 140, -30, 3),
  "gps.json": square(undefined, 9, 0, 0.01),
  "mislabelled.json": square("EPSG:25832", 9, 51, 0.01),
  "feet.json": square("EPSG:2263", 98e4, 2e5, 1000),
  "32.asc": GRID,
  "32.prj": utm(9),
  "33.asc": GRID,
  "33.prj": utm(15),
  "degrees.asc": "ncols 1 nrows 1 xllcorner 8.99 yllcorner 51.44 cellsize 0.02 3",
  "degrees.prj": DEGREES,
};
const CASE = "mesh: { geojson: 32.json }\nmacro: { conductivity: 1, recharge: 1, boundary: { rest: { head: 0 } } }";
const run = async (set: string[]) =>
  (await solve(parseCase(CASE, { set }), { readFile: (path) => new TextEncoder().encode(FILES[path]) })).summary;

test.each([
  [["mesh.geojson=[32.json, flat.json]", "mesh.outline=outline"], 1e4],
  [["macro.recharge={ raster: 32.asc }"], 2e4],
  [["macro.recharge={ raster: degrees.asc }", "crs=EPSG:25832"], 3e4],
  // These are the lengths of a hundredth of a degree at the equator, and UTM's scale on its meridian.
  [["mesh.geojson=gps.json", "crs=EPSG:32632"], 1113.195 * 1105.743 * 0.9996 ** 2],
  [["mesh.geojson=feet.json", "crs=EPSG:32118", "units.length=m"], (1.2e6 / 3937) ** 2],
  [["mesh.geojson=feet.json", "units.length=ft"], 1e6],
])("%j has the true recharge", async (set, recharge) => {
  expect(Number((await run(set)).budget?.in) / recharge).toBeCloseTo(1, 5);
});

test.each([
  [["mesh.geojson=wide.json"], "longitude and latitude"],
  [["mesh.geojson=wide.json", "crs=EPSG:4326"], "a mesh needs lengths"],
  [["mesh.geojson=mislabelled.json", "crs=EPSG:25832"], "look like longitude"],
  [["mesh.geojson=feet.json", "units.length=m"], "is in feet, but units.length is in metres"],
  [["mesh.geojson=[32.json, 33.json]"], "but 32.json is in EPSG:25832"],
  [["macro.recharge={ raster: 33.asc }"], "33.asc: it is in UTM, but"],
  [["macro.recharge={ raster: degrees.asc }"], "longitude and latitude"],
  [["mesh.geojson=gps.json", "crs=EPSG:26714"], "needs a shift between their datums"],
  [["mesh.geojson=32.json", "crs=EPSG:1"], "EPSG:1 is not a known system"],
])("%j is refused", async (set, message) => {
  await expect(run(set)).rejects.toThrow(message);
});

test("a code is read in any spelling", async () => {
  const { find } = await loadSystems();
  for (const name of ["urn:ogc:def:crs:EPSG:6.6:2263", "http://www.opengis.net/def/crs/EPSG/0/2263"])
    expect(find(name)?.metres).toBeCloseTo(1200 / 3937, 12);
});

/** A number stands for the .prj file of that code, which names no code and states no shift. */
async function moved(from: string | number, to: string, point: number[]) {
  const crs =
    typeof from === "string" ? from : readFileSync(new URL(`fixtures/gis/${from}.prj`, import.meta.url), "utf8");
  const warnings: string[] = [];
  const frame = new Frame((warning) => warnings.push(warning));
  frame.spec = { crs: to };
  const features = [{ name: "a", properties: {}, polygons: [], lines: [], points: [point] }];
  const layer = await frame.layer({ name: "a", crs, features, looksLikeDegrees: false }, "a.shp");
  return { at: layer.features[0].points[0], said: warnings.join() };
}

test.each([
  [31370, "EPSG:32631", [150000, 170000], [596372.04, 5632970.91], true],
  [2056, "EPSG:32632", [2600000, 1200000], [381188.82, 5200911.3], true],
  ["EPSG:27700", "EPSG:32630", [400000, 300000], [567634.39, 5827997.99], true],
  ["EPSG:2053", "EPSG:32735", [50000, 2900000], [649832.06, 7100390.23], false],
  ["EPSG:7899", "EPSG:7855", [2500000, 2400000], [324160.97, 5803270.85], false],
  ["EPSG:26714", "EPSG:26715", [700000, 3300000], [120063.09, 3304689.46], false],
])("a point moves from %s to %s as gdaltransform has it", async (from, to, point, [x, y], changesDatum) => {
  const { at, said } = await moved(from, to, point);
  expect(Math.hypot(at[0] - x, at[1] - y)).toBeLessThan(0.05);
  expect(said).toEqual(changesDatum ? expect.stringContaining("changes the datum") : "");
});

test.each([2056, 2100, 27700, 31370])("the .prj file of EPSG:%i is that system", async (code) => {
  const point = code === 2056 ? [2700000, 1250000] : [200000, 170000];
  expect((await moved(code, `EPSG:${code}`, point)).at).toEqual(point);
});

test("Greece's datum is not taken for WGS 84, whose ellipsoid it shares", async () => {
  await expect(moved(2100, "EPSG:32634", [4e5, 42e5])).rejects.toThrow("needs a shift");
});

test("a system that stretches the site earns a warning", async () => {
  expect((await moved("EPSG:3857", "EPSG:3857", [1e6, 8399738])).said).toContain("differ by 100%");
});
