import {
  type Alias,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  type ParsedNode,
  parseDocument,
  visit,
  type YAMLError,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { DECIMAL_COMMA } from "../expression/syntax.ts";
import { LIMITS } from "../limits.ts";
import { quote } from "../words.ts";
import { decimalCommas } from "./commas.ts";
import { CaseError, type CaseIssue, type CasePath, type Place } from "./issues.ts";
import { Budget, type Tree } from "./tree.ts";

type PlaceAt = (line: number, column: number) => Place;

const MOST_TOKENS_PER_VALUE = 6;

function syntaxMessage({ code, message }: YAMLError, line: string): string {
  if (code === "MULTIPLE_DOCS") return "a case file holds one YAML document";
  if (code === "RESOURCE_EXHAUSTION") return `the case is nested more than ${LIMITS.caseNesting} deep`;
  if (code === "TAB_AS_INDENT") return "YAML is indented with spaces, not tabs";
  if (code === "BAD_DQ_ESCAPE")
    return "a backslash in double quotes is an escape; write a path with / or in single quotes";
  if (/\?.*:/.test(line)) return "an expression with ? and : needs quotes around it";
  if (/^Implicit (map )?keys/.test(message) && /^ *\w[^:#]*(#|$)/.test(line.trimEnd()))
    return "a colon is missing after this key";
  if (/^Implicit (map )?keys/.test(message) && /^ *\w+:\S/.test(line)) return "YAML needs a space after the colon";
  if (code === "BAD_INDENT" && message.startsWith("All "))
    return "the indent is wrong; the keys of one section start in the same column";
  return `not valid YAML: ${message}`;
}

/** YAML takes a key that is indented too far for more of the value above it, and blames that. Gives the way to the key. */
function overIndented(rest: string): number | undefined {
  return /^( *)[\w"'][^:\n]*: +[^\s:#{[][^:#\n]*(?:#.*)?\n(?: *(?:#.*)?\n)*\1 +(?=[\w"'][^:\n]*:\s)/.exec(rest)?.[0]
    .length;
}

/** Turns YAML's nodes into a tree: it expands aliases and merge keys, and notes what YAML would misread. */
class Reader {
  readonly issues: CaseIssue[] = [];
  private readonly budget = new Budget();
  private readonly lines = new LineCounter();
  private readonly targets = new Map<Alias, ParsedNode | undefined>();

  constructor(
    private readonly text: string,
    private readonly placeAt: PlaceAt,
  ) {}

  readDocument(path: CasePath): Tree {
    this.refuseExcess();
    const options = { lineCounter: this.lines, prettyErrors: false, uniqueKeys: false, schema: "core" };
    const document = parseDocument(this.text, options);
    // In JSON, YAML would take such a comment for part of the next key.
    if (document.errors.length > 0 || this.text.trimStart().startsWith("{")) this.refuseForeignMarks();
    if (document.errors.length > 0) throw new CaseError(this.syntaxIssues(document.errors));
    // One pass, where `Alias.resolve` would search the whole document for each alias.
    const anchors = new Map<string, ParsedNode>();
    visit(document, {
      Node: (_, node) => {
        if (isAlias(node)) this.targets.set(node, anchors.get(node.source));
        else if ((node as ParsedNode).anchor) anchors.set((node as ParsedNode).anchor as string, node as ParsedNode);
      },
    });
    return this.read(document.contents, path, this.placeAt(1, 1), 0);
  }

  /** Stops a huge case early: the parser spends far more on each token than the lexer does. */
  private refuseExcess(): void {
    if (this.text.length < LIMITS.caseValues) return;
    const budget = new Budget();
    let marks = 0;
    for (const token of new Lexer().lex(this.text)) {
      if (/^[^\s#]/.test(token) && ++marks % MOST_TOKENS_PER_VALUE === 0) budget.spend([], this.placeAt(1, 1));
    }
  }

  private refuseForeignMarks(): void {
    const mark = /^[ \t]*(\/\/|\/\*|```)/m.exec(this.text);
    if (!mark) return;
    throw new CaseError([
      { ...this.place(mark.index), path: [], message: `${mark[1]} is not YAML; a comment starts with #` },
    ]);
  }

  /** The first error of each line: the others follow from it. */
  private syntaxIssues(errors: readonly YAMLError[]): CaseIssue[] {
    const byLine = new Map<number, CaseIssue>();
    for (const error of errors) {
      const { line } = this.lines.linePos(error.pos[0]);
      if (byLine.has(line)) continue;
      const start = this.lines.lineStarts[line - 1];
      const toKey =
        error.code === "BLOCK_AS_IMPLICIT_KEY" ? overIndented(this.text.slice(start, start + 2000)) : undefined;
      if (toKey) {
        const message = "the indent is wrong; this key stands further in than the one above, which has a value";
        byLine.set(line, { ...this.place(start + toKey), path: [], message });
        continue;
      }
      const message = syntaxMessage(
        error,
        this.text.slice(this.lines.lineStarts[line - 1], this.lines.lineStarts[line]),
      );
      byLine.set(line, { ...this.place(error.pos[0]), path: [], message });
    }
    return [...byLine.values()];
  }

  private place(offset: number): Place {
    const { line, col } = this.lines.linePos(offset);
    return this.placeAt(line, col);
  }

  /** `merges` counts the merge keys that led here, which nest without lengthening the path. */
  private read(node: ParsedNode | null, path: CasePath, around: Place, merges: number): Tree {
    const place = node ? this.place(node.range[0]) : around;
    this.budget.spend([...new Array(merges), ...path], place);
    if (!node) return { place, scalar: null };
    if (isAlias(node)) {
      const target = this.targets.get(node);
      if (!target) this.issues.push({ ...place, path, message: `no anchor &${node.source} comes before this alias` });
      return this.read(target ?? null, path, place, merges);
    }
    if (node.tag && !node.tag.startsWith("tag:yaml.org")) {
      this.issues.push({ ...place, path, message: "YAML reads a leading ! as a tag; put the expression in quotes" });
    }
    if (isScalar(node)) return { place, scalar: node.value };
    for (const { offset, text } of decimalCommas(node, this.text)) {
      const message = `${text} may be one number or two: ${DECIMAL_COMMA}, or put a space after the comma`;
      this.issues.push({ ...this.place(offset), path, message });
    }
    return isMap(node) ? this.readMapping(node, path, place, merges) : this.readList(node, path, place, merges);
  }

  private readList(list: YAMLSeq.Parsed, path: CasePath, place: Place, merges: number): Tree {
    const children = new Map<string, Tree>();
    for (const [index, item] of list.items.entries()) {
      children.set(String(index), this.read(item, [...path, index], place, merges));
    }
    return { place, isList: true, children };
  }

  private readMapping(mapping: YAMLMap.Parsed, path: CasePath, place: Place, merges: number): Tree {
    const children = new Map<string, Tree>();
    const own = new Set<string>();
    for (const { key, value } of mapping.items) {
      const keyPlace = key ? this.place(key.range[0]) : place;
      // A key is its text as written, so that the group 010 is not the number 10.
      const name = isScalar(key) ? key.source : undefined;
      if (name === undefined) {
        this.issues.push({ ...keyPlace, path, message: "a key must be a plain name" });
      } else if (name === "<<") {
        this.merge(this.read(value, path, keyPlace, merges + 1), children, path);
      } else if (own.has(name)) {
        this.issues.push({ ...keyPlace, path: [...path, name], message: `${quote(name)} is given twice` });
      } else {
        own.add(name);
        children.set(name, { ...this.read(value, [...path, name], keyPlace, merges), keyPlace });
      }
    }
    return { place, children };
  }

  private merge(merged: Tree, into: Map<string, Tree>, path: CasePath): void {
    for (const { children, isList, place } of merged.isList ? (merged.children?.values() ?? []) : [merged]) {
      if (!children || isList) this.issues.push({ ...place, path, message: "<< merges a mapping, or a list of them" });
      else for (const [name, child] of children) if (!into.has(name)) into.set(name, child);
    }
  }
}

/** Reads YAML that is to stand at `path` of a case. Throws a `CaseError` if there is no tree to be had. */
export function readYaml(text: string, placeAt: PlaceAt, path: CasePath = []): { tree: Tree; issues: CaseIssue[] } {
  // Text copied from a web page has no-break spaces where YAML needs plain ones.
  const plain = text.replace(/\r\n?/g, "\n").replace(/^[ \u00a0]+|:\u00a0/gm, (gap) => gap.replaceAll("\u00a0", " "));
  const reader = new Reader(plain, placeAt);
  return { tree: reader.readDocument(path), issues: reader.issues };
}
