import { join } from "node:path";
import ts from "typescript";
import { type Entry, isInternal, type Package, ROOT } from "./project.ts";

const printer = ts.createPrinter({ newLine: ts.NewLineKind.LineFeed });

function print(declaration: ts.Declaration): string {
  const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  return printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/^(export )?(declare )?/gm, "")
    .replace(/^( +\/\*\*((?!\*\/)[\s\S])*\*\/\n)? +private (?!constructor).*\n/gm, "")
    .replace(/^( {4})+/gm, (indent: string): string => indent.slice(indent.length / 2));
}

function section(heading: string, declarations: Iterable<string>): string {
  return `## ${heading}\n\n\`\`\`ts\n${[...declarations].join("\n\n")}\n\`\`\`\n`;
}

export interface Api {
  /** The built declarations with their comments, sorted by name. */
  readonly page: string;
  /** The exports that have no doc comment. */
  readonly undocumented: string[];
}

export function apiOf({ name, folder, entries: all }: Package): Api {
  const entries = all.filter(({ specifier }) => !isInternal(specifier));
  const files = entries.map(({ types }: Entry): string => join(ROOT, types));
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const original = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const byName = (a: ts.Symbol, b: ts.Symbol): number => a.name.localeCompare(b.name, "en");
  const isOwn = (declaration: ts.Declaration): boolean =>
    declaration.getSourceFile().fileName.includes(`/packages/${folder}/dist/`) &&
    (ts.isSourceFile(declaration.parent) || ts.isVariableDeclaration(declaration));
  const ownDeclarations = (symbol: ts.Symbol): ts.Declaration[] => original(symbol).declarations?.filter(isOwn) ?? [];
  const commentOf = (symbol: ts.Symbol): string =>
    ts.displayPartsToString(original(symbol).getDocumentationComment(undefined));
  const describe = (symbol: ts.Symbol): string => {
    const own = ownDeclarations(symbol).map(print).join("\n");
    if (!own)
      return `/** ${commentOf(symbol).replaceAll("\n", "\n * ")} */\nexport { ${symbol.name} }; // of another package`;
    return original(symbol).name === symbol.name ? own : `// exported as ${symbol.name}\n${own}`;
  };

  const exported = files.map((file: string): ts.Symbol[] => {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${file} is not built`);
    return checker.getExportsOfModule(module).sort(byName);
  });

  // A type that is not exported is still part of the API if an exported one mentions it.
  const known = new Set(exported.flat().map(original));
  const exportedCount = known.size;
  const visit = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    if (symbol && ownDeclarations(symbol).length > 0) known.add(original(symbol));
    ts.forEachChild(node, visit);
  };
  for (const symbol of known) ownDeclarations(symbol).forEach(visit);
  const mentioned = [...known].slice(exportedCount).sort(byName);

  const page = [
    `# The API of ${name}\n\nWritten from the type declarations by \`npm run api\`.\n`,
    ...entries.map(({ specifier }: Entry, i: number): string => section(specifier, exported[i].map(describe))),
    ...(mentioned.length > 0 ? [section("Mentioned above, but not exported", mentioned.map(describe))] : []),
  ].join("\n");
  return { page, undocumented: exported.flat().flatMap((symbol) => (commentOf(symbol) ? [] : symbol.name)) };
}
