// The tables that a case names: records in time, and lists of things such as wells.

import { FormatError, type HeadedTable, type Measurement, type Records, readRecords, readTable } from "@dualpore/io";
import * as z from "zod/mini";
import { secondsIn } from "../input/calendar.ts";
import type { CasePath } from "../input/issues.ts";
import * as v from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import { plural, quote } from "../words.ts";
import type { Checker } from "./checker.ts";
import { foreignUnitIn, isAmount } from "./value-units.ts";

const column = z.union([z.int().check(z.gte(1, "columns count from 1")), z.string()], "a heading or a number");

/** What a table of times and values may leave open. */
export const tableKeys = {
  columns: v.optional(
    "The columns of the times and the values, by heading or by number from 1. Default: the only two.",
    z.array(column).check(z.length(2, "must be [time, value]")),
  ),
  by: v.optional("The column of names. Each well, observation or leakage takes the rows of its own name.", column),
  dateOrder: v.optional("Which comes first in a date, if the file leaves it open.", z.enum(["day", "month"])),
  decimal: v.optional("The file's decimal mark, if it leaves it open.", z.enum(["point", "comma"])),
  missing: v.optional("A number that stands for no measurement in the file, such as -9999.", v.constant()),
};

export type TableSpec = v.SpecOf<typeof tableKeys>;

/** An observation may say for itself how its times become the case's. The caller scales the values. */
type RecordSpec = TableSpec & {
  readonly start?: string;
  readonly timeScale?: number;
  readonly scale?: number;
  readonly valueScale?: number;
  readonly totals?: boolean;
};

export type Owners = Map<string, Measurement[]>;

type Parse<Table> = (bytes: Uint8Array, onWarning: (message: string) => void) => Table;

/** What has been made of each file's bytes. A fit loads its model many times from the same ones. */
const parsedFrom = new WeakMap<Uint8Array, Map<string, { table: unknown; warnings: string[] }>>();
/** The records with `by` that each check has read, since hundreds of wells may ask for one. */
const shared = new WeakMap<Checker, Map<string, Promise<Owners | undefined>>>();

function kept<Owner extends object, Value>(
  store: WeakMap<Owner, Map<string, Value>>,
  owner: Owner,
  key: object,
  make: () => Value,
): Value {
  const values = store.get(owner) ?? new Map<string, Value>();
  const name = JSON.stringify(key);
  if (!values.has(name)) store.set(owner, values.set(name, make()));
  return values.get(name) as Value;
}

function checkSize(bytes: Uint8Array, file: string): void {
  const refuse = (what: string, most: number, unit: string, line?: number): never => {
    throw new FormatError(file, `${what} may have at most ${plural(most, unit)}`, { line });
  };
  if (bytes.length > LIMITS.tableBytes) refuse("a table", LIMITS.tableBytes, "byte");
  const end = bytes.includes(10) ? 10 : 13;
  for (let line = 1, from = 0; from < bytes.length; line++) {
    const next = bytes.indexOf(end, from) + 1 || bytes.length;
    if (next - from > LIMITS.tableLineBytes) refuse("a table's line", LIMITS.tableLineBytes, "byte", line);
    if (line > LIMITS.tableLines) refuse("a table", LIMITS.tableLines, "line");
    from = next;
  }
}

async function parsed<Table>(
  file: string,
  key: object,
  path: CasePath,
  checker: Checker,
  parse: Parse<Table>,
): Promise<Table | undefined> {
  const bytes = await checker.read(file, path);
  const read = (bytes: Uint8Array): { table: unknown; warnings: string[] } => {
    const warnings: string[] = [];
    checkSize(bytes, file);
    return { table: parse(bytes, (message) => warnings.push(message)), warnings };
  };
  const found = bytes && checker.attempt(path, () => kept(parsedFrom, bytes, [file, key], () => read(bytes)));
  checker.warn(found?.warnings ?? []);
  return found?.table as Table | undefined;
}

/** The unit that a heading names, as in `time (min)`, `t_min` or `Hours`. */
function unitIn(heading: string): string | undefined {
  const bracketed = /[([]\s*(?:in )?([^)\]]+?)\.?\s*[)\]]/.exec(heading)?.[1];
  const words = heading.split(/[^\p{L}]+/u).filter(Boolean);
  const isUnit = (word: string, i: number): boolean =>
    (word.length > 1 || (i > 0 && i === words.length - 1)) && Boolean(secondsIn(word) || /^months?$/i.test(word));
  return secondsIn(bracketed) ? bracketed : (words.findLast(isUnit) ?? bracketed);
}

/** What turns a table's times into the case's, unless the case gives a scale. */
function scaleOf(file: string, { written, heading }: Records, checker: Checker): number {
  const { timeUnit } = checker;
  const unit = written === "numbers" ? unitIn(heading) : "s";
  const [theirs, ours] = [secondsIn(unit), secondsIn(timeUnit)];
  if (theirs && ours) return theirs / ours;
  if (unit !== undefined && unit !== timeUnit && (written === "numbers" || timeUnit !== undefined)) {
    const advice = theirs ? "give units.time as s, min, h, d, wk or yr" : "head them with s, min, h, d, wk or yr";
    checker.warn([
      `${file}: the times${heading && ` of column ${quote(heading)}`} are in ${quote(unit)}, and are taken as they stand; to convert them, ${advice}`,
    ]);
  }
  return 1;
}

/** Where rows are one unit of time apart, a total is its own rate. */
function hasUnitSpacing([[, rows]]: Owners): boolean {
  return rows.some(({ time }, i) => Math.abs(time - rows[i - 1]?.time - 1) < 0.01);
}

/** A table's rows by their owner, in the order of time and in the case's unit. Without `by`, the one owner is "". */
export function readRecord(
  file: string,
  given: RecordSpec,
  path: CasePath,
  checker: Checker,
): Promise<Owners | undefined> {
  const { columns, by, dateOrder, decimal, missing, start, timeScale } = given;
  const calendar =
    checker.calendar?.at(0).toISO({ includeOffset: /[T ].*[Z+-]/i.test(checker.calendar.start.trim()) }) ?? undefined;
  const options = { columns, by, dateOrder, decimal, missing, start, calendar };
  const read = async (): Promise<Owners | undefined> => {
    const table = await parsed(file, options, path, checker, (bytes, onWarning) =>
      readRecords(bytes, file, { ...options, onWarning }),
    );
    if (!table) return undefined;
    if (table.written === "dates" && start === undefined && timeScale !== undefined)
      return checker.fail(path, `${file}: time.start places its dates, so leave out timeScale`);
    const unit = foreignUnitIn(table.valueHeading, checker.frame.spec.units);
    if (unit && (given.scale ?? given.valueScale) === undefined)
      checker.warn([
        `${file}: its values are in ${quote(unit)}, and are taken as they stand; give ${"series" in given ? "scale" : "valueScale"} to turn them into the case's units`,
      ]);
    const scale = timeScale ?? scaleOf(file, table, checker);
    // A date must give the very number that it gives in the case, which is a quotient.
    const seconds = timeScale === undefined && table.written !== "numbers" ? secondsIn(checker.timeUnit) : undefined;
    const scaled = (time: number): number => (seconds ? time / seconds : Number((time * scale).toPrecision(14)));
    const inUnits = (rows: readonly Measurement[]): Measurement[] =>
      rows.map((row) => ({ ...row, time: scaled(row.time) }));
    const owners: Owners = new Map([...table.owners].map(([owner, rows]) => [owner, inUnits(rows)]));
    if ("series" in given && given.totals === undefined && isAmount(table.valueHeading) && !hasUnitSpacing(owners))
      checker.warn([
        `${file}: the values of ${quote(table.valueHeading)} are taken as rates. If they are totals, give totals: true and their period; if not, totals: false`,
      ]);
    return owners;
  };
  // Each reading of a file counts in a checkpoint's fingerprint, so those that were never shared must not be.
  return by === undefined ? read() : kept(shared, checker, [file, options, timeScale], read);
}

/** A table with headings, such as a list of wells. */
export function readRows(
  file: string,
  { decimal }: Pick<TableSpec, "decimal">,
  path: CasePath,
  checker: Checker,
): Promise<HeadedTable | undefined> {
  const options = { decimal, expected: ["x"] };
  return parsed(file, options, path, checker, (bytes, onWarning) => readTable(bytes, file, { ...options, onWarning }));
}
