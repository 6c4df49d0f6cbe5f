import type { Options } from "tsup";

/** Build settings that every library package shares: ESM, CommonJS and types. */
export function library(entry: string[] = ["src/index.ts"]): Options {
  return { entry, format: ["esm", "cjs"], dts: true, clean: true, target: "es2022", silent: true };
}
