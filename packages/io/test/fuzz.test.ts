import { decodeText, FormatError, readDeck, readGmsh, readGrdecl } from "@dualpore/io";
import { boxMesh } from "@dualpore/mesh";
import fc from "fast-check";
import { expect, it } from "vitest";
import { cornerPointDeck, FAULTED } from "./decks.ts";
import { FIXTURES, fixture } from "./support.ts";

// A longer run: FUZZ_RUNS=500000 FUZZ_SEED=2 npx vitest run packages/io/test/fuzz.test.ts
const settings = { numRuns: Number(process.env.FUZZ_RUNS ?? 4000), seed: Number(process.env.FUZZ_SEED ?? 1) };
const NO_TIME_LIMIT = 0;

const WORDS = [
  ..."0 1 2 3 4 5 7 9 11 15 17 -1 0.5 2147483648 1000000000000 1e308 -1e308 1e-320 1e999 nan".split(" "),
  ...`$Nodes $EndNodes $Elements $Entities $ " ' / -- * 3* 99999999999*1 PERMX BOX COPY SKIP __proto__`.split(" "),
  ...["", "\n", "\r", "\0", "\xff\xff\xff\xff", "\xff\xff\xff\x7f"],
];

const replacePiece = (text: string, separator: RegExp, at: number, edit: (pieces: string[], i: number) => string) => {
  const pieces = text.split(separator);
  const i = at % pieces.length;
  return pieces.with(i, edit(pieces, i)).join("");
};
const [AFTER_BLANK, AFTER_LINE] = [/(?<=\s)/, /(?<=\n)/];

/** Each takes a file, a byte to a character, and two random numbers. */
const MUTATIONS: ((text: string, a: number, b: number) => string)[] = [
  (text, a, b) => replacePiece(text, AFTER_BLANK, a, (words, i) => WORDS[b % WORDS.length] + words[i].slice(-1)),
  (text, a, b) => replacePiece(text, AFTER_BLANK, a, (words, i) => words[b % words.length].trim() + words[i].slice(-1)),
  (text, a, b) => replacePiece(text, AFTER_LINE, a, (lines) => lines[b % lines.length]),
  (text, a, b) => replacePiece(text, AFTER_LINE, a, (lines, i) => lines[i].repeat(b % 3)),
  (text, a, b) => text.slice(0, a % text.length) + String.fromCharCode(b % 256) + text.slice((a % text.length) + 1),
  (text, a, b) => text.slice(0, a % text.length) + WORDS[b % WORDS.length] + text.slice((a % text.length) + (b % 5)),
  (text, a, b) => text.slice(0, a % text.length) + text.slice(b % text.length),
];

/** Damages the samples; `check` must then pass or throw a FormatError. Both must happen, or the run shows little. */
async function fuzz(samples: string[], check: (bytes: Uint8Array) => void | Promise<void>, share = 1) {
  const random = fc.noBias(fc.nat());
  const edits = fc.array(fc.tuple(fc.nat(MUTATIONS.length - 1), random, random), { minLength: 1, maxLength: 3 });
  const outcomes = new Set<string>();
  const property = fc.asyncProperty(random, edits, async (sample, steps) => {
    const text = steps.reduce((file, [kind, a, b]) => MUTATIONS[kind](file, a, b), samples[sample % samples.length]);
    try {
      await check(Buffer.from(text, "latin1"));
      outcomes.add("read");
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      expect(error.message).toMatch(/^(sample|more)(:\d+)?: \S/);
      outcomes.add("refused");
    }
  });
  await fc.assert(property, { ...settings, numRuns: settings.numRuns * share });
  expect(outcomes.size).toBe(2);
}

it("a damaged MSH file gives a sound mesh or a FormatError", { timeout: NO_TIME_LIMIT }, async () => {
  await fuzz(
    FIXTURES.map((name) => fixture(name).toString("latin1")),
    (bytes) => {
      const mesh = readGmsh(bytes, "sample");
      expect([mesh.coordinates, mesh.cellCentres, mesh.cellSizes].every((list) => list.every(Number.isFinite))).toBe(
        true,
      );
      expect(mesh.cellNodes.every((node) => node >= 0 && node * mesh.dim < mesh.coordinates.length)).toBe(true);
    },
  );
});

it("a damaged GRDECL file gives finite values or a FormatError", { timeout: NO_TIME_LIMIT }, async () => {
  const samples = [
    "-- rock\nSPECGRID\n3 1 2 1 F /\nPERMX\n2*.5 1D-3\n20 2*7.5e1/\nPORO\n6*0.2 /\n",
    "TITLE\nx\nINCLUDE\n'a/b' /\nBOX\n1 1 1 1 1 1 /\nENDBOX\npermx 1 2 3 4 5 6 /\nCOPY\n'PERMX' PERMY /\n/\n",
  ];
  await fuzz(samples, (bytes) => {
    const values = readGrdecl(decodeText(bytes), "PERMX", { grid: [3, 1, 2], fileName: "sample" });
    expect(values.filter(Number.isFinite)).toHaveLength(6);
  });
});

it("a damaged deck gives a mesh and finite properties, or a FormatError", { timeout: NO_TIME_LIMIT }, async () => {
  const more = Buffer.from("PERMX\n8*5 /\nMULTNUM\n4*1 4*2 /\nMULTIREG\nPERMX 2 1 M /\n/\n");
  const samples = [
    `${cornerPointDeck(FAULTED)}PINCH\n0.1 /\nACTNUM\n3*1 0 8*1 /\nEQUALS\nPERMX 2 /\nPERMZ 1 /\nNTG .5 1 1 4* /\n/\n`,
    "DIMENS\n2 1 4 /\nDUALPORO\nFIELD\nGRID\nDPGRID\nDXV\n1 2 /\nDY\n2*3 /\nDZ\n2*1 2*2 /\nTOPS\n5 5.5 /\n" +
      "INCLUDE\nmore /\nPORO\n4*.2 /\nBOX\n1 2 1 1 3 4 /\nPORO\n.1 3* /\nENDBOX\nOPERATE\nPERMZ 6* MULTP PERMX 2 .5 /\n/\n",
  ];
  const readFile = (path: string) => (path === "more" ? more : Promise.reject(new Error("not here")));
  const box = boxMesh({ lengths: [1, 1, 1], divisions: [2, 1, 2], cell: "hexahedron" });
  const check = async (bytes: Uint8Array) => {
    const deck = await readDeck(bytes, "sample", { readFile, memoryLimit: 1e7 });
    const request = { role: "permeability", half: "fractures" } as const;
    const stretched = deck.property(request)(box);
    const mesh = deck.mesh();
    const lists = [stretched.values, deck.property({ ...request, alongGrid: true }, deck)(mesh).values].flat(2);
    expect([mesh.coordinates, ...lists].every((list) => list === 0 || list.every(Number.isFinite))).toBe(true);
  };
  await fuzz(samples, check, 1 / 8);
});
