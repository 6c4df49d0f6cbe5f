import { isBuiltin } from "node:module";
import ts from "typescript";

const NODE_GLOBALS = new Set(["process", "Buffer", "require", "global", "setImmediate", "__dirname", "__filename"]);

export function importsOf(source: string): string[] {
  return ts.preProcessFile(source).importedFiles.map(({ fileName }: ts.FileReference): string => fileName);
}

/** The modules and globals of Node's that a source file uses. */
export function nodeApisOf(source: string): string[] {
  const used = new Set(importsOf(source).filter(isBuiltin));
  const file = ts.createSourceFile("source.ts", source, ts.ScriptTarget.Latest, true);
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node) && NODE_GLOBALS.has(node.text)) {
      const { parent } = node;
      const isMember = ts.isPropertyAccessExpression(parent)
        ? parent.name === node && parent.expression.getText() !== "globalThis"
        : "name" in parent && parent.name === node && !ts.isShorthandPropertyAssignment(parent);
      if (!isMember) used.add(node.text);
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return [...used];
}

/** Where the arrows of a Mermaid chart (`a --> b & c`) lead from a node, in any number of steps. */
export function reachable(chart: string, from: string): string[] {
  const next = new RegExp(`^ *${from} --> (.+)$`, "m").exec(chart)?.[1].split(" & ") ?? [];
  return [...next, ...next.flatMap((node: string): string[] => reachable(chart, node))];
}
