// A text table's lines as cells, whatever separates them.

import Papa from "papaparse";
import { FormatError } from "../errors.ts";
import { decodeText } from "../text.ts";
import { stampOf } from "./dates.ts";
import { isMissing, isNumber } from "./numbers.ts";

export interface Row {
  /** From 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** A comment holds no data, though it may hold the header. */
  readonly isComment: boolean;
}

/** The lines of a table that hold anything, and the means to speak of them. */
export interface Sheet {
  readonly rows: readonly Row[];
  /** The lines as they were written. */
  readonly lines: readonly string[];
  /** Only spaces part the cells, so an empty one leaves no trace. */
  readonly spaced: boolean;
  refuse(reason: string, line?: number): never;
  warn(reason: string, line: number): void;
}

const SEPARATORS = ["\t", ";", "|", ",", " "];
const COMMENT = /^\s*(#(?!N\/?[AV]\b|[A-Z/0]+[!?]|#{3,}[,;\t])|%|\/\/)+/;
/** What a wrong separator leaves of two cells. A name such as BH 1 is none. */
const SCRAP = /[\t;|,]|\d\S*\s\D*\d/;
/** So many lines, spread over the file, show how it is laid out. */
const SAMPLE = 200;
/** A quote that is not closed within so many lines is an ordinary letter. */
const MOST_WRAPPED = 20;

export function isDatum(cell: string): boolean {
  return isNumber(cell) || stampOf(cell) !== undefined;
}

export function sampleOf<Each>(list: readonly Each[]): Each[] {
  const stride = Math.ceil(list.length / SAMPLE);
  return list.filter((_, i) => i % stride === 0 || i === list.length - 1);
}

function parsed(text: string, delimiter: string, quoteChar: string = '"'): Papa.ParseResult<string[]> {
  // People pad quoted cells with spaces, and put remarks after them, which CSV does not allow.
  const tight = text.includes('"')
    ? text.replace(new RegExp(`(^|[${delimiter}]) +"`, "g"), '$1"').replace(/"( +|\s+#\s[^"]*)$/, '"')
    : text;
  return new Papa.Parser({ delimiter, quoteChar, newline: "\n" }).parse(tight, 0, false);
}

/** A number or a date loses its typographic signs. A name keeps them. */
function tidy(cell: string): string {
  const text = cell.trim().replace(/^"(.*)"$/, "$1");
  if (!/[−–’＋-：]/.test(text)) return text;
  const plain = text.normalize("NFKC").replace(/[−–]/g, "-").replaceAll("’", "'");
  return isDatum(plain) || isMissing(plain) ? plain : text;
}

/** Puts one tab for the spaces between two cells. A unit in brackets stays with its name. */
function tabbed(line: string): string {
  return line
    .replace(/("[^"]*")|\s#\s.*/g, "$1")
    .trim()
    .replace(/("[^"]*"| [([][^)\]]*[)\]])|\s+/g, (_, kept) => kept ?? "\t");
}

function split(line: string, separator: string): string[] {
  if (separator === " ") return split(tabbed(line), "\t");
  const { data, errors } = parsed(line, separator);
  const [cells = []] = errors.length === 0 ? data : parsed(line, separator, "\0").data;
  // A remark may follow a number or a date. In any other cell, # is a letter.
  const bare = (cell: string): string => tidy(cell.replace(/\s#\s.*/, ""));
  const last = line.includes("#") ? cells.findIndex((cell) => /\s#\s/.test(cell) && isDatum(bare(cell))) : -1;
  return last < 0 || /"\s*$|".*#.*"/.test(line) ? cells.map(tidy) : cells.slice(0, last + 1).map(bare);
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

/** The most lines with two data or more, and then the fewest scraps in those. */
function merit(lines: readonly string[], separator: string): number {
  return lines.reduce((sum, text) => {
    const cells = split(text, separator).filter((cell) => /\d/.test(cell));
    const data = cells.filter(isDatum).length;
    const scraps = cells.filter((cell) => !isDatum(cell) && SCRAP.test(cell)).length;
    return data < 2 ? sum : sum + data / (data + scraps);
  }, 0);
}

export function sheetOf(bytes: Uint8Array, fileName: string, onWarning?: (message: string) => void): Sheet {
  const refuse = (reason: string, line?: number): never => {
    throw new FormatError(fileName, reason, { line });
  };
  if (["80,75,3,4", "208,207,17,224"].includes(bytes.subarray(0, 4).join()))
    refuse("this is a workbook or an archive; save the sheet as CSV");
  const lines = decodeText(bytes, fileName)
    .replace(/[\u00a0\u2009\u202f]/g, " ")
    .replace(/\p{Cf}/gu, "")
    .replaceAll("\x1a", "")
    .split(/\r\n?|\n/);
  const sample = sampleOf(lines.filter((each) => /\d/.test(each) && !COMMENT.test(each)));
  // Spaces part the words of any title, so another separator need only come near them.
  const merits = SEPARATORS.map((each) => merit(sample, each) * (each === " " ? 0.9 : 1));
  const separator = SEPARATORS[merits.indexOf(Math.max(...merits))];
  const rows: Row[] = [];
  for (let i = 0, height = 1; i < lines.length; i += height) {
    const isComment = COMMENT.test(lines[i]);
    height = isComment ? 1 : heightOf(lines, i, separator);
    const cells = split(isComment ? lines[i].replace(COMMENT, "") : lines.slice(i, i + height).join(" "), separator);
    // A spreadsheet puts quotes round a comment that has separators in it.
    const isQuotedComment = COMMENT.test(cells[0] ?? "") && !cells.slice(1).some(Boolean);
    if (cells.some(Boolean)) rows.push({ line: i + 1, cells, isComment: isComment || isQuotedComment });
  }
  const warn = (reason: string, line: number): void => onWarning?.(`${fileName}:${line}: ${reason}`);
  return { rows, lines, spaced: separator === " ", refuse, warn };
}
