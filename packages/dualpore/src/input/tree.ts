import { LIMITS } from "../limits.ts";
import { CaseError, type CaseIssue, type CasePath, type Fault, type Place } from "./issues.ts";

/** A value of a case with where it was written. A mapping or a list has children; anything else is a scalar. */
export interface Tree {
  readonly place: Place;
  readonly keyPlace?: Place;
  readonly scalar?: unknown;
  readonly isList?: boolean;
  readonly children?: Map<string, Tree>;
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Counts the values of a case as it is read, and stops one that is too large or too deep, or holds itself. */
export class Budget {
  private values = 0;

  spend(path: CasePath, place: Place): void {
    const refuse = (message: string): never => {
      throw new CaseError([{ ...place, path: [], message }]);
    };
    if (++this.values > LIMITS.caseValues)
      refuse(`the case has more than ${LIMITS.caseValues} values, aliases included`);
    if (path.length > LIMITS.caseNesting) refuse(`the case is nested more than ${LIMITS.caseNesting} deep`);
    // Schemas and plain objects drop this key in silence.
    if (path.at(-1) === "__proto__") refuse('"__proto__" cannot be a key or a name');
  }
}

/** The tree of a case that a program wrote. */
export function treeOf(value: unknown, place: Place = {}, path: CasePath = [], budget = new Budget()): Tree {
  budget.spend(path, place);
  if (typeof value !== "object" || value === null) return { place, scalar: value };
  const children = new Map<string, Tree>();
  const isList = Array.isArray(value);
  for (const [key, child] of Object.entries(value)) {
    if (child !== undefined || isList) children.set(key, treeOf(child, place, [...path, key], budget));
  }
  return { place, isList, children };
}

export function dataOf({ scalar, isList, children }: Tree): unknown {
  if (!children) return scalar;
  if (isList) return Array.from(children.values(), dataOf);
  return Object.fromEntries(Array.from(children, ([key, child]) => [key, dataOf(child)]));
}

/** A copy whose keys can be changed. */
export function copyOf(tree: Tree): Tree {
  const { children } = tree;
  return children ? { ...tree, children: new Map(Array.from(children, ([key, child]) => [key, copyOf(child)])) } : tree;
}

export function subtree(root: Tree, path: readonly string[]): Tree | undefined {
  return path.reduce<Tree | undefined>((tree, key) => tree?.children?.get(key), root);
}

/** The tree with another at a path. */
export function replaced(root: Tree, [key, ...rest]: readonly string[], tree: Tree): Tree {
  if (key === undefined) return tree;
  const child = replaced(root.children?.get(key) ?? { place: root.place }, rest, tree);
  return { ...root, children: new Map(root.children).set(key, child) };
}

/** Gives a fault the place of its value, or of the nearest key above it that the case has. */
export function locate(root: Tree, { path, message, inKey }: Fault): CaseIssue {
  let tree = root;
  for (const key of path) {
    const child = tree.children?.get(String(key));
    if (!child) return { ...(tree.keyPlace ?? tree.place), path, message };
    tree = child;
  }
  return { ...(((inKey || tree.children) && tree.keyPlace) || tree.place), path, message };
}
