import * as z from "zod/mini";
import type { Feature } from "../core/feature.ts";
import * as v from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import { grouped } from "../words.ts";

const DEFAULT_OUTPUTS = 50;

export interface Span {
  readonly step: number;
  readonly end: number;
  readonly outputEvery?: number;
}

/** The last step may be short, but not a mere rounding error. */
function stepCount({ step, end }: Span): number {
  return Math.max(1, Math.ceil(end / step - 1e-6));
}

function timeOfStep(span: Span, index: number): number {
  return index === stepCount(span) ? span.end : Number((index * span.step).toPrecision(15));
}

export const timeSchema = z
  .strictObject({
    step: v.about("The time between flow solves and between rows of the breakthrough curves.", v.constant(v.POSITIVE)),
    end: v.about("The run goes from t = 0 to this time.", v.constant(v.POSITIVE)),
    outputEvery: v.optional(
      "Steps between written fields. Default: as few as give at most 50 outputs.",
      v.constant(v.wholeNumbers(1, LIMITS.timeSteps)),
    ),
  })
  .check(
    z.refine(
      (span) => !(stepCount(span) > LIMITS.timeSteps),
      `a run may have at most ${grouped(LIMITS.timeSteps)} steps; take longer ones`,
    ),
  );

/** Makes a run one in time, and sets its steps. */
export const time: Feature<{ transport?: { time: Span } }> = {
  bind({ spec, bindings }) {
    const span = spec.transport?.time;
    if (!span) return undefined;
    bindings.live = true;
    const steps = stepCount(span);
    const { end, outputEvery = Math.ceil(steps / DEFAULT_OUTPUTS) } = span;
    return { timeline: { end, steps, isOutput: (step) => step % outputEvery === 0 || step === steps } };
  },
  start(run) {
    const span = run.model.spec.transport?.time;
    if (!span) return undefined;
    run.time = timeOfStep(span, run.step);
    return { nextTime: () => (run.step < stepCount(span) ? timeOfStep(span, run.step + 1) : undefined) };
  },
};
