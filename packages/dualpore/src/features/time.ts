import * as z from "zod/mini";
import type { Feature } from "../core/feature.ts";
import { jumpTimes } from "../expression/jumps.ts";
import * as v from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import type { Model, Timeline } from "../model/model.ts";
import { grouped } from "../words.ts";

const DEFAULT_OUTPUTS = 50;
/** A solute's steps are at most this share of the run, and of the time since its data last jumped. The first is the third's share of the longest. */
const SOLUTE_STEP = { ofRun: 1 / 100, ofAge: 1 / 4, first: 1 / 32 };

export const timeSchema = z
  .strictObject({
    end: v.about("The run goes from t = 0 to this time.", v.constant(v.POSITIVE)),
    step: v.optional("The steps' length. Default: the run chooses them from their error.", v.constant(v.POSITIVE)),
    report: v.optional(
      "The times of the summary's history, in order. Default: every step.",
      z.array(v.constant(v.POSITIVE)),
    ),
    tolerance: v.optional(
      "A chosen step's error, relative to the greatest change so far. Default: 2e-3.",
      v.constant({ words: "between 1e-8 and 0.1", holds: (value) => value >= 1e-8 && value <= 0.1 }),
    ),
    outputEvery: v.optional(
      "Steps between written fields. Default: the times of report, or else at most 50.",
      v.constant(v.wholeNumbers(1, LIMITS.timeSteps)),
    ),
  })
  .check(
    z.refine(
      ({ end, step = end }) => !(end / step > LIMITS.timeSteps + 1e-6),
      `a run may have at most ${grouped(LIMITS.timeSteps)} steps; take longer ones`,
    ),
    z.refine(
      ({ end, report = [] }) => report.every((time, i) => !(time > end) && !(time <= report[i - 1])),
      "the times of report must rise, and be no later than end",
    ),
  );

const keys = { time: v.optional("Makes the run one in time.", timeSchema) };

export type Span = z.output<typeof timeSchema>;
export type TimeSpec = v.SpecOf<typeof keys> & { observations?: object; transport?: { time?: Span; macro?: object } };

export function spanOf(spec: TimeSpec): Span | undefined {
  return spec.time ?? spec.transport?.time;
}

/** Whether the run begins at this time, or its data jump there but for a rounding error. */
export function startsPhase(time: number, jumps: readonly number[]): boolean {
  return time === 0 || jumps.some((jump) => Math.abs(jump - time) <= 1e-11 * time);
}

/** The times at which steps must end, in order, from 0. Of two that differ by a rounding error, the one listed later stays. */
function landmarks({ end, step, report = [] }: Span, jumps: readonly number[]): number[] {
  const regular = step
    ? Array.from({ length: Math.ceil(end / step) }, (_, index) => Number((index * step).toPrecision(15)))
    : [0];
  const named = [...new Set([...report, end])];
  const isNear = (a: number, b: number, slack: number): boolean => Math.abs(a - b) <= slack;
  const special = [...jumps.filter((jump) => !named.some((time) => isNear(time, jump, 1e-11 * jump))), ...named];
  const kept = regular.filter(
    (time) => time === 0 || !special.some((other) => isNear(time, other, 1e-6 * (step ?? 0))),
  );
  return [...kept, ...special].sort((a, b) => a - b);
}

/**
 * Divides the time between landmarks. What diffusion, exchange and decay do after a jump slows down with its age, whatever
 * their rates, so steps may grow with it. They double, as each new length costs a factorization.
 */
function soluteSteps(stops: readonly number[], jumps: readonly number[]): number[] {
  const longest = SOLUTE_STEP.ofRun * stops[stops.length - 1];
  const times = [0];
  let [time, since, least] = [0, 0, 0];
  for (const stop of stops.slice(1)) {
    if (startsPhase(time, jumps)) [since, least] = [time, SOLUTE_STEP.first * Math.min(longest, stop - time)];
    while (time < stop) {
      const doublings = Math.max(0, Math.floor(Math.log2((SOLUTE_STEP.ofAge * (time - since)) / least) + 1e-6));
      const count = Math.ceil((stop - time) / Math.min(longest, least * 2 ** doublings) - 1e-6);
      time = count > 1 ? time + (stop - time) / count : stop;
      times.push(time);
    }
  }
  return times;
}

function timesOf(span: Span, { stores, jumps }: Pick<Timeline, "stores" | "jumps">): number[] {
  const stops = landmarks(span, jumps);
  return stores || span.step ? stops : soluteSteps(stops, jumps);
}

function timelineOf({ spec, problem, medium, loads }: Model<TimeSpec>, span: Span): Timeline {
  const { end, report } = span;
  const stores =
    !spec.transport ||
    problem.processes?.some(({ stored }) => stored) ||
    [problem.macro, problem.micro, ...Object.values(problem.wells ?? {})].some(({ storage }) => storage);
  const jumps = stores || !span.step ? jumpTimes([...medium.timed, ...loads.timed], end) : [];
  const steps = span.step || !stores ? timesOf(span, { stores, jumps }).length - 1 : undefined;
  const records = Boolean(stores || report || spec.time || spec.transport?.macro || spec.observations);
  const every = span.outputEvery ?? (report || !steps ? undefined : Math.ceil(steps / DEFAULT_OUTPUTS));
  // Chosen steps are written twice in each tenfold of time, and at every 25th of the run.
  const period = (time: number): number => Math.floor((25 * time) / end) + Math.floor(2 * Math.log10(time / end));
  const isOutput = (step: number, time: number, from: number): boolean => {
    if (step === 0 || time === end) return true;
    return every ? step % every === 0 : (report?.includes(time) ?? period(time) > period(from));
  };
  return { end, steps, stores, records, report, jumps, isOutput };
}

/** Makes a run one in time, and says where its steps must end. */
export const time = {
  keys,
  check(spec, _, checker) {
    if (spec.time && spec.transport?.time)
      checker.fail(["transport", "time"], "the case has time at its top too; keep one", true);
  },
  start(run) {
    const { spec, timeline } = run.model;
    const span = spanOf(spec);
    if (!span || !timeline) return undefined;
    const times = timeline.times ?? timesOf(span, timeline);
    run.time = run.saved?.time ?? times[run.step];
    let next = 0;
    return {
      nextTime() {
        while (times[next] <= run.time) next++;
        return times[next];
      },
    };
  },
} satisfies Feature<TimeSpec>;

/** Lays out the run's time. It follows the features whose data may jump. */
export const timeline = {
  bind(model) {
    const span = spanOf(model.spec);
    return span && { timeline: timelineOf(model, span) };
  },
} satisfies Feature<TimeSpec>;
