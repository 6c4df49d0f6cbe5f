import { readdirSync, readFileSync } from "node:fs";
import { readGmsh } from "@dualpore/io";
import { caseJsonSchema, checkCase, parseCase, solve } from "dualpore";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { suggestions } from "../src/case/completion.ts";
import { adviceOn, firstCase, grownCase, isUsed } from "../src/case/dropped.ts";
import { withFit } from "../src/case/fitted.ts";
import { LinkError, readFragment, writeFragment } from "../src/case/link.ts";
import { added, moved, placesIn, withCorner } from "../src/case/places.ts";
import { starterCase, withObservations } from "../src/case/starter.ts";
import { here, MAP_MESH } from "./support.ts";

describe("a link", () => {
  test("gives back any text, and is safe to paste", async () => {
    const property = fc.asyncProperty(fc.string({ unit: "grapheme" }), fc.boolean(), async (text, compare) => {
      const fragment = await writeFragment({ example: "dam", text, compare });
      expect(fragment).toMatch(/^#[\w&=-]+$/);
      expect(await readFragment(fragment)).toEqual({ example: "dam", text, compare });
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("is refused if it is cut short, damaged, or holds more than a case may", async () => {
    const whole = await writeFragment({ text: readFileSync(here("../examples/layers.yaml"), "utf8") });
    const huge = await writeFragment({ text: "#".repeat(3e6) });
    for (const fragment of [whole.slice(0, -8), whole.slice(0, 60), "#case=%%%", "#case=AAAA", huge]) {
      await expect(readFragment(fragment)).rejects.toThrow(LinkError);
    }
  });
});

test.each(readdirSync(here("../examples")).filter((name) => name.endsWith(".yaml")))("%s is sound", async (name) => {
  const readFile = (path) => readFileSync(here(`../examples/${path}`));
  expect((await checkCase(parseCase(readFile(name)), { readFile })).warnings).toEqual([]);
});

test.each([
  ["named sides", MAP_MESH, "west"],
  ["none", MAP_MESH.replace(/\$Phys[\s\S]*Names\n/, "").replace(/4\n1 1 .*\n2 1 .*\n/, "2\n"), "low x"],
])("the first case for a mesh with %s drives a flow through it", async (_, text, inlet) => {
  const bytes = new TextEncoder().encode(text);
  const starter = starterCase("a: b.msh", readGmsh(bytes));
  const { summary } = await solve(parseCase(starter), { readFile: () => bytes });
  expect(summary.outflow[inlet].macro).toBeCloseTo(-0.5, 1);
});

test.each([
  ["rivers", /^$/],
  ["no lines", /,\s*\{.*"river".*\s*.*"hills".*/],
])("the first case for a site with %s drains its recharge", async (_, cut) => {
  const site = readFileSync(here("../../../examples/well-field/site.geojson"), "utf8");
  const bytes = new TextEncoder().encode(site.replace(cut, ""));
  const { text } = await firstCase([{ name: "a: b.geojson", bytes }], "");
  const { summary } = await solve(parseCase(text, { set: ["mesh.size=900"] }), { readFile: () => bytes });
  expect(summary.budget.out).toBeCloseTo(9.715e6 * 0.0005, 3);
});

test.each([
  ["site.geo", "mesh: { geojson: site.geojson }", false],
  ["rocks.dbf", "mesh: { shapes: gis/rocks.shp }", true],
  ["k.asc", "{ raster: rock.asc }", false],
  ["k.asc", "{ raster: 'gis/k.asc' }", true],
  ["grid.inc", "mesh: { grdecl: A.DATA }", true],
  ["pile.geo", "mesh: { grdecl: A.DATA }", false],
])("whether %s is used by %j", (name, text, used) => expect(isUsed(name, text)).toBe(used));

test.each([
  ["vis", "viscosity"],
  ["macro:\n  # note: here\n  per", "permeability"],
  ["macro:\n  permeability: 1\n  boundary:\n    far field:\n      ", "normalVelocity"],
  ["micro:\n  boundary:\n    top: { pre", "pressure"],
  ["method: { order: { u1: 2 }, fam", "family"],
  ["method:\n  family: ", "cg"],
  ["mesh: { box: [1, 1], cell: tri", "triangle"],
])("completion after %j offers %s", (before, label) => {
  expect(suggestions(caseJsonSchema(), before).map((one) => one.label)).toContain(label);
});

test.each(["# vis", "viscosity: 1 + v", "mesh: { box: [1, c", "parameters:\n  v", "constructor:\n  n"])(
  "completion after %j offers nothing",
  (before) => expect(suggestions(caseJsonSchema(), before)).toEqual([]),
);

test("a first case takes points for wells, levels for observations, and layers that pass the outline", async () => {
  const layer = (...features) =>
    JSON.stringify({
      type: "FeatureCollection",
      features: features.map(([type, coordinates, properties]) => ({
        type: "Feature",
        properties,
        geometry: { type, coordinates },
      })),
    });
  const square = (low, high) => [
    [
      [low, low],
      [high, low],
      [high, high],
      [low, high],
      [low, low],
    ],
  ];
  const texts = {
    "aquifer.geojson": layer(["Polygon", square(1000, 2000)]),
    "rocks.geojson": layer(["Polygon", square(-500, 1400), { name: "marl" }]),
    "rivers.geojson": layer(
      [
        "LineString",
        [
          [1700, 0],
          [1800, 3000],
        ],
        { name: "near" },
      ],
      [
        "LineString",
        [
          [5000, 0],
          [5000, 3000],
        ],
        { name: "far" },
      ],
    ),
    "wells.geojson": layer(
      ["Point", [1500, 1500], { name: "A", Rate: -70 }],
      ["Point", [0, 1500], { name: "B", Rate: -9 }],
    ),
    "spots.geojson": layer(["Point", [1200, 1800]], ["Point", [9000, 9000]]),
    "levels.csv": "name,x,y,level\nB1,1100,1200,2",
  };
  const readFile = (name) => new TextEncoder().encode(texts[name]);
  const { text } = await firstCase(
    Object.keys(texts).map((name) => ({ name, bytes: readFile(name) })),
    "",
  );
  const { summary } = await solve(parseCase(text, { set: ["mesh.size=300"] }), { readFile });
  expect(summary.wells).toMatchObject({ A: { rate: -70 }, "spots 3": { rate: 0 } });
  expect(summary.budget.terms.recharge).toBeCloseTo(500, 6);
  expect(summary.misfit.count).toBe(1);
});

test("a fit's values go into a text that was edited elsewhere, but never over an edit", () => {
  const [start, fitted] = ["1", "2.5 # K ± 0.1"].map((value) => `parameters:\n  K: ${value}\nthickness: 1\n`);
  const edit = (text) => `# new\n${text.replace("thickness: 1", "thickness: 12")}`;
  expect(withFit(start, fitted, edit(start))).toBe(edit(fitted));
  expect(withFit(start, fitted, start.replace("K: 1", "K: 15"))).toBeUndefined();
});

test("completion offers the mesh's names, and never a second colon", () => {
  const names = { regions: ["marl"], boundaries: ["a: b"], lines: ["river"] };
  const typed = (before, after = "") =>
    suggestions(caseJsonSchema(), before, after, names).map((one) => one.apply ?? one.label);
  expect(typed("macro:\n  boundary:\n    ")).toEqual(['"a: b": ']);
  expect(typed("macro:\n  conductivity: { regions: { m")).toEqual(["marl: "]);
  expect(typed("macro:\n  leakage:\n    r: { line: r")).toContain("river");
  expect(typed("thick", ": 20")).toContain("thickness");
});

test.each([
  ["macro:\n  conductivity 1\n  recharge: 2", 2, "colon is missing"],
  ["thickness: 1\nmacro\n  recharge: 2", 2, "colon is missing"],
  ["macro:\n  recharge: 2\n  conductivity 1", 3, "colon is missing"],
  ["macro:\n  conductivity: 1\n   recharge: 2", 3, "indent is wrong"],
  ["macro:\n  conductivity: 1\n recharge: 2", 3, "indent is wrong"],
  ["wells: { A: { rat: 1, radius: 1 } }", 1, 'Did you mean "rate"'],
])("the mistake in %j is named", (text, line, words) => {
  expect(parseCase(text).issues).toContainEqual(
    expect.objectContaining({ line, message: expect.stringContaining(words) }),
  );
});

test.each([
  "mesh: { outline: [[0, 0], [9, 0], [0, 9]] } # c",
  "wells:\n  W1:\n    at: [1, 1] # c\n\n# more\nprobes:\n- [2, 2]\nmesh:\n  outline:\n    - [0, 0] # d\n    - [9, 0]\n    - [0, 9]",
  "wells: {} # c\nprobes: [[2, 2],]\nmesh:\n  outline: [\n    [0, 0], [9, 0], [0, 9]]",
  '{"mesh": {"outline": [[0, 0], [9, 0], [0, 9]]}} # c',
])("points are added to %j and moved, and its comments stay", (start) => {
  let text = added(added(start, "well", [3, 4]), "probe", [5, 1]);
  text = withCorner(text, placesIn(text)[0], [4, -1]);
  text = moved(text, placesIn(text).at(-1), [3.5, -0.25]);
  const { wells, probes, mesh } = parseCase(text).data;
  expect([Object.values(wells).at(-1).at, probes.at(-1), ...mesh.outline].join(" ")).toBe(
    "3.5,-0.25 5,1 0,0 4,-1 9,0 0,9",
  );
  expect(text).toContain("# c");
});

test.each([
  [["site.gpkg"]],
  [["rocks", "rivers", "wells"].flatMap((name) => [`${name}.shp`, `${name}.dbf`, `${name}.prj`])],
])("the first case for %j, whose layers are in several systems, is sound", async (names) => {
  const readFile = (name) => readFileSync(here(`../../../packages/dualpore/test/fixtures/gis/${name}`));
  const { text } = await firstCase(
    names.map((name) => ({ name, bytes: readFile(name) })),
    "",
  );
  expect((await checkCase(parseCase(text), { readFile })).mesh.cellCount).toBeGreaterThan(0);
});

const points = (...rates) =>
  JSON.stringify({
    type: "FeatureCollection",
    features: rates.map((rate, i) => ({
      type: "Feature",
      properties: { name: "AB"[i], rate },
      geometry: { type: "Point", coordinates: [i > 1 ? 0 : 514000, 5713000 + 500 * i] },
    })),
  });

test.each([
  ["w.csv", "name,x,y,Rate (l/s)\nA,514000,5713000,70\nB,514000,5713500,0", [-70, 0]],
  ["w.csv", "name,x,y,rate\nA,514000,5713000,70\nB,514000,5713500,-20", [70, -20]],
  ["w.geojson", points(70, 20), [-70, -20]],
  ["w.geojson", points(70, 20, 5), [-70, -20]],
])("a first case pumps the rates of %s, unless they have signs (%#)", async (name, wells, rates) => {
  const site = readFileSync(here("../../../examples/well-field/site.geojson"));
  const files = { "site.geojson": site, [name]: Buffer.from(wells) };
  const { text } = await firstCase(
    Object.entries(files).map(([name, bytes]) => ({ name, bytes })),
    "",
  );
  const set = ["mesh.size=900", "method.family=primal"];
  const { summary } = await solve(parseCase(text, { set }), { readFile: (path) => files[path] });
  expect([summary.wells.A.rate + 0, summary.wells.B.rate + 0]).toEqual(rates);
  expect(text.includes('"Rate (l/s)" is read as m³/d')).toBe(wells.includes("l/s"));
});

test("a dropped table is taken for a well's drawdown, but not beside a list of wells", () => {
  const withWell = (well) => `parameters: { K: 1, Q: 0 }
mesh: { box: [9, 9], divisions: [1, 1], cell: triangle }
macro: { conductivity: K }
time: { end: 1 }
wells: { W: { ${well}, radius: 0.1, rate: -Q } }`;
  const { observations, fit } = parseCase(withObservations(withWell("at: [4, 4]"), ["a.csv"])).data;
  expect([observations["a.csv"].well, fit.parameters]).toEqual(["W", ["K"]]);
  expect(parseCase(withWell("each: w.csv")).issues).toEqual([]);
  expect(withObservations(withWell("each: w.csv"), ["a.csv"])).toBeUndefined();
});

test("the advice names every file that is not used", () => {
  expect(adviceOn(["a.csv", "b.csv", "c.asc"])).toMatch(/file: a.csv\. Nor does the case use b.csv, c.asc\.$/);
  expect(adviceOn(["a.csv"])).not.toContain("Nor");
});

test("a first case takes in later layers, until it is edited", async () => {
  const bytes = readFileSync(here("../../../examples/well-field/site.geojson"));
  const { text } = await firstCase([{ name: "site.geojson", bytes }], "");
  const before = new Map([["site.geojson", new Blob([bytes])]]);
  const after = new Map([...before, ["w.geojson", new Blob([points(70, 20)])]]);
  expect(await grownCase(text, before, after)).toContain('each: "w.geojson"');
  expect(await grownCase(text.replace("K: 10", "K: 3"), before, after)).toBeUndefined();
});
