import { DateTime } from "luxon";

const DAY = 86_400;
const UNITS: readonly [names: RegExp, seconds: number][] = [
  [/^(ms|msecs?|milliseconds?)$/, 1e-3],
  [/^(s|secs?|seconds?)$/i, 1],
  [/^(mins?|minutes?)$/i, 60],
  [/^(h|hrs?|hours?)$/i, 3600],
  [/^(d|days?)$/i, DAY],
  [/^(wk|weeks?)$/i, 7 * DAY],
  [/^(a|y|yrs?|years?)$/i, 365.25 * DAY],
];
const PERIODS = { daily: "day", monthly: "month", yearly: "year" } as const;

export type Period = keyof typeof PERIODS;

/** The length of a unit of time, if its name is known. */
export function secondsIn(unit: string | undefined): number | undefined {
  return UNITS.find(([names]) => names.test(unit ?? ""))?.[1];
}

/** A date such as 2024-03-01 or 2024-03-01 08:30. Without a time zone, it knows no summer time. */
export function parseDate(text: string): DateTime {
  return DateTime.fromISO(text.trim().replace(" ", "T"), { zone: "utc", setZone: true });
}

/** Turns dates into the times of a run, and back. */
export class Calendar {
  private readonly origin: DateTime;

  constructor(
    /** The date of t = 0, as the case gives it. */
    readonly start: string,
    /** The length of the case's unit of time. */
    readonly seconds: number,
  ) {
    this.origin = parseDate(start);
  }

  timeOf(date: DateTime): number {
    return (date.toMillis() - this.origin.toMillis()) / (1000 * this.seconds);
  }

  at(time: number): DateTime {
    return this.origin.plus(Math.round(1000 * this.seconds * time));
  }

  /** As 2024-03-01, followed by the clock time unless that is midnight. */
  dateOf(time: number): string {
    return this.at(time)
      .toFormat("yyyy-MM-dd HH:mm:ss.SSS")
      .replace(/( 00:00)?(:00)?\.000$/, "");
  }

  /** The start of the day, month or year that holds a time, and that of the next. */
  around(time: number, unit: (typeof PERIODS)[Period]): number[] {
    const first = this.at(time).startOf(unit);
    return [first, first.plus({ [unit]: 1 })].map((date) => this.timeOf(date));
  }

  /** The first moments of the days, months or years after t = 0 and up to `end`. */
  every(period: Period, end: number): number[] {
    const unit = PERIODS[period];
    const first = this.origin.startOf(unit);
    const length = Math.floor(this.at(end).diff(first, unit).as(unit));
    return Array.from({ length }, (_, i) => this.timeOf(first.plus({ [unit]: i + 1 })));
  }
}

/** The calendar of a case that has `time.start`, and a `units.time` whose length is known. */
export function calendarOf({
  time,
  units,
}: {
  time?: { start?: unknown };
  units?: { time?: string };
}): Calendar | undefined {
  const seconds = secondsIn(units?.time);
  const start = time?.start;
  return typeof start === "string" && seconds && parseDate(start).isValid ? new Calendar(start, seconds) : undefined;
}
