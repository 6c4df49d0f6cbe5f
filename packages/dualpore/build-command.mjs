// Bundles the command into dist/, with its code cache, the case file's JSON Schema and the licences of what it holds.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const launcher = here("bin/dualpore.js");

/** Few runs need the coordinate systems, which load from the package's own dependencies. */
const SYSTEMS = ["proj4", "proj4-list", "geotiff-geokeys-to-proj4"];
const GIS_READERS = { geotiff: "geotiff", shpjs: "shpjs", sqlite: "sql.js/dist/sql-wasm-inline.js" };

/** The plotting code, that for PETSc and the readers of GIS files are bundles of their own, loaded only by runs that need them. */
const lateBundles = {
  name: "late-bundles",
  setup(bundler) {
    bundler.onResolve({ filter: /^@dualpore\/(plot|petsc)$/ }, ({ path }) => ({
      path: `./${basename(path)}.cjs`,
      external: true,
    }));
    for (const [name, library] of Object.entries(GIS_READERS))
      bundler.onResolve({ filter: new RegExp(`^${library}$`) }, ({ kind }) =>
        kind === "entry-point"
          ? bundler.resolve(library, { kind: "import-statement", resolveDir: here("../io") })
          : kind === "dynamic-import"
            ? { path: `./${name}.cjs`, external: true }
            : undefined,
      );
  },
};

/** What takes the place of modules that are slow to load. Node's own zlib is also several times as fast as fflate's. */
const STAND_INS = {
  fflate: `export const zlibSync = (bytes, { level }) => require("node:zlib").deflateSync(bytes, { level, chunkSize: 1 << 18 });
    export const strFromU8 = (bytes) => Buffer.from(bytes).toString("latin1");`,
  papaparse: `export default { get Parser() { return require("papaparse").Parser; } };`,
  "ml-matrix": `for (const name of ["CholeskyDecomposition", "EigenvalueDecomposition", "Matrix", "QrDecomposition", "SingularValueDecomposition"])
    Object.defineProperty(exports, name, { enumerable: true, get: () => require("ml-matrix")[name] });`,
  "node:child_process": `export const spawn = (...args) => require("node:child_process").spawn(...args);`,
};

const standIns = {
  name: "stand-ins",
  setup(bundler) {
    bundler.onResolve({ filter: /^(fflate|papaparse|ml-matrix|node:child_process)$/ }, ({ path, namespace }) =>
      namespace === "stand-in" ? undefined : { path, namespace: "stand-in" },
    );
    bundler.onLoad({ filter: /./, namespace: "stand-in" }, ({ path }) => ({
      contents: STAND_INS[path],
      resolveDir: here(path === "ml-matrix" ? "." : "../io"),
    }));
  },
};

function bundle(entryPoints) {
  return build({
    entryPoints,
    absWorkingDir: here("."),
    outdir: "dist",
    outExtension: { ".js": ".cjs" },
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    supported: { "dynamic-import": false },
    // The other packages' sources, from which esbuild can leave out whole files.
    tsconfig: here("../../tsconfig.json"),
    // yaml's ES modules, which can be shaken and load nothing of Node's.
    alias: { yaml: join(createRequire(import.meta.url).resolve("yaml/package.json"), "../browser/index.js") },
    plugins: [lateBundles, standIns],
    external: ["koffi", ...SYSTEMS],
    minifyWhitespace: true,
    lineLimit: 120,
    metafile: true,
    logLevel: "warning",
  });
}

function licences(metafile) {
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const texts = [...folders].sort().map((folder) => {
    const file = readdirSync(here(folder)).find((name) => /^licen[cs]e/i.test(name));
    const read = (name) => readFileSync(join(here(folder), name), "utf8").trim();
    const text = file ? read(file) : `Under the licence ${JSON.parse(read("package.json")).license}.`;
    return `## ${folder.split("node_modules/").at(-1)}\n\n${text}\n`;
  });
  return `# Libraries bundled in the command\n\n${texts.join("\n")}`;
}

/** From the sources, so that the command need not wait for the library's build. */
async function caseSchema() {
  const { outputFiles } = await build({
    stdin: { contents: 'export { caseJsonSchema } from "./src/index.ts";', resolveDir: here(".") },
    bundle: true,
    format: "esm",
    external: [...Object.values(GIS_READERS), ...SYSTEMS],
    tsconfig: here("../../tsconfig.json"),
    write: false,
  });
  const { caseJsonSchema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  return caseJsonSchema();
}

/** esbuild leaves letters in regular expressions as they are, and one of them makes Node decode the whole file slowly. */
function escapeToAscii(path) {
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(path, readFileSync(path, "utf8").replace(/[\u0080-\uffff]/g, escaped));
}

/** V8 caches the functions that have run, so the cache is taken after the starter case is solved. */
function writeCodeCache() {
  const cwd = mkdtempSync(join(tmpdir(), "dualpore-"));
  const saver = `const { script, cache, stamp } = require(${JSON.stringify(launcher)});
    process.on("exit", () => require("node:fs").writeFileSync(cache, Buffer.concat([stamp, script.createCachedData()])));`;
  const node = (...words) => execFileSync(process.execPath, words, { cwd, stdio: ["ignore", "ignore", "inherit"] });
  try {
    writeFileSync(join(cwd, "save.cjs"), saver);
    node(launcher, "init");
    const run = (...changes) =>
      node("save.cjs", "run", "case.yaml", "--no-output", ...changes.map((change) => `--set=${change}`));
    run("exact={p1: sin(x) * exp(y / 40), u1: [x, y]}");
    // This run starts from that cache, and adds to it.
    run(
      "mesh.divisions=[4, 2]",
      "macro.storage=1e-9",
      "time={end: 1, step: 0.5}",
      "wells.W={boundary: top, rate: 't < 0.5'}",
    );
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

rmSync(here("dist/cli.cache"), { force: true });
const { metafile } = await bundle({
  cli: "src/cli/main.ts",
  plot: "../plot/src/index.ts",
  petsc: "../petsc/src/index.ts",
  ...GIS_READERS,
});
// A name with "licence" in it would stop pnpm from packing the project's own licence.
writeFileSync(here("dist/third-party.md"), licences(metafile));
escapeToAscii(here("dist/cli.cjs"));
writeCodeCache();
writeFileSync(here("dist/case.schema.json"), `${JSON.stringify(await caseSchema(), null, 2)}\n`);
