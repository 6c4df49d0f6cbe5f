// The residual that a Krylov method carries along drifts from the true one, so each method is restarted from the true one.

/** How an iterative solve ended. Running out of iterations throws nothing, so look at `converged`. */
export interface IterationReport {
  readonly converged: boolean;
  readonly iterations: number;
  /** The true relative residual at the end. */
  readonly residual: number;
}

/** The norm of the true residual, and the norm that would do. */
export interface ResidualNorm {
  readonly norm: number;
  readonly target: number;
}

interface Restartable {
  readonly loadNorm: number;
  readonly maxIterations: number;
  measure(): ResidualNorm;
  /** Improves the solution from the residual last measured, and returns the iterations that it took. */
  improve(residual: ResidualNorm, iterationsSoFar: number): number;
  /** Whether the method has more to offer after a pass that gained nothing. Default: no. */
  canTryHarder?(): boolean;
}

/** Relative to the solution, a residual that is all round-off. */
const ROUND_OFF = 8 * Number.EPSILON;

/** The residual below which no iteration gains, for a matrix of unit diagonal and a solution and load of these norms. */
export function roundOffFloor(solution: number, load: number): number {
  return Math.min(ROUND_OFF * solution, 1e-6 * load);
}

/** Restarts a method until the true residual meets its target or ceases to fall. */
export function restartUntilSolved(method: Restartable): IterationReport {
  for (let iterations = 0, previous = Infinity; ; ) {
    const { norm, target } = method.measure();
    const converged = norm <= target && Number.isFinite(norm);
    const stalled = !Number.isFinite(norm) || !(norm < 0.95 * previous || method.canTryHarder?.());
    if (converged || stalled || iterations >= method.maxIterations)
      return { converged, iterations, residual: method.loadNorm && norm / method.loadNorm };
    previous = norm;
    iterations += method.improve({ norm, target }, iterations);
  }
}
