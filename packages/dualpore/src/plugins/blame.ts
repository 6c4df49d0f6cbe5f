// A plugin's failure is its author's mistake, and is reported like one in a case: by its file and its cause.

import * as z from "zod/mini";
import { parsed } from "../input/explain.ts";
import { CaseError, type Fault, type Place, pathText } from "../input/issues.ts";
import { messageOf } from "../words.ts";
import type { AnyPlugin } from "./plugin.ts";

/** As much of a plugin as says where it came from. */
export type Origin = Partial<Pick<AnyPlugin, "name" | "file">>;

export const callable = z.custom((value) => typeof value === "function", "must be a function");

/** Where in a plugin's file an error arose, if its stack tells. The file's URL ends in its digest. */
export function placeIn({ file }: Origin, error: unknown): Place | undefined {
  const found = file && error instanceof Error && error.stack?.match(`\\?${file.digest}:(\\d+):(\\d+)`);
  return found ? { line: Number(found[1]), column: Number(found[2]) } : undefined;
}

export function pluginError({ name, file }: Origin, message: string, place?: Place): CaseError {
  const source = file?.path ?? (typeof name === "string" ? `the plugin "${name}"` : "plugins");
  return new CaseError([{ source, ...place, path: [], message }]);
}

export function failure(plugin: Origin, what: string, error: unknown): CaseError {
  return pluginError(plugin, `${what} failed: ${messageOf(error)}`, placeIn(plugin, error));
}

/** Refuses a value of a plugin's that is not of its `shape`. */
export function expectShape(plugin: Origin, what: string, shape: z.ZodMiniType, value: unknown): void {
  const found: Fault[] = [];
  parsed(shape, value, [], found);
  if (found.length === 0) return;
  const faults = found.map(({ path, message }) => [pathText(path), message].filter(Boolean).join(": "));
  throw pluginError(plugin, `${what}: ${faults.join("; ")}`);
}

/** Calls one of a plugin's functions, which must give a value of some `shape`. */
export function guarded<Value>(plugin: Origin, what: string, shape: z.ZodMiniType, call: () => Value): Value {
  let value: Value;
  try {
    value = call();
  } catch (error) {
    throw failure(plugin, what, error);
  }
  if (value instanceof Promise) {
    value.catch(() => undefined);
    throw pluginError(plugin, `${what} must not be async`);
  }
  expectShape(plugin, `the result of ${what}`, shape, value);
  return value;
}
