// Dates in results, for a case that has a calendar.

import type { Table } from "@dualpore/io";
import type { LinePlotOptions } from "@dualpore/plot";
import type { DateTime } from "luxon";
import { type Calendar, calendarOf } from "../input/calendar.ts";
import { rounded } from "../words.ts";
import type { History, Summary } from "./types.ts";

/** The steps between an axis's dates, from which the finest that leaves room for their labels is taken. */
const STEPS = (
  [
    ["minute", [1, 2, 5, 10, 15, 30], "HH:mm"],
    ["hour", [1, 2, 3, 6, 12], "MM-dd HH:mm"],
    ["day", [1, 2, 4, 7, 14], "yyyy-MM-dd"],
    ["month", [1, 2, 3, 6], "yyyy-MM"],
    ["year", [1, 2, 5, 10, 20, 50, 100, 200], "yyyy"],
  ] as const
).flatMap(([unit, counts, format]) => counts.map((count) => ({ unit, count, format })));
const PARENTS = { minute: "hour", hour: "day", day: "month", month: "year", year: "year" } as const;
/** So many letters fit along an axis of this width, with the gaps between labels. */
const [LETTERS, WIDTH] = [52, 420];

export function calendarIn(summary: Pick<Summary, "calendar"> | undefined): Calendar | undefined {
  return calendarOf({ time: summary?.calendar, units: { time: summary?.calendar?.unit } });
}

/** The end of a run in words. */
export function endText({ calendar }: Summary, end: number): string {
  return calendar ? `${calendar.end} (t = ${rounded(end)})` : `t = ${rounded(end)}`;
}

export function datedHistory({ times, ...rest }: History, calendar: Calendar | undefined): History {
  return { times, ...(calendar && { dates: times.map((time) => calendar.dateOf(time)) }), ...rest };
}

/** The table with a column `date` at its end, if it has a column `t`. */
export function withDates(table: Table, calendar: Calendar | undefined): Table {
  const { columns, rows } = table;
  const t = columns.indexOf("t");
  if (!calendar || t < 0) return table;
  const dateOf = (time: unknown): string | null => (typeof time === "number" ? calendar.dateOf(time) : null);
  return { columns: [...columns, "date"], rows: rows.map((row) => [...row, dateOf(row[t])]) };
}

/** A plot against t, with round dates along that axis. A log axis keeps its numbers, and names its start. */
export function onCalendar(plot: LinePlotOptions, calendar: Calendar): LinePlotOptions {
  let [low, high] = [Infinity, -Infinity];
  for (const { x } of plot.series)
    for (const time of Array.from(x)) if (time !== null) [low, high] = [Math.min(low, time), Math.max(high, time)];
  const [first, last] = [calendar.at(low < high ? low : 0), calendar.at(low < high ? high : 0)];
  const letters = (LETTERS * (plot.width ?? WIDTH)) / WIDTH;
  const step = STEPS.find(
    ({ unit, count, format }) => last.diff(first).as(unit) / count < letters / (format.length + 2),
  );
  const since = { ...plot, xLabel: `${plot.xLabel} since ${calendar.dateOf(0)}` };
  if (plot.xLog || !step) return since;
  const { unit, count, format } = step;
  const dates: DateTime[] = [];
  let date = first.startOf(PARENTS[unit]).minus({ years: unit === "year" ? first.year % count : 0 });
  for (; date <= last; date = date.plus({ [unit]: count })) if (date >= first) dates.push(date);
  if (dates.length < 2) return since;
  return {
    ...plot,
    xLabel: unit === "minute" || unit === "hour" ? `time, from ${first.toISODate()}` : "date",
    xTicks: dates.map((each) => calendar.timeOf(each)),
    xTickLabels: dates.map((each) => each.toFormat(format)),
  };
}
