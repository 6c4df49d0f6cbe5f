import type { Table } from "@dualpore/plot";
import { errorIndicator, flowAccuracy, markLargest, markShare } from "@dualpore/porous";
import * as z from "zod/mini";
import { type Block, mapSize, tableBlock } from "../core/blocks.ts";
import type { Feature, Run } from "../core/feature.ts";
import type { AdaptStep, FieldErrors, Summary } from "../core/types.ts";
import * as v from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import { countCells } from "../model/cells.ts";
import { graded } from "../model/grading.ts";
import { refineMarked } from "../model/mesh.ts";
import { grouped, plural, pointText } from "../words.ts";
import { type AccuracySpec, errorText, estimateOf } from "./accuracy.ts";
import { type ExactSpec, measureErrors } from "./exact.ts";
import type { SolverSpec } from "./solver.ts";

const DEFAULT_FRACTION = 0.2;

/** With a tolerance, the cells that hold this share of the error are refined. */
const SHARE = 0.7;
/** Refining is given up once this many steps have not taken the estimate below this share of what it was. */
const PATIENCE = { steps: 6, gain: 0.8 };
/** What a solve with hanging nodes takes for each unknown, with room to spare. */
const BYTES_PER_UNKNOWN = 2500;

const schema = z
  .strictObject({
    steps: v.optional(
      "How many times to refine and solve again. With a tolerance it is the most, by default 50.",
      v.constant(v.wholeNumbers(0, LIMITS.adaptSteps)),
    ),
    tolerance: v.optional(
      "Refine until the estimated relative errors of the flow, and of each head and flow, are below this.",
      v.constant({ words: "between 0 and 1", holds: (value) => value > 0 && value < 1 }),
    ),
    fraction: v.optional(
      "The share of the cells to refine at each step. Default: 0.2; with a tolerance, those that hold most of the error.",
      v.constant({ words: "above 0 and at most 1", holds: (value) => value > 0 && value <= 1 }),
    ),
  })
  .check(z.refine((value) => (value.steps ?? value.tolerance) !== undefined, 'give "tolerance", "steps" or both'));

const keys = { adapt: v.optional("Refines a steady run where its error is largest.", schema) };

type Spec = v.SpecOf<typeof keys> & AccuracySpec & ExactSpec & SolverSpec;

function table({ adapt = [], errors = {} }: Summary): Table {
  const fields = Object.keys(errors) as (keyof FieldErrors)[];
  const hasAnswers = adapt.some(({ worst }) => worst !== undefined);
  const rows = adapt.map(({ cells, unknowns, indicator, accuracy = null, worst = null, errors }, index) => {
    const norms = fields.map((name) => errors?.[name]?.l2 ?? null);
    return [
      String(index),
      grouped(cells),
      grouped(unknowns),
      indicator,
      accuracy,
      ...(hasAnswers ? [worst] : []),
      ...norms,
    ];
  });
  const norms = fields.map((name) => `${name} L2 error`);
  const estimates = ["flow's error", ...(hasAnswers ? ["worst answer's"] : [])];
  return { columns: ["Refinement", "cells", "unknowns", "indicator", ...estimates, ...norms], rows };
}

/** Why more refining would not meet a tolerance, if it would not. */
function obstacle(
  { model, options, solution }: Run<Spec>,
  steps: readonly AdaptStep[],
  marked: Uint8Array,
): string | undefined {
  const { mesh, spec } = model;
  const aim = steps.at(-1)?.worst === undefined ? "accuracy" : "worst";
  const [earlier, latest] = [-1 - PATIENCE.steps, -1].map((index) => steps.at(index)?.[aim] ?? Infinity);
  const growth = 1 + (countCells(mesh, marked) * (2 ** mesh.dim - 1)) / mesh.cellCount;
  const most = spec.adapt?.steps ?? LIMITS.adaptSteps;
  if (steps.length > most) return `it may refine only ${plural(most, "time")}`;
  if (latest > PATIENCE.gain * earlier)
    return `refining has ceased to help${aim === "worst" || model.problem.waterTable ? "" : ", as at a corner between very unlike rocks"}`;
  if (solution.unknowns * growth * BYTES_PER_UNKNOWN > (options.memoryLimit ?? 2 ** 32))
    return "a finer mesh would not fit the memory. Grade the mesh towards that place, or raise method.order";
  return undefined;
}

/** Solves again and again, on a mesh refined where the error is largest. */
export const adapt = {
  keys,
  check(spec, mesh, checker) {
    if (!spec.adapt || !(mesh.part || spec.solver?.kind === "petsc")) return;
    checker.fail(["adapt"], "cannot be run with PETSc; refine with mesh.refine, or use another solver", true);
  },
  bind({ spec, timeline, checker }) {
    if (!spec.adapt || !timeline) return undefined;
    return checker.fail(["adapt"], "a case in time keeps one mesh; refine it by mesh.refine", true);
  },
  start(run) {
    const { adapt } = run.model.spec;
    if (!adapt) return undefined;
    const { tolerance, fraction } = adapt;
    const steps: AdaptStep[] = [];
    return {
      refine() {
        const { model, solution, options } = run;
        options.onProgress?.({ stage: "measure" });
        const errors = measureErrors(run);
        const squares = errorIndicator(solution);
        const indicator = Math.sqrt(squares.reduce((sum, value) => sum + value, 0));
        const whole = flowAccuracy(solution);
        // The answers' errors cost a solve, so they wait until the flow is resolved.
        const ofAnswers = tolerance && whole.flow <= tolerance ? estimateOf(run, true) : undefined;
        const { byCell, worstAt } = ofAnswers ?? whole;
        const worst = ofAnswers?.accuracy.worst;
        const { relative, of } = worst ?? { relative: whole.flow, of: "the flow" };
        const { mesh, checker } = model;
        steps.push({
          cells: mesh.cellCount,
          unknowns: solution.unknowns,
          indicator,
          accuracy: whole.flow,
          ...(worst && { worst: worst.relative }),
          ...(errors && { errors }),
        });
        if (tolerance ? relative <= tolerance : run.step === adapt.steps || indicator === 0) return undefined;
        options.onProgress?.({ stage: "mesh" });
        const marked = tolerance
          ? graded(mesh, fraction ? markLargest(byCell, fraction) : markShare(byCell, SHARE))
          : markLargest(squares, fraction ?? DEFAULT_FRACTION);
        const reason = tolerance && obstacle(run, steps, marked);
        const finer = reason ? undefined : refineMarked(mesh, marked, 2, ["adapt", "steps"], checker);
        if (finer) return finer;
        if (!tolerance) throw model.document.error(checker.faults);
        const left = `the estimated error of ${of} is ${errorText(relative)}, most of all round ${pointText(worstAt, 6)}`;
        run.warnings.add(`adapt.tolerance is not met: ${left}, and ${reason ?? checker.faults.pop()?.message}.`);
        return undefined;
      },
      measure: () => ({ adapt: steps }),
    };
  },
  table: (summary) => ({ ...table(summary), whole: true }),
  report({ summary, mesh }) {
    if (!summary.adapt) return [];
    const x = summary.adapt.map((step) => step.unknowns);
    const y = summary.adapt.map((step) => step.indicator);
    const axes = { xLabel: "unknowns", yLabel: "error indicator", xLog: true, yLog: !y.includes(0) };
    const blocks: Block[] = [
      ...tableBlock(table(summary)),
      (plot) => plot.linePlot({ title: "Error indicator", series: [{ x, y, marker: true }], ...axes }),
      (plot) => plot.meshMap(mesh, { title: "The last mesh", ...mapSize(mesh) }),
    ];
    return [{ place: 90, heading: "Adaptive refinement", blocks }];
  },
} satisfies Feature<Spec>;
