import type { LinearOperator } from "../sparse/block-matrix.ts";

/** A rank's rows of a matrix, with ascending global columns. Rank 0's unknowns come first, then rank 1's. */
export interface OwnRows {
  readonly starts: Int32Array;
  readonly columns: Float64Array;
  readonly values: Float64Array;
}

/** A rank's share of a linear system, as `@dualpore/petsc` takes it. */
export interface SharedSystem {
  readonly size: number;
  rows(): OwnRows;
  shell?(): { readonly operator: LinearOperator; readonly preconditioner: LinearOperator };
  readonly symmetric?: boolean;
  readonly blockSize?: number;
  readonly splits?: Readonly<Record<string, number>>;
  readonly prefix?: string;
  readonly defaults?: Readonly<Record<string, string>>;
}

/** A Krylov solver that all ranks run together. */
export interface SharedSolver {
  readonly method: string;
  readonly preconditioner: string;
  readonly tolerance: number;
  readonly maxIterations: number;
  solve(
    b: Float64Array,
    x: Float64Array,
    tolerance?: number,
    maxIterations?: number,
  ): { readonly iterations: number; readonly breakdown?: string };
  release(): void;
}

/** What solves the systems of a mesh that ranks share: the result of `startPetsc` in `@dualpore/petsc`. */
export interface ClusterSolvers {
  has(name: string): boolean;
  option(name: string): string | undefined;
  createSolver(system: SharedSystem): SharedSolver;
}
