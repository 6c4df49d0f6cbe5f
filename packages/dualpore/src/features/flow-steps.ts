import { ProblemError } from "@dualpore/fem";
import { EARLY } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import {
  type FieldName,
  type FlowSolution,
  FlowSolver,
  flowBudget,
  TransientFlow,
  withNearFields,
} from "@dualpore/porous";
import type { Participant, Run } from "../core/feature.ts";
import type { Summary } from "../core/types.ts";
import { amountOf } from "../core/units.ts";
import { RESOLUTION } from "../expression/breakpoints.ts";
import { isSameAt } from "../expression/evaluate.ts";
import { LIMITS } from "../limits.ts";
import { fieldNames, inWords, wordsOf } from "../model/form.ts";
import type { Model, Timeline } from "../model/model.ts";
import { firstAfter, isAmong, joined } from "../model/times.ts";
import { grouped, rounded } from "../words.ts";
import { earliestReading } from "./blocks.ts";
import { observedIn } from "./observations/index.ts";
import { type PresentationSpec, presentationOf } from "./presentation.ts";
import { type SolverSpec, solverOptions } from "./solver.ts";
import { type StartSpec, startingProblem } from "./steady-start.ts";
import { predictedTimes, spanOf, startsPhase, stepScale, type TimeSpec } from "./time.ts";
import { readingsOfWell } from "./well-readings.ts";

type Spec = PresentationSpec & SolverSpec & TimeSpec & StartSpec;

/** Whether the flow must be solved at each time step. */
export function flowVaries({ medium, loads }: Model): boolean {
  return medium.varies || loads.varies;
}

function readsSolute({ medium, problem }: Model): boolean {
  return medium.usesSolute || problem.macro.bodyForce !== undefined;
}

/** The time at which the data of a flow without storage are read. At a switch they are those just before it, but the start has none. */
function readingTime({ timeline }: Model, time: number): number {
  return Math.max(time * (1 - EARLY), RESOLUTION.ofRun * (timeline?.end ?? 0));
}

/** Whether a flow without storage is the same at two times. A plugin may read the time in ways of its own. */
export function flowStands(model: Model, first: number, second: number): boolean {
  const { medium, loads, plugins = [] } = model;
  if (!flowVaries(model)) return true;
  if (readsSolute(model) || (plugins.length > 0 && first !== second)) return false;
  const [from, to] = [first, second].map((time) => readingTime(model, time));
  return [...medium.timed, ...loads.timed].every((datum) => isSameAt(datum, from, to));
}

/** Whether the data are constant between their jumps. */
function onlyJumps({ jumps, breakpoints, knots }: Timeline): boolean {
  return knots.length === 0 && breakpoints.length === jumps.length;
}

/** Whether a flow changes only at a few switches, if at all. */
export function changesSeldom(model: Model, timeline: Timeline): boolean {
  const switchesSeldom = onlyJumps(timeline) && timeline.jumps.length <= FEW_JUMPS && !model.plugins?.length;
  return !timeline.stores && !readsSolute(model) && (!flowVaries(model) || switchesSeldom);
}

function publish(run: Run<Spec>, fields: Record<FieldName, NodalField>, solution?: FlowSolution): void {
  for (const [name, shown] of fieldNames(run.model))
    run.fields[shown] = solution ? withNearFields(solution, name) : fields[name];
  if (!solution) return;
  Object.assign(run, { solution, wells: solution.wells ?? {} });
  for (const message of solution.warnings)
    run.warnings.add(inWords(wordsOf(run.model.spec), { path: [], message }).message);
}

type Volumes = NonNullable<Summary["volumes"]>;

function withTrapezoid(volumes: Volumes, ends: readonly FlowSolution[], length: number): Volumes {
  const [start, end] = ends.map((solution) => flowBudget(solution).terms);
  const sofar = (name: string): number => (Object.hasOwn(volumes, name) ? volumes[name] : 0);
  return Object.fromEntries(
    Object.keys(end).map((name) => [name, sofar(name) + (length * (start[name] + end[name])) / 2]),
  );
}

function volumesIn({ warnings }: Run, volumes: Volumes | undefined): Pick<Summary, "volumes"> {
  if (volumes) return { volumes };
  warnings.add("The summary has no volumes, as the run went on from a checkpoint of a release that did not keep them.");
  return {};
}

/** A flow without a memory: steady, or solved anew at each step of a solute. */
function startSteady(run: Run<Spec>): Participant {
  // A resumed run goes on with the discretization that it began with.
  const variant = run.saved ? (run.saved.variant ?? "paper") : run.model.method.variant;
  const repeated = Boolean(run.model.timeline && run.model.problem.macro.bodyForce) && !run.model.medium.varies;
  const newSolver = (): FlowSolver =>
    new FlowSolver(run.model.problem, { ...run.model.method, variant }, { ...solverOptions(run), repeated });
  // Made at once, so that a flow too large for the memory is refused before others take any.
  let solver: FlowSolver | undefined = newSolver();
  let guess = run.saved?.guess;
  let last: { time: number; solution: FlowSolution } | undefined;
  const dispose = (): void => {
    solver?.dispose();
    solver = undefined;
  };
  run.solveFlow = (time: number): FlowSolution => {
    const { bindings, medium, timeline } = run.model;
    bindings.time = readingTime(run.model, time);
    if (last && flowStands(run.model, last.time, time)) return last.solution;
    solver ??= newSolver();
    guess = solver.guess ?? guess;
    const solution = solver.solve({ sameMatrix: !medium.varies, guess });
    run.seconds.assemble += solution.seconds.assemble;
    run.seconds.solve += solution.seconds.solve;
    last = timeline && { time, solution };
    return solution;
  };
  let [volumes, from] = [run.saved?.step ? run.saved.volumes : {}, run.time];
  const update = (): void => {
    const { time, solution: before, model } = run;
    const solution = before && !flowVaries(model) ? before : run.solveFlow(time);
    if (solution !== before) publish(run, solution, solution);
    if (!model.timeline) dispose();
    // The flow at a jump is that before it, and says nothing of the step that follows.
    const ends = [isAmong(model.timeline?.jumps ?? [], from) ? solution : before, solution];
    if (volumes && time > from) volumes = withTrapezoid(volumes, ends, time - from);
    from = time;
  };
  return {
    update,
    dispose,
    save: () => ({ guess, variant, volumes }),
    measure: () => run.model.timeline && volumesIn(run, volumes),
  };
}

/**
 * A first step's share of the time to the next stop: if the case names its times or switches often, if it does not, and at t = 0
 * if it does not. The curves of a pumping test need the early steps.
 */
const FIRST_STEP = { named: 1 / 16, unnamed: 1e-4, unnamedAtStart: 1e-6 };
const FEW_JUMPS = 10;
/** Hardly any run that chooses its steps takes fewer. */
const FEWEST_STEPS = 20;
/** With a solute no step is longer than this share of the run, as its curves need points even where the flow has settled. */
const LONGEST_WITH_SOLUTE = 1 / 25;
/** The error control's floor, as a share of the time in which the data do nothing new. */
const SHORTEST = 0.08;
/** So many steps between two stops are a crawl, unless they double the time since the first of those. */
const CRAWL = 1000;

/**
 * No answer to data that have long been straight needs short steps. Without this floor, the far tail of a storm would be followed to
 * the tolerance of its own tiny size.
 */
function shortestStep(timeline: Timeline, time: number): number {
  if (onlyJumps(timeline)) return 0;
  const { times, jumps } = timeline;
  const next = firstAfter(times, time);
  const calmSince = times[next - (startsPhase(times[next - 1], jumps) ? 1 : 2)];
  return SHORTEST * Math.min(times[next] - times[next - 1], time - calmSince);
}

/** Warns if the steps since the time `from` have crawled, and ends a run that would never end at their pace. */
function checkPace(run: Run, { times }: Timeline, from: number): void {
  const next = firstAfter(times, run.time);
  const gain = run.time - from;
  if (gain > from - times[next - 1]) return;
  const pace = `${grouped(CRAWL)} of them went only from t = ${rounded(from, 9)} to ${rounded(run.time, 9)}`;
  const advice = "Raise time.tolerance, or give a time.step";
  if ((CRAWL * (times[next] - run.time)) / gain > LIMITS.timeSteps && 100 * gain < from - times[next - 1])
    throw new ProblemError(["time"], `the steps crawl: ${pace}. ${advice}`);
  if (![...run.warnings].some((warning) => warning.startsWith("The steps crawl")))
    run.warnings.add(`The steps crawl: ${pace}. ${advice}.`);
}

/** A well's near field is that of steady flow, so the well must not be read too soon after a change. */
function warnOfDelays(run: Run<Spec>, delays: TransientFlow["delays"]): void {
  const subject = { presentation: presentationOf(run.model), solution: run.model };
  const timeOf = (text: string): string => amountOf(subject, "time", text);
  for (const [name, delay] of Object.entries(delays)) {
    const soon = readingsOfWell(run.model, name).find(({ lag }) => lag < delay)?.time;
    if (soon !== undefined)
      run.warnings.add(
        `The cells round the well "${name}" do not resolve its drawdown for ${timeOf(rounded(delay, 2))} after a change of rate, and it is read at t = ${timeOf(rounded(soon))}; raise wells.${name}.refine to 8 or more, or use a radial mesh.`,
      );
  }
}

/** The step after a switch is of first order, and a fixed one cannot be cut to suit its error. */
function warnOfFirstSteps(run: Run<Spec>, { steps, times, report = [], jumps }: Timeline): void {
  const isFirst = (time: number): boolean =>
    time > 0 && startsPhase(times[firstAfter(times, time * (1 - 1e-9)) - 1], jumps);
  const soon = steps === undefined ? undefined : report.find(isFirst);
  if (soon !== undefined)
    run.warnings.add(
      `The report at t = ${rounded(soon)} is only one time.step after the start or a switch, and may miss a tenth of the change since then. Leave time.step out, or shorten it.`,
    );
}

/**
 * For steps up to a limit, gives the time at which their result is next read, if they may keep their pace across a jump. The error control
 * sees only heads, so the flows that are reported, and a solute, need a short first step all the same.
 */
function readingsOf(run: Run<Spec>, { jumps, report, end }: Timeline): (limit: number) => number | undefined {
  if (jumps.length <= FEW_JUMPS || run.model.spec.transport) return () => undefined;
  const observed = observedIn(run).flatMap(({ times = [] }) => times);
  const reported = joined([end], [...(report ?? []), ...predictedTimes(run.model.spec)]);
  const read = joined(reported, observed);
  return (limit) => {
    if (isAmong(reported, limit) && isAmong(jumps, run.time)) return undefined;
    // Where the case names no times, its history has every step.
    return report || observed.length > 0 ? read[firstAfter(read, run.time * (1 + RESOLUTION.ofTime))] : limit;
  };
}

/** A flow with storage, which takes its step when it is asked how far that goes. */
function startTransient(run: Run<Spec>, timeline: Timeline): Participant {
  const { end, steps, report, jumps, ownTimes } = timeline;
  const { problem, method, bindings, medium, spec } = run.model;
  const setTime = (time: number): void => {
    bindings.time = time;
  };
  const settings = { setTime, matrixVaries: medium.varies, stepTolerance: spanOf(spec)?.tolerance };
  const flow = new TransientFlow(problem, method, {
    ...solverOptions(run),
    ...settings,
    startFrom: startingProblem(run, timeline),
    resolution: earliestReading(run, timeline),
  });
  let discrepancy = run.saved?.discrepancy ?? 0;
  const before = { ...run.seconds };
  const scale = Math.min(1, stepScale(spec));
  // A solute moves with the flow at a step's end, which after a long first step does not account for the pores that have drained.
  const drainsSolute = spec.transport && problem.waterTable;
  const isNamed = ((report || spec.observations) && !drainsSolute) || jumps.length > FEW_JUMPS;
  const readAt = readingsOf(run, timeline);
  let paceFrom = 0;
  const paced: number[] = [];
  warnOfDelays(run, flow.delays);
  warnOfFirstSteps(run, timeline);
  for (const warning of flow.adviceFor(steps ?? Math.max(FEWEST_STEPS, timeline.times.length - 1))) {
    run.warnings.add(warning);
    run.options.onProgress?.({ stage: "assemble", warning });
  }
  run.solveFlow = (): FlowSolution => {
    // Its step has been taken, so only what reads c can have changed.
    if (readsSolute(run.model)) flow.restore(flow.save());
    return flow.solution as FlowSolution;
  };
  return {
    update() {
      // Not before now, as the flow may read a solute that had yet to be restored.
      if (run.saved?.flow && run.step === run.saved.step) flow.restore(run.saved.flow);
      discrepancy = Math.max(discrepancy, flow.discrepancy);
      publish(run, flow.start, flow.solution ?? flow.steadyStart);
      run.wells = flow.solution?.wells ?? flow.startOfWells;
      for (const key of ["assemble", "solve"] as const) run.seconds[key] = before[key] + flow.seconds[key];
    },
    nextTime(limit) {
      if (limit === undefined) return undefined;
      const { time } = run;
      if (steps === undefined && run.step % CRAWL === 0) {
        if (paceFrom > 0) checkPace(run, timeline, paceFrom);
        paceFrom = time;
      }
      const share = isNamed ? FIRST_STEP.named : time > 0 ? FIRST_STEP.unnamed : FIRST_STEP.unnamedAtStart;
      // Another run's first step is short already, and a share of that would be lost in round-off.
      const stop = ownTimes?.[firstAfter(ownTimes, time * (1 + RESOLUTION.ofTime))] ?? limit;
      flow.step(limit, {
        first: startsPhase(time, jumps) ? Math.min(limit - time, scale * share * (stop - time)) : undefined,
        readAt: readAt(limit),
        shortest: scale * shortestStep(timeline, time),
        longest: spec.transport ? scale * LONGEST_WITH_SOLUTE * end : end,
        fixed: steps !== undefined,
        atPace: isAmong(timeline.paced ?? [], time),
      });
      if (flow.keptPace) paced.push(time);
      return flow.time;
    },
    save: () => ({ flow: flow.save(), discrepancy }),
    measure: () => ({ time: { end, steps: run.step, discrepancy }, ...volumesIn(run, flow.volumes) }),
    result: () => ({ paced, start: flow.start.p1 }),
    dispose: () => flow.dispose(),
  };
}

/** The flow's part in a run. */
export function start(run: Run<Spec>): Participant {
  const { timeline } = run.model;
  return timeline?.stores ? startTransient(run, timeline) : startSteady(run);
}
