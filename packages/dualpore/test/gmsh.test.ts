import { describe, expect, it } from "vitest";
import { fixture } from "../../gmsh-parser/test/support.ts";
import { parseCase, solve } from "../src/index.ts";

const onMesh = (text: string, bytes: Uint8Array, set: string[] = []) =>
  solve(parseCase(text, { fileName: "c.yaml", set }), { readFile: async () => bytes });
const edited = (name: string, before: string | RegExp, after: string) =>
  Buffer.from(fixture(name).toString().replace(before, after));

describe("a region of the case", () => {
  const plate = (region: string) => `
mesh: { file: a.msh, boundaries: { west: x < 1e-6, east: x > 2 - 1e-6 } }
viscosity: 1
transfer: 0
macro:
  permeability: { regions: { ${region}: 1, rest: 3 } }
  boundary: &ends { west: { pressure: 4 }, east: { pressure: 0 } }
micro: { permeability: 1, boundary: *ends }
`;

  it.each([
    ["a boolean operation", fixture("boolean-41"), "clay"],
    ["a tag of 0", edited("plate-22", '2 2 "clay lens"', '2 0 "clay lens"'), "clay lens"],
    ["no $Entities", edited("plate-41", /\$Entities[^$]*\$EndEntities\n/, ""), "clay lens"],
  ])("is refused if it is empty from %s", async (_, bytes, region) => {
    await expect(onMesh(plate(region), bytes)).rejects.toThrow(
      `the mesh names a region "${region}", but no cell is in it`,
    );
  });

  it("keeps its cells in a partitioned file of version 2", async () => {
    const { summary } = await onMesh(plate("clay lens"), fixture("partitioned-by-name-22"));
    expect(summary.outflow.east.macro).toBeCloseTo(4 / (1 / 3 + 1), 9);
  });
});

it.each([
  "solver.kind=direct",
  "solver.kind=iterative",
  "method.family=cg",
  "mesh.refine=[{ where: x < 1, factor: 2 }]",
])("a uniform flow crosses a pinch-out exactly, with %s", async (set) => {
  const text = `
mesh: { file: a.msh, boundaries: { base: z < 1e-6 } }
viscosity: 1
transfer: 1
macro: &rock { permeability: { regions: { clay: 2, sand: 2 } }, boundary: { base: { pressure: 3 }, top: { pressure: 0 } } }
micro: *rock
probes: [[0.9, 0.05, 1.3]]
`;
  const { summary } = await onMesh(text, fixture("pinch-out-41"), [set]);
  expect([summary.outflow.top.macro, summary.probes[0].p1]).toEqual([4, 1.7].map((x) => expect.closeTo(x, 5)));
});

it.each([
  ["{ file: a.msh }", '"fault" lies inside the mesh, so it is no boundary; it suits "walls"'],
  ["{ box: [2], divisions: [2], cell: interval, interfaces: { fault: x == 1 } }", '"fault" lies inside the mesh'],
  ["{ box: [2], divisions: [2], cell: interval, interfaces: { fault: x == 2 } }", "no inner facet has its centre"],
  ["{ file: a.msh, interfaces: { fault: x == 1 } }", 'the name "fault" is taken'],
])("a misused interface is refused: %s", async (mesh, message) => {
  const text = `
mesh: ${mesh}
viscosity: 1
transfer: 1
macro: { permeability: 1, boundary: { fault: { pressure: 1 } } }
micro: { permeability: 1 }
`;
  await expect(onMesh(text, fixture("interior-41"))).rejects.toThrow(message);
});
