import { factorLdlt } from "../direct/factor.ts";
import { type Patches, PatchSmoother } from "../iterative/patch-smoother.ts";
import { transpose, tripleProduct } from "../sparse/algebra.ts";
import { type BlockMatrix, blockMatrix, type LinearOperator } from "../sparse/block-matrix.ts";
import { combine } from "../sparse/vectors.ts";
import { aggregationProlongation, deservesSecondTry } from "./aggregation.ts";
import { vCycle } from "./v-cycle.ts";

/** Choices for `multigrid`. */
export interface MultigridOptions {
  /** What the smoother solves at once on the finest level. Default: single nodes. */
  readonly patches?: Patches;
  /** The first coarse space, if one is known. A scalar matrix acts on each component alike. */
  readonly prolongation?: BlockMatrix;
  /**
   * With `after`, the finest level and that of `prolongation` are swept once, not before and after: a third of the
   * work, but not symmetric.
   */
  readonly smoothing?: "symmetric" | "after";
  /** Makes the solver for the matrix on the first coarse space. Default: this multigrid. */
  readonly coarseSolver?: (matrix: BlockMatrix) => LinearOperator;
}

/** The way to the next level, and its matrix. */
interface Coarsening {
  readonly prolongation: BlockMatrix;
  readonly restriction: BlockMatrix;
  readonly coarse: BlockMatrix;
}

export function factored(matrix: BlockMatrix): LinearOperator {
  const factor = factorLdlt(matrix.workspace, matrix.height === 1 ? matrix : matrix.toScalar());
  return { apply: (b, x) => factor.solve(b, x) };
}

function coarsened(
  matrix: BlockMatrix,
  prolongation: BlockMatrix | undefined = aggregationProlongation(matrix),
): Coarsening | undefined {
  if (prolongation) {
    const restriction = transpose(prolongation);
    return { prolongation, restriction, coarse: tripleProduct(restriction, matrix, prolongation) };
  }
  if (!deservesSecondTry(matrix)) return undefined;
  // Components that are stiff along different links have no groups in common. As nodes of their own they find theirs.
  const { pattern, values } = matrix.toScalar();
  const apart = blockMatrix(matrix.workspace, pattern, values);
  const result = coarsened(apart);
  apart.free({ pattern: true });
  return result;
}

/**
 * One V-cycle of smoothed-aggregation multigrid for a symmetric positive definite matrix whose near null space is
 * the constants in each component.
 */
export function multigrid(matrix: BlockMatrix, options: MultigridOptions = {}): LinearOperator {
  const next = coarsened(matrix, options.prolongation);
  if (!next) return factored(matrix);
  const { workspace } = matrix;
  const { prolongation, restriction, coarse } = next;
  const lanes = matrix.rowCount / prolongation.rowCount;
  const smoother = new PatchSmoother(matrix, options.patches);
  const coarseSolver =
    options.coarseSolver?.(coarse) ?? multigrid(coarse, options.prolongation && { smoothing: options.smoothing });
  const residual = options.smoothing === "after" ? undefined : workspace.vector(matrix.rowCount);
  return vCycle(workspace, {
    coarseSize: coarse.rowCount,
    coarseSolver,
    presmooth(b: Float64Array, x: Float64Array): Float64Array {
      // Without a first sweep the residual is b itself, and the correction overwrites x.
      if (!residual) return b;
      combine(workspace, 0, x, 0, x);
      smoother.sweep(b, x, "forwards");
      matrix.multiply(x, residual, { scale: -1, plus: b });
      return residual;
    },
    restrict: (fine, load) => restriction.multiplyEach(lanes, fine, load),
    prolong: (correction, x) => prolongation.multiplyEach(lanes, correction, x, residual && x),
    postsmooth: (b, x) => smoother.sweep(b, x, residual ? "backwards" : "forwards"),
  });
}
