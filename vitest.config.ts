import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { ProcessesFirst } from "./tools/build/sequencer.ts";
import { skipReporter } from "./tools/build/skip-reporter.ts";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  resolve: {
    // Tests read the packages' sources, so an edit needs no rebuild.
    alias: [
      { find: /^@dualpore\/([\w-]+)\/(node|internal)$/, replacement: `${packages}/$1/src/$2.ts` },
      { find: /^@dualpore\/([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^dualpore$/, replacement: `${packages}/dualpore/src/index.ts` },
      { find: /^dualpore\/node$/, replacement: `${packages}/dualpore/src/node.ts` },
    ],
  },
  test: {
    include: ["{packages,apps,tools}/*/test/**/*.test.ts", "examples/test/*.test.ts"],
    reporters: ["default", skipReporter],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    // Files share their worker's modules, and so its compiled code. A test must leave them as it found them.
    isolate: false,
    restoreMocks: true,
    // With every core busy, a collector's helper threads only wait for each other. More room makes it run less often.
    execArgv: [
      "--single-threaded-gc",
      "--min-semi-space-size=64",
      "--max-semi-space-size=64",
      // As in the command.
      "--max-inlined-bytecode-size-cumulative=200",
    ],
    sequence: { sequencer: ProcessesFirst },
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
