import type { Raster } from "@dualpore/io";
import * as z from "zod/mini";
import { type Expression, type Lookup, VARIABLES } from "../expression/graph.ts";
import { Scope } from "../expression/scope.ts";
import type { Series } from "../expression/series.ts";
import { type Calendar, parseDate } from "../input/calendar.ts";
import { parsed } from "../input/explain.ts";
import type { Fault } from "../input/issues.ts";
import * as v from "../input/values.ts";
import { expressionOf } from "../model/fields.ts";
import { latticeSchema } from "../model/lattice.ts";
import { type SeriesSpec, seriesSchema } from "../model/series.ts";

export const parameterSchema = z.union(
  [v.formula, seriesSchema, v.regionsOf(() => v.coefficient(VARIABLES)), ...v.PROPERTIES, latticeSchema],
  "a number, an expression, { series: … }, { raster: … }, { regions: … }, { attribute: … }, { lattice: … } or { grdecl: … }",
);

export type Parameter = z.output<typeof parameterSchema>;

/** What a case's parameters take from files. */
export interface ParameterData {
  /** By parameter, and then by the name in its `by` column, which is empty if it has none. Unused rows make no series. */
  readonly series: ReadonlyMap<string, ReadonlyMap<string, Series | undefined>>;
  readonly rasters: ReadonlyMap<string, Raster | undefined>;
}

export function isSeries(parameter: Parameter): parameter is SeriesSpec {
  return typeof parameter === "object" && "series" in parameter;
}

/** Stands for a series until its table has been read. */
const UNREAD: Lookup = { at: () => Number.NaN };

/** The series of a table with a `by` column. Each entry that uses it puts its own in its place. */
export class SeriesByOwner implements Lookup {
  readonly at = UNREAD.at;

  constructor(
    readonly spec: SeriesSpec,
    readonly owners: ReadonlyMap<string, Series | undefined> | undefined,
  ) {}
}

function sourceOf(name: string, given: Parameter, { graph }: Scope, data?: ParameterData): v.Formula | Expression {
  if (typeof given !== "object") return given;
  if (!isSeries(given)) return expressionOf(given, ["parameters", name], graph, data?.rasters ?? new Map());
  const [owners, t] = [data?.series.get(name), graph.variable("t")];
  const values =
    given.by === undefined
      ? graph.apply(owners?.get("") ?? UNREAD, t)
      : graph.apply(new SeriesByOwner(given, owners), t, graph.variable("owner"));
  return graph.apply("*", values, graph.constant(given.scale ?? 1));
}

/** The scope of a case's expressions, and its sound parameters. Each parameter sees only those above it. */
export function defineParameters(
  given: Record<string, unknown>,
  calendar: Calendar | undefined,
  data: ParameterData | undefined,
  faults: Fault[],
): [Scope, Record<string, Parameter>] {
  const scope = new Scope(Object.keys(given));
  scope.timeOf = calendar && ((date: string): number => calendar.timeOf(parseDate(date)));
  const parameters: Record<string, Parameter> = {};
  for (const [name, source] of Object.entries(given)) {
    const path = ["parameters", name];
    const parameter = v.withScope(scope, () => parsed(parameterSchema, source, path, faults));
    try {
      scope.define(name, parameter === undefined ? Number.NaN : sourceOf(name, parameter, scope, data));
      parameters[name] = parameter as Parameter;
    } catch (error) {
      if (parameter !== undefined) faults.push({ path, message: v.expressionMessage(error, source) });
    }
  }
  return [scope, parameters];
}

/** Whether some part of a case may depend on some of its parameters. It goes by the words in it. */
export function dependsOn(data: unknown, names: Iterable<string>, part: unknown): boolean {
  const changing = new Set(names);
  const uses = (value: unknown): boolean =>
    typeof value === "string"
      ? value.split(/[^\p{L}\p{Nd}_]+/u).some((word) => changing.has(word))
      : typeof value === "object" && Object.values(value ?? {}).some(uses);
  for (const [name, value] of Object.entries((data as { parameters?: object }).parameters ?? {}))
    if (uses(value)) changing.add(name);
  return uses(part);
}
