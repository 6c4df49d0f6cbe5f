import { describe, expect, it } from "vitest";
import { fit } from "../src/index.ts";
import { project } from "./project.ts";

const MAP = `units: { length: m, time: d }
mesh: { box: [400, 200], divisions: [4, 2], cell: quadrilateral, regions: { east: x > 200 } }
method: { family: primal }
probes: [[150, 60]]
`;
const ENDS = "boundary: { left: { head: 10 }, right: { head: 0 } }";
/** 5 + x / 100, at the centres of cells that reach beyond the map. */
const GROUND = `ncols 6\nnrows 2\nxllcorner -100\nyllcorner 0\ncellsize 100\n${"4.5 5.5 6.5 7.5 8.5 9.5\n".repeat(2)}`;
const FILES = {
  "ground.asc": GROUND,
  "hole.asc": GROUND.replace("cellsize 100", "cellsize 100\nNODATA_value -9").replaceAll(/[456]\.5/g, "-9"),
  "wells.csv": "Name,X,Y,Diameter (m),Owner\n007,110,60,0.2,Farm\nMill Lane,290,130,0.4,Town\n",
  "returns.csv": "Well,Day,Rate\n007,0,10\nMill Lane,0,30\n007,2,0\nMill Lane,3,50\n",
};

describe("a parameter that varies from place to place", () => {
  const map = (parameters: string, macro: string) =>
    project(`${MAP}parameters: { ${parameters} }\nmacro: { ${macro} }`, FILES);
  const flow = async (parameters: string, conductivity: string) =>
    (await map(parameters, `conductivity: ${conductivity}, ${ENDS}`).run()).outflow.right.macro;
  const inSeries = (...conductivities: number[]) =>
    (200 * 10) / conductivities.reduce((sum, each) => sum + 400 / conductivities.length / each, 0);

  it("gives layers in series their harmonic mean, by region and from a raster", async () => {
    expect(await flow("K: { regions: { east: 1, rest: 4 } }", "2 * K")).toBeCloseTo(inSeries(8, 2), 6);
    expect(await flow("K: { raster: ground.asc, scale: 2 }", "K - 10")).toBeCloseTo(inSeries(1, 3, 5, 7), 6);
    const both =
      "G: { raster: ground.asc }, K: { regions: { east: G, rest: 1 } }, f: { regions: { east: 2, rest: 3 } }";
    expect(await flow(both, "[f * K, K]")).toBeCloseTo(inSeries(3, 3, 15, 17), 6);
  });

  it("sets heads from an interpolated ground model", async () => {
    const { probes } = await map(
      "ground: { raster: ground.asc, between: linear }",
      "conductivity: 1, boundary: { rest: { head: ground - 2 } }",
    ).run();
    expect(probes[0].h1).toBeCloseTo(4.5, 7);
  });

  it("follows a series that it multiplies", async () => {
    const { probes } = await map(
      "rain: { series: [[0, 0], [1, 3], [1.01, 0]] }, share: { regions: { east: 2 * rain, rest: 0 } }",
      "conductivity: 1e7, specificStorage: 1, initial: 0, recharge: share",
    ).run("time.end=50");
    expect(probes[0].h1).toBeCloseTo(0.03, 6);
  });

  it.each([
    ["K: { raster: hole.asc }", "K", /parameters.K.raster: hole.asc has no value at \(50, 50\): it has NODATA/],
    [
      "K: { raster: hole.asc, between: linear }",
      "K",
      /conductivity: .*not a number.*hole.asc has no value at .*NODATA/,
    ],
    ["K: { regions: { east: 1 } }", "K", /parameters.K.regions: no value for/],
    ["K: { regions: { est: 1, rest: 2 } }", "K", /no region "est". Did you mean "east"/],
    ["K: { regions: { east: L, rest: 2 } }, L: 1", "K", /only those above it/],
  ])("refuses %s", async (parameters, conductivity, message) => {
    expect(await map(parameters, `conductivity: ${conductivity}, ${ENDS}`).refusal()).toMatch(message);
  });
});

describe("each", () => {
  const AQUIFER = `${MAP}macro: { conductivity: K, specificStorage: 0.001, initial: 0, boundary: { left: { head: 0 } } }
time: { end: 4, report: [1, 4] }
`;
  const TABLES = `${AQUIFER}parameters:
  K: 20
  pumped: { series: returns.csv, columns: [Day, Rate], by: Well }
  ground: { raster: ground.asc, between: linear }
  zone: { regions: { rest: 1 } }
wells:
  supply: { each: wells.csv, radius: diameter / 2, rate: -pumped }
`;
  const field = (files: Record<string, string> = {}) => project(TABLES, { ...FILES, ...files });

  it("gives what the wells give when they are written out", async () => {
    const written = await project(`${AQUIFER}parameters: { K: 20 }
wells:
  "007": { at: [110, 60], radius: 0.1, rate: "t < 2 ? -10 : 0" }
  Mill Lane: { at: [290, 130], radius: 0.2, rate: "t < 3 ? -30 : -50" }`).run();
    const { history, warnings } = await field().run();
    expect(history?.wells).toEqual(written.history?.wells);
    expect(warnings).toEqual(written.warnings);
  });

  it("takes other headings, and a decimal mark that the table leaves open", async () => {
    const table = "ID;Easting;Northing;diameter\n007;110,000;60,000;1\nMill Lane;290,000;130,000;1\n";
    expect(await field({ "wells.csv": table }).refusal()).toMatch(/decimal/);
    expect(await field({ "wells.csv": table }).refusal("wells.supply.decimal=comma")).toBe("accepted");
  });

  it("reads a raster at each well's place", async () => {
    const { wells } = await field().run("wells.supply={ each: wells.csv, radius: 0.1, head: -ground }");
    expect([wells?.["007"].head, wells?.["Mill Lane"].head]).toEqual([
      expect.closeTo(-6.1, 9),
      expect.closeTo(-7.9, 9),
    ]);
  });

  it("fits the levels of one table, and keeps its tables' paths right", async () => {
    const { history } = await field().run();
    const levels = Object.entries(history?.wells ?? {}).flatMap(([name, { head = [] }]) =>
      head.map((value, i) => `${name},${history?.times[i]},${value}\n`),
    );
    const { parse, readFile } = field({ "levels.csv": `Well,Day,Level\n${levels.join("")}` });
    const { summary, fittedCase } = await fit(
      parse(
        "parameters.K=12",
        "observations.levels={ each: wells.csv, of: head, file: levels.csv, columns: [Day, Level], by: Well }",
        "fit.parameters=[K]",
      ),
      { readFile, movePath: (path) => `../${path}` },
    );
    expect(summary.fit.parameters.K.value / 20).toBeCloseTo(1, 2);
    expect(fittedCase.match(/\.\.\/\w+/g)).toEqual(["../returns", "../ground", "../wells", "../wells", "../levels"]);
  });

  it("warns of rows that no well uses", async () => {
    const warnings = await field({ "returns.csv": `${FILES["returns.csv"]}Old Mill,3,5\n` }).warnings();
    expect(warnings).toContainEqual(expect.stringMatching(/returns.csv has rows for "Old Mill", but the case has/));
  });

  it.each([
    ["Name,X,Y,diameter\nMill lane,110,60,0.2\n", [], /no rows for "Mill lane". Did you mean "Mill Lane"/],
    ["Name,X,Y,diameter\n007,110,60,0.2\n007,120,60,0.2\n", [], /wells.csv:3: the name "007" is taken, in wells.csv:2/],
    ["Name,X,Y,diameter,d\n007,110,60,,1\n", [], /wells.csv:2: diameter is empty/],
    ["Name,X,Y,diameter\n007,910,60,0.2\n", [], /^wells.csv:2: wells.007.at: /],
    ["Name,Lon,Lat\n007,1,6\n", [], /needs the columns name, x and y, and has "Name", "Lon" and "Lat"/],
    [FILES["wells.csv"], ["wells.supply.skin=owner"], /wells.csv:2: owner is "Farm", not a number/],
    [
      "Name,X,Y,diameter,Ground\n007,110,60,0.2,9\n",
      ["wells.supply.skin=ground"],
      /"ground" is both a parameter and a column/,
    ],
    [FILES["wells.csv"], ["macro.recharge=pumped"], /"by" may be used only in a well/],
    [FILES["wells.csv"], ["wells.supply.skin=zone"], /given by regions/],
  ])("refuses %j with %j", async (table, set, message) => {
    expect(await field({ "wells.csv": table }).refusal(...set)).toMatch(message);
  });

  it.each([
    ["Well,East,North,Diameter (mm)\n007,110,60,0.2\n", /"Diameter \(mm\)" are taken as they stand/],
    ["Name,X,Y,diameter\nB,tbc,tbc,n/a\n007,110,60,0.2\n", /wells.csv:2: the row of "B" has no number/],
  ])("doubts %j", async (table, message) => {
    expect((await field({ "wells.csv": table }).warnings()).join()).toMatch(message);
  });

  it("starts a well on the date in its row, and says once what holds for many", async () => {
    const rows = [1, 2, 3, 4, 5].map((day) => `W${day},${60 * day},70,2020-01-0${day}`);
    const { volumes, warnings } = await project(
      `${MAP}macro: { conductivity: 1, specificStorage: 1, ${ENDS} }
time: { start: 2020-01-01, end: 10 }
wells: { all: { each: w.csv, radius: 0.1, refine: 0, rate: -1, active: t >= drilled } }`,
      { "w.csv": `Well,X,Y,Drilled\n${rows.join("\n")}` },
    ).run();
    expect(volumes?.W4).toBeCloseTo(-7, 9);
    expect(warnings.filter((warning) => warning.includes("do not resolve its drawdown"))).toEqual([
      expect.stringMatching(/"W1".* The like holds for "W2", "W3", "W4" and "W5".$/),
    ]);
  });

  it("puts the boreholes of a solid at heights that follow from their places", async () => {
    const { misfit } = await project(
      `parameters: { ground: { raster: ground.asc, between: linear } }
mesh: { box: [400, 200, 10], divisions: [1, 1, 1], cell: hexahedron }
macro: { conductivity: 1, boundary: { bottom: { head: 0 }, top: { head: 10 } } }
observations: { all: { each: o.csv, at: [x, y, ground - depth], of: h1, value: level } }`,
      { ...FILES, "o.csv": "Borehole,X,Y,Depth,Level\nA,100,50,2,4\nB,300,50,1,7" },
    ).run();
    expect(misfit?.count).toBe(2);
    expect(misfit?.rmse).toBeLessThan(1e-8);
  });

  it("names a mistake that all rows share once", async () => {
    const message = await project(TABLES.replace("radius", "radios"), FILES).refusal();
    expect(message).toMatch(/^case:\d+:\d+: wells.007.radios: unknown key. Did you mean "radius"\?$/);
  });
});
