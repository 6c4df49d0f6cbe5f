import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { describe, expect, it } from "vitest";
import { importCycle, importsOf, nodeApisOf, reachable } from "../src/imports.ts";
import { blocksOf } from "../src/markdown.ts";
import { isInternal, PACKAGES, projectFiles, read } from "../src/project.ts";

const page = read("docs/reference/architecture.md");
const chart = blocksOf(page).find(({ language }) => language === "mermaid").code;
const nodePlaces = [...page.matchAll(/^- `(packages\/[^`]+)`:/gm)].map(([, place]) => place);
const mayUseNode = (path) => nodePlaces.some((place) => path === place || path.startsWith(`${place}/`));
const scripts = projectFiles().filter((path) => /\.[cm]?[jt]s$/.test(path));
const sources = scripts.filter((path) => /^[^/]+\/[^/]+\/src\/.*\.ts$/.test(path));
const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

/** The file of this project that an import names, if any. */
function target(path, specifier) {
  if (specifier.startsWith(".")) return posix.join(path, "..", specifier);
  const used = PACKAGES.find(({ name }) => name === packageOf(specifier));
  return used && `packages/${used.folder}/src/${specifier.slice(used.name.length + 1) || "index"}.ts`;
}

const importsIn = (paths) =>
  paths.flatMap((path) =>
    importsOf(read(path)).map((specifier) => ({ path, specifier, file: target(path, specifier) })),
  );

/** Whether a file of the places listed does use Node's APIs, itself or through what it imports. */
function needsNode(path, seen = new Set()) {
  if (!sources.includes(path) || !mayUseNode(path) || seen.has(path)) return false;
  seen.add(path);
  const source = read(path);
  return nodeApisOf(source).length > 0 || importsOf(source).some((name) => needsNode(target(path, name), seen));
}

describe.each(PACKAGES)("$name", (own) => {
  const home = `packages/${own.folder}/`;
  const files = sources.filter((path) => path.startsWith(home));
  const imports = importsIn(files);

  it("imports only along the diagram's arrows, and by name", () => {
    const allowed = reachable(chart, own.folder);
    const strays = imports.filter(
      ({ specifier, file }) =>
        file && !file.startsWith(home) && (specifier.startsWith(".") || !allowed.includes(file.split("/")[1])),
    );
    expect(files).toContain(`${home}src/index.ts`);
    expect(strays).toEqual([]);
  });

  it("has folders that import one way", () => {
    const cycle = importCycle(imports.filter(({ file }) => file?.startsWith(home)));
    expect(cycle.map(({ path, file }) => `${path} imports ${file}`)).toEqual([]);
  });

  it("declares what it imports, and imports what it depends on", () => {
    const named = imports.map(({ specifier }) => specifier).filter((name) => !name.startsWith(".") && !isBuiltin(name));
    const used = new Set(named.map(packageOf));
    const declared = { ...own.dependencies, ...own.optionalDependencies, ...own.devDependencies };
    expect([...used].filter((name) => !(name in declared))).toEqual([]);
    expect(Object.keys(own.dependencies ?? {}).filter((name) => !used.has(name))).toEqual([]);
  });

  it("reaches Node's APIs only from the places listed", () => {
    const direct = files.flatMap((path) => nodeApisOf(read(path)).map((api) => ({ path, api })));
    const indirect = imports.filter(({ file }) => needsNode(file));
    expect([...direct, ...indirect].filter(({ path }) => !mayUseNode(path))).toEqual([]);
  });
});

it("finds a cycle of folders that no cycle of files makes, and lets a folder's files import one another", () => {
  const links = (...pairs) => pairs.map(([path, file]) => ({ path: `p/q/src/${path}`, file: `p/q/src/${file}` }));
  const oneWay = links(["top.ts", "a/x.ts"], ["a/x.ts", "a/y.ts"], ["a/y.ts", "a/x.ts"], ["a/y.ts", "b/x.ts"]);
  const back = links(["b/deep/y.ts", "c.ts"], ["c.ts", "a/z.ts"]);
  expect(importCycle([...oneWay, back[0]])).toEqual([]);
  expect(importCycle([...oneWay, ...back])).toEqual([oneWay[3], ...back]);
});

it("apps and examples import the packages by name", () => {
  const entries = PACKAGES.flatMap((own) => own.entries.map(({ specifier }) => specifier));
  const programs = scripts.filter((path) => /^(apps\/[^/]+\/src\/|examples\/(?!test\/))/.test(path));
  const used = importsIn(programs).filter(({ file }) => file?.startsWith("packages/"));
  expect(used).not.toEqual([]);
  expect(used.filter(({ specifier }) => !entries.includes(specifier))).toEqual([]);
});

it("only the packages use an internal entry, and the built-in processes do not", () => {
  const mayUse = (path) => path.startsWith("packages/") && !/^packages\/porous\/src\/.*processes\//.test(path);
  expect(importsIn(scripts).filter(({ path, specifier }) => isInternal(specifier) && !mayUse(path))).toEqual([]);
});

it("the studio uses none of Node's APIs", () => {
  const studio = sources.filter((path) => path.startsWith("apps/studio/"));
  expect(studio.flatMap((path) => nodeApisOf(read(path)))).toEqual([]);
});

it("tells Node's APIs from members of the same names", () => {
  const source = 'import "fs"; await import("node:os"); globalThis.process.exit(); f({ Buffer, global: job.require });';
  expect(nodeApisOf(source)).toEqual(["fs", "node:os", "process", "Buffer"]);
  expect(nodeApisOf("const global = 1; f(global);")).toEqual([]);
});

it("the root's manifest suits npm, and has the command's version and optional dependencies", () => {
  const { version, optionalDependencies } = PACKAGES.find(({ name }) => name === "dualpore");
  expect(read("package.json")).not.toContain("workspace:");
  expect(JSON.parse(read("package.json"))).toMatchObject({ version, optionalDependencies });
});

it("the lockfile is tied to no registry", () => {
  expect(read("pnpm-lock.yaml")).not.toMatch(/tarball:/);
});
