import type { Workspace } from "../runtime/workspace.ts";
import type { LinearOperator } from "../sparse/block-matrix.ts";
import { combine } from "../sparse/vectors.ts";
import { KrylovBasis } from "./krylov-basis.ts";
import { type IterationReport, type ResidualNorm, restartUntilSolved, roundOffFloor } from "./restart.ts";

/** An approximate inverse M⁻¹ of a matrix A, which makes a Krylov method converge sooner. */
export interface Preconditioner extends LinearOperator {
  /** y = A M⁻¹ residual, for a preconditioner that gets part of that product on the way. It may overwrite `scratch`. */
  applyForImage?(residual: Float64Array, scratch: Float64Array, y: Float64Array): void;
}

/** Choices for `gmres`. */
export interface GmresOptions {
  readonly preconditioner?: Preconditioner;
  /** Residuals are measured as |weights × r|. With 1/√diagonal the measure does not depend on units. */
  readonly weights?: ArrayLike<number>;
  /** On the residual, relative to the right side. Default: 1e-8. */
  readonly tolerance?: number;
  /**
   * Where the first `length` unknowns are what matters, and may be small beside the right side: the residual is
   * then taken relative to `factor` × |those unknowns / weights|, if that is less.
   */
  readonly focus?: { readonly length: number; readonly factor: number };
  /** Default: 1000. */
  readonly maxIterations?: number;
  /** Iterations between restarts. It doubles, up to eight times this, when a cycle gains little. Default: 30. */
  readonly restart?: number;
  readonly onIteration?: (iteration: number, residual: number) => void;
  /** Is shown the true residual b − A x before each cycle, and at the end. */
  readonly onResidual?: (residual: Float64Array) => void;
}

/** What one cycle can gain with a basis in single precision. */
const CYCLE_GAIN = 2e-6;
/** The most numbers that longer cycles may keep: 1 GiB of them. */
const BASIS_ENTRIES = 2 ** 28;

/** The small least-squares problem of GMRES, kept triangular by Givens rotations. */
class Hessenberg {
  private readonly columns: number[][] = [];
  private readonly rotations: [number, number][] = [];
  private readonly load: number[] = [1];

  /** Adds a column and returns the least residual, relative to the first. */
  add(column: number[]): number {
    const { rotations, load } = this;
    rotations.forEach(([cos, sin], i) => {
      [column[i], column[i + 1]] = [cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]];
    });
    const j = rotations.length;
    const length = Math.hypot(column[j], column[j + 1]);
    const [cos, sin] = [column[j] / length, column[j + 1] / length];
    rotations.push([cos, sin]);
    column[j] = length;
    this.columns.push(column);
    [load[j], load[j + 1]] = [cos * load[j], -sin * load[j]];
    return Math.abs(load[j + 1]);
  }

  solve(): number[] {
    const result = this.load.slice(0, -1);
    for (let j = result.length - 1; j >= 0; j--) {
      result[j] /= this.columns[j][j];
      for (let i = 0; i < j; i++) result[i] -= this.columns[j][i] * result[j];
    }
    return result;
  }
}

/** Improves `x` until it solves A x = b, by restarted GMRES, preconditioned on the right. */
export function gmres(
  workspace: Workspace,
  operator: LinearOperator,
  b: Float64Array,
  x: Float64Array,
  options: GmresOptions = {},
): IterationReport {
  const { preconditioner, tolerance = 1e-8, focus, maxIterations = 1000, restart = 30, onIteration } = options;
  const basis = new KrylovBasis(workspace, b.length, options.weights);
  const direction = preconditioner ? workspace.vector(b.length) : basis.newest;
  const loadNorm = basis.norm(b, "residual");
  if (loadNorm === 0) x.fill(0);
  const longest = Math.max(restart, Math.min(8 * restart, Math.floor(BASIS_ENTRIES / b.length)));
  let [cycleLength, previous] = [restart, Number.POSITIVE_INFINITY];
  const measure = (): ResidualNorm => {
    const size = basis.norm(x, "solution");
    if (size !== 0) operator.apply(x, basis.candidate);
    combine(workspace, 1, b, size === 0 ? 0 : -1, basis.candidate);
    options.onResidual?.(basis.candidate);
    const norm = basis.norm(basis.candidate, "residual");
    const focused = focus && size > 0 ? focus.factor * basis.norm(x, "solution", focus.length) : loadNorm;
    // Only with weights is the matrix of unit size, so that the solution's size tells the round-off.
    const floor = options.weights ? roundOffFloor(size, loadNorm) : 0;
    return { norm, target: Math.max(tolerance * Math.min(loadNorm, focused), floor) };
  };
  const improve = ({ norm, target }: ResidualNorm, before: number): number => {
    if (norm > 0.1 * previous) cycleLength = Math.min(2 * cycleLength, longest);
    previous = norm;
    basis.clear();
    basis.extend(1 / norm);
    const hessenberg = new Hessenberg();
    let steps = 0;
    while (steps < cycleLength && before + steps < maxIterations) {
      if (preconditioner?.applyForImage) preconditioner.applyForImage(basis.newest, direction, basis.candidate);
      else {
        preconditioner?.apply(basis.newest, direction);
        operator.apply(direction, basis.candidate);
      }
      const gain = hessenberg.add(basis.extend(1 / basis.newestNorm));
      steps++;
      onIteration?.(before + steps, (gain * norm) / loadNorm);
      if (!(gain > CYCLE_GAIN && gain * norm > 0.9 * target)) break;
    }
    basis.expand(hessenberg.solve(), 1);
    preconditioner?.apply(basis.newest, direction);
    combine(workspace, norm, direction, 1, x);
    return steps;
  };
  try {
    return restartUntilSolved({ loadNorm, maxIterations, measure, improve, canTryHarder: () => cycleLength < longest });
  } finally {
    basis.free();
    if (preconditioner) workspace.free(direction);
  }
}
