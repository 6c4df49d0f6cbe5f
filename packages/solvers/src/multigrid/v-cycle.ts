import type { Workspace } from "../runtime/workspace.ts";
import type { LinearOperator } from "../sparse/block-matrix.ts";

/** What a V-cycle needs of one level, whatever the format of its matrix. */
export interface Level {
  /** The number of unknowns on the next level. */
  readonly coarseSize: number;
  /** Solves the next level's system, exactly or by a cycle of its own. */
  readonly coarseSolver: LinearOperator;
  /** Smooths from x = 0, and returns the residual. */
  presmooth(b: Float64Array, x: Float64Array): Float64Array;
  restrict(residual: Float64Array, coarseLoad: Float64Array): void;
  /** Adds the next level's correction to what `presmooth` has reached. */
  prolong(correction: Float64Array, x: Float64Array): void;
  postsmooth(b: Float64Array, x: Float64Array): void;
}

/** One V-cycle of multigrid from x = 0, as an approximate inverse of the level's matrix. */
export function vCycle(workspace: Workspace, level: Level): LinearOperator {
  const coarseLoad: Float64Array = workspace.vector(level.coarseSize);
  const correction: Float64Array = workspace.vector(level.coarseSize);
  return {
    apply(b: Float64Array, x: Float64Array): void {
      const residual: Float64Array = level.presmooth(b, x);
      level.restrict(residual, coarseLoad);
      level.coarseSolver.apply(coarseLoad, correction);
      level.prolong(correction, x);
      level.postsmooth(b, x);
    },
  };
}
