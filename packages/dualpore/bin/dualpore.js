#!/usr/bin/env node
// CommonJS, which Node starts sooner than a module. The bundle runs from V8's code cache where that was made by the
// same version of Node; V8 rejects any other cache, and compiles the source instead.
const { existsSync, readFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "../dist/cli.cjs");
const cache = join(__dirname, "../dist/cli.cache");
if (!existsSync(filename)) {
  console.error("Dualpore is not built yet. Run: npm run setup");
  process.exit(1);
}
const source = `(function (require, module, exports, __filename) {${readFileSync(filename, "latin1")}\n})`;
const script = new Script(source, { filename, cachedData: existsSync(cache) ? readFileSync(cache) : undefined });
const bundle = { exports: {} };
script.runInThisContext()(createRequire(filename), bundle, bundle.exports, filename);

// For the build, which saves the cache after a first run.
module.exports = { script, cache };
