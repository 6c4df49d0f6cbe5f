// Turns the rows of a record into a function of time, and says where they do not cover the run.

import * as z from "zod/mini";
import { Series, type SeriesRow } from "../expression/series.ts";
import type { Calendar } from "../input/calendar.ts";
import { type CasePath, pathText } from "../input/issues.ts";
import * as v from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import { grouped, quote, rounded } from "../words.ts";
import type { Checker } from "./checker.ts";
import { tableKeys } from "./records.ts";

const row = z.array(v.constant()).check(z.length(2, "must be [time, value]"));

export const seriesSchema = z.strictObject({
  series: v.about(
    "The file of a table of times and values, or its rows as [[t, value], …].",
    z.union([v.filePath, z.array(row).check(z.minLength(1, "must have a row"))], "a file, or rows of [time, value]"),
  ),
  ...tableKeys,
  between: v.optional(
    "With step, the default, a row holds until the next, and the last one stays.",
    z.enum(["step", "linear"]),
  ),
  period: v.optional(
    "Each row stands for the whole day, month or year in which its date lies.",
    z.enum(["day", "month", "year"]),
  ),
  totals: v.optional("Whether each value is the total of its period, rather than a rate. Default: false.", z.boolean()),
  scale: v.optional("Multiplies the values. Default: 1.", v.constant()),
  before: v.optional("The value at t = 0, if the first row is later.", v.constant()),
  repeat: v.optional(
    "The period after which the rows repeat, or yearly.",
    z.union([z.literal("yearly"), v.constant(v.POSITIVE)], "a period, or yearly"),
  ),
});

export type SeriesSpec = z.output<typeof seriesSchema>;

/** A row with its line in its file, or its index among those of the case. */
export interface Row extends SeriesRow {
  readonly line: number;
}

/** A regular record has a gap where it skips a row. An irregular one has a gap where it waits this much longer than it usually does. */
const GAP = { regular: 1.5, irregular: 5 };
/** Months differ by a tenth, and count as regular. */
const REGULAR = { spread: 0.12, share: 0.8 };

function tidy(time: number): number {
  return Number(time.toPrecision(14));
}

/** The longest wait for the next row that is no gap. */
function longestWait(rows: readonly Row[]): number {
  const waits = rows.slice(1).map(({ time }, i) => time - rows[i].time);
  const quantile = (share: number): number => waits[Math.floor(share * (waits.length - 1))] ?? Infinity;
  waits.sort((a, b) => a - b);
  const usual = waits.filter((wait) => Math.abs(wait - quantile(0.5)) <= REGULAR.spread * quantile(0.5));
  const isRegular = waits.length >= 2 && usual.length >= REGULAR.share * waits.length;
  return isRegular ? GAP.regular * quantile(0.5) : GAP.irregular * quantile(0.75);
}

/** The rows of every period that reaches into the run, and of one more on each side. */
function repeated(
  rows: readonly Row[],
  period: number,
  end: number,
  shift: (time: number, n: number) => number,
): Row[] {
  const first = Math.floor(-rows[0].time / period) - 1;
  const length = Math.ceil(end / period) + 4;
  const all = Array.from({ length }, (_, n) => rows.map((row) => ({ ...row, time: tidy(shift(row.time, first + n)) })));
  // In a year without it, the 29th of February falls on the 28th.
  return all.flat().filter(({ time }, i, flat) => time !== flat[i - 1]?.time);
}

function yearsLater(calendar: Calendar): (time: number, years: number) => number {
  return (time, years) => calendar.timeOf(calendar.at(time).plus({ years }));
}

/** One series of a case, held against a run that goes to `end`. */
export class SeriesReader {
  /** The first doubt of each kind, and how many there are. One table may hold the records of hundreds of wells. */
  private readonly doubts = new Map<string, { text: string; count: number }>();

  constructor(
    private readonly spec: SeriesSpec,
    private readonly path: CasePath,
    private readonly end: number,
    private readonly checker: Checker,
  ) {}

  get warnings(): string[] {
    return Array.from(
      this.doubts,
      ([kind, { text, count }]) => `${text}${count > 1 ? ` The table has ${grouped(count)} ${kind}.` : ""}`,
    );
  }

  /** The series of some rows, which are those of an `owner` if the table has many. */
  read(given: readonly Row[], owner?: string): Series | undefined {
    const { spec, end } = this;
    const record = owner === undefined ? "the record" : `the record of ${quote(owner)}`;
    let rows = this.inPeriods(given)?.map((row) => ({ ...row, time: tidy(row.time) }));
    if (!rows) return undefined;
    const stray = rows.find(({ time }, i, all) => time <= all[i - 1]?.time);
    if (stray)
      return this.fail(
        stray,
        rows.filter(({ time }) => time === stray.time).length > 1
          ? `${record} has ${this.when(stray.time)} twice${spec.by === undefined && typeof spec.series === "string" ? '. If the table holds several records, name the column that tells them apart with "by"' : ""}`
          : "the times must rise",
      );
    if (spec.repeat !== undefined) rows = this.repeat(rows, spec.repeat);
    if (!rows) return undefined;
    const [first, last] = [rows[0], rows[rows.length - 1]];
    if (first.time > 0 && spec.before === undefined)
      return this.fail(
        first,
        `${record} begins at ${this.when(first.time)}, after the run does. Start the run later, or give the value until then, as in before: 0`,
      );
    const isLinear = spec.between === "linear";
    if (isLinear && last.time < tidy(end))
      return this.fail(last, `${record} ends at ${this.when(last.time)}, and the run at ${this.when(end)}`);
    if (typeof spec.series === "string" && spec.repeat === undefined) this.findGaps(rows, record);
    if (first.time > end && end > 0)
      this.doubt(
        "records that begin so late",
        first,
        `${record} begins at ${this.when(first.time)}, after the run has ended`,
      );
    return new Series(first.time > 0 ? [{ time: 0, value: spec.before as number }, ...rows] : rows, isLinear);
  }

  /** Moves the rows to the starts of their periods, and makes rates of totals. */
  private inPeriods(rows: readonly Row[]): readonly Row[] | undefined {
    const { spec, path, checker } = this;
    const { period, totals, between } = spec;
    const { calendar } = checker;
    if (!period) {
      if (totals) return checker.fail([...path, "totals"], "it needs a period: day, month or year");
      const endsMonth = ({ time }: Row): boolean => calendar?.at(time).plus({ days: 1 }).day === 1;
      if (between !== "linear" && rows.length > 2 && rows.every(endsMonth))
        this.doubt(
          "such records",
          rows[0],
          "each row is dated at a month's end, and holds for the month after it. If it belongs to its own month, give period: month",
        );
      return rows;
    }
    if (!calendar) return checker.fail([...path, "period"], "it needs time.start, and a units.time such as d");
    if (between === "linear")
      return checker.fail([...path, "between"], "a row holds for all of its period, so leave this out");
    return rows.map((row) => {
      const [time, next] = calendar.around(row.time, period);
      return { ...row, time, value: totals ? row.value / (next - time) : row.value };
    });
  }

  private doubt(kind: string, { line }: Row, text: string): void {
    const place = typeof this.spec.series === "string" ? `${this.spec.series}:${line}` : pathText(this.path);
    const known = this.doubts.get(kind) ?? { text: `${place}: ${text}.`, count: 0 };
    this.doubts.set(kind, { ...known, count: known.count + 1 });
  }

  private repeat(rows: readonly Row[], repeat: number | "yearly"): Row[] | undefined {
    const { calendar } = this.checker;
    const path = [...this.path, "repeat"];
    const shift =
      repeat === "yearly" ? calendar && yearsLater(calendar) : (time: number, n: number) => time + n * repeat;
    if (!shift) return this.checker.fail(path, "yearly needs time.start, and a units.time such as d");
    const [first, last] = [rows[0], rows[rows.length - 1]];
    const next = tidy(shift(first.time, 1));
    const closes = last.time === next && last.value === first.value;
    if (last.time >= next && !closes)
      return this.fail(last, `the rows must lie within one period, but the first comes again at ${this.when(next)}`);
    const period = repeat === "yearly" ? (shift(0, 400) - shift(0, 0)) / 400 : repeat;
    if (rows.length * (this.end / period) > LIMITS.timeSteps)
      return this.checker.fail(path, `it repeats too often: a run may have at most ${grouped(LIMITS.timeSteps)} steps`);
    return repeated(closes ? rows.slice(0, -1) : rows, period, this.end, shift);
  }

  private findGaps(rows: readonly Row[], record: string): void {
    const { end, spec } = this;
    const longest = longestWait(rows);
    const doubt = (kind: string, row: Row, text: string): void => this.doubt(kind, row, `${record} ${text}`);
    for (const [i, row] of rows.entries()) {
      const next = rows[i + 1]?.time;
      if (row.time >= end || next <= 0 || (next ?? end) - row.time <= longest) continue;
      const kept = spec.between === "linear" ? "a straight line bridges it" : `${rounded(row.value)} holds throughout`;
      if (next !== undefined)
        doubt("gaps", row, `has a gap from ${this.when(row.time)} to ${this.when(next)}, and ${kept}`);
      else
        doubt(
          "records that end early",
          row,
          `ends at ${this.when(row.time)}, and its ${rounded(row.value)} holds until the run ends at ${this.when(end)}`,
        );
    }
  }

  private when(time: number): string {
    return this.checker.calendar?.dateOf(time) ?? `t = ${rounded(time)}`;
  }

  private fail({ line }: Row, message: string): undefined {
    const { spec, path, checker } = this;
    return typeof spec.series === "string"
      ? checker.fail([...path, "series"], `${spec.series}:${line}: ${message}`)
      : checker.fail([...path, "series", line], message);
  }
}
