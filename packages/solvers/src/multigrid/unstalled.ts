// Aggregation follows negative links, so it stalls where a mass term outweighs the stiffness, as in a short step in time.
// These cycles go on from such a level by the links' norms, where the others would factor it however large it is.

import type { BlockMatrix, LinearOperator } from "../sparse/block-matrix.ts";
import { aggregationProlongation } from "./aggregation.ts";
import { type MultigridOptions, multigrid } from "./multigrid.ts";
import { nearNullSpaceMultigrid } from "./near-null-space.ts";

export function byNorms(matrix: BlockMatrix): LinearOperator {
  const { height, rowCount } = matrix;
  const constant = (c: number): Float64Array => new Float64Array(rowCount).map((_, i) => Number(i % height === c));
  return nearNullSpaceMultigrid(
    matrix,
    Array.from({ length: height }, (_, c) => constant(c)),
  );
}

/** As `multigrid`. */
export function unstalledMultigrid(
  matrix: BlockMatrix,
  { patches, prolongation = aggregationProlongation(matrix) }: MultigridOptions = {},
): LinearOperator {
  if (!prolongation) return byNorms(matrix);
  return multigrid(matrix, { patches, prolongation, coarseSolver: unstalledMultigrid });
}
