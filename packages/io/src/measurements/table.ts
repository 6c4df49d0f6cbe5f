// A table with headings, whose rows are things such as wells, and not times.

import { quote } from "../errors.ts";
import { bare, bodyOf, checkHeader, checkWidth, layoutOf, warnOfNumberedNames } from "./layout.ts";
import { decimalOf, isMissing, numberOf } from "./numbers.ts";
import { isDatum, type Row, sheetOf } from "./rows.ts";

/** Options of `readTable`. */
export interface TableOptions {
  /** Headings by which the header is told from titles. Without them, it is the last row of words above the numbers. */
  readonly expected?: readonly string[];
  /** Needed if numbers such as 1,250 leave it open. */
  readonly decimal?: "point" | "comma";
  /** Is told of rows that are left out. */
  readonly onWarning?: (message: string) => void;
}

/** What `readTable` gives. Each row has a cell and a text for each heading. */
export interface HeadedTable {
  /** Without their units in brackets, unless two would then be the same. */
  readonly headings: readonly string[];
  /** As they were written, with their units. */
  readonly fullHeadings: readonly string[];
  readonly rows: readonly {
    /** In the file, from 1. */
    readonly line: number;
    /** The numbers. Any other cell is undefined. */
    readonly cells: readonly (number | undefined)[];
    /** As they were written, so that a name such as 007 stays one. */
    readonly texts: readonly string[];
  }[];
}

/**
 * Reads a text table with headings and at least two columns of numbers, as spreadsheets save one.
 * @throws {FormatError} with the line of a wrong row, or for what the table leaves open.
 */
export function readTable(bytes: Uint8Array, fileName: string, options: TableOptions = {}): HeadedTable {
  const sheet = sheetOf(bytes, fileName, options.onWarning);
  const { refuse, warn } = sheet;
  const layout = layoutOf(sheet, options.expected ?? []) ?? refuse("no line of it has two numbers");
  const header = layout.header ?? refuse("no line of headings stands above its numbers", layout.full[0].line);
  checkHeader(layout, "give each column one heading, and put quotes round any cell with a space");
  warnOfNumberedNames(layout);
  const names = header.cells.map(bare);
  const headings = header.cells.map((cell, i) =>
    names.indexOf(names[i]) === names.lastIndexOf(names[i]) ? names[i] : cell,
  );
  const twice = headings.find((heading, i) => heading && headings.indexOf(heading) < i);
  if (twice) refuse(`two columns are headed ${quote(twice)}`, header.line);

  const hasData = ({ cells }: Row): boolean => cells.some(isDatum);
  const body = bodyOf(layout).filter(({ line }) => line > header.line);
  // A row of units may follow the header, and a footer has no separators.
  const isUnits = (row: Row): boolean => row === body[0] && isMissing(bare(row.cells[0]));
  const wordy = body.find((row) => !hasData(row) && !isUnits(row) && row.cells.length > 1);
  if (wordy) warn(`the row of ${quote(wordy.cells.find(Boolean) ?? "")} has no number, and is left out`, wordy.line);
  const rows = body.filter(hasData);
  for (const row of rows) checkWidth(layout, row, 0);
  const mark = options.decimal ?? decimalOf(rows, sheet);
  const numbersOf = (texts: readonly string[]): (number | undefined)[] =>
    texts.map((text) => numberOf(text, mark)).map((value) => (Number.isFinite(value) ? value : undefined));
  const filled = rows.map(({ line, cells }) => ({ line, texts: headings.map((_, i) => cells[i] ?? "") }));
  return { headings, fullHeadings: header.cells, rows: filled.map((row) => ({ ...row, cells: numbersOf(row.texts) })) };
}
