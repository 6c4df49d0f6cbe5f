import type { Table, TableCell } from "@dualpore/plot";
import { rounded } from "../words.ts";
import type { FittedParameter } from "./types.ts";

/** Beside its value, an error that would not show in six digits; and beside the largest of its column, one that is round-off. */
export const [UNSEEN, ROUND_OFF] = [1e-6, 1e-9];

/** What follows a value: its estimated error and its unit, if it has either. */
export function plusMinus(value: number, error = 0, unit?: string): string | undefined {
  return error > UNSEEN * Math.abs(value) ? `± ${rounded(error, 2)} ${unit ?? ""}`.trim() : unit;
}

/** The table with a column of estimated errors after each one that has any. `errors` has them by row and by column's name. */
export function withErrors({ columns, rows }: Table, errors: readonly (object | undefined)[] = []): Table {
  const added = columns.map((name, k): number[] | undefined => {
    const largest = rows.reduce((most, row) => Math.max(most, Math.abs(Number(row[k])) || 0), 0);
    const own = rows.map((_, i) => (errors[i] as Record<string, number> | undefined)?.[name] ?? 0);
    const shown = own.map((error, i) =>
      error > Math.max(UNSEEN * Math.abs(Number(rows[i][k])), ROUND_OFF * largest) ? Number(error.toPrecision(2)) : 0,
    );
    return shown.some(Boolean) ? shown : undefined;
  });
  const widened = (row: readonly TableCell[], i: number): TableCell[] =>
    row.flatMap((cell, k) => (added[k] ? [cell, added[k][i] || null] : [cell]));
  return { columns: columns.flatMap((name, k) => (added[k] ? [name, "±"] : name)), rows: rows.map(widened) };
}

/** A value, its standard error and its interval, for a table. */
export function intervalCells({ value, standardError, interval }: FittedParameter): string[] {
  const short = (each: number | undefined, digits: number): string =>
    each === undefined ? "unknown" : rounded(each, digits);
  // A narrow interval gets the digits that tell its ends well apart.
  const ratio = interval ? Math.abs(value) / (interval[1] - interval[0]) : 1;
  const digits = Math.min(7, Math.max(3, Math.floor(Math.log10(ratio)) + 2 || 0));
  const ends = interval?.map((end) => short(end, digits)).join(" to ") ?? "unknown";
  return [short(value, Math.max(4, digits)), short(standardError, 2), ends];
}
