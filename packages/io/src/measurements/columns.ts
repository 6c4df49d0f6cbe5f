// Finds the times and the values among a table's titles, headers and other columns.

import { quote } from "../errors.ts";
import { stampOf } from "./dates.ts";
import { isMissing, isNumber } from "./numbers.ts";
import { isDatum, type Row, rowsOf } from "./rows.ts";

/** A column's heading, or its number from 1. */
export type Column = string | number;

export type Refuse = (reason: string, line?: number) => never;

/** A row's two cells that matter. */
export interface Entry {
  readonly line: number;
  readonly time: string;
  readonly value: string;
  /** From a column of their own, which some loggers put after the clock time. */
  readonly milliseconds?: string;
}

const TIME_HEADING = /^(time|elapsed)/i;
const MILLISECONDS = /^(ms|msecs?|millisec(ond)?s?)$/i;

function folded(heading: string): string {
  return heading.normalize().toLowerCase().replace(/\s+/g, " ").trim();
}

/** The columns with a heading, which may leave out its unit. */
function headed({ cells }: Row, name: string): number[] {
  const matching = (form: (cell: string) => string): number[] =>
    cells.flatMap((cell, i) => (folded(form(cell)) === folded(name) ? i : []));
  const exact = matching((cell) => cell);
  return exact.length > 0 ? exact : matching((cell) => cell.replace(/[([].*/, ""));
}

/** How many cells a time takes: a date, its clock time, and AM or PM may each have their own. */
function timeWidth(cells: readonly string[], first: number): number {
  return [3, 2].find((n) => cells[first + n - 1] && stampOf(cells.slice(first, first + n).join(" "))) ?? 1;
}

function commonest(counts: readonly number[]): number {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  return [...tally].reduce((best, each) => (each[1] > best[1] ? each : best))[0];
}

function onlyColumns(full: readonly Row[], header: Row | undefined, width: number, refuse: Refuse): number[] {
  const filled = Array.from({ length: width }, (_, i) => i).filter(
    (i) => full.filter(({ cells }) => isDatum(cells[i] ?? "")).length > full.length / 10,
  );
  const { cells } = full[full.length - 1];
  const time =
    filled.find((i) => stampOf(cells[i] ?? "")) ??
    filled.find((i) => TIME_HEADING.test(header?.cells[i] ?? "")) ??
    filled[0];
  const values = filled.filter((i) => i < time || i >= time + timeWidth(cells, time));
  if (values.length === 1) return [time, values[0]];
  if (values.length === 0) return refuse("it has times, but no column of values");
  const name = (i: number): string | number => (header?.cells[i] ? quote(header.cells[i]) : i + 1);
  const names = filled.map(name);
  return refuse(
    `it has the columns ${names.join(", ")}; choose two, as in columns: [${name(time)}, ${name(values[values.length - 1])}]`,
  );
}

/** What the caller knows of a table, and where its doubts go. */
interface Choice {
  readonly columns?: readonly Column[];
  readonly start?: string;
  readonly warn: (reason: string, line: number) => void;
}

export function entriesOf(text: string, { columns, start, warn }: Choice, refuse: Refuse): Entry[] {
  const { rows, spaced } = rowsOf(text);
  const isFull = ({ cells, isComment }: Row): boolean => !isComment && cells.filter(isDatum).length >= 2;
  const full = rows.filter(isFull);
  if (full.length === 0) refuse("no line of it has both a time and a value");
  const width = commonest(full.map(({ cells }) => cells.length));
  const names = columns?.filter((column) => typeof column === "string") ?? [];
  const first = full.find(({ cells }) => cells.length === width) as Row;
  const likely = rows.findLast(({ line, cells }) => line < first.line && cells.length === width);
  const header = names.length > 0 ? rows.find((row) => names.every((name) => headed(row, name).length > 0)) : undefined;
  const place = (column: Column): number => {
    if (typeof column === "number") return column <= width ? column - 1 : refuse(`it has no column ${column}`);
    if (!header) {
      const absent = names.find((name) => !likely || headed(likely, name).length === 0) ?? column;
      const known = likely ? `; line ${likely.line} has ${likely.cells.map(quote).join(", ")}` : "";
      return refuse(`no column is headed ${quote(absent)}${known}`);
    }
    const found = headed(header, column);
    if (found.length > 1) refuse(`${found.length} columns are headed ${quote(column)}; give its number`, header.line);
    // R gives its row names no heading, so the headings may belong to the first columns or to the last.
    const isShort = header.cells.length === width - 1 && full.every(({ cells }) => cells[width - 1] !== "");
    if ((spaced && header.cells.length !== width) || (isShort && isDatum(first.cells[width - 1])))
      refuse(`${header.cells.length} headings stand over ${width} columns; give the columns' numbers`, header.line);
    return found[0];
  };
  const [chosen, value] = columns?.map(place) ?? onlyColumns(full, likely, width, refuse);
  if (chosen === value) refuse("the times and the values cannot be one column");
  const sample = full.findLast(({ cells }) => cells.length === width && isDatum(cells[chosen])) ?? first;
  const followsDate = start !== undefined && chosen > 0 && stampOf(sample.cells[chosen - 1])?.a !== undefined;
  const time = followsDate && timeWidth(sample.cells, chosen - 1) > 1 ? chosen - 1 : chosen;
  const after = time + timeWidth(sample.cells, time);
  const headings = (header ?? likely)?.cells ?? [];
  const hasMilliseconds = after !== value && MILLISECONDS.test(headings[after] ?? "");
  for (const [i, cell] of sample.cells.entries())
    if ((i < time || i >= after) && stampOf(cell))
      warn(`column ${headings[i] ? quote(headings[i]) : i + 1} holds dates or times, and is not used`, sample.line);

  const body = rows.filter(({ line, isComment }) => !isComment && line > (header?.line ?? 0));
  const isData = ({ cells }: Row): boolean => isDatum(cells[time] ?? "") && isNumber(cells[value] ?? "");
  // A mistyped first or last row must not pass for a title or a footer.
  const isHalf = (row: Row | undefined): boolean =>
    row?.cells.length === width &&
    !/^(date|time|elapsed|t$)/i.test(row.cells[time]) &&
    (isDatum(row.cells[time]) || isNumber(row.cells[value]));
  let [from, to] = [body.findIndex(isData), body.findLastIndex(isData)];
  if (from < 0) [from, to] = [0, body.length - 1];
  while (isHalf(body[from - 1]) && body[from - 1].line === body[from].line - 1) from--;
  while (isHalf(body[to + 1]) || isDatum(body[to + 1]?.cells[time] ?? "")) to++;
  return body.slice(from, to + 1).map(({ line, cells }) => {
    const isShifted = cells.length > width ? isNumber(cells[width]) : spaced && cells.length < width && width > 2;
    if (isShifted && !cells.slice(time + timeWidth(cells, time)).every(isMissing))
      refuse(`this row has ${cells.length} cells, where most have ${width}`, line);
    return {
      line,
      time: cells.slice(time, time + timeWidth(cells, time)).join(" "),
      value: cells[value] ?? "",
      milliseconds: hasMilliseconds ? cells[after] : undefined,
    };
  });
}
