/** What one solve of a `LinearSolver` may ask for. */
export interface LinearSolveOptions {
  /** On the residual, relative to the load. It takes the place of an iterative solver's own tolerance. */
  readonly tolerance?: number;
  /** An iterative solver may stop at this share of the residual that it started from. */
  readonly reduction?: number;
  /** Is shown the residual b − A x, and last of all that of the result. */
  onResidual?(residual: Float64Array): void;
  /** For a solver that `takesCorrection`: adds U x to y, where U is symmetric, of low rank, and counts as a part of the matrix. */
  readonly correction?: (x: Float64Array, y: Float64Array) => void;
}

/** Which method solved a system, and how far it got. The residual is relative to the load. */
export interface LinearReport {
  readonly name: string;
  readonly iterations: number;
  readonly residual: number;
}

/** Solves systems with one matrix, directly or iteratively, and keeps its factors or preconditioner between them. */
export interface LinearSolver {
  /** Takes up the matrix's new values. */
  update(): void;
  /** Overwrites `x`, which holds a guess, with the solution. Throws a SolverError if it finds none. */
  solve(load: Float64Array, x: Float64Array, options?: LinearSolveOptions): LinearReport;
  /** Gives back what it keeps. */
  release(): void;
  /** Whether `solve` heeds a `correction`. */
  readonly takesCorrection?: boolean;
}
