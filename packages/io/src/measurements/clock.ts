// Turns a column's dates and clock times into seconds from a start.

import { quote } from "../errors.ts";
import type { Entries } from "./columns.ts";
import { type DateOrder, numberAsDate, type Stamp, stampOf } from "./dates.ts";
import type { Sheet } from "./rows.ts";
import { DATE_HEADING } from "./time-columns.ts";

interface ClockOptions {
  readonly start?: string;
  readonly calendar?: string;
  readonly dateOrder?: DateOrder;
}

const ELAPSED = /elapsed|since|^t$/i;

/** The times with their numbers spelled as dates, if they are dates. */
function spelled({ entries, heading, names }: Entries, { start, calendar }: ClockOptions, { warn }: Sheet): string[] {
  const times = entries.map(({ time }) => time);
  const asDate = (time: string): string | undefined =>
    /^(year|yr|jahr)$/i.test(heading) && /^\d{4}$/.test(time) ? `${time}-01` : numberAsDate(time);
  const isSure = start !== undefined || DATE_HEADING.test(heading) || times.some((time) => stampOf(time)?.date);
  if (isSure && (start ?? calendar) !== undefined) return times.map((time) => asDate(time) ?? time);
  if (calendar === undefined || ELAPSED.test(heading) || /[([]/.test(heading) || !times.every(asDate)) return times;
  warn(
    `the numbers of column ${names.time} are read as dates, ${times[0]} as ${asDate(times[0])}; head it "date" to say so, or "elapsed" if they are times`,
    entries[0].line,
  );
  return times.map(asDate) as string[];
}

/** The stamps of some times. Clock times that all lie on one day need no calendar, so without one their date is left out. */
function stampsOf(times: string[], { isClock }: Entries, { start, calendar }: ClockOptions): (Stamp | undefined)[] {
  const stamps = times.map(stampOf);
  if (!isClock || stampOf((start ?? calendar ?? "").trim())?.date) return stamps;
  const days = new Set(stamps.map((stamp) => `${stamp?.date?.day} ${stamp?.date?.month}`));
  return days.size > 1 ? stamps : stamps.map((stamp) => stamp && { ...stamp, date: undefined });
}

/**
 * Each row's seconds from the start, and whether it has dates. Without a start, a clock time is the time elapsed.
 * Nothing, if the times are plain numbers.
 */
export function secondsOf(
  table: Entries,
  options: ClockOptions,
  sheet: Sheet,
): { seconds: number[]; hasDates: boolean } | undefined {
  const { entries, heading, names } = table;
  const times = spelled(table, options, sheet);
  const stamps = stampsOf(times, table, options);
  if (options.start === undefined && !stamps.some(Boolean)) return undefined;
  const refuse = (i: number, reason: string): never =>
    sheet.refuse(`${reason} (column ${names.time})`, entries[i].line);
  const hasDates = stamps.some((stamp) => stamp?.date);
  const given = options.start ?? (hasDates || !ELAPSED.test(heading) ? options.calendar : undefined);
  const start: Stamp | undefined = given === undefined ? {} : stampOf(given.trim());
  if (!start || Number.isNaN(start.clock) || (Number.isNaN(start.date?.day) && Number.isNaN(start.date?.month)))
    return sheet.refuse(`its start, ${quote(`${given}`)}, is no time such as 2024-03-01 08:30`);

  const orders = [...stamps, start].map((stamp) => (stamp?.date ? stamp.date.order : "any"));
  const order = options.dateOrder ?? orders.find((each) => each === "day" || each === "month");
  const open = order ? -1 : orders.indexOf(undefined);
  const doubt = `${quote(`${times[open] ?? given}`)} may have the day or the month first; give dateOrder: day or month`;
  if (open >= 0) return open < times.length ? refuse(open, doubt) : sheet.refuse(doubt);

  const seconds = stamps.map((stamp, i) => {
    const fail = (reason: string): never =>
      refuse(
        i,
        reason.replace("%", () => quote(entries[i].time)),
      );
    if (!stamp) return fail(times[i] ? "% is no date or clock time" : "this row has no time");
    const { date, clock = 0, offset } = stamp;
    if (hasDates && !date) fail("% has no date, though other rows have");
    if (date && !start.date) fail("% has a date, so give the start with its date, as time.start with units.time");
    // A calendar serves many tables, and those without a zone are in its own.
    const lacksZone =
      offset === undefined ? options.start !== undefined && start.offset !== undefined : start.offset === undefined;
    if (given !== undefined && lacksZone) fail("% and the start must both have a time zone, or neither");
    const days = date && start.date ? date[order ?? "day"] - start.date[order ?? "day"] : 0;
    const time = days + (clock - (start.clock ?? 0)) - (offset === undefined ? 0 : offset - (start.offset ?? 0));
    return Number.isNaN(time) ? fail("there is no such time as %") : time;
  });
  return { seconds, hasDates };
}
