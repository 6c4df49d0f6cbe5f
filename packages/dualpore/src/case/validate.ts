import * as z from "zod/mini";
import { Scope } from "../expression/scope.ts";
import { explain, keepKnownKeys } from "../input/explain.ts";
import type { Fault } from "../input/issues.ts";
import { isMapping } from "../input/tree.ts";
import { expressionMessage, withScope } from "../input/values.ts";
import { formFaults } from "../model/form.ts";
import type { caseSchema, Spec } from "./schema.ts";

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

function soundSections(data: Record<string, unknown>, { shape }: typeof caseSchema): Partial<Spec> {
  const sections = Object.entries(shape).map(([key, schema]) => [key, z.safeParse(schema, data[key]).data]);
  return Object.fromEntries(sections);
}

/**
 * Checks all that can be checked without reading another file, and compiles the expressions.
 * If there are faults, `spec` holds the sections that have none.
 */
export function validate(
  data: unknown,
  schema: typeof caseSchema,
): { spec: Partial<Spec>; faults: Fault[]; constants: Scope["constants"] } {
  if (!isMapping(data)) {
    const found = data === null || data === undefined ? "the case is empty" : "this is not a case";
    const message = `${found}: it needs mesh and macro`;
    return { spec: {}, faults: [{ path: [], message }], constants: new Map() };
  }
  const faults: Fault[] = [];
  const scope = defineParameters(isMapping(data.parameters) ? data.parameters : {}, faults);
  scope.hasSolute = data.transport !== undefined;
  return withScope(scope, () => {
    const result = z.safeParse(schema, data, { reportInput: true, error: keepKnownKeys });
    const explained = result.success ? [] : explain(result.error.issues);
    const all = [...faults, ...explained, ...formFaults(data, explained)];
    return {
      spec: result.data ?? soundSections(data, schema),
      faults: all.filter((fault) => fault.message !== ""),
      constants: scope.constants,
    };
  });
}
