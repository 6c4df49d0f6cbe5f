import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { blocksOf, relativeLinks } from "../src/markdown.ts";
import { emptyProject, PACKAGES, ROOT, read, shell, withDependencies } from "../src/project.ts";

const tool = (name) => `"${join(ROOT, "node_modules/.bin", name)}"`;
const tarballs = emptyProject(afterAll);
const tarballOf = ({ name, version }) => join(tarballs, `${name.replace("@", "").replace("/", "-")}-${version}.tgz`);

beforeAll(
  () =>
    void shell(`${tool("pnpm")} --filter "./packages/*" --filter app-kit pack --pack-destination "${tarballs}"`, ROOT),
);

describe.each(PACKAGES)("$name, installed from its tarball", (own) => {
  const project = emptyProject(afterAll);
  const installed = join(project, "node_modules", own.name);
  const specifiers = own.entries.map(({ specifier }) => specifier);

  beforeAll(() => {
    const files = withDependencies(own).map((used) => `"${tarballOf(used)}"`);
    shell(`npm install --prefer-offline --no-audit --no-fund ${files.join(" ")}`, project);
  });

  it("passes publint", async () => {
    const { messages } = await publint({ pkgDir: installed, pack: false, level: "warning" });
    expect(messages).toEqual([]);
  });

  it("has a licence, a README and keywords", () => {
    expect(["LICENSE", "README.md"].filter((file) => !existsSync(join(installed, file)))).toEqual([]);
    const manifest = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
    expect(manifest).toMatchObject({ license: "MIT", keywords: expect.arrayContaining(["finite-elements"]) });
  });

  it.each(specifiers)("%s gives the same names to import and to require", (specifier) => {
    const print = (module) => `console.log(Object.keys(${module}).sort().join())`;
    writeFileSync(join(project, "names.mjs"), print(`await import("${specifier}")`));
    writeFileSync(join(project, "names.cjs"), print(`require("${specifier}")`));
    // Early versions of Node 20 cannot require an ES module.
    const strictly = process.features.require_module ? "--no-experimental-require-module" : "";
    const imported = shell("node names.mjs", project);
    expect(imported).toMatch(/^\w/);
    expect(shell(`node ${strictly} names.cjs`, project)).toBe(imported);
  });

  it("has whole declarations for both, which need neither Node's types nor skipLibCheck", () => {
    const program = specifiers.map((specifier, i) => `export * as entry${i} from "${specifier}";\n`).join("");
    for (const file of ["use.mts", "use.cts"]) writeFileSync(join(project, file), program);
    const flags = "--noEmit --strict --module node16 --target es2022 --skipDefaultLibCheck";
    expect(shell(`${tool("tsc")} ${flags} use.mts use.cts`, project)).toBe("");
  });

  if (["basis", "gmsh-parser", "solvers"].includes(own.folder)) {
    it("pulls in nothing else", () => {
      const names = (folder) => readdirSync(join(project, folder)).filter((name) => !name.startsWith("."));
      expect([names("node_modules"), names("node_modules/@dualpore")]).toEqual([["@dualpore"], [own.folder]]);
    });
  }

  if (own.name === "dualpore") {
    it("compiles the gallery's programs, strictly", () => {
      const files = relativeLinks(read("docs/how-to/gallery.md")).filter((link) => link.endsWith("main.ts"));
      expect(files).not.toEqual([]);
      for (const [i, file] of files.entries())
        writeFileSync(join(project, `gallery${i}.mts`), read(join("docs/how-to", file)));
      const flags = "--noEmit --strict --module node16 --target es2022 --skipDefaultLibCheck";
      expect(shell(`${tool("tsc")} ${flags} gallery*.mts`, project)).toBe("");
    });

    it("has the command, the studio and the case file's schema", () => {
      expect(shell("npx dualpore init && npx dualpore run case.yaml", project)).toContain("solution.vtu");
      expect(existsSync(join(installed, "dist/studio/index.html"))).toBe(true);
      expect(shell(`node -p "Object.keys(require('dualpore/case.schema.json').properties)"`, project)).toMatch(/mesh/);
    });
  }
});

it("a copy of an app runs outside the repository, as its README says", () => {
  const copy = emptyProject(afterAll);
  const filter = (path) => !["node_modules", "figures"].includes(basename(path));
  cpSync(join(ROOT, "apps/mass-balance"), copy, { recursive: true, filter });
  const { code } = blocksOf(read("apps/mass-balance/README.md")).at(-1);
  shell(`set -e\n${code.replace("CLONE/results/tarballs", `--prefer-offline --no-audit "${tarballs}"`)}`, copy);
  expect(readdirSync(join(copy, "figures"))).toEqual(readdirSync(join(ROOT, "apps/mass-balance/figures")));
});
