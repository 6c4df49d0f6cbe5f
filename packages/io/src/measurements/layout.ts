// Finds a table's headings among its titles, and its columns by their headings.

import { quote } from "../errors.ts";
import { isMissing, isNumber } from "./numbers.ts";
import { isDatum, type Row, type Sheet } from "./rows.ts";

/** A column's heading, or its number from 1. */
export type Column = string | number;

/** Where things stand in a table. */
export interface Layout extends Sheet {
  /** The rows with two numbers or dates, or more. */
  readonly full: readonly Row[];
  /** How many cells most of those have. */
  readonly width: number;
  readonly header?: Row;
  /** Whether the header has all the headings that were asked for. If not, it is the likeliest row. */
  readonly isNamed: boolean;
}

const TOTAL = /^((grand )?totals?|sum|summe|mean|average):?$/i;

function folded(heading: string): string {
  return heading.normalize().toLowerCase().replace(/\s+/g, " ").trim();
}

/** A heading without its unit, or the marks of a comment. */
export function bare(heading: string): string {
  return heading.replace(/^[#%]\s*|\s*([([（]|\s#\s).*/g, "");
}

/** The columns with a heading, which may leave out its unit. */
function headed({ cells }: Row, name: string): number[] {
  const matching = (form: (cell: string) => string): number[] =>
    cells.flatMap((cell, i) => (folded(form(cell)) === folded(name) ? i : []));
  const exact = matching((cell) => cell);
  return exact.length > 0 ? exact : matching(bare);
}

function commonest(counts: readonly number[]): number {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  return [...tally].reduce((best, each) => (each[1] > best[1] ? each : best))[0];
}

/** Nothing, for a table without a row of two numbers or dates. */
export function layoutOf(sheet: Sheet, names: readonly string[]): Layout | undefined {
  const { rows, lines } = sheet;
  const full = rows.filter(({ cells, isComment }) => !isComment && cells.filter(isDatum).length >= 2);
  if (full.length === 0) return undefined;
  const width = commonest(full.map(({ cells }) => cells.length));
  const first = full.find(({ cells }) => cells.length === width) as Row;
  const named = names.length > 0 ? rows.find((row) => names.every((name) => headed(row, name).length > 0)) : undefined;
  // R numbers its rows in quotes, and gives those numbers no heading.
  const hasRowNames = full.every(({ line }) => /^"\d+"[^"]/.test(lines[line - 1]));
  const fits = ({ cells }: Row): boolean => cells.length === width || (hasRowNames && cells.length === width - 1);
  const above = rows.filter((row) => row.line < first.line && fits(row));
  const found = named ?? above.findLast(({ cells }) => !cells.some(isDatum)) ?? above.at(-1);
  const isShort = hasRowNames && found?.cells.length === width - 1;
  const header = isShort ? { ...found, cells: ["", ...found.cells] } : found;
  return { ...sheet, full, width, header, isNamed: named !== undefined };
}

/** A column as a message names it. */
export function nameOf({ header }: Layout, column: number): string {
  return header?.cells[column] ? quote(header.cells[column]) : `${column + 1}`;
}

/** Refuses headings that may belong to the first columns or to the last. */
export function checkHeader({ header, full, width, spaced, refuse }: Layout, advice: string): void {
  if (!header) return;
  const { length } = header.cells;
  const data = full.filter(({ line }) => line > header.line);
  const isShort = length === width - 1 && data.every(({ cells }) => isDatum(cells[width - 1] ?? "0"));
  if (isShort || (spaced && length !== width))
    refuse(`${length} headings stand over ${width} columns; ${advice}`, header.line);
}

/** The place of a column, from 0. */
export function placeOf(layout: Layout, column: Column): number {
  const { header, width, refuse } = layout;
  if (typeof column === "number") return column <= width ? column - 1 : refuse(`it has no column ${column}`);
  const found = header ? headed(header, column) : [];
  if (found.length === 0) {
    const known = header ? `; line ${header.line} has ${header.cells.map(quote).join(", ")}` : "";
    refuse(`no column is headed ${quote(column)}${known}`);
  }
  if (found.length > 1) refuse(`${found.length} columns are headed ${quote(column)}; give its number`, header?.line);
  checkHeader(layout, "give the columns' numbers");
  return found[0];
}

/** The rows below the header, without comments, a last row of totals, or the header again where tables were joined. */
export function bodyOf({ rows, header, isNamed, warn }: Layout): Row[] {
  const isHeader = ({ cells }: Row): boolean =>
    cells.every((cell, i) => cell === header?.cells[i]) && !cells.some(isDatum);
  const body = rows.filter((row) => !row.isComment && !(isNamed && row.line <= Number(header?.line)) && !isHeader(row));
  const last = body.at(-1);
  const label = last?.cells.find(Boolean) ?? "";
  if (!last || !TOTAL.test(label)) return body;
  warn(`the last row, ${quote(label)}, is left out`, last.line);
  return body.slice(0, -1);
}

/** Refuses a row whose cells may have slipped, unless nothing stands in it from column `from` on. */
export function checkWidth({ width, spaced, refuse }: Layout, { cells, line }: Row, from: number): void {
  const isShifted = cells.length > width ? isNumber(cells[width]) : spaced && cells.length < width && width > 2;
  if (isShifted && !cells.slice(from).every(isMissing))
    refuse(`this row has ${cells.length} cells, where most have ${width}`, line);
}

/** In a first column of names, #1 may be a name as well as the start of a comment. */
export function warnOfNumberedNames({ rows, lines, width, warn }: Layout): void {
  const row = rows.find(
    ({ isComment, cells, line }) => isComment && cells.length === width && /^#\d/.test(lines[line - 1]),
  );
  if (row)
    warn("this row starts with #, so it is left out as a comment; if that is a name, put it in quotes", row.line);
}
