import { gmres, type LinearOperator, type Preconditioner, SolverError, type Workspace } from "@dualpore/solvers";
import type { FormMatrix } from "../assembly/matrix.ts";
import { DirectSolver } from "../linear/direct.ts";
import { Elimination } from "../linear/elimination.ts";
import { saddleBlocks } from "./blocks.ts";
import { flowForm } from "./form.ts";
import { relievedLoad } from "./pins.ts";
import { nodePatchPreconditioner, type SaddleBlocks } from "./preconditioner.ts";
import type { FlowSolverOptions, SolverReport } from "./problem.ts";
import type { FlowSystem } from "./system.ts";

export interface LinearResult {
  readonly report: SolverReport;
  readonly tieMultipliers: Float64Array;
}

/** Solves a system as it is now, from and into `x`. It may keep what serves the next call. */
export type Backend = (x: Float64Array) => LinearResult;

export const DEFAULT_TOLERANCE = 1e-9;
/** How much larger than the velocities the load may be before the tolerance follows the velocities instead. */
export const LOAD_TO_VELOCITY = 100;

/** Longer cycles save fewer iterations than their orthogonalization costs. */
const RESTART = 16;

export function directBackend(system: FlowSystem, { tolerance, onProgress }: FlowSolverOptions): Backend {
  const symmetric = system.model.method.form === flowForm;
  let solver: DirectSolver | undefined;
  let revision = system.revision;
  return (x) => {
    onProgress?.({ stage: "factor" });
    if (solver && revision !== system.revision) solver.refactor();
    solver ??= new DirectSolver(system.matrix, { symmetric, tolerance });
    revision = system.revision;
    const { fields, pins, load } = system;
    let solved = solver.solve(load);
    if (pins.length > 0) solved = solver.solve(relievedLoad(fields.unknowns, pins, load, solved.solution));
    const { solution, tieMultipliers, iterations, residual } = solved;
    x.set(solution);
    return {
      report: { name: symmetric ? "supernodal LDLᵀ" : "supernodal LU", iterations, converged: true, residual },
      tieMultipliers,
    };
  };
}

function invertRoots(values: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] = 1 / Math.sqrt(values[i]);
}

/** 1/√diagonal of A and of Ŝ, without which a residual in SI units would mean nothing. */
export function residualWeights({ workspace, velocities, pressure }: SaddleBlocks, size: number): Float64Array {
  const weights = workspace.vector(size);
  for (const { matrix, offset } of [...velocities, pressure]) matrix.diagonal(weights.subarray(offset));
  invertRoots(weights);
  return weights;
}

interface Iteration {
  readonly matrix: LinearOperator;
  readonly b: Float64Array;
  readonly x: Float64Array;
  readonly preconditioner: Preconditioner;
  readonly weights: Float64Array;
  /** How many of the first unknowns are velocities. */
  readonly velocities: number;
}

/** Improves x by GMRES, or throws a SolverError. */
export function iterate(workspace: Workspace, iteration: Iteration, options: FlowSolverOptions): SolverReport {
  const { matrix, b, x, preconditioner, weights, velocities } = iteration;
  const { tolerance = DEFAULT_TOLERANCE, maxIterations, onProgress } = options;
  const { converged, iterations, residual } = gmres(workspace, matrix, b, x, {
    preconditioner,
    weights,
    focus: { length: velocities, factor: LOAD_TO_VELOCITY },
    tolerance,
    maxIterations,
    restart: RESTART,
    onIteration: (count, estimate) => onProgress?.({ stage: "iterate", iteration: count, residual: estimate }),
  });
  if (converged) return { name: "node-patch GMRES", iterations, converged, residual };
  const reached = Number.isFinite(residual) ? `the residual is ${residual.toExponential(1)}` : "it broke down";
  throw new SolverError(
    "diverged",
    `GMRES did not converge: after ${iterations} iterations ${reached}, and the tolerance is ${tolerance}`,
  );
}

/** GMRES with a block preconditioner, for any system. */
export function blockBackend(system: FlowSystem, options: FlowSolverOptions): Backend {
  const { preconditioner = nodePatchPreconditioner, onProgress } = options;
  const { workspace, fields, load } = system;

  const solve = (x: Float64Array, matrix: FormMatrix, schur: FormMatrix): LinearResult => {
    const elimination = new Elimination(workspace, fields.unknowns);
    const reduced = elimination.reduce(matrix);
    const blocks = saddleBlocks(workspace, fields, elimination, reduced.couplings, elimination.reduce(schur));
    const iteration = {
      matrix: reduced,
      b: elimination.restrict(load),
      x: elimination.select(x),
      preconditioner: preconditioner(blocks),
      weights: residualWeights(blocks, reduced.size),
      velocities: blocks.pressure.offset,
    };
    const report = iterate(workspace, iteration, options);
    elimination.extend(iteration.x, x);
    return { report, tieMultipliers: elimination.multipliers(matrix, load, x) };
  };
  return (x) => {
    onProgress?.({ stage: "precondition" });
    const [matrix, schur] = [system.matrix, system.schur()];
    return workspace.scope(() => solve(x, matrix, schur));
  };
}
