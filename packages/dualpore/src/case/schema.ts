import * as z from "zod/mini";
import type { Feature } from "../core/feature.ts";
import { FEATURE_LIST } from "../features/index.ts";
import { about, type Keys, named, optional } from "../input/values.ts";
import { meshSchema } from "../model/mesh.ts";
import { pluginKeys } from "../plugins/keys.ts";
import type { AnyPlugin } from "../plugins/plugin.ts";
import { parameterSchema } from "./parameters.ts";

/** A & B & … from A | B | … */
type AllOf<Each> = (Each extends unknown ? (each: Each) => void : never) extends (all: infer All) => void ? All : never;
type KeysOf<Kind extends string> = AllOf<Extract<(typeof FEATURE_LIST)[number], Record<Kind, unknown>>[Kind]>;

function keysOf<Kind extends "keys" | "networkKeys">(kind: Kind): KeysOf<Kind> {
  return Object.assign({}, ...FEATURE_LIST.map((feature) => (feature as Feature<unknown>)[kind]));
}

const keys = keysOf("keys");
const network = z.strictObject(keysOf("networkKeys"));

export const caseSchema = z.strictObject({
  $schema: optional("Where an editor finds this schema.", z.string()),
  title: optional("The report's heading. Default: the file's name.", z.union([z.string(), z.number()], "text")),
  parameters: optional(
    "Named expressions, series and coefficients. Each may use those above it.",
    named(parameterSchema),
  ),
  mesh: about("An outline, a box, a Gmsh file or an Eclipse deck.", meshSchema),
  ...keys,
  macro: about("The fissures, or the only network: p1 or h1, and u1.", network),
  micro: optional("The matrix between the fissures: p2 or h2, and u2. Default: none.", network),
});

/** The schema of the wells, the observations, or a network's leakages. */
export function entriesSchema([section, key]: readonly string[]): z.ZodMiniType {
  return key === undefined ? (keys as Keys)[section] : (network.shape as Keys)[key];
}

/** A case as a plain object, with the keys of a case file. */
export type Case = z.input<typeof caseSchema>;

/** A valid case, with its expressions compiled. */
export type Spec = z.output<typeof caseSchema>;

/** The features, as they are called with a whole case. */
export const FEATURES: readonly Feature<Spec>[] = FEATURE_LIST;

/** The schema of a case that may have the sections of some plugins. */
export function schemaWith(plugins: readonly AnyPlugin[]): typeof caseSchema {
  const { shape } = caseSchema;
  return plugins.length > 0 ? z.strictObject({ ...shape, ...pluginKeys(plugins, shape) }) : caseSchema;
}

/** The JSON Schema of a case file, which gives editors completion and help. */
export function caseJsonSchema({
  plugins = [],
}: {
  readonly plugins?: readonly AnyPlugin[];
} = {}): Record<string, unknown> {
  return { ...z.toJSONSchema(schemaWith(plugins), { io: "input", target: "draft-7" }), title: "Dualpore case" };
}
