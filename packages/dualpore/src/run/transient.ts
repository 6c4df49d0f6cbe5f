import {
  type FieldName,
  type FlowSolution,
  FlowSolver,
  ProblemError,
  type TransportProblem,
  TransportSolver,
  type TransportState,
} from "@dualpore/forms";
import type { NodalField } from "@dualpore/mesh";
import type { Spec } from "../case/schema.ts";
import { stepCount, timeOfStep } from "../case/transport.ts";
import { type Model, modelError } from "../model/model.ts";
import { dependsOn } from "../model/transport.ts";
import { rounded } from "../words.ts";
import { type Breakthrough, Gauges } from "./breakthrough.ts";
import { measureErrors } from "./measure.ts";
import { type Progress, type SolveOptions, type SteadyRun, solverOptions } from "./steady.ts";
import type { TransportSummary } from "./summary.ts";

/** All that a run needs to go on from a step exactly as it would have. Its parts are not for reading. */
export interface RunState {
  readonly step: number;
  readonly solute: TransportState;
  /** What the step's flow solve started from. The solve is repeated, which restores all that follows from it. */
  readonly guess: Float64Array | undefined;
  readonly rows: readonly number[][];
  readonly warnings: readonly string[];
  readonly seconds: { readonly assemble: number; readonly solve: number; readonly total: number };
}

/** A run with transport at t = 0, or at the end of a step. */
export interface Step {
  /** From 0 to `steps`. */
  readonly step: number;
  readonly steps: number;
  readonly time: number;
  /** Whether `time.outputEvery` asks for this step. The first and the last always count. */
  readonly isOutput: boolean;
  /** c, and the flow that goes with it. The next step overwrites c's values, so copy them to keep them. */
  readonly fields: Readonly<Record<FieldName | "c", NodalField>>;
  /** For the option `resume`. Call it before `onStep` ends. */
  save(): RunState;
}

/** The options of `solve` that matter to a case with transport. */
export interface TimeOptions {
  /** Called at t = 0 and after each step. The run waits for it, and stops if it throws. */
  readonly onStep?: (step: Step) => void | Promise<void>;
  /** Called once the case's files are read. It may return what `Step.save` gave in a run of the same case. */
  readonly resume?: () => RunState | undefined;
}

export interface TransientRun extends SteadyRun {
  readonly c: NodalField;
  readonly transport: TransportSummary;
  readonly breakthrough: Breakthrough;
  readonly warnings: readonly string[];
  /** Spent before this run resumed. */
  readonly earlierSeconds: number;
}

const DEFAULT_OUTPUTS = 50;

/** What of the flow's equations changes from step to step. */
function flowChanges({ viscosity, transfer, macro, micro, bodyForce }: Spec): "matrix" | "load" | "nothing" {
  const medium = [viscosity, transfer, macro.permeability, micro.permeability];
  if (dependsOn(viscosity, "c") || dependsOn(medium, "t")) return "matrix";
  return dependsOn([macro, micro, bodyForce], "t") ? "load" : "nothing";
}

async function loop(
  model: Model,
  flow: FlowSolver,
  solute: TransportSolver,
  options: SolveOptions,
  place: Place,
): Promise<TransientRun> {
  const { spec, bindings } = model;
  const { time: span, scheme = "conservative" } = spec.transport as NonNullable<Spec["transport"]>;
  const steps = stepCount(span);
  const { outputEvery = Math.ceil(steps / DEFAULT_OUTPUTS) } = span;
  const changes = flowChanges(spec);
  const started = performance.now();
  const saved = options.resume?.();
  if (saved) solute.restore(saved.solute);
  bindings.concentration = solute.concentration;
  const gauges = new Gauges(model, saved && [...saved.rows]);
  const warnings = new Set(saved?.warnings);
  const { total: earlierSeconds, ...seconds } = saved?.seconds ?? { assemble: 0, solve: 0, total: 0 };
  let guess = saved?.guess;
  let solution: FlowSolution | undefined;

  for (let step = saved?.step ?? 0; ; step++) {
    place.timeStep = { step, steps };
    if (!solution || changes !== "nothing") {
      if (solution) guess = flow.guess?.slice();
      bindings.time = solute.time;
      solution = flow.solve({ sameMatrix: changes === "load", guess });
      seconds.assemble += solution.seconds.assemble;
      seconds.solve += solution.seconds.solve;
      for (const warning of solution.warnings) warnings.add(warning);
      if (step < steps) solute.setFlow(solution);
    }
    if (step !== saved?.step) {
      gauges.read(solute);
      const { p1, p2, u1, u2 } = solution;
      const save = (): RunState => {
        const total = earlierSeconds + (performance.now() - started) / 1000;
        const rows = [...gauges.rows];
        return { step, solute: solute.save(), guess, rows, warnings: [...warnings], seconds: { ...seconds, total } };
      };
      const isOutput = step % outputEvery === 0 || step === steps;
      const fields = { p1, p2, u1, u2, c: solute.field };
      await options.onStep?.({ step, steps, time: solute.time, isOutput, fields, save });
    }
    if (step === steps) break;
    options.onProgress?.({ stage: "transport" });
    solute.advance(timeOfStep(span, step + 1));
  }

  options.onProgress?.({ stage: "measure" });
  const breakthrough = gauges.breakthrough();
  const totals = Object.entries(breakthrough.outflow).map(([name, amounts]): [string, number] => [
    name,
    amounts[steps],
  ]);
  const transport = {
    scheme,
    steps,
    time: span.end,
    flowSolves: changes === "nothing" ? 1 : steps + 1,
    ...solute.statistics,
    solute: solute.balance,
    outflow: Object.fromEntries(totals),
  };
  const errors = measureErrors(model, solution, span.end);
  const result = { model, solution, errors, seconds, steps: undefined };
  return { ...result, c: solute.field, transport, breakthrough, warnings: [...warnings], earlierSeconds };
}

type Place = { timeStep?: Progress["timeStep"] };

/** Solves the flow with the last c, moves c, and so on to the end. */
export async function solveTransient(model: Model, options: SolveOptions): Promise<TransientRun> {
  const place: Place = {};
  const onProgress = (progress: Progress): void => options.onProgress?.({ ...progress, ...place });
  let flow: FlowSolver | undefined;
  let solute: TransportSolver | undefined;
  try {
    const settings = solverOptions(model, { ...options, onProgress });
    flow = new FlowSolver(model.problem, model.method, settings);
    solute = new TransportSolver(model.transport as TransportProblem, settings);
    return await loop(model, flow, solute, { ...options, onProgress }, place);
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    const step = place.timeStep?.step;
    if (!step || !model.spec.transport) throw modelError(model, error);
    const time = rounded(timeOfStep(model.spec.transport.time, step));
    throw model.document.error([
      { path: error.path, message: `${error.message}, once the run has reached t = ${time}` },
    ]);
  } finally {
    flow?.dispose();
    solute?.dispose();
  }
}
