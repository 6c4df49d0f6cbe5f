import { join } from "node:path";
import ts from "typescript";
import { ROOT } from "./project.ts";

/** The names of the types that the compiler finds in the source of each entry, such as `@dualpore/mesh`. */
export function exportedTypes(specifiers: readonly string[]): string[][] {
  const config = join(ROOT, "tsconfig.json");
  const { options } = ts.parseJsonConfigFileContent(ts.readConfigFile(config, ts.sys.readFile).config, ts.sys, ROOT);
  const files = specifiers.map(
    (name) => ts.resolveModuleName(name, config, options, ts.sys).resolvedModule?.resolvedFileName ?? name,
  );
  const program = ts.createProgram(files, { ...options, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const isType = (symbol: ts.Symbol): boolean =>
    ((symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).flags & ts.SymbolFlags.Type) > 0;
  return files.map((file) => {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    return module ? checker.getExportsOfModule(module).flatMap((symbol) => (isType(symbol) ? symbol.name : [])) : [];
  });
}
