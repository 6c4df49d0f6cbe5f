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

/** The error of an iterative method that has given up. */
export function notConverged(
  method: string,
  { iterations, residual }: { iterations: number; residual: number },
  tolerance: number,
  cause?: string,
): SolverError {
  const reached = Number.isFinite(residual) ? `the residual is ${residual.toExponential(1)}` : "it broke down";
  const outcome = `after ${iterations} iterations ${reached}, and the tolerance is ${tolerance}`;
  return new SolverError("diverged", `${method} did not converge${cause ? ` (${cause})` : ""}: ${outcome}`);
}
