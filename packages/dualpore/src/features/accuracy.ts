import { ProblemError } from "@dualpore/fem";
import { memo, NewtonError } from "@dualpore/fem/internal";
import { cellField } from "@dualpore/mesh";
import {
  type AnswerErrors,
  answerErrors,
  boundaryOutflows,
  type FlowAccuracy,
  type FlowSolution,
  flowAccuracy,
  flowBudget,
  pressureAt,
} from "@dualpore/porous";
import { SolverError } from "@dualpore/solvers";
import * as z from "zod/mini";
import { type Block, noteInPlaceOfMaps, paragraph } from "../core/blocks.ts";
import type { Feature, Run } from "../core/feature.ts";
import type { Accuracy, Summary } from "../core/types.ts";
import { wholeView } from "../core/views.ts";
import * as v from "../input/values.ts";
import { fieldNames, wordsOf } from "../model/form.ts";
import { pointText, quote } from "../words.ts";
import { type BoundariesSpec, namedBoundaries } from "./boundaries.ts";
import type { ProbesSpec } from "./probes.ts";

/** The relative error above which a run warns. */
const DOUBTFUL = 0.05;

const schema = z.strictObject({
  each: v.optional(
    "Whether to estimate the error of each head and flow, by a second solve one order higher. Default: if that is quick.",
    z.boolean(),
  ),
});

const keys = { accuracy: v.optional("The estimates of a steady run's errors.", schema) };

export type AccuracySpec = v.SpecOf<typeof keys> & ProbesSpec & BoundariesSpec & { adapt?: { tolerance?: number } };

/** A solution's errors, and where the largest arises. */
export interface Estimate extends Pick<FlowAccuracy, "byCell" | "worstAt"> {
  readonly accuracy: Accuracy;
  readonly isUnresolved?: boolean;
}

const estimates = new WeakMap<FlowSolution, Estimate>();

export function errorText(share: number): string {
  if (share >= 1) return "100% or more";
  return share < 1e-6 ? "under 0.0001%" : `${Number((100 * share).toPrecision(2))}%`;
}

/** The flows and the probes' pressures, under their paths in the summary. */
function answersIn(
  { model }: Run<AccuracySpec>,
  solution: FlowSolution,
): Required<Pick<Accuracy, "budget" | "outflow" | "probes">> {
  const { spec } = model;
  const { in: inflow, terms } = flowBudget(solution);
  const pressures = fieldNames(model).filter(([name]) => name.startsWith("p"));
  const probes = (spec.probes ?? []).map((at) =>
    pressures.map(([name, shown]) => [shown, pressureAt(solution, name === "p1" ? "macro" : "micro", at) ?? 0]),
  );
  return {
    budget: { in: inflow, terms },
    outflow: Object.fromEntries(boundaryOutflows(solution, namedBoundaries(spec))),
    probes: probes.map(Object.fromEntries),
  };
}

function answerText(spec: AccuracySpec, [kind, name, line]: AnswerErrors["worst"]["path"]): string {
  const words = wordsOf(spec);
  if (kind === "contacts") return "the flow where contacts cut cells";
  if (kind === "wells") return `the ${words.pressure} in ${quote(`${name}`)}`;
  if (kind === "probes") return `${line === "p1" ? words.p1 : words.p2} at ${pointText(spec.probes?.[+name] ?? [])}`;
  return name === "in" ? "the total inflow" : `the flow of ${quote(`${line}`)}`;
}

/** They are undefined if they are not sought, and null if the solve for them has failed. */
function errorsOf(
  { model: { spec, problem }, solution, options, warnings }: Run<AccuracySpec>,
  insists: boolean,
): AnswerErrors | undefined | null {
  const { threads, cluster, memoryLimit } = options;
  const each = spec.accuracy?.each ?? (insists || (cluster ? false : undefined));
  if (each === false) return undefined;
  const tolerance = Math.min(DOUBTFUL, spec.adapt?.tolerance ?? 1);
  try {
    return answerErrors(solution, {
      probes: spec.probes,
      tolerance,
      onlyIfQuick: !each,
      threads,
      cluster,
      memoryLimit,
    });
  } catch (error) {
    // The run's own results stand, and the estimate of its flow speaks for them.
    if (!(error instanceof SolverError || error instanceof ProblemError)) throw error;
    const cause =
      problem.waterTable && error instanceof NewtonError
        ? "its heads swing where the water is thin or the ground is dry"
        : error.message;
    if (each) warnings.add(`Only the flow's error is estimated, as the solve one order higher failed: ${cause}.`);
    return null;
  }
}

function estimate(run: Run<AccuracySpec>, insists: boolean): Estimate {
  const [whole, errors] = [flowAccuracy(run.solution), errorsOf(run, insists)];
  const { flow, miscounted } = whole;
  // Where ground falls dry, a solve one order higher cannot be promised.
  const flowOnly = errors === null || Boolean(run.model.problem.waterTable);
  if (!errors) return { ...whole, accuracy: { flow, ...(flowOnly && { flowOnly }) } };
  const { worst, byCell, worstAt, isUnresolved } = errors;
  const { budget, ...others } = errors.of((each) => answersIn(run, each));
  const wells = Object.entries(errors.of((each) => each.wells ?? {})).map(([name, { rate }]) => [
    name,
    { [wordsOf(run.model.spec).pressure]: errors.wells[name] ?? 0, rate },
  ]);
  const accuracy = {
    flow,
    worst: { relative: worst.relative, of: answerText(run.model.spec, worst.path) },
    ...(wells.length > 0 && { wells: Object.fromEntries(wells) }),
    budget: { ...budget, in: budget.in + miscounted },
    ...others,
  };
  return { accuracy, byCell, worstAt, isUnresolved };
}

/**
 * The summary, the report and an adaptive run share one estimate. A caller that `insists` gets each answer's error however
 * long that takes. Collective.
 */
export function estimateOf(run: Run<AccuracySpec>, insists = false): Estimate {
  return memo(estimates, run.solution, () => estimate(run, insists));
}

/** The largest relative error of any answer, or else that of the flow. */
function worstOf({ worst, flow }: Accuracy): Required<Accuracy>["worst"] {
  return worst ?? { relative: flow, of: "the flow" };
}

const ON_REQUEST = "accuracy: { each: true } gives that of each head and flow";

function headline({ accuracy }: Summary): string | undefined {
  if (!accuracy) return undefined;
  const { relative, of } = worstOf(accuracy);
  if (!accuracy.worst)
    return `Estimated error of the flow: ${errorText(relative)}${accuracy.flowOnly ? "" : `; ${ON_REQUEST}`}`;
  return `Largest estimated error: ${errorText(relative)}${relative < 1e-6 ? "" : `, of ${of}`}`;
}

/** The estimates of a steady flow's discretization errors. */
export const accuracy = {
  keys,
  measure(run) {
    const { model, warnings } = run;
    if (model.timeline) {
      if (model.spec.accuracy?.each) warnings.add("accuracy.each has no effect in a case in time.");
      return undefined;
    }
    const { accuracy, worstAt, isUnresolved } = estimateOf(run);
    const { relative, of } = worstOf(accuracy);
    if (relative > DOUBTFUL || isUnresolved) {
      const caveat = isUnresolved ? " On so coarse a mesh, every estimate may be too low." : "";
      const means =
        model.problem.waterTable === true
          ? "mesh.sizes or mesh.growth"
          : "mesh.refine or with adapt: { tolerance: 0.01 }";
      const advice = "adapt" in model.spec ? "" : `, by ${means}`;
      warnings.add(
        `The mesh does not resolve ${of}: its estimated error is ${errorText(relative)}. Refine first round ${pointText(worstAt, 6)}${advice}.${caveat}`,
      );
    }
    return { accuracy };
  },
  headline,
  report(result) {
    const { summary, solution, mesh } = result;
    if (!summary.accuracy) return [];
    const { byCell, worstAt } = estimates.get(solution) ?? flowAccuracy(solution);
    const { relative, of } = worstOf(summary.accuracy);
    const blocks: Block[] = summary.accuracy.worst ? [] : [paragraph(`${headline(summary)}.`)];
    if (relative > DOUBTFUL / 50) {
      const total = byCell.reduce((sum, part) => sum + part, 0);
      const peak = byCell.reduce((most, part) => Math.max(most, part), 0) / total;
      const shares = cellField(
        mesh,
        byCell.slice(0, mesh.cellCount).map((part) => Math.max(part / total, peak / 1e4)),
      );
      const options = { title: "Where the error arises", label: "share", log: true, ...wholeView(result) };
      blocks.push(paragraph(`The largest share of the error arises round ${pointText(worstAt, 6)}.`));
      if (!noteInPlaceOfMaps(mesh)) blocks.push((plot) => plot.fieldMap(shares, options));
    }
    const note = `${summary.accuracy.worst ? "at most, " : ""}of ${of}`;
    const answers = [{ label: "Estimated error", value: errorText(relative), note }];
    return [{ place: 85, heading: "Accuracy", answers, blocks }];
  },
} satisfies Feature<AccuracySpec>;
