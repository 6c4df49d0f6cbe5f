import { describe, expect, it } from "vitest";
import { exportedTypes } from "../src/exports.ts";
import { PACKAGES } from "../src/project.ts";
// Every name that a release has exported. Add to it at a release, and never take from it.
import released from "./released.json";

const specifiers = Object.keys(released);
const current = exportedTypes(specifiers);

describe.each(Object.entries(released))("%s", (specifier, { values, types }) => {
  it("is still an entry of its package", () => {
    expect(PACKAGES.flatMap(({ entries }) => entries.map((entry) => entry.specifier))).toContain(specifier);
  });

  it("still exports every value that was released", async () => {
    const module = await import(specifier);
    expect(values.filter((name) => module[name] === undefined)).toEqual([]);
  });

  it("still exports every type that was released", () => {
    expect(types.filter((name) => !current[specifiers.indexOf(specifier)].includes(name))).toEqual([]);
  });
});
