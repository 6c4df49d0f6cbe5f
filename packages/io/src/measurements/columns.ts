// Finds the times and the values among a table's titles, headers and other columns.

import { quote } from "../errors.ts";
import { stampOf } from "./dates.ts";
import {
  bodyOf,
  type Column,
  checkWidth,
  type Layout,
  layoutOf,
  nameOf,
  placeOf,
  warnOfNumberedNames,
} from "./layout.ts";
import { isNumber } from "./numbers.ts";
import { isDatum, type Row, type Sheet } from "./rows.ts";
import { telling, timeColumns, warnOfUnused } from "./time-columns.ts";

/** A row's cells that matter. */
export interface Entry {
  readonly line: number;
  readonly time: string;
  readonly value: string;
  readonly owner: string;
  /** Hours, minutes or milliseconds from columns of their own, each with its unit in seconds. */
  readonly added: readonly (readonly [cell: string, seconds: number])[];
}

export interface Entries {
  readonly entries: readonly Entry[];
  /** The times' heading, with any unit from the row below it. */
  readonly heading: string;
  readonly valueHeading: string;
  /** Whether the column that was chosen has clock times alone, though a date may stand beside it. */
  readonly isClock: boolean;
  /** The columns as messages name them. */
  readonly names: Readonly<Record<"time" | "value" | "owner", string>>;
}

export const NO_ROWS = "no line of it has both a time and a value";
const TIME_HEADING = /^(time|elapsed|date|year)/i;

function refuseEmpty({ rows, refuse }: Sheet): never {
  const last = rows.findLast(({ isComment, cells }) => !isComment && cells.some((cell) => /\d/.test(cell)));
  const advice = last
    ? `; line ${last.line} has ${quote(last.cells.join(" "))}, but a time is a number or a date, and a value a number without a unit`
    : "";
  return refuse(NO_ROWS + advice);
}

function onlyColumns(layout: Layout, owner: number): number[] {
  const { header, width, refuse } = layout;
  const sample = telling(layout).map(({ cells }) => cells);
  const numeric = Array.from({ length: width }, (_, i) => i).filter(
    (i) => i !== owner && sample.filter((cells) => isDatum(cells[i])).length > sample.length / 10,
  );
  // R and pandas number the rows in a first column without a heading.
  const isIndex = header?.cells[0] === "" && numeric.length > 2 && sample.every(([cell]) => /^\d+$/.test(cell));
  const filled = numeric.filter((i) => i > 0 || !isIndex);
  const time =
    filled.find((i) => stampOf(sample[sample.length - 1][i])) ??
    filled.find((i) => TIME_HEADING.test(header?.cells[i] ?? "")) ??
    filled[0];
  const { used } = timeColumns(layout, time ?? 0, [owner]);
  const values = filled.filter((i) => !used.includes(i));
  if (values.length === 1) return [time, values[0]];
  if (values.length === 0) return refuse("it has times, but no column of values");
  const [all, two] = [filled, [time, values[values.length - 1]]].map((some) =>
    some.map((i) => nameOf(layout, i)).join(", "),
  );
  return refuse(`it has the columns ${all}; choose two, as in columns: [${two}]`);
}

/** A column's heading, and what stands between that and its data, which may be a unit. */
function headingOf({ rows, header, isNamed, width }: Layout, column: number, firstLine: number): string {
  if (!header) return "";
  const at = rows.findIndex(({ line }) => line === header.line);
  const [above, below] = [rows[at - 1], rows[at + 1]];
  const isUnits = !isNamed && above?.cells.length === width && /^(t|time|elapsed.*)$/i.test(above.cells[column]);
  const [name = "", unit] = (isUnits ? [above, header] : [header, below?.line < firstLine ? below : undefined]).map(
    (row) => row?.cells[column],
  );
  return unit && !isDatum(unit) ? `${name} (${unit.replace(/^[([]|[)\]]$/g, "")})` : name;
}

export function entriesOf(sheet: Sheet, columns: readonly Column[] | undefined, by: Column | undefined): Entries {
  const headings = [...(columns ?? []), by].filter((column) => typeof column === "string");
  const layout = layoutOf(sheet, headings) ?? refuseEmpty(sheet);
  const given = columns?.map((column) => placeOf(layout, column));
  const owner = by === undefined ? -1 : placeOf(layout, by);
  const [chosen, value] = given ?? onlyColumns(layout, owner);
  if (chosen === value) sheet.refuse("the times and the values cannot be one column");
  if (owner === chosen || owner === value) sheet.refuse("the column of by cannot hold the times or the values too");
  const { used, textOf, added } = timeColumns(layout, chosen, [value, owner]);
  warnOfUnused(layout, [...used, value, owner]);
  if (owner === 0) warnOfNumberedNames(layout);

  const body = bodyOf(layout);
  const isTimed = (row: Row | undefined): boolean => isDatum(textOf(row?.cells ?? []));
  const isData = (row: Row): boolean => isTimed(row) && isNumber(row.cells[value] ?? "");
  // A mistyped first or last row must not pass for a title or a footer.
  const isHalf = (row: Row | undefined): boolean =>
    row?.cells.length === layout.width &&
    !/^(date|time|elapsed|t$)/i.test(row.cells[used[0]]) &&
    (isTimed(row) || isNumber(row.cells[value]));
  let [from, to] = [body.findIndex(isData), body.findLastIndex(isData)];
  if (from < 0) [from, to] = [0, body.length - 1];
  while (isHalf(body[from - 1]) && body[from - 1].line === body[from].line - 1) from--;
  while (isHalf(body[to + 1]) || isTimed(body[to + 1])) to++;
  const after = Math.max(...used) + 1;
  const entries = body.slice(from, to + 1).map((row): Entry => {
    const { line, cells } = row;
    checkWidth(layout, row, Math.min(after, value));
    return {
      line,
      time: textOf(cells),
      value: cells[value] ?? "",
      owner: cells[owner] ?? "",
      added: added.map(([i, seconds]) => [cells[i] ?? "", seconds]),
    };
  });
  const names = { time: nameOf(layout, chosen), value: nameOf(layout, value), owner: nameOf(layout, owner) };
  const [heading, valueHeading] = [chosen, value].map((column) => headingOf(layout, column, entries[0]?.line ?? 0));
  const first = stampOf(body[from]?.cells[chosen] ?? "");
  return { entries, names, heading, valueHeading, isClock: first !== undefined && !first.date };
}
