import {
  errorIndicator,
  type FlowProgress,
  type FlowSolution,
  type FlowSolverOptions,
  markLargest,
  ProblemError,
  solveFlow,
} from "@dualpore/forms";
import type { Threads } from "@dualpore/solvers";
import { refineMarked } from "../model/mesh.ts";
import { type LoadOptions, type Model, modelError, onMesh } from "../model/model.ts";
import { measureErrors } from "./measure.ts";
import type { AdaptStep, FieldErrors } from "./summary.ts";
import type { TimeOptions } from "./transient.ts";

/** Where a run has got to. */
export interface Progress extends Omit<FlowProgress, "stage"> {
  readonly stage: FlowProgress["stage"] | "mesh" | "transport" | "measure" | "write";
  /** In an adaptive run, how many refinements have been made. */
  readonly adaptStep?: number;
  /** In a run with transport, how many of its steps have been taken. */
  readonly timeStep?: { readonly step: number; readonly steps: number };
}

/** Options of `solve`. */
export interface SolveOptions extends LoadOptions, TimeOptions {
  /** Default: one thread. `nodeThreads(n)` of `@dualpore/solvers/node` gives more. */
  readonly threads?: Threads;
  /** Called from within the solve, which does not yield to the event loop. If it throws, the run stops. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface SteadyRun {
  /** On the last mesh. */
  readonly model: Model;
  readonly solution: FlowSolution;
  readonly errors: FieldErrors | undefined;
  readonly steps: readonly AdaptStep[] | undefined;
  readonly seconds: FlowSolution["seconds"];
}

const DEFAULT_FRACTION = 0.2;

export function solverOptions({ spec, document }: Model, options: SolveOptions): FlowSolverOptions {
  const { threads, memoryLimit, onProgress, cluster } = options;
  const { kind, tolerance, maxIterations } = spec.solver ?? {};
  if (kind === "petsc" && !cluster) {
    throw document.error([
      { path: ["solver", "kind"], message: "petsc needs the command line, or runCaseFile in Node" },
    ]);
  }
  return {
    kind: kind === "petsc" ? undefined : kind,
    tolerance,
    maxIterations,
    threads,
    memoryLimit,
    onProgress,
    cluster,
  };
}

function solveModel(model: Model, options: SolveOptions): FlowSolution {
  try {
    return solveFlow(model.problem, model.method, solverOptions(model, options));
  } catch (error) {
    throw error instanceof ProblemError ? modelError(model, error) : error;
  }
}

function refined(model: Model, marked: Uint8Array): Model {
  const mesh = refineMarked(model.mesh, marked, 2, ["adapt", "steps"], model);
  if (!mesh) throw model.document.error(model.checker.faults);
  return onMesh(model, mesh);
}

/** Solves once, or with `adapt`, again on each refined mesh. */
export function solveSteady(first: Model, options: SolveOptions): SteadyRun {
  const { adapt } = first.spec;
  const steps: AdaptStep[] = [];
  const seconds = { assemble: 0, solve: 0 };
  for (let model = first; ; ) {
    const tag = adapt && { adaptStep: steps.length };
    const onProgress = (progress: Progress): void => options.onProgress?.({ ...progress, ...tag });
    const solution = solveModel(model, { ...options, onProgress });
    seconds.assemble += solution.seconds.assemble;
    seconds.solve += solution.seconds.solve;
    onProgress({ stage: "measure" });
    const errors = measureErrors(model, solution);
    if (!adapt) return { model, solution, errors, seconds, steps: undefined };
    const indicator = errorIndicator(solution);
    const total = Math.sqrt(indicator.reduce((sum, value) => sum + value, 0));
    steps.push({
      cells: model.mesh.cellCount,
      unknowns: solution.unknowns,
      indicator: total,
      ...(errors && { errors }),
    });
    if (steps.length > adapt.steps || total === 0) return { model, solution, errors, seconds, steps };
    onProgress({ stage: "mesh" });
    model = refined(model, markLargest(indicator, adapt.fraction ?? DEFAULT_FRACTION));
  }
}
