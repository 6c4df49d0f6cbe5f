import type { Options } from "tsup";

/** Build settings that every library package shares: ESM, CommonJS and types. */
export function library(entry: string[] = ["src/index.ts"]): Options {
  // Split in CommonJS too, so that a package's entries share their classes and caches.
  return { entry, format: ["esm", "cjs"], splitting: true, dts: true, clean: true, target: "es2022", silent: true };
}
