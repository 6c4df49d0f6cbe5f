import * as z from "zod/mini";
import { nearest, quote, suggest } from "../words.ts";
import type { CasePath, Fault } from "./issues.ts";

type Issue = z.core.$ZodIssue;

const KINDS: Record<string, string> = {
  object: "a mapping of keys to values",
  record: "a mapping of names to values",
  array: "a list",
  string: "text",
};

/** zod forgets an object's keys once it has reported a stray one, so they travel as that issue's message. */
function keepKnownKeys(issue: z.core.$ZodRawIssue): string | undefined {
  return issue.code === "unrecognized_keys" ? Object.keys((issue.inst as z.ZodMiniObject).shape).join(" ") : undefined;
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "string") return quote(value);
  return typeof value === "object" ? "a mapping" : String(value);
}

function wrongKind(expected: string, input: unknown): string {
  if (input === undefined) return `missing; it must be ${expected}`;
  return input === null ? `has no value; it must be ${expected}` : `must be ${expected}, not ${shown(input)}`;
}

/** Whether a union's option was of another kind altogether, rather than the right kind with a mistake in it. */
function isOtherKind(issues: readonly Issue[]): boolean {
  return issues.some(
    (issue) =>
      issue.path.length === 0 &&
      (issue.code === "invalid_type" || (issue.code === "invalid_union" && issue.errors.every(isOtherKind))),
  );
}

/** How many of the user's keys an option cannot account for; a misspelt one counts for half. */
function strangeness(issues: readonly Issue[]): number {
  let total = 0;
  for (const issue of issues) {
    if (issue.code !== "unrecognized_keys" || issue.path.length > 0) continue;
    for (const key of issue.keys) total += nearest(key, issue.message.split(" ")) ? 0.5 : 1;
  }
  return total;
}

function strayKey(key: string, known: string[], path: CasePath): Fault {
  if (key === "series" && path[0] !== "parameters")
    return {
      path: [...path, key],
      inKey: true,
      message: "give the series a name under parameters, and use that name here",
    };
  const advice = key.includes("?")
    ? "An expression with ? and : needs quotes around it."
    : /^\w+:\S/.test(key)
      ? "YAML needs a space after the colon."
      : suggest(key, known);
  const hint = path.length === 0 && !nearest(key, known) ? " A plugin's key needs its --plugin." : "";
  return { path: [...path, key], inKey: true, message: `unknown key. ${advice}${hint}` };
}

function faultsOf(issue: Issue, path: CasePath): Fault[] {
  const at = (message: string): Fault[] => [{ path, message }];
  switch (issue.code) {
    case "unrecognized_keys":
      return issue.keys.map((key) => strayKey(key, issue.message.split(" "), path));
    case "invalid_type":
      return at(wrongKind(KINDS[issue.expected] ?? issue.expected, issue.input));
    case "invalid_value":
      if (typeof issue.input !== "string") return at(wrongKind(issue.values.join(" or "), issue.input));
      return at(`cannot be ${quote(issue.input)}. ${suggest(issue.input, issue.values.map(String))}`);
    case "invalid_union": {
      const [likeliest] = (issue.errors as Issue[][])
        .filter((option) => !isOtherKind(option))
        .sort((a, b) => strangeness(a) - strangeness(b));
      return likeliest ? explain(likeliest, path) : at(wrongKind(issue.message, issue.input));
    }
    case "custom":
      return at(issue.params?.message ?? issue.message);
    default:
      return at(issue.message);
  }
}

/** Puts zod's issues in a user's words. A misspelt key is one mistake, not a stray key and a missing one. */
function explain(issues: readonly Issue[], above: CasePath = []): Fault[] {
  const meant = new Set<string>();
  for (const issue of issues) {
    if (issue.code !== "unrecognized_keys") continue;
    meant.add(JSON.stringify(issue.path));
    for (const key of issue.keys) meant.add(JSON.stringify([...issue.path, nearest(key, issue.message.split(" "))]));
  }
  const follows = (issue: Issue): boolean =>
    (issue.code === "custom" || issue.input === undefined) && meant.has(JSON.stringify(issue.path));
  return issues
    .filter((issue) => !follows(issue))
    .flatMap((issue) => faultsOf(issue, [...above, ...(issue.path as CasePath)]));
}

/** A value as a schema gives it, if it is sound. If not, its mistakes are added to `faults`. */
export function parsed<Value>(
  schema: z.ZodMiniType<Value>,
  value: unknown,
  path: CasePath,
  faults: Fault[],
): Value | undefined {
  const { data, error } = z.safeParse(schema, value, { reportInput: true, error: keepKnownKeys });
  for (const fault of explain(error?.issues ?? [], path)) faults.push(fault);
  return data;
}
