// Dates and clock times, as seconds. A time without a zone knows no summer time.

import { DateTime, Duration } from "luxon";

/** Which comes first in a date such as 01/02/2024. */
export type DateOrder = "day" | "month";

/** A date's midnight in seconds since 1970, by either order. NaN for a day that there is not. */
interface Day extends Readonly<Record<DateOrder, number>> {
  /** The order that the date shows by itself. `any`: it does not matter. */
  readonly order?: DateOrder | "any";
}

/** A date, a clock time, or both. */
export interface Stamp {
  readonly date?: Day;
  /** Seconds since midnight. NaN for an hour that there is not. */
  readonly clock?: number;
  /** By how many seconds its zone is ahead of UTC. */
  readonly offset?: number;
}

const ENGLISH = { zone: "utc", locale: "en-US" };
const WITH_NAMES = ["d-MMM-yy", "yyyy-MMM-d", "MMM-d-yy", "dMMMyy", "MMM-yy", "yyyy-MMM"];
const DATES = ["yyyy-M-d", "yyyy-M", "M-yyyy", "yyyy'M'MM"].concat(
  WITH_NAMES.flatMap((format) => [format, format.replace("MMM", "MMMM")]),
);
const CLOCKS = ["h:mm:ss a", "h:mm a"];
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
/** Finds where a cell's clock time and its zone begin. */
const CLOCK =
  /(?:^|T|[,_\s]\s*)(\d+:[0-5]\d(?::[0-5]\d([.,]\d+)?)?) ?(?:([ap])\.? ?m\.?)? ?(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d:?\d\d|(?<=\d)[+-]\d\d)?$/i;
/** Spares names and remarks the trial of every format. */
const MAY_BE_DATE = /^(\d|jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[\da-z-]+$/i;
const LONGEST = 60;
const MOST_KEPT = 100_000;

/** A table repeats its dates and its clock times, and each takes long to parse. */
function remembered<Result>(read: (text: string) => Result): (text: string) => Result {
  const known = new Map<string, Result>();
  return (text) => {
    if (known.size > MOST_KEPT) known.clear();
    if (!known.has(text)) known.set(text, read(text));
    return known.get(text) as Result;
  };
}

const parserOf = remembered((format) => DateTime.buildFormatParser(format, ENGLISH));

/** By the first format that the text has. The date is invalid if there is no such day. */
function parsed(text: string, formats: readonly string[]): DateTime | undefined {
  for (const format of formats) {
    const date = DateTime.fromFormatParser(text, parserOf(format), ENGLISH);
    if (date.invalidReason !== "unparsable") return date;
  }
  return undefined;
}

const dayOf = remembered((cell): Day | undefined => {
  const text = cell
    .replace(WEEKDAY, "")
    // Where decimals take a comma, a keypad types that for the points of 13.01.2014.
    .replace(/^(\d\d?)[.,](\d\d?)[.,](?=\d{4}$)/, "$1.$2.")
    .replace(/(?<=\d)(st|nd|rd|th)\b/i, "")
    .replace(/\bsept\b/i, "sep")
    .replace(/(?<=^\d+\W[a-z]{3})[a-z]+(?=\W\d+$)/i, "");
  const mark = text.includes(" ") ? " " : (/[-/.]/.exec(text)?.[0] ?? "-");
  // Numbers with only spaces between them are no date, and nor is a date with a number after it.
  if (mark === " " && (!/[a-z]|\. /i.test(text) || text.includes("-"))) return undefined;
  const dashed = mark === " " ? text.replace(/[.,]? +/g, "-") : text.replaceAll(mark, "-");
  if (!MAY_BE_DATE.test(dashed)) return undefined;
  const plain = parsed(dashed, DATES)?.toSeconds();
  if (plain !== undefined) return { day: plain, month: plain, order: "any" };
  const [day, month] = ["d-M-yy", "M-d-yy"].map((format) => parsed(dashed, [format])?.toSeconds());
  if (day === undefined || month === undefined) return undefined;
  if (Object.is(day, month)) return { day, month, order: "any" };
  if (Number.isNaN(day)) return { day, month, order: "month" };
  // The year may come first in 14-02-24.
  const isDayFirst = text.includes(".") || (Number.isNaN(month) && (mark !== "-" || /\d{4}$/.test(text)));
  return { day, month, order: isDayFirst ? "day" : undefined };
});

const clockOf = remembered((text): number => {
  const [hours, minutes, seconds = 0] = text.split(":").map((part) => Number.parseInt(part, 10));
  if (text.endsWith("m")) {
    const time = hours > 12 ? undefined : parsed(text, CLOCKS);
    return time ? time.toSeconds() - time.startOf("day").toSeconds() : Number.NaN;
  }
  // Time that has elapsed may have any number of hours.
  return Duration.fromObject({ hours, minutes, seconds }).toMillis() / 1000;
});

const offsetOf = remembered(
  (zone) => -DateTime.fromISO(`1970-01-01T00:00${zone.replace(/^(UTC|GMT|Z)/i, "") || "Z"}`, ENGLISH).toSeconds(),
);

export function stampOf(cell: string): Stamp | undefined {
  if (cell.length > LONGEST || !/\d/.test(cell)) return undefined;
  const found = cell.includes(":") ? CLOCK.exec(cell) : null;
  const before = found ? cell.slice(0, found.index) : cell;
  const date = before && !/^-?\d*[.,]?\d*$/.test(before) ? dayOf(before) : undefined;
  if (before && !date) return undefined;
  if (!found) return { date };
  const [, time, fraction = "", half, zone] = found;
  const whole = clockOf(time.replace(fraction, "") + (half ? ` ${half}m` : ""));
  const clock = date && whole >= 25 * 3600 ? Number.NaN : whole + Number(fraction.replace(",", "."));
  return { date, clock, offset: zone === undefined ? undefined : offsetOf(zone) };
}

/**
 * The date that a number stands for, as text: 20240301, 202403, or Excel's serial date, which counts days from
 * 30 December 1899. Only five digits, from 1927 on, pass for one of those.
 */
export const numberAsDate: (cell: string) => string | undefined = remembered((cell) => {
  if (/^(19|20)\d{4}(\d\d)?$/.test(cell)) return parsed(cell, ["yyyyMMdd", "yyyyMM"])?.toISODate() ?? undefined;
  if (!/^[1-9]\d{4}([.,]\d+)?$/.test(cell)) return undefined;
  const milliseconds = Date.UTC(1899, 11, 30) + Math.round(Number(cell.replace(",", ".")) * 86_400_000);
  const date = DateTime.fromMillis(milliseconds, ENGLISH);
  return (/[.,]0*[1-9]/.test(cell) ? date.toISO({ includeOffset: false }) : date.toISODate()) ?? undefined;
});
