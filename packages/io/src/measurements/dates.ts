// Dates and clock times, as seconds. A time without a zone knows no summer time.

/** Which comes first in a date such as 01/02/2024. */
export type DateOrder = "day" | "month";

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const DATE = String.raw`(?<a>\d{4}|\d\d?)(?<mark>[-/. ])(?<b>\d\d?|[a-z]{3,9})\k<mark>(?<c>\d{4}|\d\d?)`;
const CLOCK = String.raw`(?<hours>\d+):(?<minutes>[0-5]\d)(?::(?<seconds>[0-5]\d(?:[.,]\d+)?))? ?(?<half>[ap]\.? ?m\.?)?`;
const ZONE = String.raw`(?<zone>Z|UTC|[+-]\d\d:?\d\d)`;
const STAMP = new RegExp(`^(?:${DATE}(?:$|T|,? +))?(?:${CLOCK} ?${ZONE}?)?$`, "i");

/** The parts of a date, a clock time, or both. */
export type Stamp = Readonly<Record<string, string | undefined>>;

export function stampOf(cell: string): Stamp | undefined {
  const parts = STAMP.exec(cell)?.groups;
  // Three numbers with spaces between them are no date.
  return cell && !(parts?.mark === " " && /\d/.test(parts.b)) ? parts : undefined;
}

/** Excel's serial date, which counts days from 30 December 1899. Only five digits, from 1927 on, pass for one. */
export function serialOf(cell: string): Stamp | undefined {
  if (!/^[1-9]\d{4}([.,]\d+)?$/.test(cell)) return undefined;
  const milliseconds = Date.UTC(1899, 11, 30) + Math.round(Number(cell.replace(",", ".")) * 86_400_000);
  return stampOf(new Date(milliseconds).toISOString().replace("Z", ""));
}

/** The order that a date shows by itself. `any`: it does not matter. */
export function orderOf({ a, mark, b, c }: Stamp): DateOrder | "any" | undefined {
  if (a === undefined || a.length === 4 || /\D/.test(`${b}`) || Number(a) === Number(b)) return "any";
  if (Number(a) > 12 || mark === ".") return c?.length === 4 || mark !== "-" ? "day" : undefined;
  return Number(b) > 12 ? "month" : undefined;
}

function midnight({ a, b = "", c = "" }: Stamp, order: DateOrder): number {
  if (a === undefined) return 0;
  const named = MONTHS.indexOf(b.slice(0, 3).toLowerCase()) + 1;
  const parts = a.length === 4 ? [a, named || b, c] : named || order === "day" ? [c, named || b, a] : [c, a, b];
  const [year, month, day] = parts.map(Number);
  const date = new Date(Date.UTC(year < 69 ? 2000 + year : year, month - 1, day));
  return date.getUTCMonth() === month - 1 ? date.getTime() / 1000 : Number.NaN;
}

/** Since 1970; or without a date, since 0:00. NaN for a day or an hour that there is not. */
export function secondsOf(stamp: Stamp, order: DateOrder): number {
  const { a, hours = "0", minutes = "0", seconds = "0", half, zone = "" } = stamp;
  if (Number(hours) > (half ? 12 : a ? 24 : Infinity)) return Number.NaN;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const [, sign = "", ahead = "0", andMinutes = "0"] = /([+-])(\d\d):?(\d\d)/.exec(zone) ?? [];
  const offset = 60 * Number(sign + ahead) + Number(sign + andMinutes);
  return midnight(stamp, order) + 3600 * hour + 60 * (Number(minutes) - offset) + Number(seconds.replace(",", "."));
}
