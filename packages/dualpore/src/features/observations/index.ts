import type { Feature, Participant, Run } from "../../core/feature.ts";
import type { Comparison, History, Misfit } from "../../core/types.ts";
import type { Checker } from "../../model/checker.ts";
import { firstAfter, isAmong } from "../../model/times.ts";
import { quote } from "../../words.ts";
import { valueAt } from "./interpolate.ts";
import { keys, type Observed, readObservations, type Spec } from "./keys.ts";
import { curveOf, sample } from "./quantity.ts";
import { headline, report, table } from "./report.ts";

const FLOWS: readonly string[] = ["inflow", "outflow", "rate"];
/** What each case's check has read. */
const tables = new WeakMap<Checker, Observed[]>();

export function observedIn({ model }: Pick<Run<object>, "model">): Observed[] {
  return tables.get(model.checker) ?? [];
}

/** A flow may jump with the data, and a record of daily means has each row at such a jump. */
function warnOfSwitches(
  run: Run<Spec>,
  { name, times = [] }: Observed,
  steps: readonly number[],
  values: readonly number[],
): void {
  const atJumps = times.filter((time) => isAmong(run.model.timeline?.jumps ?? [], time));
  const jumps = (time: number): boolean => {
    const [after, next] = [time, times[firstAfter(times, time)] ?? time].map((at) =>
      firstAfter(steps, at * (1 + 1e-9)),
    );
    const changes = [values[after] - values[after - 1], values[next - 1] - values[after]].map(Math.abs);
    return next - after > 1 ? changes[0] > changes[1] : !run.model.timeline?.stores && changes[0] > 0;
  };
  if (atJumps.filter(jumps).length > times.length / 4)
    run.warnings.add(
      `The observation ${quote(name)} is dated where the data switch, so it is compared with the flow just before each switch. If its rows are means of the days or months that then begin, date them at the middle.`,
    );
}

function compare(run: Run<Spec>, observed: Observed, history: History | undefined): Comparison {
  const { name, given, times, measured } = observed;
  const { of, sigma = 1 } = given;
  const { timeline, problem } = run.model;
  const at = given.at ?? problem.wells?.[given.well ?? ""]?.at;
  const about = { name, of, sigma, ...(at && { at }), measured };
  if (!times || !history) return { ...about, modelled: [sample(run, given, ["observations", name]) as number] };
  const values = curveOf(run, given, history, history.observed?.[name]);
  if (FLOWS.includes(of) && timeline) warnOfSwitches(run, observed, history.times, values);
  const modelled = times.map((time) => valueAt(history.times, values, timeline?.breakpoints ?? [], time));
  return { ...about, times, modelled, curve: { times: history.times, values } };
}

export function misfitOf(comparisons: readonly Comparison[]): Misfit {
  const figures = (some: readonly Comparison[]): Misfit["observations"][string] => {
    const residuals = some.flatMap(({ measured, modelled }) => modelled.map((value, i) => value - measured[i]));
    const mean = (power: number): number => residuals.reduce((sum, each) => sum + each ** power, 0) / residuals.length;
    return { count: residuals.length, rmse: Math.sqrt(mean(2)), bias: mean(1) };
  };
  const { count, rmse } = figures(comparisons);
  return { count, rmse, observations: Object.fromEntries(comparisons.map((each) => [each.name, figures([each])])) };
}

function start(run: Run<Spec>): Participant | undefined {
  const observed = observedIn(run);
  if (observed.length === 0) return undefined;
  let comparisons: Comparison[];
  return {
    record() {
      const samples = observed.map(({ name, given }) => [name, sample(run, given, ["observations", name])]);
      return { observed: Object.fromEntries(samples.filter(([, value]) => value !== undefined)) };
    },
    measure() {
      const history = run.history();
      comparisons = observed.map((each) => compare(run, each, history));
      return { misfit: misfitOf(comparisons) };
    },
    result: () => ({ comparisons }),
  };
}

/** Measurements, and how far the model is from them. */
export const observations = {
  keys,
  async check(spec, mesh, checker) {
    tables.set(checker, await readObservations(spec, mesh, checker));
  },
  start,
  headline,
  table,
  report,
} satisfies Feature<Spec>;

/** Ends a chosen step at the first measurement after each jump, as none tells how the jump begins. It precedes the flow. */
export const firstMeasurements = {
  start(run) {
    const { timeline } = run.model;
    if (!timeline || timeline.steps !== undefined) return undefined;
    const times = observedIn(run).flatMap((each) => each.times ?? []);
    times.sort((a, b) => a - b);
    const stops = [0, ...timeline.jumps].flatMap((jump) => times[firstAfter(times, jump * (1 + 1e-6))] ?? []);
    return {
      nextTime(limit = 0) {
        const stop = stops[firstAfter(stops, run.time)];
        return stop < limit * (1 - 1e-6) ? stop : undefined;
      },
    };
  },
} satisfies Feature<Spec>;
