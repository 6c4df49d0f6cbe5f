import { FormatError, quote } from "../errors.ts";
import { decodeText } from "../text.ts";
import { type Entry, entriesOf, type Refuse } from "./columns.ts";
import { orderOf, secondsOf, serialOf, stampOf } from "./dates.ts";
import { type DecimalMark, isMissing, isNumber, markOf, numberOf } from "./numbers.ts";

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

/** Reads dates and clock times as seconds from the start. Without one, a clock time is the time elapsed. */
function clockOf(entries: readonly Entry[], options: MeasurementOptions, refuse: Refuse): (entry: Entry) => number {
  const start = options.start === undefined ? undefined : stampOf(options.start.trim());
  if (options.start !== undefined && !(start && Number.isFinite(secondsOf(start, "day") || secondsOf(start, "month"))))
    refuse(`its start, ${quote(options.start)}, is no time such as 2024-03-01 08:30`);
  const stamps = [...entries.map(({ time }) => stampOf(time)), start];
  const orders = stamps.map((stamp) => (stamp ? orderOf(stamp) : "any"));
  const order = options.dateOrder ?? orders.find((each) => each === "day" || each === "month");
  if (!order && orders.includes(undefined)) {
    const open = entries[orders.indexOf(undefined)];
    const date = quote(open?.time ?? options.start);
    refuse(`${date} may have the day or the month first; give dateOrder: day or month`, open?.line);
  }
  return ({ time, line }) => {
    const stamp = stampOf(time) ?? serialOf(time) ?? refuse(`${quote(time)} is no date or clock time`, line);
    if (stamp.a && !start?.a) refuse(`${quote(time)} has a date, so give the start with its date`, line);
    if (start && Boolean(stamp.zone) !== Boolean(start.zone))
      refuse(`${quote(time)} and the start must both have a time zone, or neither`, line);
    const origin = start ? secondsOf({ ...start, a: stamp.a && start.a }, order ?? "day") : 0;
    const seconds = secondsOf(stamp, order ?? "day") - origin;
    return Number.isNaN(seconds) ? refuse(`there is no such time as ${quote(time)}`, line) : seconds;
  };
}

function decimalOf(entries: readonly Entry[], refuse: Refuse): DecimalMark {
  const cells = entries.flatMap(({ time, value }) => [time, value]);
  const mark = markOf(cells);
  if (mark) return mark;
  const open = cells.findIndex((cell) => cell.includes(",") && isNumber(cell));
  const reason = `the comma of ${quote(cells[open])} may mark decimals or thousands; give decimal: comma or point`;
  return refuse(reason, entries[open >> 1].line);
}

/**
 * Reads times and values from a text table as loggers and spreadsheets save one, in the order of time.
 * Titles, comments and rows without a value are left out.
 * @throws {FormatError} with the line of a wrong row, or for what the table leaves open.
 */
export function readMeasurements(bytes: Uint8Array, fileName: string, options: MeasurementOptions = {}): Measurement[] {
  const refuse: Refuse = (reason, line) => {
    throw new FormatError(fileName, reason, { line });
  };
  if (["80,75,3,4", "208,207,17,224"].includes(bytes.subarray(0, 4).join()))
    refuse("this is a workbook or an archive; save the sheet as CSV");
  const warn = (reason: string, line: number): void => options.onWarning?.(`${fileName}:${line}: ${reason}`);
  const all = entriesOf(decodeText(bytes, fileName), { ...options, warn }, refuse);
  const entries = all.filter(({ value }) => !isMissing(value));
  const mark = options.decimal ?? decimalOf(entries, refuse);
  const number = (cell: string, what: string, line: number): number => {
    const value = numberOf(cell, mark);
    if (Number.isFinite(value)) return value;
    const why = Number.isNaN(value) && isNumber(cell) ? `: the table has a decimal ${mark}` : "";
    return refuse(cell ? `the ${what} ${quote(cell)} is not a number${why}` : "this row has no time", line);
  };
  const isClocked = options.start !== undefined || stampOf(entries[0]?.time ?? "");
  const clock = isClocked ? clockOf(entries, options, refuse) : undefined;
  const rows = entries
    .map((entry) => ({
      time: clock
        ? clock(entry) + number(entry.milliseconds || "0", "count of milliseconds", entry.line) / 1000
        : number(entry.time, "time", entry.line),
      value: number(entry.value, "value", entry.line),
      line: entry.line,
    }))
    .filter(({ value }) => value !== options.missing);
  if (rows.length === 0) refuse("no line of it has both a time and a value");
  const flag = rows.find(({ value }) => /^-9999+$/.test(`${value}`));
  if (flag && options.missing === undefined)
    refuse(`${flag.value} looks like a logger's mark for no value; give missing: ${flag.value}`, flag.line);
  rows.sort((a, b) => a.time - b.time);
  const again = rows.findIndex(({ time }, i) => time === rows[i - 1]?.time);
  if (again > 0)
    warn(
      `this row repeats the time of line ${rows[again - 1].line}; is part of it in another column?`,
      rows[again].line,
    );
  return rows;
}
