// From the plain keys of plugins to the schemas of their sections.

import * as z from "zod/mini";
import * as v from "../input/values.ts";
import { callable, expectShape, pluginError } from "./blame.ts";
import type { AnyPlugin, PluginKey } from "./plugin.ts";

const RANGES = { positive: v.POSITIVE, notNegative: v.NOT_NEGATIVE };
/** Wherever these stand in a case, they are taken for files or for values by region. */
const RESERVED = ["file", "geojson", "grdecl", "raster", "regions"];

/** A valid section holds its plugin under this key, which nothing that walks a case can see. */
export const OWNER: unique symbol = Symbol("plugin");

export type PluginSection = Record<string, string | number | v.ScalarSpec> & { readonly [OWNER]: AnyPlugin };

export function isPluginSection(value: unknown): value is PluginSection {
  return OWNER in Object(value);
}

function isNumeric(kind: PluginKey["kind"]): boolean {
  return kind === "number" || kind === "coefficient";
}

function pluginShape(): z.ZodMiniType {
  const key = z.strictObject({
    kind: z.enum(["number", "coefficient", "text", "boundary", "region"]),
    description: z.string(),
    default: z.optional(z.union([z.number(), z.string()], "a number or text")),
    range: z.optional(z.enum(Object.keys(RANGES))),
    choices: z.optional(z.array(z.string())),
  });
  const fits = z.refine<z.output<typeof key>>(
    ({ kind, range, choices }) => (!choices || kind === "text") && (!range || isNumeric(kind)),
    "only a text has choices, and only a number or a coefficient has a range",
  );
  const hook = z.optional(callable);
  return z.strictObject({
    name: z.string().check(z.regex(/^[a-z][\w-]*$/i, "must be a letter, and then letters, digits, _ or -")),
    description: z.string(),
    keys: v.named(key.check(fits)),
    ...{ check: hook, processes: hook, summary: hook, report: hook },
  });
}

function valueSchema({ kind, range, choices }: PluginKey): z.ZodMiniType {
  if (!isNumeric(kind)) return choices ? z.enum(choices) : z.string();
  return kind === "number"
    ? v.constant(range && RANGES[range])
    : v.coefficient(v.SPACE_AND_TIME, range && RANGES[range]);
}

function sectionSchema(plugin: AnyPlugin): z.ZodMiniType {
  const keys = Object.entries(plugin.keys).map(([name, key]) => {
    if (RESERVED.includes(name)) throw pluginError(plugin, `keys.${name}: that word has a meaning in every section`);
    const schema = valueSchema(key);
    if (key.default === undefined) return [name, v.about(key.description, schema)];
    expectShape(plugin, `keys.${name}.default`, schema, key.default);
    return [name, v.about(key.description, z.prefault(schema, key.default))];
  });
  const owned = z.transform((values: Record<string, unknown>) => ({ ...values, [OWNER]: plugin }));
  return v.optional(plugin.description, z.pipe(z.strictObject(Object.fromEntries(keys)), owned));
}

/**
 * The keys that plugins add to those that are `builtIn`.
 * @throws {CaseError} if one is no plugin, or its name is taken.
 */
export function pluginKeys(plugins: readonly AnyPlugin[], builtIn: v.Keys): v.Keys {
  const sections = plugins.map((plugin, index) => {
    const { file: _, ...given } = Object(plugin);
    expectShape(Object(plugin), "not a plugin", pluginShape(), typeof plugin === "object" ? plugin && given : plugin);
    const { name } = plugin;
    const earlier = plugins.slice(0, index).find((other) => other.name === name);
    if (earlier || name in builtIn) {
      const owner = earlier ? (earlier.file?.path ?? "another plugin") : "Dualpore itself";
      throw pluginError(plugin, `the key "${name}" is taken by ${owner}; give the plugin another name`);
    }
    return [name, sectionSchema(plugin)];
  });
  return Object.fromEntries(sections);
}
