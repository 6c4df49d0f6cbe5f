import * as z from "zod/mini";
import type { Feature } from "../core/feature.ts";
import { RESOLUTION } from "../expression/breakpoints.ts";
import { type Calendar, parseDate, secondsIn } from "../input/calendar.ts";
import * as v from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import { dataTimes } from "../model/data-times.ts";
import type { DataTimes, Model, Timeline } from "../model/model.ts";
import { firstAfter, isAmong, joined, timesBetween } from "../model/times.ts";
import { grouped, rounded } from "../words.ts";

const DEFAULT_OUTPUTS = 50;
/** A solute's steps are at most this share of the run, and of the time since its data last jumped. The first is the third's share of the longest. */
const SOLUTE_STEP = { ofRun: 1 / 100, ofAge: 1 / 4, first: 1 / 32 };
export const DEFAULT_TOLERANCE = 2e-3;
export const LEAST_TOLERANCE = 1e-8;
/** How closely steps follow the data at that tolerance. A solute has no error control, so it needs steps on a ramp too. */
const FINENESS = { tolerance: 8e-3, change: 1 / 7 };
/** A step that holds more knots than this misses the data by a few percent. */
const MOST_KNOTS = 3;

export const timeSchema = z
  .strictObject({
    start: v.optional(
      "The date of t = 0, such as 2024-03-01. With it and units.time, any time may be a date.",
      z
        .string()
        .check(z.refine((date) => parseDate(date).isValid, "must be a date such as 2024-03-01 or 2024-03-01 08:30")),
    ),
    end: v.about("The run goes from t = 0 to this time.", v.constant(v.POSITIVE)),
    step: v.optional("The steps' length. Default: the run chooses them from their error.", v.constant(v.POSITIVE)),
    report: v.optional(
      "The times of the summary's history, in order, or daily, monthly or yearly. Default: every step.",
      z.union(
        [z.array(v.constant(v.POSITIVE)), z.enum(["daily", "monthly", "yearly"])],
        "a list of times, or daily, monthly or yearly",
      ),
    ),
    tolerance: v.optional(
      "The error allowed in a step, relative to the change since t = 0. Default: 2e-3.",
      v.constant({ words: "between 1e-8 and 0.1", holds: (value) => value >= LEAST_TOLERANCE && value <= 0.1 }),
    ),
    outputEvery: v.optional(
      "The number of steps between written fields. Default: the times that report lists, or else at most 50 outputs.",
      v.constant(v.wholeNumbers(1, LIMITS.timeSteps)),
    ),
  })
  .check(
    z.refine(
      ({ end, step = end }) => !(end / step > LIMITS.timeSteps + 1e-6),
      `a run may have at most ${grouped(LIMITS.timeSteps)} steps; take longer ones`,
    ),
    z.refine(
      ({ end, report = [] }) =>
        typeof report === "string" ||
        report.every((time, i) => !(time > end * (1 + RESOLUTION.ofTime)) && !(time <= report[i - 1])),
      "the times of report must rise, and be no later than end",
    ),
  );

const keys = { time: v.optional("Follows the flow in time. Default: a steady run.", timeSchema) };

export type Span = z.output<typeof timeSchema>;
export type TimeSpec = v.SpecOf<typeof keys> & {
  units?: { time?: string };
  observations?: object;
  predictions?: Record<string, { time?: number; in?: string; changeIn?: string }>;
  transport?: { time?: Span; macro?: object };
};

export function spanOf(spec: TimeSpec): Span | undefined {
  return spec.time ?? spec.transport?.time;
}

/** The times of the predictions that are made in this run, rather than in a scenario. */
export function predictedTimes(spec: TimeSpec): number[] {
  const own = Object.values(spec.predictions ?? {}).filter((each) => (each.in ?? each.changeIn) === undefined);
  return own.flatMap(({ time = 0 }) => (time > 0 && time <= (spanOf(spec)?.end ?? 0) ? time : []));
}

/** The length of steps beside that at the default tolerance. A step's error goes with its cube. */
export function stepScale(spec: TimeSpec): number {
  return Math.cbrt((spanOf(spec)?.tolerance ?? DEFAULT_TOLERANCE) / DEFAULT_TOLERANCE);
}

/** Whether the run begins at this time, or its data jump there. */
export function startsPhase(time: number, jumps: readonly number[]): boolean {
  return time === 0 || isAmong(jumps, time);
}

/** The start of the first of some steps that is too long for the data. */
export function firstStride(times: readonly number[], { knots }: DataTimes): number | undefined {
  return times.slice(0, -1).find((from, i) => timesBetween(knots, from, times[i + 1]).length > MOST_KNOTS);
}

/** Steps of one length, which also end on some `stops`. */
function evenSteps(step: number, stops: readonly number[]): number[] {
  const length = Math.ceil(stops[stops.length - 1] / step);
  const even = Array.from({ length }, (_, index) => Number((index * step).toPrecision(15)));
  return joined(
    stops,
    even.filter((time) => !isAmong(stops, time, 1e-6 * step)),
  );
}

/** Adds stops, so that steps regain their length by doubling once the data have made them short. */
function graded(stops: readonly number[], ofData: readonly number[]): number[] {
  const added = stops.slice(1, -1).flatMap((time, i) => {
    const [before, after] = [time - stops[i], stops[i + 2] - time];
    const length = isAmong(ofData, time) ? Math.floor(Math.log2(after / before) - 1e-6) : 0;
    return Array.from({ length }, (_, halvings) => time + after / 2 ** (halvings + 1));
  });
  return joined(stops, added);
}

/**
 * Divides the time between stops. What diffusion, exchange and decay do after a jump slows down with its age, whatever
 * their rates, so steps may grow with it. They double, as each new length costs a factorization.
 */
function soluteSteps(stops: readonly number[], jumps: readonly number[], scale: number): number[] {
  const longest = scale * SOLUTE_STEP.ofRun * stops[stops.length - 1];
  const times = [0];
  let [time, since, least] = [0, 0, 0];
  for (const stop of stops.slice(1)) {
    if (startsPhase(time, jumps)) [since, least] = [time, SOLUTE_STEP.first * Math.min(longest, scale * (stop - time))];
    while (time < stop) {
      const doublings = Math.max(0, Math.floor(Math.log2((scale * SOLUTE_STEP.ofAge * (time - since)) / least) + 1e-6));
      const count = Math.ceil((stop - time) / Math.min(longest, least * 2 ** doublings) - 1e-6);
      time = count > 1 ? time + (stop - time) / count : stop;
      times.push(time);
    }
  }
  return times;
}

/** The times of a span's report. One that differs from the end by a rounding error is the end. */
function reportOf({ report, end }: Span, calendar: Calendar | undefined): number[] | undefined {
  const times = typeof report === "string" ? [...(calendar?.every(report, end) ?? []), end] : report;
  return times && [...new Set(times.map((time) => (isAmong([end], time) ? end : time)))];
}

function stepsOf(
  model: Model<TimeSpec>,
  span: Span,
  report: readonly number[],
  stores: boolean,
): DataTimes & Pick<Timeline, "times"> {
  const { spec, checker } = model;
  const { end, step } = span;
  const named = joined([...new Set([0, ...report, end])], predictedTimes(spec));
  const scale = step ? 1 : stepScale(spec);
  const change = spec.transport && !step ? FINENESS.change * scale : Infinity;
  const data = dataTimes(model, named, { tolerance: FINENESS.tolerance * scale ** 2, change });
  const { jumps, breakpoints, knots } = data;
  const stops = joined(named, breakpoints);
  if (step) {
    const times = evenSteps(step, stops);
    const stride = firstStride(times, data);
    if (stride !== undefined)
      checker.warn([
        `time.step is too long for the data, first in the step from t = ${rounded(stride)}. Shorten it, or leave it out.`,
      ]);
    return { ...data, times };
  }
  const times = joined(stops, knots);
  if (!spec.transport) return { ...data, times };
  const smooth = joined(breakpoints, knots).filter((time) => !isAmong(jumps, time));
  return { ...data, times: stores ? graded(times, smooth) : soluteSteps(graded(times, smooth), jumps, scale) };
}

function timelineOf(model: Model<TimeSpec>, span: Span): Timeline {
  const { spec, problem, checker } = model;
  const [{ end }, report] = [span, reportOf(span, checker.calendar)];
  const stores =
    !spec.transport ||
    problem.processes?.some(({ stored }) => stored) ||
    Boolean(problem.macro.specificYield || problem.micro.specificYield) ||
    [
      problem.macro,
      problem.micro,
      ...Object.values(problem.wells ?? {}),
      ...Object.values(problem.fractures ?? {}).flatMap(Object.values),
    ].some(({ storage }) => storage);
  const laidOut = stepsOf(model, span, report ?? [], stores);
  const least = laidOut.times.length - 1;
  if (least > LIMITS.timeSteps)
    checker.fail(
      ["time"],
      `the data need ${grouped(least)} steps, and a run may have at most ${grouped(LIMITS.timeSteps)}`,
    );
  const steps = span.step || !stores ? least : undefined;
  const records = Boolean(
    stores || report || spec.time || spec.transport?.macro || spec.observations || spec.predictions,
  );
  const every = span.outputEvery ?? (report || !steps ? undefined : Math.ceil(steps / DEFAULT_OUTPUTS));
  // Chosen steps are written twice in each tenfold of time, and at every 25th of the run.
  const period = (time: number): number => Math.floor((25 * time) / end) + Math.floor(2 * Math.log10(time / end));
  const stride = typeof span.report === "string" ? Math.ceil((report?.length ?? 0) / DEFAULT_OUTPUTS) : 1;
  const written = report && new Set(report.filter((_, index) => (index + 1) % stride === 0));
  const isOutput = (step: number, time: number, from: number): boolean => {
    if (step === 0 || time === end) return true;
    return every ? step % every === 0 : (written?.has(time) ?? period(time) > period(from));
  };
  return { ...laidOut, end, steps, stores, records, report, isOutput };
}

/** Makes a run one in time, and says where its steps must end. */
export const time = {
  keys,
  check(spec, _, checker) {
    if (spec.time && spec.transport?.time)
      checker.fail(["transport", "time"], "the case has time at its top too; keep one", true);
    const [{ start, report } = {} as Partial<Span>, path] = [
      spanOf(spec),
      spec.time ? ["time"] : ["transport", "time"],
    ];
    if (start !== undefined && !secondsIn(spec.units?.time))
      checker.fail([...path, "start"], "dates need units.time to be one of s, min, h, d, wk and yr");
    if (typeof report === "string" && start === undefined)
      checker.fail([...path, "report"], `${report} needs time.start, the date of t = 0`);
  },
  start(run) {
    const { timeline } = run.model;
    if (!timeline) return undefined;
    const { times } = timeline;
    run.time = run.saved?.time ?? run.saved?.solute.time ?? 0;
    return { nextTime: () => times[firstAfter(times, run.time)] };
  },
} satisfies Feature<TimeSpec>;

/** Lays out the run's time. It follows the features whose data may jump. */
export const timeline = {
  bind(model) {
    const span = spanOf(model.spec);
    return span && { timeline: timelineOf(model, span) };
  },
} satisfies Feature<TimeSpec>;
