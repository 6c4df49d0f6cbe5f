import { SolverError } from "../errors.ts";
import { gmres } from "../iterative/gmres.ts";
import { asScalar, type CsrMatrix } from "../sparse/legacy.ts";
import { checkLength } from "../sparse/lists.ts";
import type { ScalarMatrix } from "../sparse/pattern.ts";
import type { SparseFactor } from "./factor.ts";

/** Choices for `solveRefined`. */
export interface RefinementOptions {
  /**
   * On the equilibrated residual, relative to the right side. By default refinement goes on to round-off, and must
   * reach 1e-10, or 1e-6 with a solution that no longer changes. Each equation must also hold to 1e-8 of its own
   * terms, or to the tolerance if that is looser.
   */
  readonly tolerance?: number;
}

/** A solution whose residual has been checked. */
export interface RefinedSolution {
  readonly solution: Float64Array;
  /** The solves with the factor after the first. */
  readonly iterations: number;
  /** The equilibrated residual, relative to the right side. */
  readonly residual: number;
}

/** A candidate. Norms are equilibrated and relative to the right side's. */
interface Iterate {
  readonly x: Float64Array;
  readonly defect: Float64Array;
  readonly residual: number;
  /** The residual that rounding alone would leave: ε |A| |x|. */
  readonly noise: number;
  /** The largest residual of a row beside that row's own terms. No scaling can hide a row from this. */
  readonly rowError: number;
}

const DEFAULT_TOLERANCE = 1e-10;
const SETTLED = 1e-6;
/** With more noise than this, a small residual is an accident. */
const MOST_NOISE = 1e-4;
/** The row error that is aimed for, and the most that is accepted. */
const ROW_TARGET = 1e-12;
const ROW_LIMIT = 1e-8;
/** A row whose terms are this small beside the right side may have an exact solution of zero, so they count as no smaller. */
const VANISHING = 1e-14;
const MOST_STEPS = 40;
const KRYLOV_STEPS = 60;

/** Sets out = A x, and `sizes` = |A| |x|. */
function multiply({ pattern, values }: ScalarMatrix, x: Float64Array, out: Float64Array, sizes: Float64Array): void {
  const { rows, starts, indices } = pattern;
  for (let row = 0; row < rows; row++) {
    let sum = 0;
    let magnitude = 0;
    for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
      const term = values[k] * x[indices[k]];
      sum += term;
      magnitude += Math.abs(term);
    }
    out[row] = sum;
    sizes[row] = magnitude;
  }
}

/** |weights × x| or |x / weights|, safe from overflow. */
function norm(x: Float64Array, weights: Float64Array, divide = false): number {
  let largest = 0;
  let sum = 1;
  for (let i = 0; i < x.length; i++) {
    const size = Math.abs(divide ? x[i] / weights[i] : x[i] * weights[i]);
    if (size > largest) {
      sum = 1 + sum * (largest / size) ** 2;
      largest = size;
    } else if (size !== 0) sum += (size / largest) * (size / largest);
  }
  return largest * Math.sqrt(sum);
}

class Refinement {
  solves = 0;
  readonly load: number;
  private readonly sizes: Float64Array;

  constructor(
    private readonly matrix: ScalarMatrix,
    private readonly factor: SparseFactor,
    private readonly rhs: Float64Array,
  ) {
    this.sizes = new Float64Array(rhs.length);
    this.load = norm(rhs, factor.scaling.rows);
  }

  improve(from: Iterate, accelerated: boolean): Iterate {
    const { rhs, sizes, load } = this;
    const { rows } = this.factor.scaling;
    const x = accelerated ? this.krylovCorrection(from) : this.correction(from);
    for (let i = 0; i < x.length; i++) x[i] += from.x[i];
    const defect = new Float64Array(x.length);
    multiply(this.matrix, x, defect, sizes);
    for (let i = 0; i < x.length; i++) defect[i] = rhs[i] - defect[i];
    const terms = norm(sizes, rows);
    let rowError = 0;
    for (let i = 0; i < x.length; i++) {
      rowError = Math.max(rowError, Math.abs(defect[i]) / (sizes[i] + Math.abs(rhs[i]) + (VANISHING * load) / rows[i]));
    }
    return { x, defect, residual: norm(defect, rows) / load, noise: (Number.EPSILON * terms) / load, rowError };
  }

  /** Whether a further step would leave the solution as it is. On a singular system it keeps drifting. */
  hasSettled(iterate: Iterate): boolean {
    const { columns } = this.factor.scaling;
    return norm(this.correction(iterate), columns, true) <= SETTLED * norm(iterate.x, columns, true);
  }

  private correction({ defect }: Iterate): Float64Array {
    const change = new Float64Array(defect.length);
    this.factor.solve(defect, change);
    this.solves++;
    return change;
  }

  /** GMRES on R A F⁻¹ R⁻¹, for the row scaling R and the factor F: the identity, but for a few eigenvalues. */
  private krylovCorrection(from: Iterate): Float64Array {
    const { workspace, scaling } = this.factor;
    const { rows } = scaling;
    const size = rows.length;
    const unit = from.residual * this.load;
    const change = new Float64Array(size);
    const solve = (y: Float64Array, factor: number): void => {
      for (let i = 0; i < size; i++) change[i] = (factor * y[i]) / rows[i];
      this.factor.solve(change, change);
      this.solves++;
    };
    const apply = (y: Float64Array, out: Float64Array): void => {
      solve(y, 1);
      multiply(this.matrix, change, out, this.sizes);
      for (let i = 0; i < size; i++) out[i] *= rows[i];
    };
    const [b, y] = [workspace.vector(size), workspace.vector(size)];
    try {
      for (let i = 0; i < size; i++) b[i] = (rows[i] * from.defect[i]) / unit;
      gmres(workspace, { apply }, b, y, { tolerance: 1e-4, maxIterations: KRYLOV_STEPS, restart: KRYLOV_STEPS });
      solve(y, unit);
    } finally {
      workspace.free(b, y);
    }
    return change;
  }
}

function atRoundOff({ residual, noise }: Iterate): boolean {
  return residual <= 8 * noise;
}

/** By what factor a step has cut the residual or, once that is round-off, the row error. */
function progress(from: Iterate, to: Iterate): number {
  if (!(to.noise <= MOST_NOISE)) return Number.POSITIVE_INFINITY;
  const [ofResidual, ofRows] = [to.residual / from.residual, to.rowError / from.rowError];
  if (!(atRoundOff(from) && atRoundOff(to))) return ofResidual;
  // Where the solution is zero, a row's terms shrink with its residual, and its error only falls once they vanish.
  return to.rowError > ROW_LIMIT && ofRows < 1 && ofResidual < ofRows ? ofResidual : ofRows;
}

/**
 * Solves A x = rhs by iterative refinement, with GMRES where that is slow. The factor may be of a nearby matrix.
 * Throws a `SolverError` if the tolerance is out of reach.
 */
export function solveRefined(
  matrix: ScalarMatrix | CsrMatrix,
  factor: SparseFactor,
  rhs: Float64Array,
  { tolerance }: RefinementOptions = {},
): RefinedSolution {
  const scalar: ScalarMatrix = asScalar(matrix);
  checkLength("The right side", rhs, scalar.pattern.rows);
  checkLength("The factor's diagonal", factor.scaling.rows, rhs.length);
  const refinement = new Refinement(scalar, factor, rhs);
  if (!Number.isFinite(refinement.load)) throw new SolverError("diverged", "the right side is not finite");
  let best: Iterate = { x: new Float64Array(rhs.length), defect: rhs, residual: 1, noise: 0, rowError: 1 };
  if (refinement.load === 0) return { solution: best.x, iterations: 0, residual: 0 };

  const rowTarget = Math.max(ROW_TARGET, tolerance ?? 0);
  let accelerated = false;
  for (let step = 0; step < MOST_STEPS; step++) {
    if (best.residual <= (tolerance ?? best.noise) && best.rowError <= rowTarget) break;
    const next = refinement.improve(best, accelerated);
    const gain = progress(best, next);
    if (gain < 1) best = next;
    if (gain < (accelerated ? 0.5 : 0.1)) continue;
    if (accelerated || (atRoundOff(best) && best.rowError <= ROW_LIMIT)) break;
    accelerated = true;
  }

  const { x, residual, rowError } = best;
  if (rowError > Math.max(ROW_LIMIT, rowTarget)) {
    const unmet = `an equation stays unmet by ${rowError.toExponential(1)} of its terms`;
    throw new SolverError("singular", `the matrix is singular or nearly so: ${unmet}`);
  }
  const reached = residual <= (tolerance ?? DEFAULT_TOLERANCE);
  if (reached || (tolerance === undefined && residual <= SETTLED && refinement.hasSettled(best))) {
    return { solution: x, iterations: Math.max(0, refinement.solves - 1), residual };
  }
  const stalled = `the residual stalled at ${residual.toExponential(1)} of the right side`;
  if (residual <= DEFAULT_TOLERANCE) throw new SolverError("diverged", `${stalled}, above the tolerance ${tolerance}`);
  throw new SolverError("singular", `the matrix is singular or nearly so: ${stalled}`);
}
