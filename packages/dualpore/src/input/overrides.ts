import { quote, suggest } from "../words.ts";
import { CaseError, type CaseIssue, type Place, pathText } from "./issues.ts";
import { Budget, type Tree } from "./tree.ts";
import { readYaml } from "./yaml.ts";

const KEY = String.raw`"[^"]+"|[^."=[\]]+`;
const ASSIGNMENT = new RegExp(String.raw`^((?:${KEY})(?:\.(?:${KEY})|\[\d+\])*)=(.*)$`, "s");

/** YAML, except that an expression needs no quotes of its own inside the shell's. */
function readValue(text: string, path: string[], place: Place): { tree: Tree; issues: CaseIssue[] } {
  const isExpression = !/^\s*[[{"']/.test(text) && /[?!]/.test(text);
  return isExpression ? { tree: { place, scalar: text }, issues: [] } : readYaml(text, () => place, path);
}

function refuseAt(place: Place, message: string): never {
  throw new CaseError([{ ...place, path: [], message }]);
}

/** The keys of a `KEY.PATH`, unless it is none. */
export function keysIn(text: string): string[] | undefined {
  const keys = ASSIGNMENT.exec(`${text}=`)?.[1] === text ? text.match(new RegExp(KEY, "g")) : undefined;
  return keys?.map((key) => key.trim().replaceAll('"', ""));
}

/** Applies `KEY.PATH=VALUE` to a case. An empty value, or `null`, removes the key. Returns the mistakes in it. */
export function applyOverride(root: Tree, assignment: string): CaseIssue[] {
  const place = { source: `--set ${assignment}` };
  const [, keys, text] =
    ASSIGNMENT.exec(assignment) ?? refuseAt(place, "write it as KEY.PATH=VALUE, such as method.order=2");
  const path = keysIn(keys) as string[];
  const budget = new Budget();
  for (let depth = 1; depth <= path.length; depth++) budget.spend(path.slice(0, depth), place);
  const { tree: value, issues } = readValue(text, path, place);
  assign(root, path, value, place);
  return issues;
}

/** Puts a value at a path of a case, or with `null` removes the key. A path that leads nowhere is a mistake at `place`. */
export function assign(root: Tree, path: readonly string[], value: Tree, place: Place): void {
  const refuse = (message: string): never => refuseAt(place, message);
  // A new parameter could only be a misspelt one, which would change nothing in silence.
  const parameters = [...(root.children?.get("parameters")?.children?.keys() ?? [])];
  if (path[0] === "parameters" && path.length > 1 && !parameters.includes(path[1])) {
    refuse(`the case has no parameter ${quote(path[1])}. ${suggest(path[1], parameters)}`);
  }
  let parent = root;
  for (const [depth, key] of path.entries()) {
    const above = pathText(path.slice(0, depth)) || "the case";
    const children = parent.children ?? refuse(`${above} is a single value, with no key ${quote(key)}`);
    if (parent.isList && !children.has(key) && key !== String(children.size)) {
      refuse(`${above} is a list, so its key is a position from 0 to ${children.size}, not ${quote(key)}`);
    }
    if (value.scalar === null && !children.has(key)) refuse(`${above} has no ${quote(key)} to remove`);
    if (depth < path.length - 1) {
      parent = children.get(key) ?? { place, children: new Map() };
      children.set(key, parent);
    } else if (value.scalar === null && !parent.isList) children.delete(key);
    else children.set(key, value);
  }
}
