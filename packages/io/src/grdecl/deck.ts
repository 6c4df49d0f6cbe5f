import { FormatError } from "../errors.ts";

/** A comment, a slash, a quoted string or a word. A word stops at a slash or a comment that touches it. */
const TOKEN = /--|\/|'[^']*'|"[^"]*"|[^\s/]+?(?=[\s/]|--|$)/g;

/** Walks through an Eclipse deck line by line. */
export class Deck {
  /** The current line's number, from 1. */
  line = 0;
  private text = "";
  private readonly lines: Iterator<RegExpMatchArray>;
  private readonly tokens = new RegExp(TOKEN);
  private readonly fileName: string;

  constructor(text: string, fileName: string) {
    this.lines = text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g);
    this.fileName = fileName;
  }

  fail(reason: string, line: number | undefined): never {
    throw new FormatError(this.fileName, reason, { line });
  }

  /** Drops the rest of this line. Returns false at the end of the file. */
  nextLine(): boolean {
    const next = this.lines.next();
    this.text = next.done ? "" : next.value[1];
    this.tokens.lastIndex = 0;
    if (!next.done) this.line++;
    return !next.done;
  }

  /** This line's next token. What follows `--` or a slash is a comment. */
  private token(): string | undefined {
    const token = this.tokens.exec(this.text)?.[0];
    if (token === undefined || token === "--" || token === "/") this.text = "";
    return token === "--" ? undefined : token;
  }

  /** The next word that starts a line, in upper case. The data of keywords that nobody reads is passed over. */
  nextKeyword(): string | undefined {
    while (this.nextLine()) {
      const token = this.token();
      if (token !== undefined && /^[a-z]/i.test(token)) return token.toUpperCase();
    }
    return undefined;
  }

  /** The next item of a record, or undefined at its closing slash. `keyword`, on `line`, owns the record. */
  nextItem(keyword: string, line: number): string | undefined {
    do {
      const token = this.token();
      if (token !== undefined) return token === "/" ? undefined : token;
    } while (this.nextLine());
    return this.fail(`${keyword} has no closing "/"; the file may be cut short`, line);
  }

  /** The first few items of the next record, unquoted and in upper case, and the line on which it starts. */
  record(keyword: string, line: number): { items: string[]; line: number } {
    const items: string[] = [];
    let start = line;
    for (let item = this.nextItem(keyword, line); item !== undefined; item = this.nextItem(keyword, line)) {
      if (items.length === 0) start = this.line;
      if (items.length < 3) items.push(item.replace(/['"]/g, "").trim().toUpperCase());
    }
    return { items, line: start };
  }
}
