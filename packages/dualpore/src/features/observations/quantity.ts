// A quantity at a place, as observations and predictions name it.

import { boundaryOutflows, flowBudget } from "@dualpore/porous";
import * as z from "zod/mini";
import type { Run } from "../../core/feature.ts";
import type { History } from "../../core/types.ts";
import type { CasePath } from "../../input/issues.ts";
import * as v from "../../input/values.ts";
import type { Checker } from "../../model/checker.ts";
import { wordsOf } from "../../model/form.ts";
import type { Model } from "../../model/model.ts";
import { quote, suggest } from "../../words.ts";
import { pointWithin, readField } from "../probes.ts";
import { spanOf, type TimeSpec } from "../time.ts";

const QUANTITIES = {
  at: ["h1", "h2", "p1", "p2", "c", "c1", "c2", "drawdown"],
  well: ["head", "pressure", "drawdown", "rate", "concentration"],
  boundary: ["outflow", "effluent"],
  term: ["inflow"],
} as const;
export const PLACES = ["at", "well", "boundary", "term"] as const;

export const quantityKeys = {
  of: v.about("The quantity.", z.enum([...new Set(Object.values(QUANTITIES).flat())])),
  at: v.optional("Its point.", v.point),
  fracture: v.optional("With at: the fracture in which it is read. Default: the rock.", z.string()),
  well: v.optional("In place of at: one of the case's wells.", z.string()),
  boundary: v.optional("In place of at: a boundary of the mesh.", z.string()),
  term: v.optional("In place of at, for an inflow: a line of the budget, such as a river.", z.string()),
};

export type Quantity = v.SpecOf<typeof quantityKeys>;

export interface Section {
  readonly boundary?: object;
}

export type QuantitySpec = TimeSpec & {
  macro: Section;
  micro?: Section;
  wells?: object;
  transport?: object & { macro?: object; micro?: object };
};

/** The quantities that a case has. */
function quantitiesOf(spec: Partial<QuantitySpec>): string[] {
  const { p1, p2, pressure } = wordsOf(spec);
  const { micro, transport } = spec;
  const solutes = transport?.macro ? ["c1", ...(transport.micro ? ["c2"] : [])] : ["c"];
  return [
    ...[p1, pressure, "rate", "outflow", "inflow"],
    ...(micro ? [p2] : []),
    ...(spanOf(spec) ? ["drawdown"] : []),
    ...(transport ? [...solutes, "concentration", "effluent"] : []),
  ];
}

/** Finds whether a sound case has the quantity that it names at `path`. */
export function checkQuantity(spec: Partial<QuantitySpec>, given: Quantity, path: CasePath, checker: Checker): void {
  const { of, well } = given;
  const [known, place] = [quantitiesOf(spec), PLACES.find((key) => given[key] !== undefined) ?? "at"];
  const possible = QUANTITIES[place].filter((each) => known.includes(each));
  const kind = spanOf(spec) ? "case" : "steady case";
  if (!possible.includes(of))
    checker.fail([...path, "of"], `with ${place}, this ${kind} has no ${of}. ${suggest("", possible)}`);
  const wells = Object.keys(spec.wells ?? {});
  if (well !== undefined && !wells.includes(well))
    checker.fail([...path, "well"], `the case has no well ${quote(well)}. ${suggest(well, wells)}`);
}

/** A line of the budget, whose names are known only once the flow is solved. */
function inflowOf({ solution, model, time }: Run<QuantitySpec>, term: string, path: CasePath): number {
  const { terms } = flowBudget(solution);
  if (Object.hasOwn(terms, term)) return terms[term];
  // A steady start lacks the lines of storage and of idle wells.
  if (model.timeline?.stores && time === 0) return 0;
  const message = `the budget has no line ${quote(term)}. ${suggest(term, Object.keys(terms))}`;
  throw model.document.error([{ path: [...path, "term"], message }]);
}

/** A quantity now, with the head for a drawdown. The transport records what leaves with the water. */
export function sample(run: Run<QuantitySpec>, given: Quantity, path: CasePath): number | undefined {
  const { of, at, fracture, well, boundary, term } = given;
  if (of === "concentration" || of === "effluent") return undefined;
  if (at)
    return readField(run, of === "drawdown" ? wordsOf(run.model.spec).p1 : of, pointWithin(at, fracture), [
      ...path,
      "at",
    ])[0];
  if (well !== undefined) return run.wells[well]?.[of === "rate" ? "rate" : "pressure"];
  if (!run.solution) return undefined;
  if (term !== undefined) return inflowOf(run, term, path);
  const [flow] = boundaryOutflows(run.solution, [boundary as string]).values();
  return flow ? flow.macro + flow.micro : 0;
}

/** Heads that are given at t = 0 come with no flows, so those of the first step stand in. */
export function hasNoFirstFlow({ problem: { macro, micro }, timeline }: Model, { of }: Quantity): boolean {
  const isGiven = Boolean(timeline?.stores) && (macro.initial ?? micro.initial) !== undefined;
  return isGiven && (of === "inflow" || of === "outflow");
}

/** A quantity at t = 0 and after each step, from its `samples` then. */
export function curveOf(
  { model }: Run<QuantitySpec>,
  given: Quantity,
  history: History,
  samples: readonly number[] = [],
): readonly number[] {
  const { of, well = "", boundary = "" } = given;
  if (of === "concentration") return history.wells?.[well]?.concentration ?? [];
  if (of === "effluent") return history.effluent?.[boundary] ?? [];
  if (of === "drawdown") return samples.map((value) => samples[0] - value);
  return hasNoFirstFlow(model, given) ? samples.with(0, samples[1]) : samples;
}
