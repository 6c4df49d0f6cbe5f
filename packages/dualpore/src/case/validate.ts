import type * as z from "zod/mini";
import type { Scope } from "../expression/scope.ts";
import { calendarOf } from "../input/calendar.ts";
import { parsed } from "../input/explain.ts";
import { type Fault, pathText } from "../input/issues.ts";
import { isMapping } from "../input/tree.ts";
import { withScope } from "../input/values.ts";
import { formFaults } from "../model/form.ts";
import { CaseEntry, ENTRY_SECTIONS, type TableRow } from "./entries.ts";
import { defineParameters, type ParameterData } from "./parameters.ts";
import { type caseSchema, entriesSchema, type Spec } from "./schema.ts";

type Mapping = Record<string, unknown>;

/** What a case's expressions take from files. */
export interface FileData extends ParameterData {
  /** By the path of each entry that `each` has made. */
  readonly rows: ReadonlyMap<string, TableRow>;
}

function mappingAt(data: unknown, path: readonly string[]): Mapping | undefined {
  const found = path.reduce((value, key) => (isMapping(value) ? value[key] : undefined), data);
  return isMapping(found) ? found : undefined;
}

/** The data with another mapping in place of the one at a path, if there is one. */
function withMapping(data: Mapping, [key, ...rest]: readonly string[], mapping: Mapping): Mapping {
  const child = data[key];
  return isMapping(child) ? { ...data, [key]: rest.length > 0 ? withMapping(child, rest, mapping) : mapping } : data;
}

function soundSections(data: Mapping, { shape }: typeof caseSchema): Mapping {
  const sections = Object.entries<z.ZodMiniType>(shape).map(([key, each]) => [key, parsed(each, data[key], [], [])]);
  return Object.fromEntries(sections);
}

/** The entries of a section, each compiled on its own, if all are sound. One with `each` waits for its table. */
function entriesOf(
  data: Mapping,
  section: readonly string[],
  scope: Scope,
  faults: Fault[],
  files?: FileData,
): Mapping | undefined {
  const entries = Object.entries(mappingAt(data, section) ?? {}).map(([name, given]) => {
    if (isMapping(given) && typeof given.each === "string") return {};
    const entry = new CaseEntry(name, given, files?.rows.get(pathText([...section, name])), scope);
    return scope.within(entry, () => parsed(entriesSchema(section), { [name]: given }, section, faults));
  });
  return entries.includes(undefined) ? undefined : Object.assign({}, ...entries);
}

/**
 * Checks all that can be checked without reading another file, and compiles the expressions. Until it is given what `files`
 * hold, it passes over what needs them. If there are faults, `spec` holds the sections that have none.
 */
export function validate(
  data: unknown,
  schema: typeof caseSchema,
  files?: FileData,
): { spec: Partial<Spec>; faults: Fault[]; constants: Scope["constants"] } {
  if (!isMapping(data)) {
    const found = data === null || data === undefined ? "the case is empty" : "this is not a case";
    const message = `${found}: it needs mesh and macro`;
    return { spec: {}, faults: [{ path: [], message }], constants: new Map() };
  }
  const faults: Fault[] = [];
  const time = mappingAt(data, ["time"]) ?? mappingAt(data, ["transport", "time"]);
  const calendar = calendarOf({ time, units: mappingAt(data, ["units"]) });
  const [scope, parameters] = defineParameters(mappingAt(data, ["parameters"]) ?? {}, calendar, files, faults);
  scope.hasSolute = data.transport !== undefined;
  return withScope(scope, () => {
    const bare = [["parameters"], ...ENTRY_SECTIONS].reduce((rest, path) => withMapping(rest, path, {}), data);
    let spec: Mapping = parsed(schema, bare, [], faults) ?? soundSections(bare, schema);
    for (const section of ENTRY_SECTIONS) {
      const entries = entriesOf(data, section, scope, faults, files);
      spec = entries ? withMapping(spec, section, entries) : { ...spec, [section[0]]: undefined };
    }
    return {
      spec: withMapping(spec, ["parameters"], parameters) as Partial<Spec>,
      faults: [...faults, ...formFaults(data, faults)].filter((fault) => fault.message !== ""),
      constants: scope.constants,
    };
  });
}
