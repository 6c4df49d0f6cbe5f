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

/** A kind of number that may have a unit. */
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

/** The units that follow from a case's `units`, by quantity. A `level` is a head or a pressure, as the case has it. */
export type Units = Readonly<Partial<Record<Quantity | "level", string>>>;

/** Rates and volumes are per unit of the dimensions that a model leaves out, so without its `problem` they have no units. */
export function unitsIn(presentation: Presentation | undefined, problem?: FlowProblem): Units {
  const { length, time, pressure } = presentation?.units ?? {};
  const [area, velocity] = [length && `${length}²`, length && time && `${length}/${time}`];
  const known: Units = {
    ...{ length, head: length, time, pressure, level: presentation?.inHeads ? length : pressure },
    ...{ area, permeability: area, conductivity: velocity, velocity, exchange: time && `1/${time}` },
  };
  if (!problem) return known;
  const { mesh, thickness, axisymmetric, waterTable } = problem;
  const implied = Number(thickness !== undefined || typeof waterTable === "object") + Number(Boolean(axisymmetric));
  const per = ["", ` per ${length}`, ` per ${area}`][3 - mesh.dim - implied];
  return { ...known, volume: length && `${length}³${per}`, rate: velocity && `${length}³/${time}${per}` };
}

/** The unit of a quantity, if the case names those from which it follows. */
export function unitOf({ presentation, solution }: Subject, quantity: Quantity | "level"): string | undefined {
  return unitsIn(presentation, solution.problem)[quantity];
}

/** A label with its unit in brackets. */
export function labelOf(subject: Subject, quantity: Quantity | "level", label: string = quantity): string {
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

/** What the labels of columns, axes and colour bars stand for. */
const LABELS: readonly [RegExp, keyof Units][] = [
  [/^(t|t − .*|travel time)$/, "time"],
  [/^(head|(h|saturated|waterTable)[12]|h1 − h2|reach|x|distance .*)$/, "length"],
  [/^(pressure|p[12]|p1 − p2)$/, "pressure"],
  [/^(drawdown|rise)$/, "level"],
  [
    /^(rate|(net )?inflow|outflow|macro|micro|total|gain so far|most flow along|net from the rock|flow across)$/,
    "rate",
  ],
  [/^(.*velocity|[|(]?u[12]( \+ u2)?[|)]?( [xyz])?)$/, "velocity"],
  [/^volume over the run$/, "volume"],
  [/^area$/, "area"],
];

/** The unit of a field's name, or of a label of `summaryTables` or `comparisonPlots`, if it has one. */
export function unitOfLabel(label: string, units: Units = {}): string | undefined {
  const quantity = label.replace(/: model − measured$/, "");
  const [, kind] = LABELS.find(([pattern]) => pattern.test(quantity)) ?? [];
  return kind && units[kind];
}

function withUnit({ presentation, solution }: Subject, label: string, quantity: string = label): string {
  const unit = unitOfLabel(quantity, unitsIn(presentation, solution.problem));
  return unit ? `${label} (${unit})` : label;
}

export function tableInUnits(subject: Subject, { columns, rows }: Table): Table {
  return { columns: columns.map((label) => withUnit(subject, label)), rows };
}

export function plotInUnits(subject: Subject, plot: LinePlotOptions): LinePlotOptions {
  // A plot of the model against measurements names their quantity in its title.
  const [xLabel, yLabel] = [plot.xLabel, plot.yLabel].map(
    (label) => label && withUnit(subject, label, /^(measured|model)/.test(label) ? plot.title : label),
  );
  const calendar = plot.xLabel === "t" ? calendarIn(subject.summary) : undefined;
  return calendar ? onCalendar({ ...plot, xLabel, yLabel }, calendar) : { ...plot, xLabel, yLabel };
}
