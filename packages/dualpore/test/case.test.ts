import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CaseError, caseJsonSchema, parseCase } from "../src/index.ts";
import { LIMITS } from "../src/limits.ts";
import { STRIP } from "./cases.ts";

const mistakes = (text, set = []) => new CaseError(parseCase(text, { fileName: "c.yaml", set }).issues).message;
const dataOf = (text, set = []) => {
  expect(mistakes(text, set)).toBe("");
  return parseCase(text, { set }).data;
};

describe("files as people save them", () => {
  const text = `title: Zürich\n${STRIP}`;
  const windows = `\uFEFF${text.replaceAll("\n", "\r\n")}`;
  const clean = dataOf(text);

  it.each([
    ["a BOM and CRLF", windows],
    ["a BOM in bytes", Buffer.from(windows)],
    ["no-break spaces", text.replaceAll(": ", ":\u00a0").replaceAll("  ", "\u00a0\u00a0")],
    ["CR alone", text.replaceAll("\n", "\r")],
    ["UTF-16LE", Buffer.from(windows, "utf16le")],
    ["UTF-16BE", Buffer.from(windows, "utf16le").swap16()],
    ["Windows-1252", Buffer.from(text, "latin1")],
    ["JSON without spaces", JSON.stringify(clean)],
    ["JSON with tabs", JSON.stringify(clean, null, "\t")],
    ["other spellings of numbers", text.replace("0.5", "5E-1").replace("viscosity: 1", "viscosity: +1.")],
    ["a YAML 1.1 directive", `%YAML 1.1\n---\n${text.replace("0.5", "5e-1")}`],
  ])("reads %s", (_, source) => expect(dataOf(source)).toEqual(clean));

  it("merges mappings, and a mapping's own keys win wherever they stand", () => {
    const merged = STRIP.replace("boundary: *ends", "boundary: { left: { pressure: 7 }, <<: [*ends] }");
    expect(dataOf(merged).micro.boundary).toEqual({ left: { pressure: 7 }, right: { pressure: 1 } });
  });

  it("keeps a name as it is written", () => {
    const named = STRIP.replace("left:", "010:").replace("right:", "constructor:");
    expect(Object.keys(dataOf(named).macro.boundary)).toEqual(["010", "constructor"]);
  });
});

describe("mistakes", () => {
  it("are all reported at once, in order, each with its place and the nearest right word", () => {
    const text = STRIP.replace("triangle", "triangel").replace("viscosity", "viscosty").replace("0.5", "-0.5");
    expect(mistakes(`${text}method: { order: 2 * n }\nparameters: { N: 1 }`).split("\n")).toEqual([
      'c.yaml:1:47: mesh.cell: cannot be "triangel". Did you mean "triangle"?',
      'c.yaml:2:1: viscosty: unknown key. Did you mean "viscosity"?',
      "c.yaml:10:17: micro.permeability: must be positive, not -0.5",
      'c.yaml:13:18: method.order: in "2 * n": unknown name "n". Did you mean "N"?',
    ]);
  });

  it.each([
    ["transfer: 1,5", /^c.yaml:3:11: transfer: .*decimals with a point/],
    ["transfer: { regions: { a: 1,5 } }", /^c.yaml:3:27: .*1,5 may be one number or two/],
    ["transfer: { regions: { a: 1.000,5e-3 } }", /1.000,5 may be/],
    ["transfer: 1\nbodyForce: [0, -9,81]", /^c.yaml:4:17: bodyForce: 9,81 may be/],
    ["transfer: 1\nbodyForce: [2 * 0,5, x]", /0,5 may be/],
    ["transfer: x < 1 ? 2 : 3", /^c.yaml:3:11: .*needs quotes/],
    ["transfer: ! x", /leading !/],
    ["transfer: .nan", /not NaN/],
    ["transfer:", /has no value/],
    ["", /transfer: missing/],
    ["transfer: 1\ntransfer: 2", /^c.yaml:4:1: .*given twice/],
    ["transfer: *beta", /no anchor &beta/],
    ["transfer: c", /only in the viscosity/],
    ["transfer: { region: { a: 1 } }", /Did you mean "regions"/],
    ["transfer: { grdecl: a, keyword: P, grid: [1, 1, 1], scal: 1 }", /Did you mean "scale"/],
    ['transfer: { grdecl: "data\\new.inc", keyword: P, grid: [1, 1, 1] }', /backslash/],
    ["transfer: a\nparameters: { a: b, b: 1 }", /^c.yaml:4:18: parameters.a: .*only those above/],
    ["transfer: 1\nparameters: { pi: 3 }", /built in/],
    ["transfer: 1\nmethod: { order: 1000 }", /from 1 to 12, not 1000/],
    ["transfer: 1\nlines: { __proto__: 1 }", /cannot be a key/],
    ["transfer: 1\n---\na: 1", /one YAML document/],
  ])("%j is one mistake", (line, message) => {
    const found = mistakes(STRIP.replace("transfer: 1", line));
    expect(found).toMatch(message);
    expect(found).not.toContain("\n");
  });

  it("a boundary takes one condition", () => {
    expect(mistakes(STRIP.replace("pressure: 3", "pressure: 3, normalVelocity: 0"))).toMatch(/7:5: .*give one of/);
  });

  const laughs = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`);
  it.each([
    ["an empty file", "# nothing\n", /is empty/],
    ["a comment of another language", '{\n  // note\n  "a": 1\n}', /^c.yaml:2:1: \/\/ is not YAML/],
    ["a mesh", "$MeshFormat\n4.1 0 8\n", /this is a mesh/],
    ["too many bytes", "#".repeat(LIMITS.caseBytes + 1), /at most 1,000,000 bytes/],
    ["too many values", `[${"1,".repeat(400_000)}]`, /more than 20000 values/],
    ["aliases that multiply", `a0: &a0 1\n${laughs.join("\n")}`, /more than 20000 values/],
    ["an alias of itself", "a: &a [*a]", /nested/],
    ["a merge of itself", "a: &a { <<: *a }", /nested/],
    ["deep brackets", `${"[".repeat(5000)}${"]".repeat(5000)}`, /nested/],
  ])("%s is refused", (_, text, message) => expect(mistakes(text)).toMatch(message));

  it("no mutation of a case makes the reader throw", { timeout: 0 }, () => {
    const pieces = [
      ...":,[]{}&*!|>'\"#-? \n\t%@",
      "",
      "<<: ",
      "*ends",
      "!!set ",
      "!!omap ",
      "!!binary ",
      "null",
      "regions",
    ];
    const edit = fc.tuple(fc.nat(STRIP.length), fc.nat(8), fc.constantFrom(...pieces));
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits.reduce((so, [at, cut, piece]) => so.slice(0, at) + piece + so.slice(at + cut), STRIP);
      for (const issue of parseCase(text).issues) expect(issue.line).toBeGreaterThan(0);
    });
    fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  });
});

describe("changes by KEY.PATH=VALUE", () => {
  it("set, add and remove values, and leave an alias's other uses alone", () => {
    const data = dataOf(STRIP, [
      "mesh.divisions[0]=8",
      "probes.1=[1, 0.5]",
      "method.order=x < 1 ? 2 : 1",
      "macro.boundary.left.pressure=1e5",
      'macro.boundary."no. 2"={ pressure: 0 }',
      "macro.boundary.right=",
    ]);
    expect(data.mesh.divisions).toEqual([8, 2]);
    expect(data.probes[1]).toEqual([1, 0.5]);
    expect(data.method).toEqual({ order: "x < 1 ? 2 : 1" });
    expect(data.macro.boundary).toEqual({ left: { pressure: 1e5 }, "no. 2": { pressure: 0 } });
    expect(data.micro.boundary).toEqual({ left: { pressure: 3 }, right: { pressure: 1 } });
  });

  it("blame the change, not the file", () => {
    expect(
      mistakes(STRIP, ["order", "viscosity.a=1", "probes.9=1", "transfer=1,5", "metod.order=2"]).split("\n"),
    ).toEqual([
      expect.stringMatching(/^--set order: write it as/),
      expect.stringMatching(/^--set viscosity.a=1: viscosity is a single value/),
      expect.stringMatching(/^--set probes.9=1: probes is a list/),
      expect.stringMatching(/^--set transfer=1,5: .*decimals with a point/),
      expect.stringMatching(/^--set metod.order=2: .*Did you mean "method"/),
    ]);
  });

  it("refuse a parameter that the case does not have", () => {
    expect(mistakes(`${STRIP}parameters: { drop: 1 }`, ["parameters.dorp=2"])).toMatch(/Did you mean "drop"/);
  });

  it.each([
    "__proto__.polluted=1",
    "constructor.prototype.polluted=1",
    "mesh={ __proto__: { polluted: 1 } }",
    "probes.length=0",
  ])("%s reaches no JavaScript", (change) => {
    expect(mistakes(STRIP, [change])).not.toBe("");
    expect({}.polluted).toBeUndefined();
  });
});

it("the JSON Schema describes every section and admits no other", () => {
  const schema = caseJsonSchema();
  expect(schema.required).toEqual(["mesh", "macro"]);
  expect(schema.additionalProperties).toBe(false);
  for (const property of Object.values(schema.properties)) expect(property.description).toBeTruthy();
  expect(schema.properties.mesh.properties.cell.enum).toContain("hexahedron");
});
