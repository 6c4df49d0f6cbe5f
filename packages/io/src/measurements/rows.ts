// A text table's lines as cells, whatever separates them.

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

function split(text: string, separator: string): string[] {
  // Between spaces, a unit in brackets stays with its name.
  const cell =
    separator === " "
      ? /(?:^| +)("[^"]*"|[^ ]+(?: [([][^)\]]*[)\]])?)/g
      : new RegExp(`[${separator}]( *"(?:[^"]|"")*" *(?=[${separator}]|$)|[^${separator}]*)`, "g");
  const padded = separator === " " ? text.replaceAll("\t", " ").trim() : separator + text;
  return Array.from(padded.matchAll(cell), ([, each]) =>
    each
      .trim()
      .replace(/^"(.*)"$/, "$1")
      .trim(),
  );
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
  const bare = lines.map((each) => each.replace(COMMENT, "").replace(/\s#\s.*/, ""));
  const data = bare.filter((each, i) => /\d/.test(each) && !COMMENT.test(lines[i]));
  const sample = data.filter((_, i) => i % Math.ceil(data.length / SAMPLE) === 0);
  // Spaces part the words of any title, so another separator need only come near them.
  const merits = SEPARATORS.map((each) => merit(sample, each) * (each === " " ? 0.9 : 1));
  const separator = SEPARATORS[merits.indexOf(Math.max(...merits))];
  const rows = bare.map((each, i) => ({
    line: i + 1,
    cells: split(each, separator),
    isComment: COMMENT.test(lines[i]),
  }));
  return { rows: rows.filter(({ cells }) => cells.some(Boolean)), spaced: separator === " " };
}
