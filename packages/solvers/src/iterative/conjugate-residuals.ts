import type { Workspace } from "../runtime/workspace.ts";
import type { LinearOperator } from "../sparse/block-matrix.ts";
import { combine } from "../sparse/vectors.ts";
import type { ConjugateGradientOptions } from "./conjugate-gradients.ts";

/** The directions that are kept before a restart. */
const RESTART = 30;

/**
 * The generalized conjugate residual method (GCR), which is called as `conjugateGradients` is but needs no symmetry.
 * Unlike `gmres` it takes an inner product, and so can span the ranks of a cluster.
 */
export function conjugateResiduals(
  workspace: Workspace,
  operator: LinearOperator,
  residual: Float64Array,
  x: Float64Array,
  { preconditioner, isSolved, isSmall, dot, maxIterations }: ConjugateGradientOptions,
): boolean {
  const kept: { readonly direction: Float64Array; readonly image: Float64Array; square: number }[] = [];
  try {
    for (let iteration = 0; iteration < maxIterations; iteration++) {
      if (isSmall?.(residual)) return true;
      const count = iteration % RESTART;
      kept[count] ??= { direction: workspace.vector(x.length), image: workspace.vector(x.length), square: 0 };
      const { direction, image } = kept[count];
      preconditioner.apply(residual, direction);
      if (isSolved?.(direction)) return true;
      operator.apply(direction, image);
      for (const earlier of kept.slice(0, count)) {
        const overlap = dot(image, earlier.image) / earlier.square;
        combine(workspace, -overlap, earlier.image, 1, image);
        combine(workspace, -overlap, earlier.direction, 1, direction);
      }
      kept[count].square = dot(image, image);
      if (!(kept[count].square > 0)) break;
      const length = dot(image, residual) / kept[count].square;
      combine(workspace, length, direction, 1, x);
      combine(workspace, -length, image, 1, residual);
    }
    return false;
  } finally {
    for (const { direction, image } of kept) workspace.free(direction, image);
  }
}
