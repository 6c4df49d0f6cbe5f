import { fileURLToPath } from "node:url";
import { type PropertyRequest, readDeck, readGrdecl } from "@dualpore/io";
import { boxMesh, createMesh, type Mesh } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import { cornerPointDeck, FAULTED, randomNumbers, range } from "./decks.ts";
import { measure, pythonWith } from "./support.ts";

const MILLIDARCY = 9.869233e-16;
const deckOf = (text: string, files: Record<string, string> = {}, memoryLimit?: number) =>
  readDeck(Buffer.from(text), "run/d.DATA", {
    memoryLimit,
    readFile: async (path) => Buffer.from(files[path] ?? (await Promise.reject(new Error("not here")))),
  });
const box = (...divisions: number[]) =>
  boxMesh({ lengths: divisions, divisions, cell: ["interval", "quadrilateral", "hexahedron"][divisions.length - 1] });
const on = async (text: string, mesh: Mesh, request: PropertyRequest = { keyword: "PERMX" }) => {
  const { values, warnings } = (await deckOf(text)).property(request)(mesh);
  return { values: [...values], warnings: warnings.join("\n") };
};
const near = (values: number[], unit = 1) => values.map((value) => expect.closeTo(value / unit, 9));

/** A deck of 2 × 2 × 3 cells whose arrays are edited in every way, and written in many. */
function randomDeck(seed: number) {
  const random = randomNumbers(seed);
  const any = <T>(...choices: T[]) => choices[random(choices.length)];
  const names = ["PERMX", "PERMY", "PERMZ"];
  const name = () => any(...names.flatMap((name) => [name, `'${name}'`]));
  const number = () => any(`${1 + random(9)}`, `.${1 + random(9)}`, `${1 + random(9)}.5D0`);
  const limits = () => [2, 2, 3].flatMap((cells) => [1 + random(cells), 1 + random(cells)].sort());
  const inBox = () => any(limits(), limits(), [], ["6*"], ["2*", ...limits().slice(2)], limits().slice(0, 4));
  const record = (...items: unknown[]) =>
    `${items.flat().join(any(" ", ", ", ",", "\t"))} /${any("", " remark", " -- a")}\n`;
  const list = (keyword: string, items: () => unknown[]) =>
    `${keyword}\n${range(1 + random(3))
      .map(() => record(...items()))
      .join("")}/\n`;
  const values = (count: number) => record(range(count).map(number));
  const edit = () =>
    any(
      () => list(any("EQUALS", "ADD", "MULTIPLY", "MINVALUE", "MAXVALUE"), () => [name(), number(), inBox()]),
      () => list("MULTIPLY", () => ["NTG", ".5", inBox()]),
      () => list("COPY", () => [name(), name(), inBox()]),
      () => list(any("EQUALREG", "ADDREG", "MULTIREG"), () => [name(), number(), 1 + random(2), any("M", "F", "1*")]),
      () => list("COPYREG", () => [name(), name(), 1 + random(2), "M"]),
      // OPM applies the others to values in SI units, so its results depend on those.
      () =>
        list("OPERATE", () => [
          name(),
          limits(),
          any("MULTA", "MULTX", "MINLIM", "MAXLIM", "ADDX", "COPY"),
          name(),
          2,
          0.5,
        ]),
    )();
  const boxed = () => {
    const [i, I, j, J, k, K] = limits();
    return `BOX\n${record(i, I, j, J, k, K)}${any(...names)}\n${values((I - i + 1) * (J - j + 1) * (K - k + 1))}${edit()}ENDBOX\n`;
  };
  const geometry = any(
    cornerPointDeck(FAULTED),
    `DXV\n${values(2)}DYV\n${values(2)}DZ\n4*2 8*${number()} /\nTOPS\n4*90 /\n`,
  );
  return [
    `RUNSPEC\nTITLE\nEnd member\nDIMENS\n2*2 3 /\n${any("METRIC", "FIELD", "LAB")}\nGRID\n${geometry}PORO\n12*.2 /\nNTG\n12*1 /\n`,
    "MULTNUM\n5*1 7*2 /\nFLUXNUM\n2*2 8*1 2*2 /\n",
    `PERMX\n${values(12)}PERMY\n${values(12)}BOX\n1 2 1 2 1 1 /\nPERMZ\n${values(4)}ENDBOX\n`,
    ...range(4).map(() => any(edit, boxed)()),
  ].join("");
}

it("edits arrays and sizes cells as OPM's parser does", async (context) => {
  const decks = range(Number(process.env.FUZZ_RUNS ?? 4000) / 100).map(randomDeck);
  const script = fileURLToPath(new URL("opm_reader.py", import.meta.url));
  const results = pythonWith("opm", context)([script], decks);
  for (const [at, text] of decks.entries()) {
    for (const [name, values] of Object.entries<number[]>(results[at].arrays)) {
      const ratios = readGrdecl(text, name).map(
        (own, cell) => (own * (name === "NTG" ? 1 : MILLIDARCY)) / values[cell],
      );
      expect([...ratios], `${name} of\n${text}`).toEqual(values.map(() => expect.closeTo(1, 5)));
    }
    expect(measure((await deckOf(text)).mesh()) / results[at].volume).toBeCloseTo(1, 9);
  }
});

describe("INCLUDE", () => {
  const files = {
    "run/a b.inc": "PERMX\n1 2 /\nINCLUDE\n'sub\\twice.inc' /\nENDINC\nPERMX\n9 9 /",
    "run/sub/twice.inc": "MULTIPLY\nPERMX 2 /\n/\nINCLUDE\n./sub/empty.inc/",
    "run/sub/empty.inc": "",
    "run/loop.inc": "INCLUDE\nloop.inc /",
    "run/bad.inc": "\nPERMX\n1 x /",
  };
  const permx = async (text: string) => [
    ...(await deckOf(`DIMENS\n2 1 1 /\n${text}`, files)).property({ keyword: "PERMX" })(box(2)).values,
  ];

  it("nests, with paths from the first file's folder, aliases, and the open box", async () => {
    expect(
      await permx("PATHS\n'S' 'sub' /\n/\nINCLUDE\n'a b.inc' /\nBOX\n2 2 4*1 /\nINCLUDE\n'$S/twice.inc' /"),
    ).toEqual([2, 8]);
  });

  it.each([
    ["INCLUDE\nloop.inc /", 'run/loop.inc:1: "run/loop.inc" includes itself'],
    ["INCLUDE\nbad.inc /", 'run/bad.inc:3: "x" in PERMX'],
    [
      "PERMX\n1 2 /\nINCLUDE\nlost.inc /",
      'run/d.DATA:5: INCLUDE cannot read "run/lost.inc": not here, and it could set PERMX',
    ],
    ["INCLUDE\n'bad.inc'\nPERMX\n1 2 /", 'INCLUDE takes one file and then "/"'],
  ])("refuses %j", (text, message) => expect(permx(text)).rejects.toThrow(message));
});

describe("a grid with a geometry, over a mesh", () => {
  const numbered = (sketch) =>
    `${cornerPointDeck(sketch)}PERMX\n${range(sketch.size.reduce((a, b) => a * b)).join(" ")} /\n`;
  const level = (_i, _j, k) => k;

  it("has its own widths and thicknesses, even where it gives only some", async () => {
    expect((await on("DIMENS\n2 1 2 /\nDXV\n1 3 /\nDZ\n2*1 2*2 /\nPERMX\n1 2 3 4 /", box(4, 3))).values).toEqual([
      3, 4, 4, 4, 3, 4, 4, 4, 1, 2, 2, 2,
    ]);
  });

  it.each([
    ["south", (p, q) => [p, -q], [2, 3, 0, 1]],
    ["west", (p, q) => [-p, q], [1, 0, 3, 2]],
    ["with i along y", (p, q) => [q, p], [0, 2, 1, 3]],
  ])("runs %s", async (_, pillar, values) => {
    const text = numbered({ size: [2, 2, 1], depth: level, pillar });
    for (const mesh of [box(2, 2), box(2, 2, 1)]) expect(await on(text, mesh)).toEqual({ values, warnings: "" });
  });

  it("is followed cell by cell where the mesh has its shape", async () => {
    const pillar = (p, q, depth) => [5e5 + 8 * p - 6 * q + depth / 2 + (p * q) / 2, 7e6 + 6 * p + 8 * q];
    const text = numbered({
      ...FAULTED,
      size: [4, 3, 3],
      depth: (i, _, k, p, q) => k * (2 + p) + q + (i > 1 ? 1.5 : 0),
      pillar,
    });
    const own = (await deckOf(text)).mesh();
    const mesh = createMesh({ ...own, boundaries: undefined, cellTags: undefined, conforming: true });
    expect(await on(text, mesh)).toEqual({ values: [...own.cellTags], warnings: "" });
  });

  it("is laid straight where it has not", async () => {
    const text = numbered({
      size: [2, 1, 2],
      depth: (_i, _j, k, p) => [0, 1, 3][k] + 20 * p,
      pillar: (p, q) => [-p, q],
    });
    expect(await on(text, box(2, 3))).toEqual({
      values: [3, 2, 3, 2, 1, 0],
      warnings: expect.stringMatching(/laid straight/),
    });
  });

  it("says so if the geometry is faulty, or ACTNUM or NTG has a say", async () => {
    const row = "DIMENS\n2 1 1 /\nPERMX\n4 5 /\n";
    expect(await on(`${row}DX\n1 /`, box(2))).toEqual({
      values: [4, 5],
      warnings: expect.stringMatching(/DX has 1 values.*all of one size/),
    });
    expect(await on(`${row}ACTNUM\n1 0 /`, box(2))).toEqual({
      values: [4, 5],
      warnings: expect.stringMatching(/ACTNUM switches off 1/),
    });
    expect(await on(`${row}ACTNUM\n1 0 /\nNTG\n2*.5 /`, box(2), { keyword: "PERMX", role: "permeability" })).toEqual({
      values: [4, 4e-8],
      warnings: expect.stringMatching(/NTG is not applied.*\n.*ACTNUM/),
    });
  });
});

describe("dual porosity", () => {
  const dual = (rest: string) => `DIMENS\n2 1 2 /\nDUALPERM\n${rest}`;
  const full = "PERMX\n1 2 300 400 /\nPORO\n.2 .2 .01 .02 /\n";
  const half = async (text: string, half: PropertyRequest["half"]) =>
    (await on(dual(text), box(2), { keyword: "PERMX", half })).values;

  it("multiplies the fractures' permeability by their porosity, but for NODPPM", async () => {
    expect([
      await half(full, "matrix"),
      await half(full, "fractures"),
      await half(`NODPPM\n${full}`, "fractures"),
    ]).toEqual([
      [1, 2],
      [3, 8],
      [300, 400],
    ]);
    await expect(half("PERMX\n4*1 /", "fractures")).rejects.toThrow(/without NODPPM.*PORO, which is missing/);
    await expect(half("PERMX\n4*9 /\nPORO\n4*1e308 /", "fractures")).rejects.toThrow(/too large a number/);
    await expect(half(full, undefined)).rejects.toThrow(/DUALPORO gives PERMX for the matrix and again/);
  });

  it("gives the fractures the matrix's values under DPGRID, and only then", async () => {
    const short = "NODPPM\nPERMX\n1 2 /\nMULTIPLY\nPERMX 3 /\nPERMX 10 2 2 1 1 2 2 /\n/";
    expect(await half(`DPGRID\n${short}`, "fractures")).toEqual([3, 60]);
    await expect(half(short, "fractures")).rejects.toThrow("PERMX has 2 values, but the grid has 4");
  });

  it("couples the halves by SIGMA in the deck's units, where both are active", async () => {
    const transfer = async (text: string) =>
      (await on(dual(full + text), box(2), { role: "transfer" })).values.map((x) => x / MILLIDARCY);
    expect(await transfer("FIELD\nSIGMA\n.5 /")).toEqual(near([0.5, 1], 0.3048 ** 2));
    expect(await transfer("SIGMAV\n3 4 /\nACTNUM\n1 1 1 0 /")).toEqual(near([3, 0]));
    await expect(transfer("")).rejects.toThrow(/SIGMA or SIGMAV/);
  });
});

it("names each keyword that would change the flow and is not applied", async () => {
  const deck = await deckOf(
    "MULTX\n2*0 /\nFAULTS\nF 6*1 X /\n/\nMULTFLT\nF 0 /\n/\nNNC\n6*1 5 /\n/\nEQUALS\nPERMR 1 /\n'MULTZ-' 0 /\n/\nEDIT\nTRANX\n1 1 /",
  );
  expect(deck.warnings()).toEqual([expect.stringMatching(/MULTX, MULTFLT, MULTZ- .*NNC, TRANX .*PERMR /)]);
  expect((await deckOf("FAULTS\nF 6*1 X /\n/\nMULTNUM\n1 /\nSCHEDULE\nMULTX\n1 /")).warnings()).toEqual([]);
});

it("refuses an array that is too large for the memory, before it is made", async () => {
  const deck = await deckOf("DIMENS\n1000 1000 100 /\nPERMX\n100000000*1 /\nDX\n100000000*1 /", {}, 2 ** 30);
  expect(() => deck.property({ keyword: "PERMX" })).toThrow(/:3: PERMX has 100000000 values.*there is 1 GiB/);
  expect(() => deck.mesh()).toThrow(/:5: DX has 100000000 values/);
});
