import { boundaryOutflows, flowBudget } from "@dualpore/porous";
import type { Feature, Participant, Run } from "../../core/feature.ts";
import type { Comparison, History, Misfit } from "../../core/types.ts";
import type { Checker } from "../../model/checker.ts";
import { wordsOf } from "../../model/form.ts";
import { firstAfter, isAmong } from "../../model/times.ts";
import { quote, suggest } from "../../words.ts";
import { readField } from "../probes.ts";
import { valueAt } from "./interpolate.ts";
import { keys, type Observation, type Observed, readObservations, type Spec } from "./keys.ts";
import { headline, report, table } from "./report.ts";

const FLOWS: readonly string[] = ["inflow", "outflow", "rate"];
/** What each case's check has read. */
const tables = new WeakMap<Checker, Observed[]>();

export function observedIn({ model }: Run<object>): Observed[] {
  return tables.get(model.checker) ?? [];
}

/** A line of the budget, whose names are known only once the flow is solved. */
function inflowOf({ solution, model, time }: Run<Spec>, name: string, term: string): number {
  const { terms } = flowBudget(solution);
  if (Object.hasOwn(terms, term)) return terms[term];
  // A steady start lacks the lines of storage and of idle wells.
  if (model.timeline?.stores && time === 0) return 0;
  const message = `the budget has no line ${quote(term)}. ${suggest(term, Object.keys(terms))}`;
  throw model.document.error([{ path: ["observations", name, "term"], message }]);
}

/** An observation's quantity now, with the head for a drawdown. The transport records what leaves with the water. */
function sample(run: Run<Spec>, { name, given: { of, at, well, boundary, term } }: Observed): number | undefined {
  if (of === "concentration" || of === "effluent") return undefined;
  if (at)
    return readField(run, of === "drawdown" ? wordsOf(run.model.spec).p1 : of, at, ["observations", name, "at"])[0];
  if (well !== undefined) return run.wells[well]?.[of === "rate" ? "rate" : "pressure"];
  if (!run.solution) return undefined;
  if (term !== undefined) return inflowOf(run, name, term);
  const [flow] = boundaryOutflows(run.solution, [boundary as string]).values();
  return flow ? flow.macro + flow.micro : 0;
}

function recorded(
  history: History,
  name: string,
  { of, well = "", boundary = "" }: Observation,
): readonly number[] | undefined {
  if (of === "concentration") return history.wells?.[well]?.concentration;
  if (of === "effluent") return history.effluent?.[boundary];
  const values = history.observed?.[name];
  return of === "drawdown" ? values?.map((value) => values[0] - value) : values;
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
  const { timeline } = run.model;
  if (!times || !history) return { name, of, sigma, measured, modelled: [sample(run, observed) as number] };
  const values = [...(recorded(history, name, given) as readonly number[])];
  // Heads that are given at t = 0 come with no flows, so those of the first step stand in.
  const { macro, micro } = run.model.problem;
  if ((of === "inflow" || of === "outflow") && timeline?.stores && (macro.initial ?? micro.initial) !== undefined)
    values[0] = values[1];
  if (FLOWS.includes(of) && timeline) warnOfSwitches(run, observed, history.times, values);
  const modelled = times.map((time) => valueAt(history.times, values, timeline?.breakpoints ?? [], time));
  return { name, of, sigma, times, measured, modelled, curve: { times: history.times, values } };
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
      const samples = observed.map((each) => [each.name, sample(run, each)]);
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
