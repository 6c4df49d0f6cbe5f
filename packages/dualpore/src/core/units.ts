import type { ContourLevels, Cut, LinePlotOptions, Table } from "@dualpore/plot";
import type { FlowProblem } from "@dualpore/porous";
import { rounded } from "../words.ts";
import { calendarIn, onCalendar } from "./dates.ts";
import type { Summary } from "./types.ts";

/** How a case wants its results shown. */
export interface Presentation {
  readonly inHeads: boolean;
  readonly units?: { readonly length?: string; readonly time?: string; readonly pressure?: string };
  readonly exaggeration?: number;
  readonly slices?: readonly Cut[];
  readonly contours?: ContourLevels;
  readonly crs?: string;
  readonly geotiff?: number | "auto";
}

/** What the labels and maps of a case go by. A `Result` is one. */
export interface Subject {
  readonly presentation?: Presentation;
  readonly summary?: Pick<Summary, "calendar">;
  readonly solution: { readonly problem: FlowProblem };
}

export type Quantity =
  | "length"
  | "head"
  | "time"
  | "pressure"
  | "area"
  | "permeability"
  | "conductivity"
  | "velocity"
  | "rate"
  | "volume"
  | "exchange";

/** The unit of a quantity, if the case names those from which it follows. */
export function unitOf({ presentation, solution }: Subject, quantity: Quantity): string | undefined {
  const { length, time, pressure } = presentation?.units ?? {};
  const { mesh, thickness, axisymmetric, waterTable } = solution.problem;
  const area = length && `${length}²`;
  const velocity = length && time && `${length}/${time}`;
  const leftOut =
    3 - mesh.dim - Number(thickness !== undefined || typeof waterTable === "object") - Number(Boolean(axisymmetric));
  const per = ["", ` per ${length}`, ` per ${area}`][leftOut];
  const [volume, rate] = [length && `${length}³${per}`, velocity && `${length}³/${time}${per}`];
  const exchange = time && `1/${time}`;
  return {
    length,
    head: length,
    time,
    pressure,
    area,
    permeability: area,
    conductivity: velocity,
    velocity,
    rate,
    volume,
    exchange,
  }[quantity];
}

/** A label with its unit in brackets. */
export function labelOf(subject: Subject, quantity: Quantity, label: string = quantity): string {
  const unit = unitOf(subject, quantity);
  return unit ? `${label} (${unit})` : label;
}

/** A number's text with its unit after it. */
export function amountOf(subject: Subject, quantity: Quantity, text: string): string {
  return [text, unitOf(subject, quantity)].filter(Boolean).join(" ");
}

/** A time as its date, or else as t with its unit. */
export function timeText(subject: Subject, time: number): string {
  return calendarIn(subject.summary)?.dateOf(time) ?? `t = ${amountOf(subject, "time", rounded(time))}`;
}

/** What the columns and axes of the report stand for. A `level` is a head or a pressure, as the case has it. */
const LABELS: readonly [RegExp, Quantity | "level"][] = [
  [/^(t|t − .*|travel time)$/, "time"],
  [/^(head|(h|saturated|waterTable)[12]|reach|distance .*)$/, "length"],
  [/^(pressure|p[12])$/, "pressure"],
  [/^(drawdown|rise)$/, "level"],
  [/^(rate|gain so far|net inflow|inflow|outflow|macro|micro|total)$/, "rate"],
  [/^(.*velocity|u[12] [xyz])$/, "velocity"],
  [/^volume over the run$/, "volume"],
  [/^area$/, "area"],
];

function withUnit(subject: Subject, label: string): string {
  const [, kind] = LABELS.find(([pattern]) => pattern.test(label)) ?? [];
  const level = subject.presentation?.inHeads ? "head" : "pressure";
  return kind ? labelOf(subject, kind === "level" ? level : kind, label) : label;
}

export function tableInUnits(subject: Subject, { columns, rows }: Table): Table {
  return { columns: columns.map((label) => withUnit(subject, label)), rows };
}

export function plotInUnits(subject: Subject, plot: LinePlotOptions): LinePlotOptions {
  const [xLabel, yLabel] = [plot.xLabel, plot.yLabel].map((label) => label && withUnit(subject, label));
  const calendar = plot.xLabel === "t" ? calendarIn(subject.summary) : undefined;
  return calendar ? onCalendar({ ...plot, xLabel, yLabel }, calendar) : { ...plot, xLabel, yLabel };
}
