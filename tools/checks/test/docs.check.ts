import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { mpirun, withPetsc } from "../../../packages/petsc/test/mpi.ts";
import { keysPage } from "../src/keys.ts";
import { anchorsOf, blocksOf, outputPattern, promisedValues, relativeLinks, valuesIn } from "../src/markdown.ts";
import { emptyProject, PACKAGES, projectFiles, ROOT, read, shell } from "../src/project.ts";

const pages = projectFiles().filter((path) => path.endsWith(".md"));
const blocks = pages.flatMap((page) =>
  blocksOf(read(page)).map((block) => ({ ...block, place: `${page}:${block.line}` })),
);

/** A project that has the built packages and the command. */
function linkedProject({ onTestFinished }) {
  const folder = emptyProject(onTestFinished);
  const links = PACKAGES.map(({ name, folder: own }) => [name, own]);
  for (const [name, target] of [...links, [".bin/dualpore", "dualpore/bin/dualpore.js"]]) {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(join(ROOT, "packages", target), join(folder, "node_modules", name));
  }
  return folder;
}

it("every relative link leads to a file, and to a heading in it", () => {
  const broken = pages.flatMap((page) =>
    relativeLinks(read(page)).flatMap((link) => {
      const [file, anchor] = link.split("#");
      const path = file ? join(dirname(page), file) : page;
      const found = existsSync(join(ROOT, path)) && (!anchor || anchorsOf(read(path)).includes(anchor));
      return found ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

it("the index lists every page of the docs", () => {
  const listed = ["README.md", ...relativeLinks(read("docs/README.md"))].map((link) => join("docs", link));
  expect(pages.filter((page) => page.startsWith("docs/") && !listed.includes(page))).toEqual([]);
});

it("every page of the docs that a source file names is there", () => {
  const sources = projectFiles().filter((path) => /\.([cm]?[jt]s|py|yaml)$/.test(path));
  const named = sources.flatMap((path) => read(path).match(/\bdocs\/[\w/-]+\.md/g) ?? []);
  expect(named.filter((page) => !pages.includes(page))).toEqual([]);
});

it("the reference of keys is that of the schema (`npm run keys` rewrites it)", async () => {
  const schema = JSON.parse(read("packages/dualpore/dist/case.schema.json"));
  await expect(keysPage(schema)).toMatchFileSnapshot(join(ROOT, "docs/reference/keys.md"));
});

it.for(blocks.filter(({ language, place }) => language === "ts" && !place.includes("API.md")))(
  "$place is taken from a file that runs",
  ({ from, code }) => {
    expect(from).toMatch(/^(packages\/[^/]+\/src\/|examples\/[^/]+\/main\.ts$)/);
    expect(read(from)).toContain(code);
  },
);

function testPrograms(programs, run) {
  it.for(programs)("$place runs, and prints what its comments say", ({ code }, context) => {
    const cwd = linkedProject(context);
    writeFileSync(join(cwd, "example.mjs"), code);
    const promised = promisedValues(code);
    const printed = valuesIn(run(cwd));
    if (promised.length > 0) expect(printed).toEqual(promised);
  });
}

const programs = blocks.filter(({ language }) => language === "js");
const needsRanks = ({ code }) => code.includes("@dualpore/petsc");

describe("programs", () => {
  testPrograms(
    programs.filter((program) => !needsRanks(program)),
    (cwd) => shell("node example.mjs", cwd),
  );
});

withPetsc("programs on two ranks", () => {
  testPrograms(programs.filter(needsRanks), (cwd) => {
    const run = mpirun(2, ["example.mjs"], { cwd, env: { FORCE_COLOR: "0" } });
    expect(run).toMatchObject({ status: 0 });
    return run.stdout;
  });
});

const DECK = "DIMENS\n1 1 2 /\nDUALPORO\nEQUALS\nDX 1 /\nDY 1 /\nDZ 1 /\nPERMX 1 /\nPORO 0.1 /\n/\nSIGMA\n1 /\n";

const isWholeCase = ({ language, title, code }) =>
  language === "yaml" && !title && /^mesh:/m.test(code) && /^macro:/m.test(code) && !/\bfile:/.test(code);

it.for(blocks.filter(isWholeCase))("$place is a case without mistakes", ({ code }, context) => {
  const cwd = linkedProject(context);
  writeFileSync(join(cwd, "case.yaml"), code);
  writeFileSync(join(cwd, "FIELD.DATA"), DECK);
  expect(shell("node_modules/.bin/dualpore check case.yaml", cwd)).toContain("no mistakes");
});

const FILES = { "docs/tutorials/pumping-test.md": "examples/nevada" };
const GUIDES = ["README.md", ...pages.filter((page) => page.startsWith("docs/tutorials/"))];

it.for(GUIDES)("%s can be followed, and shows what is printed", (page, context) => {
  const steps = blocksOf(read(page));
  const lacksGmsh = steps.some(({ code }) => /^gmsh /m.test(code)) && spawnSync("gmsh", ["--version"]).status !== 0;
  context.skip(lacksGmsh && !process.env.DUALPORE_REQUIRE_TOOLS, "Gmsh is not installed");
  const cwd = linkedProject(context);
  if (FILES[page]) cpSync(join(ROOT, FILES[page]), cwd, { recursive: true });
  let printed = "";
  expect.hasAssertions();
  for (const { language, title, code } of steps) {
    if (title) writeFileSync(join(cwd, title), code);
    else if (language === "text") expect(printed).toMatch(outputPattern(code));
    else if (language === "sh" && !code.startsWith("npm ")) printed = shell(`set -e; exec 2>&1\n${code}`, cwd);
  }
});
