const FENCED = /^```(\w*)([^\n]*)\n([\s\S]*?)^```$/gm;

export interface Block {
  readonly language: string;
  /** The file that a reader is to save it as. */
  readonly title?: string;
  /** The file of the project that it is taken from. */
  readonly from?: string;
  readonly code: string;
  readonly line: number;
}

export function blocksOf(page: string): Block[] {
  return [...page.matchAll(FENCED)].map(
    ({ 1: language, 2: attributes, 3: code, index }: RegExpExecArray): Block => ({
      language,
      title: /title="([^"]+)"/.exec(attributes)?.[1],
      from: /from="([^"]+)"/.exec(attributes)?.[1],
      code,
      line: page.slice(0, index).split("\n").length,
    }),
  );
}

function captures(text: string, pattern: RegExp): string[] {
  return Array.from(text.matchAll(pattern), (match: RegExpExecArray): string => match[1]);
}

/** The targets of a page's links and pictures, except those on the web. */
export function relativeLinks(page: string): string[] {
  const prose = page.replace(FENCED, "").replace(/`[^`\n]*`/g, "");
  return captures(prose, /\]\((?![a-z]+:)([^)\s]+)\)/g);
}

/** What may follow a page's name and `#` in a link. */
export function anchorsOf(page: string): string[] {
  return captures(page.replace(FENCED, ""), /^#+ (.+)$/gm).map((heading: string): string =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

/** The numbers and booleans in some output, less the lengths that Node gives typed arrays. */
export function valuesIn(text: string): string[] {
  return captures(text.replace(/Array\(\d+\)/g, ""), /(?<![\w.])(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?|true|false)\b/g);
}

/** The values that a program says it prints, in comments after each `console.log` and on the lines below it. */
export function promisedValues(code: string): string[] {
  return valuesIn(captures(code, /console\.log\(.*?;((?: *\/\/.*)?(?:\n\/\/.*)*)$/gm).join("\n"));
}

/** Matches all of the output that a `text` block shows, in which `…` stands for anything. */
export function outputPattern(shown: string): RegExp {
  const escaped = shown.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(`^${escaped.replaceAll("…", "[^]*")}$`);
}
