import { describe, expect, it } from "vitest";
import { outputFiles, solve } from "../src/index.ts";
import { wholeAndResumed } from "./known-blocks.ts";
import { project } from "./project.ts";

const SITE = `mesh:
  outline: [[0, 0], [100, 0], [100, 40], [0, 40]]
  size: 20
  lines: { west: [[0, 0], [0, 40]], east: [[100, 0], [100, 40]], joint: [[0, 20], [100, 20]] }
method: { family: primal }
macro:
  conductivity: 1
  boundary: { west: { head: 10 }, east: { head: 0 } }
  fractures:
    joint: { aperture: 0.01, conductivity: 6000 }
probes: [{ at: [25, 20], fracture: joint }]
`;

describe("fractures in a case", () => {
  it("carry their share of the flow, at the speed that a probe in them shows", async () => {
    for (const family of ["dg", "primal"]) {
      const { budget, probes, warnings } = await project(SITE).run(`method.family=${family}`);
      expect(budget.terms.west).toBeCloseTo(10, 6);
      expect(probes).toEqual([
        { at: [25, 20], h1: expect.closeTo(7.5, 6), u1: [expect.closeTo(600, 3), expect.closeTo(0, 6)] },
      ]);
      expect(warnings).toEqual([]);
    }
  });

  it("take their values from the features of a layer", async () => {
    const line = (properties: object, ...coordinates: number[][]) => ({
      type: "Feature",
      properties,
      geometry: { type: "LineString", coordinates },
    });
    const features = [line({ b: 0.01, K: 1000 }, [0, 10], [100, 10]), line({ b: 0.02, K: 2500 }, [0, 30], [100, 30])];
    const files = { "joints.geojson": JSON.stringify({ type: "FeatureCollection", crs: null, features }) };
    const fractures = "macro.fractures={ joints: { aperture: { attribute: b }, conductivity: { attribute: K } } }";
    const { budget } = await project(SITE, files).run("mesh.shapes=joints.geojson", fractures, "probes=[]");
    expect(budget.terms.west).toBeCloseTo(10, 6);
  });

  it("lie in a surface of a Gmsh mesh", async () => {
    const nodes = Array.from({ length: 12 }, (_, k) => `${k + 1} ${k % 2} ${(k >> 1) % 2} ${k >> 2}`);
    const elements = ["1 3 2 7 1 5 6 8 7", "2 5 2 1 1 1 2 4 3 5 6 8 7", "3 5 2 1 1 5 6 8 7 9 10 12 11"];
    const sections = Object.entries({ PhysicalNames: ['2 7 "joint"'], Nodes: nodes, Elements: elements }).flatMap(
      ([name, lines]) => [`$${name}`, lines.length, ...lines, `$End${name}`],
    );
    const files = { "a.msh": ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", ...sections, ""].join("\n") };
    const mesh = "mesh={ file: a.msh, boundaries: { west: x < 1e-9, east: x > 1 - 1e-9 } }";
    const { budget } = await project(SITE, files).run(mesh, "probes=[]");
    expect(budget.terms.west).toBeCloseTo(10 * (2 + 60), 6);
  });

  it("have an error for each answer, which is near the true one", async () => {
    // A strip that conducts 61 in all, with a source: its head is a parabola, which linear cells miss between their nodes.
    const changes = [
      "mesh={ box: [100, 1], divisions: [5, 2], cell: quadrilateral, interfaces: { joint: abs(y - 0.5) < 1e-9 } }",
      "macro.boundary={ left: { head: 0 }, right: { head: 0 } }",
      "macro.source=0.01",
      "probes=[{ at: [30, 0.5], fracture: joint }, [50, 0.2]]",
    ];
    const { probes, accuracy } = await project(SITE).run(...changes);
    for (const [k, x] of [30, 50].entries()) {
      const error = Math.abs(Number(probes[k].h1) - (0.0101 * x * (100 - x)) / (2 * 61));
      expect(Number(accuracy?.probes?.[k].h1) / error).toBeGreaterThan(0.5);
      expect(Number(accuracy?.probes?.[k].h1) / error).toBeLessThan(5);
    }
  });

  it.each(["dg", "primal"])("leave the iterations of %s level at contrasts of 10⁸", async (family) => {
    const network = "abs(y - 0.5) < 1e-9 && x < 0.75 || abs(x - 0.5) < 1e-9 && y > 0.25 || abs(y - 0.75) < 1e-9";
    const counts = [];
    for (const conductivity of [1, 1e8, 1e-8]) {
      const { solver } = await project(SITE).run(
        `mesh={ box: [1, 1], divisions: [24, 24], cell: triangle, interfaces: { joint: ${network} } }`,
        "macro.boundary={ left: { head: 1 }, right: { head: 0 } }",
        `macro.fractures.joint={ aperture: 1e-4, conductivity: ${conductivity} }`,
        ...[`method.family=${family}`, "solver.kind=iterative", "accuracy.each=false", "probes=[]"],
      );
      counts.push(solver.iterations);
    }
    expect(counts[0]).toBeGreaterThan(3);
    expect(Math.max(...counts)).toBeLessThan(1.5 * counts[0]);
  });

  it("feed a well that has struck them", async () => {
    const well = "wells={ W: { at: [50, 20], radius: 0.1, rate: -12 } }";
    const { wells } = await project(SITE).run(well, "macro.conductivity=1e-6", "macro.boundary.west.head=0");
    // Each half has a conductance of 60 / 50.
    expect(Number(wells?.W.head) / (-12 / 2.4)).toBeCloseTo(1, 2);
  });

  it("are not changed by an idle well, unless it bridges a seal, which is said", async () => {
    const well = "wells={ W: { at: [50, 20], radius: 0.1, rate: 0, refine: 0 } }";
    const { budget } = await project(SITE).run(well, "macro.conductivity=1e-6");
    expect(budget.terms.west).toBeCloseTo(6, 4);
    const { warnings } = await project(SITE).run(well, "macro.fractures.joint={ aperture: 1, conductivity: 1e-6 }");
    expect(warnings.join()).toContain('"W" stands in the sealed fault "joint"');
  });

  it("lie in the order in which they are written, though their names are numbers", async () => {
    const lines = ["mesh.lines.12=[[0, 10], [100, 10]]", "mesh.lines.7=[[70, 0], [70, 40]]", "probes=[]"];
    const [open, sealed] = ["12: { aperture: 0.01, conductivity: 6000 }", "7: { aperture: 1, conductivity: 1e-6 }"];
    const run = (order: string) => project(SITE).run(...lines, `macro.fractures={ ${order} }`);
    const cut = await run(`${open}, ${sealed}`);
    expect(cut.budget.terms.west / 4e-4).toBeCloseTo(1, 2);
    expect(cut.fractures?.map(({ name }) => name)).toEqual(["12", "7"]);
    expect((await run(`${sealed}, ${open}`)).budget.terms.west).toBeGreaterThan(6);
  });

  it("keep a gap between their ends, and say where the mesh closes one or merges two", async () => {
    const second = (line: string) => [
      `mesh.lines.other=${line}`,
      "macro.fractures.other={ aperture: 1, conductivity: 1 }",
    ];
    const { warnings, refusal } = project(SITE);
    expect(await warnings("mesh.lines.joint=[[0, 20], [50, 20]]", ...second("[[50.05, 20], [100, 20]]"))).toEqual([
      expect.stringContaining("water can pass a gap of 0.05"),
    ]);
    expect(await warnings("mesh.lines.joint=[[0, 20], [99.95, 20]]")).toEqual([
      expect.stringContaining("closes a gap of 0.05"),
    ]);
    expect(await refusal(...second("[[0, 20.05], [100, 20.05]]"))).toMatch(/joint: .* wholly under "other".*mesh.snap/);
    expect(await warnings(...second("[[60, 20], [100, 20]]"))).toEqual([
      expect.stringContaining('"joint" under "other", as at'),
    ]);
  });

  it("carry a path that starts on them, and are read by observations and predictions", async () => {
    const { paths } = await project(SITE).run(
      "macro.porosity=0.1",
      "paths={ on: { from: [10, 20] }, by: { from: [10, 20.1] }, in: { from: [10, 20.1], fracture: joint } }",
    );
    expect(Object.values(paths ?? {}).map(([{ time }]) => time)).toEqual(
      [90 / 600, 90, 90 / 600].map((time) => expect.closeTo(time, 4)),
    );
    const place = "of: h1, at: [70, 20], fracture: fault";
    const sealed = await project(SITE).run(
      "mesh.lines.fault=[[70, 0], [70, 40]]",
      "macro.fractures={ fault: { aperture: 1, conductivity: 1e-9 } }",
      ...["probes=[]", `predictions={ P: { ${place} } }`, `observations={ O: { ${place}, value: 5 } }`],
    );
    // The rock has 10 on one side, and 0 on the other.
    expect(sealed.predictions?.P.value).toBeCloseTo(5, 4);
    expect(sealed.misfit?.observations.O.bias).toBeCloseTo(0, 4);
  });

  it.each([
    [
      [
        "mesh.top=5",
        "mesh.layers=[{ bottom: 0 }]",
        "probes=[]",
        "wells.W={ at: [50, 20], radius: 0.1, rate: 0, refine: 0 }",
      ],
      'fracture "joint" are wide at the well "W"',
    ],
    [["macro.fractures.joint.aperture=50"], 'aperture of "joint" is wider than the cells'],
    [
      ["macro.fractures.joint.conductivity=1e-6", "exchange=1", "micro={ conductivity: 0.1 }"],
      'Only the macro network is sealed at "joint"',
    ],
    [
      [
        "transport.macro={ porosity: 0.01 }",
        "transport.micro={ porosity: 0.1, blocks: { shape: slab, size: 1, diffusion: 1e-5 } }",
        "time={ end: 0.01, step: 0.01 }",
      ],
      'No solute diffuses into the walls of "joint"',
    ],
  ])("warn of %s", async (changes, message) => {
    expect((await project(SITE).run(...changes)).warnings).toContainEqual(expect.stringContaining(message));
  });

  it("give such a well a capture zone that holds all its water", async () => {
    const well = "wells={ W: { at: [50, 20], radius: 0.1, rate: -10, captureZone: 4 } }";
    const changes = [
      "accuracy.each=false",
      "mesh.lines.joint=[[40, 20], [60, 20]]",
      "macro.boundary.west.head=0",
      "macro.porosity=0.2",
      "probes=[]",
    ];
    const { captureZones = [], warnings } = await project(SITE).run(well, ...changes);
    expect(captureZones[0].area / ((10 * 4) / 0.2)).toBeGreaterThan(0.97);
    expect(captureZones[0].area / ((10 * 4) / 0.2)).toBeLessThan(1.3);
    expect(warnings.join()).toContain("the convex hull of its paths");
  });

  it("are listed and drawn with their flows, apart from the rock's fields", async () => {
    const { parse, readFile } = project(SITE);
    const changes = [
      "mesh.lines.fault=[[70, 0], [70, 40]]",
      "macro.fractures={ fault: { aperture: 1, conductivity: 0.01 }, joint: { aperture: 0.01, conductivity: 6000 } }",
      "macro.conductivity=1e-6",
      "mesh.size=40",
    ];
    const result = await solve(parse(...changes), { readFile });
    expect(result.summary.fractures).toEqual([
      {
        name: "fault",
        network: "macro",
        size: expect.closeTo(40, 9),
        flow: expect.any(Number),
        gained: expect.any(Number),
        crossing: expect.closeTo(0, 4),
      },
      {
        name: "joint",
        network: "macro",
        size: expect.closeTo(100, 9),
        flow: expect.closeTo(6, 1),
        gained: expect.closeTo(0, 4),
        crossing: expect.closeTo(0, 4),
      },
    ]);
    expect(result.fields.h1?.mesh).toBe(result.mesh);
    const files = new Map(
      Array.from(outputFiles(result), ({ name, chunks }) => [name, Buffer.concat([...chunks]).toString()]),
    );
    expect(files.get("fractures.vtu")).toContain('Name="flow_x"');
    expect(JSON.parse(files.get("fractures.geojson") ?? "").features).toHaveLength(result.fractures?.length ?? -1);
    expect(files.get("report.html")).toContain("Flow along the fractures");
  });

  it("are made anew as the mesh adapts", async () => {
    const { adapt = [], budget } = await project(SITE).run("mesh.size=40", "adapt={ steps: 1 }", "macro.recharge=1e-3");
    expect(adapt[1].cells).toBeGreaterThan(adapt[0].cells);
    expect(budget.terms.recharge).toBeCloseTo(1e-3 * 100 * 40.01, 8);
  });

  it("draw on the blocks beside them, as rock of their joint conductivity would", async () => {
    const strip =
      project(`mesh: { box: [100, 0.5], divisions: [20, 2], cell: quadrilateral, interfaces: { joint: abs(y - 0.25) < 1e-9 } }
macro: { conductivity: 3, specificStorage: 1e-5, initial: 0, boundary: { left: { head: 1 } } }
micro: { conductivity: 0, specificStorage: 1e-3, initial: 0, blocks: { shape: slab, size: 2, conductivity: 1e-3 } }
time: { end: 1, step: 0.1, report: [0.3, 1] }
probes: [[42, 0.1]]
`);
    const joint = ["macro.conductivity=1", "macro.fractures={ joint: { aperture: 1e-4, conductivity: 1e4 } }"];
    for (const family of ["method.family=dg", "method.family=primal"]) {
      const [drawn, smeared] = [await strip.run(family, ...joint), await strip.run(family)];
      const { h1 = [], h2 = [] } = smeared.history?.probes?.[0] ?? {};
      expect(h1[0] - h2[0]).toBeGreaterThan(0.05);
      expect(drawn.history?.probes?.[0]).toMatchObject({
        h1: h1.map((head) => expect.closeTo(head, 3)),
        h2: h2.map((head) => expect.closeTo(head, 3)),
      });
    }
  });

  it("leave a solute's diffusion into blocks as it is, if they are filled with the rock itself", async () => {
    const strip =
      project(`mesh: { box: [100, 2], divisions: [20, 2], cell: quadrilateral, interfaces: { joint: abs(y - 1) < 1e-9 } }
macro: { conductivity: 10, boundary: { left: { head: 1 }, right: { head: 0 } } }
transport:
  macro: { porosity: 0.01, dispersivity: [5, 0.5], boundary: { left: { inflow: "t < 10 ? 1 : 0" } } }
  micro: { porosity: 0.3, blocks: { shape: slab, size: 0.5, diffusion: 1e-5 } }
time: { end: 40, step: 2, report: [10, 20, 40] }
probes: [[42, 0.5]]
`);
    const drawn = await strip.run(
      "macro.fractures={ joint: { aperture: 0.1, conductivity: 10, porosity: 0.01, dispersivity: 5 } }",
    );
    const [own, plain] = [drawn, await strip.run()].map(({ history }) => history?.probes?.[0] ?? {});
    for (const key of ["c1", "c2"] as const)
      for (const k of [0, 1, 2]) expect(Math.abs(own[key][k] / plain[key][k] - 1)).toBeLessThan(0.02);
    expect(drawn.transport?.massError).toBeLessThan(1e-8);
  });

  it.each([
    ["bottom=-10", "bottom: fractures and faults cannot fall dry"],
    ["waterTable=true", "waterTable: fractures and faults cannot fall dry"],
    [
      "macro.fractures={ jiont: { aperture: 1, conductivity: 1 } }",
      'no line or interface "jiont" inside it. Did you mean "joint"?',
    ],
    ["macro.fractures.west={ aperture: 1, conductivity: 1 }", "a fracture needs rock on both sides"],
    ["macro.fractures.joint.conductivity=[1, 2, 3]", "[along, across]"],
    ["macro.fractures.joint.conductivity=x - 50", "macro.fractures.joint.conductivity: must be positive"],
    ["macro.fractures.joint.storage=1", "Use specificStorage"],
    ["method.family=cg", "cannot jump at a fracture"],
    ["probes=[{ at: [25, 25], fracture: joint }]", '(25, 25) does not lie on the fracture "joint"'],
    ["predictions={ P: { of: h1, at: [25, 25], fracture: joint } }", "predictions.P.at: (25, 25) does not lie on"],
    ["observations={ O: { of: outflow, boundary: east, fracture: joint, value: 1 } }", 'needs "at"'],
    ["probes=[{ at: [25, 20], fracture: fault }]", 'there is no fracture "fault"'],
  ])("refuse %s", async (change, message) => {
    expect(await project(SITE).refusal(change)).toContain(message);
  });

  it("go on from a checkpoint as they would have, with their storage and their solute", async () => {
    const solute = "transport={ macro: { porosity: 0.2, diffusion: 1, boundary: { west: { concentration: 1 } } } }";
    const changes = ["macro.initial=0", "macro.fractures.joint.specificStorage=1", "time={ end: 0.06, step: 0.015 }"];
    const [whole, resumed] = await wholeAndResumed(SITE, [solute, "mesh.size=40", ...changes], 2);
    expect(whole.probes[0].c1).toBeGreaterThan(0.01);
    expect([resumed.history, resumed.fractures]).toEqual([whole.history, whole.fractures]);
  });

  it("warn of cells that are too deep for a solute's diffusion into the rock, if that counts", async () => {
    const warnings = async (diffusion: number, ...more: string[]) => {
      const solute = `transport={ macro: { porosity: 0.2, diffusion: ${diffusion}, boundary: { west: { concentration: 1 } } } }`;
      const tight = [
        "macro.conductivity=1e-9",
        "macro.fractures.joint.conductivity=60",
        "time={ end: 100, step: 100 }",
      ];
      return (await project(SITE).run(solute, ...tight, ...more)).warnings;
    };
    expect(await warnings(1e-4)).toEqual([expect.stringContaining('only about 0.1 from the fracture "joint"')]);
    expect([...(await warnings(1e-10)), ...(await warnings(1))]).toEqual([]);
    // By its end this run has got deep enough, but not by its first report.
    const long = "time={ end: 2000, step: 2000, report: [100, 2000] }";
    expect(await warnings(0.01, long)).toEqual([expect.stringContaining("by t = 100,")]);
    expect(await warnings(0.01, long, "time.report=[2000]")).toEqual([]);
  });

  it("are drawn on the maps of head and solute, the sealed apart from the open", async () => {
    const changes = [
      "mesh.lines.fault=[[70, 0], [70, 40]]",
      "macro.fractures.fault={ aperture: 1, conductivity: 0.01 }",
      "transport={ macro: { porosity: 0.2, boundary: { west: { concentration: 1 } } } }",
      "time={ end: 1, step: 1 }",
      "mesh.size=40",
    ];
    const [report] = Array.from(outputFiles(await solve(project(SITE).parse(...changes)))).filter(
      ({ name }) => name === "report.html",
    );
    const figures = Buffer.concat([...report.chunks])
      .toString()
      .split("<svg");
    const marked = figures.filter((figure) => figure.includes("open fractures") && figure.includes("sealed faults"));
    expect(marked.some((figure) => figure.includes("concentration at the end"))).toBe(true);
    expect(marked.some((figure) => figure.includes("flow lines"))).toBe(true);
  });

  it("warn of a plain probe that lies on one", async () => {
    expect(await project(SITE).warnings("probes=[[25, 20]]")).toEqual([
      expect.stringContaining("reads the rock on one side"),
    ]);
  });
});
