import { quote } from "../errors.ts";
import { secondsOf } from "./clock.ts";
import { entriesOf, NO_ROWS } from "./columns.ts";
import { decimalOf, isMissing, isNumber, numberOf } from "./numbers.ts";
import { sheetOf } from "./rows.ts";

/** What a table of measurements cannot say for itself. */
export interface MeasurementOptions {
  /** The times' and the values', each by its heading or its number from 1. Needed if there are more than two. */
  readonly columns?: readonly (string | number)[];
  /** The date and clock time, such as `2024-03-01 08:30`, from which those of the rows count seconds. */
  readonly start?: string;
  /** Needed if numbers such as 1,250 leave it open. */
  readonly decimal?: "point" | "comma";
  /** Which comes first. Needed if dates such as 01/02/2024 leave it open. */
  readonly dateOrder?: "day" | "month";
  /** A number that stands for no measurement, such as −9999. */
  readonly missing?: number;
  /** Is told of repeated times, and of a column of dates or times that is not used. */
  readonly onWarning?: (message: string) => void;
}

/** A row of a table of measurements. */
export interface Measurement {
  readonly time: number;
  readonly value: number;
  /** In the file, from 1. */
  readonly line: number;
}

/** What a table of records cannot say for itself. */
export interface RecordOptions extends MeasurementOptions {
  /** The column that says whose row it is, by its heading or its number from 1. */
  readonly by?: string | number;
  /** The date of t = 0, if there is no `start`. Unlike that, it lets the times be plain numbers too. */
  readonly calendar?: string;
}

/** The rows of one table, which may belong to several wells or gauges. */
export interface Records {
  /** In the order of time, by the text in the column `by`. Without that, the one owner is "". */
  readonly owners: ReadonlyMap<string, readonly Measurement[]>;
  /** How the times were written. Dates and clock times have become seconds. */
  readonly written: "dates" | "clock" | "numbers";
  /** That of the times, which may name their unit. */
  readonly heading: string;
  /** That of the values, likewise. */
  readonly valueHeading: string;
}

/**
 * As `readMeasurements`, for a table with the rows of several owners. It leaves repeated times to the caller.
 * @throws {FormatError} with the line of a wrong row, or for what the table leaves open.
 */
export function readRecords(bytes: Uint8Array, fileName: string, options: RecordOptions = {}): Records {
  const sheet = sheetOf(bytes, fileName, options.onWarning);
  const { refuse } = sheet;
  const table = entriesOf(sheet, options.columns, options.by);
  const { names, heading, valueHeading } = table;
  const entries = table.entries.filter(({ value }) => !isMissing(value));
  if (entries.length === 0) refuse(NO_ROWS);
  const written = entries.map(({ line, time, value }) => ({ line, cells: [time, value] }));
  const mark = options.decimal ?? decimalOf(written, sheet);
  const number = (cell: string, what: "time" | "value", line: number): number => {
    const value = numberOf(cell, mark);
    if (Number.isFinite(value)) return value;
    const why = Number.isNaN(value) && isNumber(cell) ? `: the table has a decimal ${mark}` : "";
    const reason = cell ? `the ${what} ${quote(cell)} is not a number${why}` : "this row has no time";
    return refuse(`${reason} (column ${names[what]})`, line);
  };
  const clock = secondsOf({ ...table, entries }, options, sheet);
  const owners = new Map<string, Measurement[]>();
  for (const [i, { line, owner, added, ...cells }] of entries.entries()) {
    const time = clock
      ? added.reduce((sum, [cell, seconds]) => sum + seconds * number(cell || "0", "time", line), clock.seconds[i])
      : number(cells.time, "time", line);
    const value = number(cells.value, "value", line);
    if (value === options.missing) continue;
    if (options.missing === undefined && value <= -9999 && /^-9999+$/.test(`${value}`))
      refuse(`${value} looks like a logger's mark for no value; give missing: ${value}`, line);
    if (options.by !== undefined && !owner) refuse(`this row has no name in column ${names.owner}`, line);
    if (!owners.get(owner)?.push({ time, value, line })) owners.set(owner, [{ time, value, line }]);
  }
  if (owners.size === 0) refuse(NO_ROWS);
  for (const rows of owners.values()) rows.sort((a, b) => a.time - b.time);
  return { owners, heading, valueHeading, written: clock ? (clock.hasDates ? "dates" : "clock") : "numbers" };
}

/**
 * Reads times and values from a text table as loggers and spreadsheets save one, in the order of time.
 * Titles, comments and rows without a value are left out.
 * @throws {FormatError} with the line of a wrong row, or for what the table leaves open.
 */
export function readMeasurements(bytes: Uint8Array, fileName: string, options: MeasurementOptions = {}): Measurement[] {
  const [rows] = readRecords(bytes, fileName, { ...options, by: undefined }).owners.values();
  const again = rows.findIndex(({ time }, i) => time === rows[i - 1]?.time);
  if (again > 0)
    options.onWarning?.(
      `${fileName}:${rows[again].line}: this row repeats the time of line ${rows[again - 1].line}; is part of it in another column?`,
    );
  return [...rows];
}
