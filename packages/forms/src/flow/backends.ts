import { gmres, SolverError } from "@dualpore/solvers";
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
  return (x: Float64Array): LinearResult => {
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

export function iterativeBackend(system: FlowSystem, options: FlowSolverOptions): Backend {
  const {
    tolerance = DEFAULT_TOLERANCE,
    maxIterations,
    preconditioner = nodePatchPreconditioner,
    onProgress,
  } = options;
  const { workspace, fields, matrix, load } = system;

  const solve = (x: Float64Array, schur: FormMatrix): LinearResult => {
    const elimination = new Elimination(workspace, fields.unknowns);
    const reduced = elimination.reduce(matrix);
    const blocks = saddleBlocks(workspace, fields, elimination, reduced.couplings, elimination.reduce(schur));
    const free = elimination.select(x);
    const { converged, iterations, residual } = gmres(workspace, reduced, elimination.restrict(load), free, {
      preconditioner: preconditioner(blocks),
      weights: residualWeights(blocks, reduced.size),
      focus: { length: blocks.pressure.offset, factor: LOAD_TO_VELOCITY },
      tolerance,
      maxIterations,
      restart: RESTART,
      onIteration: (iteration: number, estimate: number): void =>
        onProgress?.({ stage: "iterate", iteration, residual: estimate }),
    });
    if (!converged) {
      const reached = Number.isFinite(residual) ? `the residual is ${residual.toExponential(1)}` : "it broke down";
      throw new SolverError(
        "diverged",
        `GMRES did not converge: after ${iterations} iterations ${reached}, and the tolerance is ${tolerance}`,
      );
    }
    elimination.extend(free, x);
    const report = { name: "node-patch GMRES", iterations, converged, residual };
    return { report, tieMultipliers: elimination.multipliers(matrix, load, x) };
  };
  return (x: Float64Array): LinearResult => {
    onProgress?.({ stage: "precondition" });
    const schur = system.schur();
    return workspace.scope((): LinearResult => solve(x, schur));
  };
}
