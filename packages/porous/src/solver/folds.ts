import type { LinearOperator, Workspace } from "@dualpore/solvers";

/**
 * A body's level, eliminated from a symmetric system. A unit rise adds the vector w to the load, and the rise that meets the
 * body's condition is offset + factor w·x. So the matrix loses factor w wᵀ.
 */
export interface Fold {
  readonly rows: Int32Array;
  readonly weights: Float64Array;
  readonly factor: number;
  readonly offset: number;
}

function addPull({ rows, weights }: Fold, rise: number, y: Float64Array): void {
  for (let k = 0; k < rows.length; k++) y[rows[k]] += rise * weights[k];
}

export function applyFolded(matrix: LinearOperator, folds: readonly Fold[], x: Float64Array, y: Float64Array): void {
  matrix.apply(x, y);
  for (const fold of folds) {
    const { rows, weights, factor } = fold;
    let sum = 0;
    for (let k = 0; k < rows.length; k++) sum += weights[k] * x[rows[k]];
    addPull(fold, -factor * sum, y);
  }
}

/** The load itself stays as it is, for a solver that takes no folds. */
export function foldedLoad(workspace: Workspace, load: Float64Array, folds: readonly Fold[]): Float64Array {
  if (folds.length === 0) return load;
  const folded = workspace.vector(load.length);
  folded.set(load);
  for (const fold of folds) addPull(fold, fold.offset, folded);
  return folded;
}
