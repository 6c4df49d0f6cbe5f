/** Why a solve failed: the iteration did not converge, the matrix is singular, or memory ran out. */
export type SolverFailure = "diverged" | "singular" | "memory";

/** A linear system that could not be solved. */
export class SolverError extends Error {
  override readonly name = "SolverError";
  readonly reason: SolverFailure;

  constructor(reason: SolverFailure, message: string) {
    super(message);
    this.reason = reason;
  }
}
