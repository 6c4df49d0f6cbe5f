import type { NodalField } from "@dualpore/mesh";
import { type FieldName, type FlowSolution, FlowSolver, TransientFlow, withNearFields } from "@dualpore/porous";
import type { Participant, Run } from "../core/feature.ts";
import { fieldNames, inWords, wordsOf } from "../model/form.ts";
import type { Model, Timeline } from "../model/model.ts";
import { rounded } from "../words.ts";
import { type SolverSpec, solverOptions } from "./solver.ts";
import { spanOf, startsPhase, type TimeSpec } from "./time.ts";

type Spec = SolverSpec & TimeSpec & { macro: object };

/** Whether the flow must be solved at each time step. */
export function flowVaries({ medium, loads }: Model): boolean {
  return medium.varies || loads.varies;
}

function publish(run: Run<Spec>, fields: Record<FieldName, NodalField>, solution?: FlowSolution): void {
  for (const [name, shown] of fieldNames(run.model))
    run.fields[shown] = solution ? withNearFields(solution, name) : fields[name];
  if (!solution) return;
  Object.assign(run, { solution, wells: solution.wells ?? {} });
  for (const message of solution.warnings)
    run.warnings.add(inWords(wordsOf(run.model.spec), { path: [], message }).message);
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
  const dispose = (): void => {
    solver?.dispose();
    solver = undefined;
  };
  run.solveFlow = (time: number): FlowSolution => {
    const { bindings, medium } = run.model;
    solver ??= newSolver();
    guess = solver.guess ?? guess;
    bindings.time = time;
    const solution = solver.solve({ sameMatrix: !medium.varies, guess });
    run.seconds.assemble += solution.seconds.assemble;
    run.seconds.solve += solution.seconds.solve;
    return solution;
  };
  const update = (): void => {
    if (run.solution && !flowVaries(run.model)) return;
    const solution = run.solveFlow(run.time);
    publish(run, solution, solution);
    if (!run.model.timeline) dispose();
  };
  return { update, dispose, save: () => ({ guess, variant }) };
}

/**
 * A first step's share of the time to the next report or jump: if the case names its times, if it does not, and at t = 0
 * if it does not. Its error is not judged, so with data that change it is also at most `ofRun` of the whole.
 */
const FIRST_STEP = { named: 1 / 16, unnamed: 1e-4, unnamedAtStart: 1e-6, ofRun: 1e-3 };
/** No chosen step is longer than this share of the run, so that none strides over a smooth pulse in the data. */
const LONGEST_STEP = 1 / 8;
/** The same with a solute, whose curves need points even where the flow has settled. */
const LONGEST_WITH_SOLUTE = 1 / 25;

/** A flow with storage, which takes its step when it is asked how far that goes. */
function startTransient(run: Run<Spec>, { end, steps, report, jumps }: Timeline): Participant {
  const { problem, method, bindings, medium, spec } = run.model;
  const setTime = (time: number): void => {
    bindings.time = time;
  };
  const settings = { setTime, matrixVaries: medium.varies, stepTolerance: spanOf(spec)?.tolerance };
  const flow = new TransientFlow(problem, method, { ...solverOptions(run), ...settings });
  let discrepancy = run.saved?.discrepancy ?? 0;
  const before = { ...run.seconds };
  run.wells = flow.startOfWells;
  for (const [name, delay] of Object.entries(flow.delays)) {
    if (report && report[0] < delay)
      run.warnings.add(
        `The cells round the well "${name}" do not resolve its drawdown before t = ${rounded(delay, 2)}; raise wells.${name}.refine, or use a radial mesh.`,
      );
  }
  run.solveFlow = (): FlowSolution => {
    // Its step has been taken, so only what reads c can have changed.
    if (medium.usesSolute || problem.macro.bodyForce) flow.restore(flow.save());
    return flow.solution as FlowSolution;
  };
  return {
    update() {
      // Not before now, as the flow may read a solute that had yet to be restored.
      if (run.saved?.flow && run.step === run.saved.step) flow.restore(run.saved.flow);
      discrepancy = Math.max(discrepancy, flow.discrepancy);
      publish(run, flow.solution ?? flow.start, flow.solution);
      for (const key of ["assemble", "solve"] as const) run.seconds[key] = before[key] + flow.seconds[key];
    },
    nextTime(limit) {
      if (limit === undefined) return undefined;
      const { time } = run;
      const share =
        report || spec.observations ? FIRST_STEP.named : time > 0 ? FIRST_STEP.unnamed : FIRST_STEP.unnamedAtStart;
      const first = Math.min(share * (limit - time), flowVaries(run.model) ? FIRST_STEP.ofRun * end : end);
      flow.step(limit, {
        first: startsPhase(time, jumps) ? first : undefined,
        longest: end * (spec.transport ? LONGEST_WITH_SOLUTE : flowVaries(run.model) ? LONGEST_STEP : 1),
        fixed: steps !== undefined,
      });
      return flow.time;
    },
    save: () => ({ flow: flow.save(), discrepancy }),
    measure: () => ({ time: { end, steps: run.step, discrepancy } }),
    dispose: () => flow.dispose(),
  };
}

/** The flow's part in a run. */
export function start(run: Run<Spec>): Participant {
  const { timeline } = run.model;
  return timeline?.stores ? startTransient(run, timeline) : startSteady(run);
}
