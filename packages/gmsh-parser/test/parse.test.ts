import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Msh, parseMsh } from "@dualpore/gmsh-parser";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { elementType } from "../src/element-types.ts";
import { Scanner } from "../src/scanner.ts";
import { FIXTURES, fixture, pythonWith } from "./support.ts";
import { type Format, writeMsh } from "./write.ts";

/** Each group's elements by the places of their nodes, which no numbering changes. */
function groupsByPlace(msh: Msh) {
  const entries = msh.groups.map(({ dim, tag, name }) => {
    const elements = msh.elements
      .filter((set) => set.type.dim === dim)
      .flatMap(({ type, nodes, groups }) =>
        Array.from(groups.get(tag) ?? [], (element) =>
          Array.from(nodes.subarray(element * type.nodeCount, (element + 1) * type.nodeCount), (node) =>
            msh.coordinates.subarray(3 * node, 3 * node + 2).join(),
          )
            .sort()
            .join(" "),
        ),
      );
    return [`${dim} ${name ?? tag}`, elements.sort()];
  });
  return Object.fromEntries(entries);
}

const TRIANGLES = ["0,0 0,1 0.5,0.5", "0,0 0.5,0.5 1,0", "0,1 0.5,0.5 1,1", "0.5,0.5 1,0 1,1"];
const [SQUARE, LEFT, RIGHT] = ["1,0 1,1 2,0 2,1", "0,0 0,1", "2,0 2,1"];
const PLATE = { "1 inlet": [LEFT], "1 Überlauf 水": [RIGHT], "2 rock": TRIANGLES, "2 clay lens": [SQUARE] };
const named = (pattern: RegExp) => FIXTURES.filter((name) => pattern.test(name));

describe("files saved by Gmsh", () => {
  it.each(named(/^(plate|parametric|partitioned|periodic|data|sparse|save-all-4)/))("%s holds the plate", (name) => {
    const msh = parseMsh(fixture(name));
    expect(groupsByPlace(msh)).toEqual(PLATE);
    expect(`${msh.version.replace(".", "")}${msh.binary ? "b" : ""}`).toBe(name.split("-").at(-1));
  });

  it.each(named(/^overlapping/))("%s has each element once, in all its groups", (name) => {
    const msh = parseMsh(fixture(name));
    expect(groupsByPlace(msh)).toEqual({
      "1 7": [LEFT, RIGHT],
      "1 9": [LEFT],
      "2 7": [...TRIANGLES, SQUARE],
      "2 8": [SQUARE],
    });
    expect(msh.elements.map((set) => set.tags.length)).toEqual([2, 4, 1]);
  });

  it("keeps the file's own numbers", () => {
    const msh = parseMsh(fixture("sparse-41b"));
    expect([...msh.nodeTags]).toEqual([41005, 82005, 22005, 63005, 3005, 44005, 85005]);
    expect([...msh.elements[1].tags]).toEqual([31005, 72005, 12005, 53005]);
  });

  it("leaves out the ghost cells of a partition saved alone", () => {
    const pieces = ["piece-41_1", "piece-41_2"].map((name) => parseMsh(fixture(name)));
    const cells = pieces.flatMap((msh) =>
      msh.elements.filter((set) => set.type.dim === 2).flatMap((set) => [...set.tags]),
    );
    expect(cells).toHaveLength(5);
    expect(pieces[0].partitions).toEqual({ total: 2, present: 1 });
  });

  it("knows the element types as Gmsh does", (context) => {
    const script = `
import gmsh, json
gmsh.initialize([], False); gmsh.option.setNumber("General.Terminal", 0)
def properties(id):
    try: return [id, *gmsh.model.mesh.getElementProperties(id)[:4]]
    except Exception: pass
print(json.dumps([p for p in map(properties, [*range(1, 133), 137]) if p and p[4] and (p[3] or p[0] == 15)]))`;
    const types = pythonWith("gmsh", context)(["-c", script]);
    expect(types.length).toBeGreaterThan(90);
    for (const [id, name, dim, order, nodeCount] of types) {
      expect(elementType(id)).toEqual({
        id,
        shape: name.split(" ")[0].toLowerCase(),
        dim,
        order: order || 1,
        nodeCount,
      });
    }
  });
});

describe.each(["plate-22", "plate-40", "plate-41"])("%s saved again by an editor", (name) => {
  const text = fixture(name).toString();
  it.each(
    Object.entries({
      "CRLF and BOM": Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
      CR: Buffer.from(text.replaceAll("\n", "\r")),
      "UTF-16LE": Buffer.from(`\uFEFF${text}`, "utf16le"),
      "UTF-16BE": Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
      "no last newline": Buffer.from(text.trimEnd()),
      "blank and indented lines": Buffer.from(text.replaceAll("\n", " \n\n\t")),
      comments: Buffer.from(`$Comments\n$Nodes cost $5\n$EndComments\n${text}`),
      "a view into a larger buffer": Buffer.from(`junk${text}`).subarray(4),
    }),
  )("%s", (_, bytes) => expect(groupsByPlace(parseMsh(bytes))).toEqual(PLATE));

  it("Windows-1252", () => {
    expect(parseMsh(Buffer.from(text.replace(" 水", ""), "latin1")).groups[1].name).toBe("Überlauf");
  });
});

describe("numbers", () => {
  const real = (word: string) => new Scanner(Buffer.from(`${word} `), 0).real("a number");

  it("are rounded as JavaScript rounds them", () => {
    const digits = fc.stringMatching(/^[0-9]{1,19}$/);
    const word = fc.oneof(
      fc.tuple(fc.constantFrom("", "-", "+"), digits, digits).map(([sign, a, b]) => `${sign}${a.slice(0, 3)}.${b}`),
      fc
        .tuple(fc.double({ min: -1e300, max: 1e300, noNaN: true }), fc.integer({ min: 1, max: 18 }))
        .map(([x, n]) => x.toPrecision(n)),
      fc.constantFrom(".5", "5.", "1E+3", "9007199254740993", "0.9007199254740993", "0.00000000000000000000001"),
    );
    fc.assert(
      fc.property(word, (w) => Object.is(real(w), Number(w))),
      { seed: 1, numRuns: 5000 },
    );
  });

  it.each([".", "-", "1e", "1.2.3", "0x10", "nan", "inf", "1e999", "1,5"])("%s is refused", (word) => {
    expect(() => real(word)).toThrow(`expected a number, found "${word}"`);
  });
});

describe("every encoding", () => {
  const formats: Format[] = [
    ...(["2.2", "4.0", "4.1"] as const).flatMap((version) =>
      ([undefined, "LE", "BE"] as const).map((endian) => ({ version, endian })),
    ),
    { version: "4.1", endian: "BE", sizeBytes: 4 },
  ];

  it.each(formats)("%o gives back what was written", (format) => {
    const largest = format.version === "4.1" && !format.sizeBytes ? Number.MAX_SAFE_INTEGER : 2 ** 31 - 1;
    const tags = fc
      .constantFrom(20, largest)
      .chain((max) => fc.uniqueArray(fc.integer({ min: 1, max }), { minLength: 3, maxLength: 9 }));
    const point = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
    fc.assert(
      fc.property(tags, fc.array(point, { minLength: 27, maxLength: 27 }), (nodeTags, numbers) => {
        const coordinates = numbers.slice(0, 3 * nodeTags.length);
        const triangles = nodeTags.slice(2).map((_, i) => [i + 2, i, i + 1]);
        const msh = parseMsh(writeMsh({ nodeTags, coordinates, triangles }, format));
        expect([[...msh.nodeTags], [...msh.coordinates], [...msh.elements[0].nodes]]).toEqual([
          nodeTags,
          coordinates,
          triangles.flat(),
        ]);
        expect(msh.elements[0].groups.get(5)).toHaveLength(triangles.length);
      }),
      { seed: 2, numRuns: 30 },
    );
  });

  it("is what Gmsh reads too, in the big-endian files of these tests", (context) => {
    const python = pythonWith("gmsh", context);
    const folder = mkdtempSync(join(tmpdir(), "msh-"));
    context.onTestFinished(() => rmSync(folder, { recursive: true }));
    const mesh = { nodeTags: [3, 4, 9], coordinates: [0, 0, 0, 1.5, 0, 0, 0, 0.1, 0], triangles: [[0, 1, 2]] };
    const script = `
import gmsh, json, sys
gmsh.initialize([], False); gmsh.option.setNumber("General.Terminal", 0); gmsh.open(sys.argv[1])
print(json.dumps([float(x) for x in gmsh.model.mesh.getNodesByElementType(2)[1]]))`;
    for (const version of ["2.2", "4.1"] as const) {
      writeFileSync(join(folder, "big.msh"), writeMsh(mesh, { version, endian: "BE" }));
      expect(python(["-c", script, join(folder, "big.msh")])).toEqual(mesh.coordinates);
    }
  });
});
