import type { ClusterSolvers } from "@dualpore/solvers";
import type { FormMatrix } from "../assembly/matrix.ts";
import { type DirectOptions, DirectSolver } from "./direct.ts";
import { IterativeSolver } from "./iterative.ts";

/** Options of `solveForm`. An iterative solver's `tolerance` is 1e-10 by default. */
export interface FormOptions extends DirectOptions {
  /**
   * With `iterative`, conjugate gradients and multigrid solve a symmetric form, and GMRES and ILU any other. `petsc` needs
   * a `cluster`. Default: `direct`, a sparse factorization.
   */
  readonly solver?: "direct" | "iterative" | "petsc";
  /** The result of `startPetsc` in `@dualpore/petsc`. */
  readonly cluster?: ClusterSolvers;
}

export type FormSolver = Pick<IterativeSolver, "solve" | "solveTransposed" | "refactor">;

/** The solver that the options ask for. */
export function formSolver(matrix: FormMatrix, options: FormOptions): FormSolver {
  const { solver = "direct", cluster } = options;
  if (solver === "direct") return new DirectSolver(matrix, options);
  if (solver === "iterative") return new IterativeSolver(matrix, options);
  if (solver !== "petsc")
    throw new RangeError(`solver must be "direct", "iterative" or "petsc", not ${JSON.stringify(solver)}`);
  if (!cluster) throw new RangeError('solver: "petsc" needs the option cluster, the result of startPetsc');
  return new IterativeSolver(matrix, options, cluster);
}
