import { DirectSolver } from "@dualpore/fem";
import { Elimination } from "@dualpore/fem/internal";
import {
  combine,
  gmres,
  type LinearOperator,
  nodePatchPreconditioner,
  type Preconditioner,
  type Workspace,
} from "@dualpore/solvers";
import { notConverged } from "@dualpore/solvers/internal";
import type { FlowSolverOptions, SolverReport } from "../problem/problem.ts";
import { residualWeights, saddleBlocks } from "./blocks.ts";
import { relievedLoad } from "./pins.ts";
import type { FlowSystem } from "./system.ts";

export interface LinearResult {
  readonly report: SolverReport;
  readonly tieMultipliers: Float64Array;
  /** The sum of the water balances' residuals, without their signs. */
  readonly unbalanced: number;
}

/** Solves a system's matrix, from and into `x`. A `gain` takes the place of an iterative solver's tolerance. */
export type LinearSolve = (x: Float64Array, gain?: number) => LinearResult;

/** One way to solve a system as it is now. It keeps its factors or preconditioner for as long as the matrix stays. */
export interface Backend {
  readonly solve: LinearSolve;
  /** Whether it solves with the system's `folds`. */
  readonly takesFolds?: boolean;
  /** Gives back what it keeps. */
  release(): void;
}

export const DEFAULT_TOLERANCE = 1e-9;
/** How much larger than the velocities the load may be before the tolerance follows the velocities instead. */
export const LOAD_TO_VELOCITY = 100;

/** Longer cycles save fewer iterations than their orthogonalization costs. */
const RESTART = 16;

export function sumOfSizes(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.abs(values[i]);
  return sum;
}

export function directBackend(system: FlowSystem, { tolerance, onProgress }: FlowSolverOptions): Backend {
  let solver: DirectSolver | undefined;
  let revision = system.revision;
  const solve: LinearSolve = (x) => {
    onProgress?.({ stage: "factor" });
    const { workspace, matrix, fields, load } = system;
    if (solver && revision !== system.revision) solver.refactor();
    solver ??= new DirectSolver(matrix, { tolerance });
    revision = system.revision;
    let solved = solver.solve(load);
    if (system.pins.length > 0) solved = solver.solve(relievedLoad(fields, system.pins, load, solved.solution));
    const { solution, tieMultipliers, iterations, residual } = solved;
    x.set(solution);
    const unbalanced = workspace.scope(() => {
      const [defect, elimination] = [workspace.vector(x.length), new Elimination(workspace, fields.unknowns)];
      matrix.apply(x, defect);
      combine(workspace, 1, load, -1, defect);
      return sumOfSizes(elimination.restrict(defect).subarray(elimination.offsetOf(fields.pressures[0].field)));
    });
    const name = solver.symmetric ? "supernodal LDLᵀ" : "supernodal LU";
    return { report: { name, iterations, converged: true, residual }, tieMultipliers, unbalanced };
  };
  return { solve, release(): void {} };
}

/** A backend that calls `prepare` for each new `revision` of the matrix, and frees what that made for the last. */
export function preparedBackend(
  system: FlowSystem,
  { onProgress }: FlowSolverOptions,
  prepare: () => LinearSolve,
  watched: { readonly revision: number } = system,
): Backend {
  const { workspace } = system;
  let kept: { value: LinearSolve; free(): void } | undefined;
  let revision = -1;
  const release = (): void => {
    kept?.free();
    kept = undefined;
  };
  const solve: LinearSolve = (x, gain) => {
    if (revision !== watched.revision) release();
    if (!kept) onProgress?.({ stage: "precondition" });
    kept ??= workspace.lease(prepare);
    revision = watched.revision;
    const { value } = kept;
    return workspace.scope(() => value(x, gain));
  };
  return { solve, release };
}

interface Iteration {
  readonly matrix: LinearOperator;
  readonly b: Float64Array;
  readonly x: Float64Array;
  readonly preconditioner: Preconditioner;
  readonly weights: Float64Array;
  /** How many of the first unknowns are velocities. */
  readonly velocities: number;
  readonly gain: number | undefined;
}

/** Improves x by GMRES, or throws a SolverError. */
export function iterate(
  workspace: Workspace,
  iteration: Iteration,
  options: FlowSolverOptions,
): Omit<LinearResult, "tieMultipliers"> {
  const { matrix, b, x, preconditioner, weights, velocities, gain } = iteration;
  const { maxIterations, onProgress } = options;
  const tolerance = gain ?? options.tolerance ?? DEFAULT_TOLERANCE;
  let unbalanced = 0;
  const outcome = gmres(workspace, matrix, b, x, {
    preconditioner,
    weights,
    focus: gain ? undefined : { length: velocities, factor: LOAD_TO_VELOCITY },
    tolerance,
    maxIterations,
    restart: RESTART,
    onIteration: (count, estimate) => onProgress?.({ stage: "iterate", iteration: count, residual: estimate }),
    onResidual: (residual) => {
      unbalanced = sumOfSizes(residual.subarray(velocities));
    },
  });
  const { iterations, converged, residual } = outcome;
  if (!converged) throw notConverged("GMRES", outcome, tolerance);
  return { report: { name: "node-patch GMRES", iterations, converged, residual }, unbalanced };
}

/** GMRES on the matrix in blocks, for any system. */
export function blockBackend(system: FlowSystem, options: FlowSolverOptions): Backend {
  const { workspace, fields, load } = system;
  const backend = preparedBackend(system, options, () => {
    const elimination = new Elimination(workspace, fields.unknowns);
    const blocks = saddleBlocks(system, elimination);
    const preconditioner = (options.preconditioner ?? nodePatchPreconditioner)(blocks);
    return (x, gain) => {
      const [b, free, weights] = [elimination.restrict(load), elimination.select(x), residualWeights(blocks)];
      const iteration = {
        matrix: blocks.system,
        b,
        x: free,
        preconditioner,
        weights,
        velocities: blocks.pressure.offset,
        gain,
      };
      const result = iterate(workspace, iteration, options);
      elimination.extend(free, x);
      return { ...result, tieMultipliers: elimination.multipliers(system.matrix, load, x) };
    };
  });
  // Ŝ is assembled when it is first asked for, and must outlive the preconditioner.
  return { ...backend, solve: (x, gain) => system.schur && backend.solve(x, gain) };
}
