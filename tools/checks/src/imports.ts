import { isBuiltin } from "node:module";
import ts from "typescript";

const NODE_GLOBALS = new Set(["process", "Buffer", "require", "global", "setImmediate", "__dirname", "__filename"]);

/** The file at `path` imports `file`. */
export interface Import {
  readonly path: string;
  readonly file: string;
}

export function importsOf(source: string): string[] {
  return ts.preProcessFile(source).importedFiles.map(({ fileName }: ts.FileReference): string => fileName);
}

/** The modules and globals of Node's that a source file uses. */
export function nodeApisOf(source: string): string[] {
  const [used, declared] = [new Set(importsOf(source).filter(isBuiltin)), new Set<string>()];
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node) && NODE_GLOBALS.has(node.text)) {
      const { parent } = node;
      const isName = "name" in parent && parent.name === node && !ts.isShorthandPropertyAssignment(parent);
      const ofGlobalThis = ts.isPropertyAccessExpression(parent) && parent.expression.getText() === "globalThis";
      const isLocal = ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isBindingElement(parent);
      if (!isName || ofGlobalThis) used.add(node.text);
      else if (isLocal) declared.add(node.text);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("source.ts", source, ts.ScriptTarget.Latest, true));
  return [...used].filter((name: string): boolean => !declared.has(name));
}

/** Where the arrows of a Mermaid chart (`a --> b & c`) lead from a node, in any number of steps. */
export function reachable(chart: string, from: string): string[] {
  const next = new RegExp(`^ *${from} --> (.+)$`, "m").exec(chart)?.[1].split(" & ") ?? [];
  return [...next, ...next.flatMap((node: string): string[] => reachable(chart, node))];
}

/** The folder or file, directly in a package's `src`, that holds a path. */
function unitOf(path: string): string {
  return path.split("/").slice(0, 4).join("/");
}

/** Imports that lead round a cycle of a package's folders and top files, or none if all go one way. */
export function importCycle(imports: readonly Import[]): Import[] {
  const cleared = new Set<string>();
  const search = (unit: string, trail: Import[]): Import[] => {
    const start = trail.findIndex(({ path }) => unitOf(path) === unit);
    if (start >= 0) return trail.slice(start);
    if (cleared.has(unit)) return [];
    const outward = imports.filter(({ path, file }) => unitOf(path) === unit && unitOf(file) !== unit);
    for (const link of outward) {
      const cycle = search(unitOf(link.file), [...trail, link]);
      if (cycle.length > 0) return cycle;
    }
    cleared.add(unit);
    return [];
  };
  return imports.map(({ path }) => search(unitOf(path), [])).find((cycle) => cycle.length > 0) ?? [];
}
