import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { skipReporter } from "../build/skip-reporter.ts";

// These look at what is built, so there are no aliases to the sources. Packing rebuilds, so they take turns.
export default defineConfig({
  root: fileURLToPath(new URL(".", import.meta.url)),
  test: {
    reporters: ["default", skipReporter],
    include: ["test/*.check.ts"],
    fileParallelism: false,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
