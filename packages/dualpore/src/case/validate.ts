import * as z from "zod/mini";
import { Scope } from "../expression/scope.ts";
import { explain, keepKnownKeys } from "./explain.ts";
import type { Fault } from "./issues.ts";
import { caseSchema, type Spec } from "./schema.ts";
import { isMapping } from "./tree.ts";
import { expressionMessage, withScope } from "./values.ts";

export interface Validation {
  /** All of the case, or if there are faults, its sections that have none. */
  readonly spec: Partial<Spec>;
  readonly faults: readonly Fault[];
}

function defineParameters(parameters: Record<string, unknown>, faults: Fault[]): Scope {
  const scope = new Scope(Object.keys(parameters));
  for (const [name, source] of Object.entries(parameters)) {
    const isFormula = typeof source === "string" || Number.isFinite(source);
    try {
      scope.define(name, isFormula ? (source as string | number) : Number.NaN);
    } catch (error) {
      // The schema reports a value of the wrong kind.
      if (isFormula) faults.push({ path: ["parameters", name], message: expressionMessage(error, source) });
    }
  }
  return scope;
}

function soundSections(data: Record<string, unknown>): Partial<Spec> {
  const sections = Object.entries(caseSchema.shape).map(([key, schema]): [string, unknown] => [
    key,
    z.safeParse(schema, data[key]).data,
  ]);
  return Object.fromEntries(sections);
}

/** Checks all that can be checked without reading another file, and compiles the expressions. */
export function validate(data: unknown): Validation {
  if (!isMapping(data)) {
    const found = data === null || data === undefined ? "the case is empty" : "this is not a case";
    return {
      spec: {},
      faults: [{ path: [], message: `${found}: it needs mesh, viscosity, transfer, macro and micro` }],
    };
  }
  const faults: Fault[] = [];
  const scope = defineParameters(isMapping(data.parameters) ? data.parameters : {}, faults);
  scope.hasSolute = data.transport !== undefined;
  return withScope(scope, () => {
    const result = z.safeParse(caseSchema, data, { reportInput: true, error: keepKnownKeys });
    if (result.success) return { spec: result.data, faults };
    const explained = [...faults, ...explain(result.error.issues)];
    return { spec: soundSections(data), faults: explained.filter((fault) => fault.message !== "") };
  });
}
