#!/usr/bin/env node
// CommonJS, which Node starts sooner than a module. The bundle runs from V8's code cache if this very build of Node
// made it. V8's own test is not enough: it takes the cache of another release of Node 20, and then crashes.
const { existsSync, readFileSync, statSync } = require("node:fs");
const { createRequire } = require("node:module");
const { join } = require("node:path");
const { Script } = require("node:vm");

// Much of a run is JavaScript that runs once. With less inlining V8 compiles it in half the time, and it runs as fast.
require("node:v8").setFlagsFromString("--max-inlined-bytecode-size-cumulative=200");

const filename = join(__dirname, "../dist/cli.cjs");
const cache = join(__dirname, "../dist/cli.cache");
if (!existsSync(filename)) {
  console.error("Dualpore is not built yet. Run: npm run setup");
  process.exit(1);
}
const source = `(function (require, module, exports, __filename) {${readFileSync(filename, "latin1")}\n})`;
const stamp = Buffer.from(
  `${process.version} ${process.platform} ${process.arch} ${statSync(process.execPath).size}\n`,
);
const saved = existsSync(cache) ? readFileSync(cache) : undefined;
const cachedData = saved?.subarray(0, stamp.length).equals(stamp) ? saved.subarray(stamp.length) : undefined;
const script = new Script(source, { filename, cachedData });
const bundle = { exports: {} };
script.runInThisContext()(createRequire(filename), bundle, bundle.exports, filename);

// For the build, which saves the cache after a first run.
module.exports = { script, cache, stamp };
