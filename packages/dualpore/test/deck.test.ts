import { describe, expect, it } from "vitest";
import { cornerPointDeck, FAULTED, randomSketch } from "../../io/test/decks.ts";
import { checkCase, parseCase, solve } from "../src/index.ts";

const MILLIDARCY = 9.869233e-16;
const CASE = `mesh: { grdecl: d.DATA }
viscosity: ${MILLIDARCY}
transfer: 0
macro:
  permeability: { grdecl: d.DATA }
  boundary: &ends { left: { pressure: 20 }, right: { pressure: 0 } }
micro:
  permeability: { grdecl: d.DATA }
  boundary: *ends
`;

function inputs(files: Record<string, string>, ...set: string[]) {
  const readFile = async (path) =>
    new TextEncoder().encode(files[path] ?? (await Promise.reject(new Error("not here"))));
  return [parseCase(CASE, { fileName: "c.yaml", set }), { readFile, memoryLimit: 2 ** 30 }] as const;
}

/** The summary, with only the deck's own warnings: these meshes are too coarse to escape one on accuracy. */
async function run(deck: string, ...set: string[]) {
  const { summary } = await solve(...inputs({ "d.DATA": deck }, ...set));
  return { ...summary, warnings: summary.warnings.filter((warning) => warning.startsWith("d.DATA")) };
}

const near = (value: number) => expect.closeTo(value, 4);

/** Two layers, 1 and 3 m thick, 20 m long and 1 m wide. Under the case's unit gradient, a layer carries k times that. */
const layers = (nz: number, rest: string) => `DIMENS\n2 1 ${nz} /\nDX\n2*10 /\nDY\n2*1 /\nDZ\n2*1 2*3 /\n${rest}`;
const DUAL = layers(
  4,
  "DUALPORO\nDUALPERM\nPERMX\n2*2 2*1 2*800 2*200 /\nCOPY\nPERMX PERMY /\nPERMX PERMZ /\n/\nPORO\n4*.2 4*.01 /\n",
);

describe("a deck as the mesh", () => {
  it("gives macro the fractures and micro the matrix, in refined cells too", async () => {
    const { outflow, warnings } = await run(`${DUAL}NTG\n2*.5 6*1 /`, "mesh.refine=[{ where: x < 10, factor: 2 }]");
    expect([outflow.right, warnings]).toEqual([{ macro: near(14), micro: near(4) }, []]);
  });

  it("runs where one half of a cell is inactive, and says so", async () => {
    const { outflow, warnings } = await run(`${DUAL}ACTNUM\n6*1 2*0 /`);
    expect(outflow.right).toEqual({ macro: near(8), micro: near(5) });
    expect(warnings).toEqual([expect.stringMatching(/fractures' permeability.*ACTNUM.* in 2 of the mesh's cells/)]);
  });

  it("takes the transfer from SIGMA if asked, and says so if not", async () => {
    const set = ["micro.boundary={}", "micro.source=1"];
    const deck = `${DUAL}SIGMA\n.05 /`;
    const [own, given] = [
      await run(deck, ...set, "transfer={ grdecl: d.DATA }", "probes=[[5, 0.5, -2]]"),
      await run(deck, ...set, `transfer=0.05 * ${MILLIDARCY} * (1 + (z > -1))`, "probes=[[5, 0.5, -2]]"),
    ];
    expect([own.probes[0].p2, own.warnings]).toEqual([near(given.probes[0].p2), []]);
    expect(given.warnings).toEqual([expect.stringMatching(/SIGMA is not applied/)]);
  });

  it("takes properties from a file of their own, cell for cell", async () => {
    const files = { "d.DATA": layers(2, "ACTNUM\n2*0 2*1 /\nMULTZ\n4*0 /"), "k.inc": "PERMX\n2*100 2*5 /" };
    const set = [
      "macro.permeability={ grdecl: k.inc }",
      `micro.permeability={ grdecl: k.inc, keyword: permx, scale: ${2 * MILLIDARCY} }`,
    ];
    const { outflow, warnings } = (await solve(...inputs(files, ...set))).summary;
    expect(outflow.right).toEqual({ macro: near(15), micro: near(30) });
    expect(warnings.join()).toMatch(/MULTZ.*PERMY is not given/);
  });

  it.each([
    ["dg", FAULTED],
    ["cg", randomSketch(5)],
  ])("holds a uniform flow exactly across faults and pinch-outs, by %s", async (family, sketch) => {
    const side = "{ rest: { pressure: 3 * x - y + 2 * z } }";
    const { errors } = await run(
      `${cornerPointDeck(sketch)}EQUALS\nPERMX 2 /\nPERMY 3 /\nPERMZ 4 /\n/`,
      `method.family=${family}`,
      `macro.boundary=${side}`,
      `micro.boundary=${side}`,
      "exact={ p1: 3 * x - y + 2 * z, u1: [-6, 3, -8] }",
      "solver.tolerance=1e-12",
    );
    expect(errors.p1.l2 + errors.u1.l2).toBeLessThan(1e-6);
  });

  it("passes the flow through the one layer that a fault leaves in contact", async () => {
    // The throw sets the first layer on the right against the second on the left, and the others do not conduct.
    const deck = `${cornerPointDeck({ size: [2, 1, 2], depth: (i, _, k) => k + i })}PERMX\n0 3 6 0 /`;
    expect((await run(deck)).outflow.right.macro).toBeCloseTo(40, 4);
  });

  describe("with FAULTS", () => {
    const GRID = `${cornerPointDeck({ size: [2, 1, 2], depth: (_i, _j, k) => k })}PERMX\n3 6 3 6 /\n`;
    const FAULTS = "FAULTS\nF1 1 1 1 1 1 1 X /\nF2 2 2 1 1 2 2 'I-' /\n/\n";
    const flows = async (deck: string, ...set: string[]) => (await run(deck, ...set)).outflow.right;

    it.each(["dg", "primal"])("multiplies the transmissibility between the cells' centres, by %s", async (family) => {
      // Each half cell has the resistance 5 / k, and the fault adds three times that of the two beside it.
      const want = (20 * 20) / (5 + 3 * 2.5);
      const edited = `${GRID}${FAULTS}MULTFLT\nF1 0.1 /\n'F*' 0.5 /\n/\nEDIT\nMULTFLT\nF1 0.5 /\nF2 0.5 /\n/`;
      expect(await flows(edited, `method.family=${family}`)).toEqual({ macro: near(want), micro: near(want) });
    });

    it("seals a fault with a throw, and lets the case make it a conduit", async () => {
      const deck = `${cornerPointDeck(FAULTED)}EQUALS\nPERMX 2 /\n/\nFAULTS\nF 1 1 1 2 1 3 X /\n/\nMULTFLT\nF 0 /\n/`;
      const [plain, sealed, open] = await Promise.all([
        flows(deck.replace("F 0 /", "F 1 /")),
        flows(deck),
        flows(deck, "macro.fractures={ F: { aperture: 0.1, permeability: 1e-10 } }"),
      ]);
      expect(Math.abs(sealed.macro / plain.macro)).toBeLessThan(1e-8);
      expect((await run(deck)).warnings.join()).not.toContain("Round-off");
      expect(open.macro).toBeGreaterThan(plain.macro);
      expect(Math.abs(open.micro / plain.macro)).toBeLessThan(1e-8);
    });

    it("warns where it cannot, and refuses a fault that is not there", async () => {
      const deck = (multiplier: string) => `${GRID}${FAULTS}MULTFLT\n${multiplier} /\n/`;
      expect((await run(deck("F1 0.5"))).warnings.join()).not.toContain("MULTFLT");
      expect((await run(deck("F1 2"))).warnings.join()).toContain('MULTFLT of "F1" is above 1');
      expect((await run(deck("F1 0.5"), "method.family=cg")).warnings.join()).toContain("not applied: MULTFLT");
      await expect(run(deck("F3 0.5"))).rejects.toThrow(/d.DATA:\d+: MULTFLT names "F3"/);
    });
  });

  it("turns the tensor with the grid if asked, and warns if that would matter", async () => {
    const pillar = (p, q) => [8 * p - 0.6 * q, 6 * p + 0.8 * q];
    const deck = `${cornerPointDeck({ size: [2, 1, 1], depth: (_i, _j, k) => k, pillar })}EQUALS\nPERMX 9 /\nPERMY 1 /\nPERMZ 1 /\n/`;
    const { outflow, warnings } = await run(deck, "macro.permeability.axes=grid");
    expect(outflow.right.macro).toBeCloseTo(9, 4);
    expect(warnings).toEqual([expect.stringMatching(/2 of the mesh's cells dip or turn.*axes: grid/)]);
  });
});

it("lays a deck's tensor over a vertical section, without its inactive layer", async () => {
  const section = "mesh={ box: [20, 4], divisions: [2, 4], cell: quadrilateral }";
  const deck = layers(2, "PERMX\n2*7 2*900 /\nPERMZ\n4*1 /\nACTNUM\n2*1 2*0 /");
  const { outflow, warnings } = await run(deck, section);
  expect([outflow.right.macro, warnings]).toEqual([near(7), [expect.stringMatching(/ACTNUM/)]]);
});

it.each([
  [DUAL, "viscosity={ grdecl: d.DATA }", /viscosity.keyword: missing/],
  [DUAL, "viscosity={ grdecl: d.DATA, keyword: PORO }", /DUALPORO gives PORO for the matrix and again/],
  [DUAL, "mesh.box=[1]", /give one of "outline" .*"grdecl", "file" and "box"/],
  [layers(2, "PERMR\n4*1 /"), "title=radial", /no line starts with "PERMX"; the file has "PERMR"/],
  [
    layers(2, "INCLUDE\nk.inc /"),
    "title=lost",
    /^[^\n]*mesh.grdecl: d.DATA:9: INCLUDE cannot read "k.inc": not here[^\n]*$/,
  ],
  [
    "DIMENS\n1000 1000 100 /\nPERMX\n100000000*1 /",
    "mesh={ box: [1], divisions: [1], cell: interval }",
    /there is 1 GiB/,
  ],
])("refuses %#", (deck, set, message) =>
  expect(checkCase(...inputs({ "d.DATA": deck }, set))).rejects.toThrow(message),
);
