import { type CaseError, checkCase, parseCase, solve } from "../src/index.ts";

/** A case with its files, which are given as text. */
export function project(text: string, files: Record<string, string> = {}) {
  const readFile = (path: string) => {
    if (!(path in files)) throw new Error("no such file");
    return new TextEncoder().encode(files[path]);
  };
  const parse = (set: string[]) => parseCase(text, { set });
  return {
    readFile,
    parse: (...set: string[]) => parse(set),
    run: async (...set: string[]) => (await solve(parse(set), { readFile })).summary,
    warnings: async (...set: string[]) => (await checkCase(parse(set), { readFile })).warnings,
    refusal: (...set: string[]) =>
      checkCase(parse(set), { readFile }).then(
        () => "accepted",
        (error: CaseError) => error.message,
      ),
  };
}
