import type { BlockMatrix, LinearOperator } from "../sparse/block-matrix.ts";
import type { SharedLayout } from "./layout.ts";
import type { ClusterSolvers, SharedSolver } from "./linear-solvers.ts";

/** One V-cycle, with the aggressive settings that keep BoomerAMG's memory in bounds in 3D. */
const HYPRE = {
  ksp_type: "preonly",
  pc_type: "hypre",
  pc_hypre_boomeramg_coarsen_type: "HMIS",
  pc_hypre_boomeramg_interp_type: "ext+i",
  pc_hypre_boomeramg_P_max: "4",
  pc_hypre_boomeramg_strong_threshold: "0.5",
};
const GAMG = { ksp_type: "preonly", pc_type: "gamg" };

/** What `multigrid` is for a matrix that ranks share: a cycle of one of PETSc's, on local vectors. Collective. */
export function sharedMultigrid(
  solvers: ClusterSolvers,
  layout: SharedLayout,
  matrix: BlockMatrix,
): LinearOperator & { readonly solver: SharedSolver } {
  const rows = matrix.toScalar();
  const largest = Math.max(...layout.ranks.gather(rows.values.reduce((most, value) => Math.max(most, value), 0)));
  // One factor brings the matrix near 1. Unequal ones would hide its constants from multigrid.
  const factors = new Float64Array(layout.own.length).fill(1 / Math.sqrt(largest));
  const shared = new Float64Array(factors.length);
  const defaults = solvers.has("hypre") ? HYPRE : GAMG;
  const solver = solvers.createSolver({
    size: factors.length,
    rows: () => layout.rows(rows, factors),
    symmetric: true,
    // Told of two fields, BoomerAMG coarsens each alone, which fails where they are strongly tied.
    blockSize: (solvers.option("coarse_pc_type") ?? defaults.pc_type) === "hypre" ? 1 : matrix.height,
    prefix: "coarse_",
    defaults,
  });
  return {
    solver,
    apply(b: Float64Array, x: Float64Array): void {
      layout.collect(b, shared, factors);
      solver.solve(shared, shared);
      layout.spread(shared, x, factors);
    },
  };
}
