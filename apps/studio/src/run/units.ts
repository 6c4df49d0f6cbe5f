// The units and dates that the studio puts on its labels.

import type { Case, Result, Summary } from "dualpore";

/** By kind of quantity, those that follow from the case's `units`. */
export type Units = Partial<
  Record<"length" | "time" | "pressure" | "level" | "area" | "velocity" | "rate" | "volume", string>
>;

const KINDS: readonly [RegExp, keyof Units][] = [
  [/^(t|travel time)$/, "time"],
  [/^(head|(h|saturated|waterTable)[12]|h1 − h2|reach|x|distance along the line)$/, "length"],
  [/^(pressure|p[12]|p1 − p2)$/, "pressure"],
  [/^drawdown$/, "level"],
  [/^(rate|net inflow|inflow|outflow|macro|micro|total|most flow along|net from the rock|flow across)$/, "rate"],
  [/^[|(]?u[12]( \+ u2)?[|)]?( [xyz])?$/, "velocity"],
  [/^volume over the run$/, "volume"],
  [/^area$/, "area"],
];

/** Rates and volumes are per unit of the dimensions that a model leaves out, which only its result tells. */
export function unitsOf({ units, macro }: Case, result?: Result): Units {
  const { length, time, pressure } = units ?? {};
  const [area, velocity] = [length && `${length}²`, length && time && `${length}/${time}`];
  const known = { length, time, pressure, area, velocity, level: macro.conductivity === undefined ? pressure : length };
  if (!result) return known;
  const { mesh, thickness, axisymmetric, waterTable } = result.solution.problem;
  const implied = Number(thickness !== undefined || typeof waterTable === "object") + Number(Boolean(axisymmetric));
  const per = ["", ` per ${length}`, ` per ${area}`][3 - mesh.dim - implied];
  return { ...known, volume: length && `${length}³${per}`, rate: velocity && `${length}³/${time}${per}` };
}

export function unitOf(label: string, units: Units = {}): string | undefined {
  const [, kind] = KINDS.find(([pattern]) => pattern.test(label)) ?? [];
  return kind && units[kind];
}

export function withUnit(label: string, units?: Units, quantity = label): string {
  const unit = unitOf(quantity, units);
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
