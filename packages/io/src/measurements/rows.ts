// A text table's lines as cells, whatever separates them.

import Papa from "papaparse";
import { stampOf } from "./dates.ts";
import { isNumber } from "./numbers.ts";

export interface Row {
  /** From 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** A comment holds no data, though it may hold the header. */
  readonly isComment: boolean;
}

const SEPARATORS = ["\t", ";", "|", ",", " "];
const COMMENT = /^\s*"?(#(?!N\/?[AV]\b)|%|\/\/)+/;
/** So many lines, spread over the file, choose the separator. */
const SAMPLE = 200;

/** A quote that is not closed within so many lines is an ordinary letter. */
const MOST_WRAPPED = 20;
const REMARK = /("[^"]*")|\s#\s.*/g;

function parsed(text: string, delimiter: string, quoteChar: string = '"'): Papa.ParseResult<string[]> {
  // People pad quoted cells with spaces, which CSV does not allow.
  const tight = text.replace(new RegExp(`(^|[${delimiter}]) +"`, "g"), '$1"').replace(/" +$/, '"');
  return Papa.parse<string[]>(tight, { delimiter, quoteChar, newline: "\n" });
}

function split(line: string, separator: string): string[] {
  const text = line.replace(REMARK, "$1");
  // Between spaces, a unit in brackets stays with its name.
  if (separator === " ") {
    const words = text.replaceAll("\t", " ").match(/"[^"]*"|[^ ]+(?: [([][^)\]]*[)\]])?/g) ?? [];
    return words.map((word) => word.replace(/^"(.*)"$/, "$1").trim());
  }
  const { data, errors } = parsed(text, separator);
  const [cells = []] = errors.length === 0 ? data : parsed(text, separator, "\0").data;
  return cells.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
}

/** How many lines a row takes, as a quoted cell may be wrapped. A lone quote is a ditto mark, and opens no cell. */
function heightOf(lines: readonly string[], first: number, separator: string): number {
  if (separator === " " || !/"[^,;|\t]/.test(lines[first].trimEnd())) return 1;
  for (let height = 1; height <= MOST_WRAPPED; height++) {
    const { data, errors } = parsed(lines.slice(first, first + height).join("\n"), separator);
    if (errors.length === 0) return data.length === 1 ? height : 1;
  }
  return 1;
}

export function isDatum(cell: string): boolean {
  return isNumber(cell) || stampOf(cell) !== undefined;
}

/** The most lines with two data or more, and then the fewest scraps in those. */
function merit(lines: readonly string[], separator: string): number {
  return lines.reduce((sum, text) => {
    const cells = split(text, separator).filter((cell) => /\d/.test(cell));
    const data = cells.filter(isDatum).length;
    return data < 2 ? sum : sum + data / cells.length;
  }, 0);
}

/** The lines that hold anything. `spaced`: only spaces part the cells, so an empty one leaves no trace. */
export function rowsOf(text: string): { rows: Row[]; spaced: boolean } {
  const lines = text
    .replace(/[−–]/g, "-")
    .replace(/[\u00a0\u2009\u202f]/g, " ")
    .replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"))
    .replaceAll("’", "'")
    .replace(/\p{Cf}/gu, "")
    .replaceAll("\x1a", "")
    .split(/\r\n?|\n/);
  const bare = lines.map((each) => each.replace(COMMENT, ""));
  const data = bare.filter((each, i) => /\d/.test(each) && !COMMENT.test(lines[i]));
  const sample = data.filter((_, i) => i % Math.ceil(data.length / SAMPLE) === 0);
  // Spaces part the words of any title, so another separator need only come near them.
  const merits = SEPARATORS.map((each) => merit(sample, each) * (each === " " ? 0.9 : 1));
  const separator = SEPARATORS[merits.indexOf(Math.max(...merits))];
  const rows: Row[] = [];
  for (let i = 0, height = 1; i < bare.length; i += height) {
    const isComment = COMMENT.test(lines[i]);
    height = isComment ? 1 : heightOf(bare, i, separator);
    rows.push({ line: i + 1, cells: split(bare.slice(i, i + height).join(" "), separator), isComment });
  }
  return { rows: rows.filter(({ cells }) => cells.some(Boolean)), spaced: separator === " " };
}
