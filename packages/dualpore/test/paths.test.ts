import { describe, expect, test } from "vitest";
import { randomNumbers } from "../../mesh/test/support.ts";
import { checkCase, outputFiles, parseCase, solve } from "../src/index.ts";

const run = (text: string, ...set: string[]) => solve(parseCase(text, { set: ["accuracy.each=false", ...set] }));
const errorOf = (found: number, exact: number) => Math.abs(found / exact - 1);

const [Q, H, POROSITY] = [500, 20, 0.25];
const timeFrom = (radius: number) => (Math.PI * POROSITY * H * radius ** 2) / Q;

/** A well in a uniform flow q from the right, with the exact head all round. */
const WELL = `
parameters: { q: 0 }
mesh: { box: [320, 320], origin: [-160, -160], divisions: [32, 32], cell: triangle }
thickness: ${H}
macro:
  conductivity: 10
  porosity: ${POROSITY}
  boundary: { rest: { head: "q * x / 10 + ${Q / H} / (4 * pi * 10) * log((x - 3)^2 + (y - 7)^2)" } }
wells: { W: { at: [3, 7], radius: 0.1, rate: ${-Q} } }`;

const SOLID = [
  "mesh={ box: [400, 400, 20], origin: [-200, -200, 0], divisions: [20, 20, 1], cell: hexahedron }",
  "wells.W.refine=3",
];

describe("a single well", () => {
  const starts = [20, 70, 150].flatMap((radius) =>
    [0.3, 2, 3.9, 5].map((angle) => ({ radius, from: [3 + radius * Math.cos(angle), 7 + radius * Math.sin(angle)] })),
  );
  const paths = (z: number[], some = starts) =>
    `paths=${JSON.stringify(Object.fromEntries(some.map(({ from }, i) => [`p${i}`, { from: [...from, ...z] }])))}`;

  test.each([
    ["triangle", "dg"],
    ["quadrilateral", "dg"],
    ["quadrilateral", "primal"],
  ])("on each %s by %s, travel times are within 2 percent of π θ H r² / Q", async (cell, family) => {
    const { summary, captureZones } = await run(
      WELL,
      `mesh.cell=${cell}`,
      `method.family=${family}`,
      paths([]),
      `wells.W.captureZone=${timeFrom(120)}`,
    );
    for (const [i, { radius }] of starts.entries()) {
      const [{ time, end, to }] = summary.paths[`p${i}`];
      expect([end, to]).toEqual(["W", [3, 7]]);
      expect(errorOf(time, timeFrom(radius))).toBeLessThan(0.02);
    }
    const [{ outline, area, reach }] = captureZones;
    for (const [x, y] of outline) expect(errorOf(Math.hypot(x - 3, y - 7), 120)).toBeLessThan(0.02);
    expect(errorOf(area, Math.PI * 120 ** 2)).toBeLessThan(0.01);
    expect(errorOf(reach, 120)).toBeLessThan(0.02);
    expect(summary.warnings).toEqual([]);
  });

  test("so they are in 3D, where the zone is seen from above", async () => {
    const text = WELL.replace(/thickness.*/, "").replace(
      "{ rest:",
      "{ top: { normalVelocity: 0 }, bottom: { normalVelocity: 0 }, rest:",
    );
    const far = starts.slice(8);
    const { summary } = await run(text, ...SOLID, paths([13], far), `wells.W.captureZone=${timeFrom(120)}`);
    for (const [i, { radius }] of far.entries())
      expect(errorOf(summary.paths[`p${i}`][0].time, timeFrom(radius))).toBeLessThan(0.02);
    expect(errorOf(summary.captureZones[0].area, Math.PI * 120 ** 2)).toBeLessThan(0.02);
  });

  test.each([
    [
      "line",
      "{ box: [300], origin: [0.1], growth: [1.1], divisions: [60], cell: interval, axisymmetric: true }",
      [150],
    ],
    [
      "section",
      "{ box: [300, 20], origin: [0.1, 0], growth: [1.1, 1], divisions: [60, 2], cell: quadrilateral, axisymmetric: true }",
      [150, 4],
    ],
  ])("and on a radial %s, to the well's face", async (kind, mesh, from) => {
    const { summary } = await run(`
mesh: ${mesh}
${kind === "line" ? `thickness: ${H}` : ""}
macro: { conductivity: 10, porosity: ${POROSITY}, boundary: { right: { head: 0 } } }
wells: { W: { boundary: left, rate: ${-Q}, captureZone: ${timeFrom(100)} } }
paths: { a: { from: [${from}] } }`);
    expect(summary.paths.a[0].end).toBe("W");
    expect(errorOf(summary.paths.a[0].time, timeFrom(150))).toBeLessThan(0.002);
    expect(errorOf(summary.captureZones[0].reach, 99.9)).toBeLessThan(0.002);
    expect(Math.abs(summary.captureZones[0].area - (kind === "line" ? 0 : 99.9 * H))).toBeLessThan(5);
  });

  test("one that injects has the zone that its water reaches", async () => {
    const text = WELL.replace("q * x / 10 +", "-");
    const { captureZones } = await run(text, `wells.W.rate=${Q}`, `wells.W.captureZone=${timeFrom(80)}`);
    expect(captureZones[0].direction).toBe("forward");
    expect(errorOf(captureZones[0].area, Math.PI * 80 ** 2)).toBeLessThan(0.01);
  });
});

test.each(["triangle", "quadrilateral"])(
  "in uniform flow on each %s, a capture zone's width is within 2 percent of Q / (H q)",
  async (cell) => {
    const q = 0.2;
    const mesh = `mesh={ box: [4200, 600], origin: [-200, -300], divisions: [105, 15], cell: ${cell} }`;
    const { captureZones } = await run(WELL, mesh, `parameters.q=${q}`, "wells.W.captureZone=1e5");
    const [{ outline }] = captureZones;
    const widthAt = (x: number) => {
      const crossings = outline.flatMap(([x0, y0], i) => {
        const [x1, y1] = outline[(i + 1) % outline.length];
        return x0 < x !== x1 < x ? y0 + ((y1 - y0) * (x - x0)) / (x1 - x0) : [];
      });
      expect(crossings).toHaveLength(2);
      return Math.abs(crossings[0] - crossings[1]);
    };
    const width = Q / (H * q);
    expect(errorOf(widthAt(3800), width)).toBeLessThan(0.02);
    expect(errorOf(widthAt(3), width / 2)).toBeLessThan(0.02);
    // On triangles a stagnation point is a node, and the cells there are 5 wide.
    expect(Math.abs(3 - Math.min(...outline.map(([x]) => x)) - width / (2 * Math.PI))).toBeLessThan(5);
  },
);

test("a zone whose paths all come from one other well is the cell in which the two circulate their water", async () => {
  const [q, a] = [0.1, 50];
  const { captureZones } = await run(`
mesh: { box: [300, 300], origin: [-150, -150], divisions: [20, 20], cell: quadrilateral }
thickness: ${H}
macro:
  conductivity: 10
  porosity: ${POROSITY}
  boundary: { rest: { head: "${q} * x / 10 + ${Q / H} / (4 * pi * 10) * log(((x + ${a})^2 + y^2) / ((x - ${a})^2 + y^2))" } }
wells:
  out: { at: [${-a}, 0], radius: 0.3, rate: ${-Q}, captureZone: 1e6 }
  in: { at: [${a}, 0], radius: 0.3, rate: ${Q} }`);
  const [{ outline, paths }] = captureZones;
  expect(new Set(paths.map(({ end }) => end))).toEqual(new Set(["in"]));
  // Rankine's oval: its half length, and the equation of its half width.
  const [length, width] = [0, 1].map((axis) => Math.max(...outline.map((point) => Math.abs(point[axis]))));
  expect(errorOf(length, Math.sqrt(a * a + (Q * a) / (Math.PI * H * q)))).toBeLessThan(0.02);
  expect(errorOf(width, (Q / (Math.PI * H * q)) * Math.atan(a / width))).toBeLessThan(0.02);
});

test("a zone that is 500 times as long as it is wide keeps its shape", async () => {
  const mesh = "mesh={ box: [10100, 200], origin: [-100, -100], divisions: [101, 5], cell: quadrilateral }";
  const { summary } = await run(WELL, mesh, "parameters.q=1.25", "wells.W.radius=0.02", "wells.W.captureZone=1e5");
  expect(errorOf(summary.captureZones[0].area, 20 * 1e4)).toBeLessThan(0.02);
});

const STRIP = `
mesh: { box: [100, 10], divisions: [20, 2], cell: quadrilateral }
macro: { conductivity: 5, porosity: 0.1, boundary: &ends { left: { head: 10 }, right: { head: 0 } } }
paths: { a: { from: [20, 2], to: [20, 8], count: 3 } }`;

test("under recharge, a path back ends at the divide, and ages are the logarithm's", async () => {
  const set = [
    "macro.boundary={ right: { head: 0 } }",
    "macro.recharge=0.01",
    "paths.b={ from: [90, 3], direction: backward }",
  ];
  const { summary, paths } = await run(STRIP, ...set);
  expect(summary.paths.a[1]).toMatchObject({ from: [20, 5], end: "right", time: expect.closeTo(10 * Math.log(5), 2) });
  expect(summary.paths.b[0].end).toBe("recharge");
  const [{ points, shares }] = paths[1].lines;
  for (const [i, [x]] of points.entries()) expect(shares[i]).toBeCloseTo(x / 90, 6);
});

test("a river on a line ends the paths that it takes whole, and thins those that pass under it", async () => {
  const river = [
    "mesh.interfaces.bed=abs(x - 50) < 1e-9",
    "macro.leakage.river={ line: bed, head: 0, conductance: 0.1 }",
  ];
  // The head under the river is 10/3, so half of what arrives goes on.
  const [weak] = (await run(STRIP, ...river)).summary.paths.a;
  expect(weak).toMatchObject({ end: "right", share: expect.closeTo(0.5, 6), time: expect.closeTo(4.5 + 15, 3) });
  const [strong] = (await run(STRIP, ...river, "macro.boundary.right.head=10")).summary.paths.a;
  expect(strong).toMatchObject({ end: "river", to: [50, 2].map((x) => expect.closeTo(x, 6)) });
});

test("a path keeps to its network, and may take the porosity of a solute", async () => {
  const solute = "transport={ macro: { porosity: 0.3 }, micro: { porosity: 0.4 }, time: { end: 1, step: 1 } }";
  const text = `${STRIP}\nexchange: 1\nmicro: { conductivity: 1, boundary: *ends }`;
  const { summary } = await run(text, solute, "paths.b={ from: [20, 3], network: micro, time: 100 }");
  expect(summary.paths.a[0].time).toBeCloseTo(16, 5);
  expect(summary.paths.b).toEqual([
    { from: [20, 3], to: [45, 3].map((x) => expect.closeTo(x, 5)), time: 100, share: expect.closeTo(1, 5) },
  ]);
  expect(summary.warnings).toEqual([]);
});

test.each([
  [["macro.specificStorage=1e-4", "time={ end: 3, step: 3 }"], "follow the flow at t = 3 as if it were steady"],
  [["wells.W={ at: [50, 5], radius: 0.01, rate: 0, refine: 2, captureZone: 5 }"], 'The well "W" moves no water'],
  [["wells.W={ at: [50, 5], radius: 0.01, rate: -0.2, refine: 2, captureZone: 5 }"], "too coarse for its capture zone"],
  [["method.family=cg"], "The flux of cg does not balance"],
  [["macro.boundary={ left: { head: 0 } }"], 'A path of "a" stops at (20, 2), in still water'],
  [["paths={}"], "macro.porosity has no effect"],
])("%j earns a warning", async (set, text) => {
  expect((await run(STRIP, ...set)).summary.warnings).toContainEqual(expect.stringContaining(text));
});

test.each([
  [
    "macro={ conductivity: 5, boundary: { left: { head: 1 } } }",
    /macro.porosity: missing; the travel times of paths.a need it/,
  ],
  ["macro.porosity=25", /macro.porosity: must be above 0 and at most 1, not 25/],
  ["paths.a.to=[20, 12]", /paths.a: \(20, 12\) is outside the mesh/],
  ["paths.a.from=[20]", /paths.a.from: has 1 value, but the mesh is 2D/],
  ["paths.a={ from: [1, 1], count: 3 }", /"count" needs "to"/],
  ["paths.a.network=micro", /paths.a: the micro network does not conduct/],
  ["wells.W={ at: [50, 5], radius: 0.1, rate: -1, captureZone: [5, 0] }", /wells.W.captureZone.*must be positive/],
  ["wells.W={ at: [50, 5], radius: 0.1, rate: -1, captureZone: true }", /captureZone: must be a number or a list/],
])("%s is refused", async (set, message) => {
  await expect(checkCase(parseCase(STRIP, { set: [set] }))).rejects.toThrow(message);
});

describe("a zone that surrounds other ground", () => {
  const RECHARGE = 5e-4;
  const MOUND = `
mesh: { box: [6000, 4000], divisions: [30, 20], cell: quadrilateral }
thickness: ${H}
method: { family: primal }
macro: { conductivity: 10, porosity: 0.2, recharge: ${RECHARGE}, boundary: { left: { head: 0 } } }`;
  const well = (at: number[], rate: number) => ({ at, radius: 0.5, rate: -rate, captureZone: 1e8 });

  test("leaves out another well's, so that each has the area whose recharge it pumps", async () => {
    const random = randomNumbers(5);
    for (const sides of ["left", "rest", "left", "rest"]) {
      const [y, rates] = [1700 + 600 * random(), [1500 + 1000 * random(), 300 + 700 * random()]];
      const wells = { A: well([1000, y], rates[0]), B: well([1600 + 600 * random(), y + 99 * random()], rates[1]) };
      const { summary } = await run(
        MOUND,
        `wells=${JSON.stringify(wells)}`,
        `macro.boundary={ ${sides}: { head: 0 } }`,
      );
      for (const [k, { area }] of summary.captureZones.entries())
        expect(errorOf(area, rates[k] / RECHARGE)).toBeLessThan(0.03);
      expect(summary.warnings.join()).not.toContain("capture zone");
    }
  });

  test("has a hole for an island, in its area, its files and its picture", async () => {
    const result = await run(`
mesh:
  outline: [[0, 0], [1000, 0], [1000, 400], [0, 400]]
  holes: [[[400, 200], [450, 170], [500, 200], [450, 230]]]
  lines: { east: [[1000, 0], [1000, 400]] }
  size: 80
method: { family: primal }
macro: { conductivity: 10, porosity: 0.2, boundary: { east: { head: 0 } } }
wells: { W: { at: [100, 190], radius: 0.5, rate: -100, captureZone: 600 } }`);
    const [{ holes, area }] = result.captureZones;
    expect(holes).toHaveLength(1);
    expect(errorOf(area, (100 * 600) / 0.2)).toBeLessThan(0.03);
    const texts = new Map(
      Array.from(outputFiles(result), ({ name, chunks }) => [name, () => `${Buffer.concat([...chunks])}`]),
    );
    const [{ geometry }] = JSON.parse(texts.get("capture-zones.geojson")()).features;
    expect(geometry.coordinates[1]).toEqual([...holes[0], holes[0][0]]);
    const { outline } = result.captureZones[0];
    expect(texts.get("capture-zones.vtu")()).toContain(`NumberOfCells="${outline.length + holes[0].length}"`);
    expect(texts.get("report.html")()).toMatch(/<path d="M[^"z]*zM[^"z]*z" fill="[^"]*" fill-opacity/);
  });

  test("says so in 3D, where it has no holes", async () => {
    const wells = { A: well([1000, 2000], 2000), B: { ...well([2000, 2000], 300), captureZone: undefined } };
    const solid = ["thickness=", "mesh={ box: [6000, 4000, 20], divisions: [9, 5, 1], cell: hexahedron }"];
    const { summary } = await run(MOUND, ...solid, `wells=${JSON.stringify(wells)}`);
    expect(summary.warnings).toContainEqual(expect.stringContaining('"A" is drawn without a hole for "B"'));
  });
});
