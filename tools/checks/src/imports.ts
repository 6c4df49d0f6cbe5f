import { isBuiltin } from "node:module";
import ts from "typescript";

const NODE_GLOBALS = new Set(["process", "Buffer", "require", "global", "setImmediate", "__dirname", "__filename"]);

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
