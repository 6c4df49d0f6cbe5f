import { notConverged } from "../errors.ts";
import type { LinearSolveOptions, LinearSolver } from "../linear-solver.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { LinearOperator } from "../sparse/block-matrix.ts";
import { combine, sumProducts } from "../sparse/vectors.ts";
import { conjugateGradients } from "./conjugate-gradients.ts";
import { type GmresOptions, gmres } from "./gmres.ts";
import { type ResidualNorm, restartUntilSolved, roundOffFloor } from "./restart.ts";

/** A Krylov method with its preconditioner, made for the values that a matrix has now. */
export interface PreparedSolver extends Pick<LinearSolver, "solve"> {
  /** Takes up the matrix's new values if that needs no new preconditioner, and says whether it has. */
  refresh?(): boolean;
}

/** How far a Krylov method goes, and how it is named in reports. */
export interface KrylovSettings {
  readonly name: string;
  readonly tolerance: number;
  readonly maxIterations?: number;
  onIteration?(iteration: number, residual: number): void;
}

/** A solver that calls `prepare` at the first solve after each update, and frees what that made for the last. */
export function krylovSolver(workspace: Workspace, prepare: () => PreparedSolver): LinearSolver {
  let kept: { readonly value: PreparedSolver; free(): void } | undefined;
  const release = (): void => {
    kept?.free();
    kept = undefined;
  };
  return {
    update(): void {
      if (!kept?.value.refresh?.()) release();
    },
    solve(load, x, options) {
      kept ??= workspace.lease(prepare);
      const { value } = kept;
      return workspace.scope(() => value.solve(load, x, options));
    },
    release,
  };
}

/** GMRES for any matrix. A solve that has a tolerance of its own ignores the `focus`. */
export function preparedGmres(
  workspace: Workspace,
  matrix: LinearOperator,
  settings: KrylovSettings & GmresOptions,
): PreparedSolver {
  return {
    solve(load, x, { tolerance: own, onResidual } = {}) {
      const [tolerance, focus] = own ? [own, undefined] : [settings.tolerance, settings.focus];
      const outcome = gmres(workspace, matrix, load, x, { ...settings, tolerance, focus, onResidual });
      if (!outcome.converged) throw notConverged("GMRES", outcome, tolerance);
      return { name: settings.name, iterations: outcome.iterations, residual: outcome.residual };
    },
  };
}

/**
 * Conjugate gradients for a positive definite matrix, whose residual is scaled by its diagonal. It takes a `correction`.
 * The result is shifted by the constant that makes the residuals add up to zero, so that a conservation law holds as a whole.
 */
export function preparedConjugateGradients(
  workspace: Workspace,
  matrix: LinearOperator & { diagonal(out: Float64Array): Float64Array },
  size: number,
  settings: KrylovSettings & { readonly preconditioner: LinearOperator },
): Required<PreparedSolver> {
  const { name, preconditioner, maxIterations = 1000, onIteration } = settings;
  const [diagonal, weights, ones, rowSums] = [0, 1, 2, 3].map(() => workspace.vector(size));
  const dot = (a: Float64Array, b: Float64Array): number => sumProducts(workspace, a, b);
  const norm = (a: Float64Array, by: Float64Array): number => Math.sqrt(sumProducts(workspace, a, a, by));
  let measured: (Pick<LinearSolveOptions, "correction"> & { total: number; size: number }) | undefined;

  const solve: LinearSolver["solve"] = (load, x, options = {}) => {
    const { tolerance = settings.tolerance, reduction = 0, correction } = options;
    const apply = (from: Float64Array, to: Float64Array): void => {
      matrix.apply(from, to);
      correction?.(from, to);
    };
    if (!measured || measured.correction !== correction) {
      matrix.diagonal(diagonal);
      for (let i = 0; i < size; i++) weights[i] = 1 / diagonal[i];
      apply(ones.fill(1), rowSums);
      measured = { correction, total: dot(ones, rowSums), size: norm(rowSums, weights) };
    }
    const [residual, loadNorm] = [workspace.vector(size), norm(load, weights)];
    if (loadNorm === 0) x.fill(0);
    let [first, target] = [Number.NaN, 0];
    const measure = (): ResidualNorm => {
      const length = norm(x, diagonal);
      if (length > 0) apply(x, residual);
      combine(workspace, 1, load, length > 0 ? -1 : 0, residual);
      const left = norm(residual, weights);
      if (Number.isNaN(first)) first = left;
      target = Math.max(tolerance * loadNorm, reduction * first, roundOffFloor(length, loadNorm));
      return { norm: left, target };
    };
    const improve = ({ norm: left }: ResidualNorm, before: number): number => {
      let count = -1;
      const isSmall = (carried: Float64Array): boolean => {
        const now = ++count === 0 ? left : norm(carried, weights);
        onIteration?.(before + count, now / loadNorm);
        return !(now > Math.max(0.9 * target, 1e-12 * left)) || before + count >= maxIterations;
      };
      conjugateGradients(workspace, { apply }, residual, x, { preconditioner, isSmall, dot, maxIterations: Infinity });
      return count;
    };
    const outcome = restartUntilSolved({ loadNorm, maxIterations, measure, improve });
    if (!outcome.converged) throw notConverged("CG", outcome, tolerance);
    const shift = dot(ones, residual) / measured.total;
    if (measured.total > 0 && Math.abs(shift) * measured.size <= 10 * target) {
      combine(workspace, shift, ones, 1, x);
      combine(workspace, -shift, rowSums, 1, residual);
    }
    options.onResidual?.(residual);
    return { name, iterations: outcome.iterations, residual: outcome.residual };
  };
  const refresh = (): boolean => {
    measured = undefined;
    return true;
  };
  return { solve, refresh };
}
