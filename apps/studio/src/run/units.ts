// The units and dates that the studio puts on its labels.

import { type Summary, type Units, unitOfLabel } from "dualpore";

export function withUnit(label: string, units?: Units, quantity = label): string {
  const unit = unitOfLabel(quantity, units);
  return unit ? `${label} (${unit})` : label;
}

/** The date of a time, to the minute, in a run that has a calendar. */
export function dateOf(t: number, { calendar, time, transport }: Summary): string | undefined {
  const end = time?.end ?? transport?.time;
  if (!calendar || !end) return undefined;
  const [first, last] = [calendar.start, calendar.end].map((date) => Date.parse(date.replace(/ (.*)/, "T$1Z")));
  const minutes = Math.round((first + ((last - first) * t) / end) / 60_000);
  return new Date(60_000 * minutes).toISOString().slice(0, 16).replace("T", " ").replace(" 00:00", "");
}
