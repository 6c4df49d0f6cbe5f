// Gathers a row's time from the columns that hold its parts, and warns of any that is left over.

import { numberAsDate, stampOf } from "./dates.ts";
import { bare, type Layout, nameOf } from "./layout.ts";
import { isNumber } from "./numbers.ts";
import { type Row, sampleOf } from "./rows.ts";

export const DATE_HEADING: RegExp = /dat[eu]|^data$|fecha|stamp|yyyy|^(month|year)$/i;
const PARTS = [/^(year|yr|yyyy|jahr)$/i, /^(month|mo|monat)$/i, /^(day|dd|tag)$/i];
/** Columns of numbers that add to a date or a clock time before them, with their units in seconds. */
const ADDED: readonly [heading: RegExp, seconds: number][] = [
  [/^(hour|hh|stunde)$/i, 3600],
  [/^minute$/i, 60],
  [/^second$/i, 1],
  [/^(ms|msecs?|millisec(ond)?s?)$/i, 1e-3],
];
/** After a clock time, any other number, such as -12, is a reading. */
const ZONE = /^(\+\d|-0)\d{3}$/;
/** A day, a month, a year, a clock time, AM or PM, and a zone may each have a cell. */
const MOST_CELLS = 6;

/** The columns of a time. */
export interface TimeColumns {
  readonly used: readonly number[];
  /** The date and the clock time, or the number. */
  textOf(cells: readonly string[]): string;
  readonly added: readonly (readonly [column: number, seconds: number])[];
}

function range(from: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => from + i);
}

/** Rows that show every kind of cell, though only a few of them have a clock time. */
export function telling({ full, width }: Layout): Row[] {
  const rows = full.filter(({ cells }) => cells.length === width);
  const clocked = range(0, width).flatMap((i) => rows.find(({ cells }) => cells[i].includes(":")) ?? []);
  return [...sampleOf(rows), ...clocked];
}

/** The columns that hold a time together with the `chosen` one. Those that are `taken` hold something else. */
export function timeColumns(layout: Layout, chosen: number, taken: readonly number[]): TimeColumns {
  const sample = telling(layout).map(({ cells }) => cells);
  const heading = (i: number): string => (taken.includes(i) ? "" : bare(layout.header?.cells[i] ?? ""));
  const [year, month, day] = PARTS.map((part) => range(0, layout.width).find((i) => part.test(heading(i))));
  const parts = year === undefined || month === undefined ? [] : [year, month, day ?? []].flat();
  const isSplit =
    parts.includes(chosen) && sample.some((cells) => /^\d{4}$/.test(cells[parts[0]]) && !stampOf(cells[parts[1]]));

  const joined = (cells: readonly string[], columns: readonly number[]): string => {
    const texts = columns.map((i) => cells[i] ?? "");
    if (isSplit) texts.splice(0, parts.length, texts.slice(0, parts.length).join("-").replace(/^-+$/, ""));
    else if (columns.length > 1 && DATE_HEADING.test(heading(columns[0])))
      texts[0] = numberAsDate(texts[0]) ?? texts[0];
    return texts.length > 1 ? texts.join(" ").trim() : texts[0];
  };
  // Only a clock time may join a whole date: Jan 14 and a value of 12 are not the 14th of January 2012.
  const joins = (columns: readonly number[]): boolean =>
    columns.every((i) => i >= 0 && i < layout.width && !taken.includes(i)) &&
    sample.some((cells) => {
      const stamp = columns.every((i) => cells[i]) ? stampOf(joined(cells, columns)) : undefined;
      const hasYear = columns.length > 2 || columns.some((i) => /^\d{4}$/.test(cells[i]));
      if (stamp?.clock === undefined) return stamp && hasYear && !columns.some((i) => stampOf(cells[i]));
      const last = cells[columns[columns.length - 1]];
      return !isNumber(last) || ZONE.test(last);
    });
  const runs = range(0, MOST_CELLS - 1).map((i) => MOST_CELLS - i);
  const candidates = isSplit
    ? [[...parts, Math.max(...parts) + 1], parts]
    : [
        ...runs.flatMap((count) => range(0, count).map((back) => range(chosen - back, count))),
        [chosen + 1, chosen],
        [chosen, chosen - 1],
      ];
  const columns = candidates.find(joins) ?? [chosen];

  const stamps = sample.map((cells) => stampOf(joined(cells, columns)));
  const added: [number, number][] = [];
  const isDated = stamps.some(Boolean) || DATE_HEADING.test(heading(chosen));
  const possible = stamps.some((stamp) => stamp?.clock !== undefined) ? ADDED.slice(-1) : ADDED;
  for (const [name, seconds] of isDated ? possible : []) {
    const next = Math.max(...columns) + 1 + added.length;
    if (name.test(heading(next)) && sample.some((cells) => isNumber(cells[next]))) added.push([next, seconds]);
  }
  return { used: [...columns, ...added.map(([i]) => i)], added, textOf: (cells) => joined(cells, columns) };
}

export function warnOfUnused(layout: Layout, used: readonly number[]): void {
  const sample = telling(layout).reverse();
  const names = [...PARTS, ...ADDED.map(([name]) => name), /^(date|time)$/i];
  for (const i of range(0, layout.width).filter((each) => !used.includes(each))) {
    const isNamed = names.some((name) => name.test(layout.header?.cells[i] ?? ""));
    const rows = sample.filter(({ cells }) => stampOf(cells[i]) || (isNamed && cells[i]));
    const last = rows.reduce((line, row) => Math.max(line, row.line), 0);
    if (last > 0) layout.warn(`column ${nameOf(layout, i)} holds dates or times, and is not used`, last);
  }
}
