import { gmres, SolverError } from "@dualpore/solvers";
import { FormMatrix } from "../assembly/matrix.ts";
import { DirectSolver } from "../linear/direct.ts";
import { Elimination } from "../linear/elimination.ts";
import { Unknowns } from "../spaces/field.ts";
import { saddleBlocks } from "./blocks.ts";
import { flowForm } from "./form.ts";
import { addPins } from "./pins.ts";
import { nodePatchPreconditioner, type SaddleBlocks } from "./preconditioner.ts";
import type { FlowSolverOptions, SolverReport } from "./problem.ts";
import { schurTerms } from "./schur.ts";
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

export function directBackend(system: FlowSystem, { tolerance, onProgress }: FlowSolverOptions): Backend {
  const symmetric = system.model.method.form === flowForm;
  let solver: DirectSolver | undefined;
  let revision = system.revision;
  return (x: Float64Array): LinearResult => {
    onProgress?.({ stage: "factor" });
    if (solver && revision !== system.revision) solver.refactor();
    solver ??= new DirectSolver(system.matrix, { symmetric, tolerance });
    revision = system.revision;
    const { solution, tieMultipliers, iterations, residual } = solver.solve(system.load);
    x.set(solution);
    return {
      report: { name: symmetric ? "supernodal LDLᵀ" : "supernodal LU", iterations, converged: true, residual },
      tieMultipliers,
    };
  };
}

/** 1/√diagonal of A and of Ŝ, without which a residual in SI units would mean nothing. */
export function residualWeights({ workspace, velocities, pressure }: SaddleBlocks, size: number): Float64Array {
  const weights = workspace.vector(size);
  for (const { matrix, offset } of [...velocities, pressure]) matrix.diagonal(weights.subarray(offset));
  for (let i = 0; i < size; i++) weights[i] = 1 / Math.sqrt(weights[i]);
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
  const pressures = new Unknowns(fields.unknowns.fields.slice(fields.velocities.length));
  const terms = schurTerms(system.symbols, system.form, fields);

  const solve = (x: Float64Array): LinearResult => {
    onProgress?.({ stage: "precondition" });
    const schur = new FormMatrix(workspace, pressures, terms, matrix);
    addPins(schur, system.pins, 1);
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
  return (x: Float64Array): LinearResult => workspace.scope((): LinearResult => solve(x));
}
