import { notConverged } from "../errors.ts";
import { type ResidualNorm, restartUntilSolved, roundOffFloor } from "../iterative/restart.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { LinearOperator } from "../sparse/block-matrix.ts";
import type { BlockSystem } from "../sparse/block-system.ts";
import type { SharedLayout } from "./layout.ts";
import type { ClusterSolvers, SharedSolver, SharedSystem } from "./linear-solvers.ts";

type LocalMatrix = Pick<BlockSystem, "apply" | "toScalar">;

export interface ScaledOptions extends Omit<SharedSystem, "size" | "rows" | "shell"> {
  /** Makes an operator on local vectors, for `pc_type shell`. */
  readonly preconditioner?: () => LinearOperator;
  /** As in `gmres`, with the length counted in this rank's unknowns. */
  readonly focus?: { readonly length: number; readonly factor: number };
}

/** The most that one pass is asked to gain. */
const PASS_GAIN = 1e-12;

/**
 * A matrix that the ranks have assembled on their parts, handed to a shared solver as W A W with W = 1/√diagonal, so
 * that tolerances and pivots do not depend on the units.
 */
export class ScaledSystem {
  private readonly weights: Float64Array;
  private readonly inverses: Float64Array;
  private readonly input: Float64Array;
  private readonly output: Float64Array;
  private solver: SharedSolver | undefined;
  private focus: ScaledOptions["focus"];

  constructor(
    workspace: Workspace,
    private readonly matrix: LocalMatrix,
    private readonly layout: SharedLayout,
  ) {
    [this.weights, this.inverses] = [0, 1].map(() => new Float64Array(layout.own.length));
    [this.input, this.output] = [0, 1].map(() => workspace.vector(layout.localSize));
  }

  /** Takes up the matrix as it is now, with W as a local vector. Collective. */
  prepare(solvers: ClusterSolvers, localWeights: Float64Array, options: ScaledOptions): SharedSolver {
    const { matrix, layout, weights, inverses } = this;
    const { preconditioner, focus, ...settings } = options;
    layout.collect(localWeights, weights);
    for (let i = 0; i < weights.length; i++) inverses[i] = 1 / weights[i];
    this.release();
    this.focus = focus;
    this.solver = solvers.createSolver({
      ...settings,
      size: weights.length,
      rows: () => layout.rows(matrix.toScalar(), weights),
      shell:
        preconditioner &&
        (() => ({
          operator: this.scaled(matrix, weights),
          preconditioner: this.scaled(preconditioner(), inverses),
        })),
    });
    return this.solver;
  }

  /**
   * Improves the local vector `x`, ghosts included. Whatever norm the Krylov method watches, it is the true scaled
   * residual that decides, and the method is run again on what is left. The `defect` is b − A x in this rank's rows.
   * A `gain` takes the place of the solver's tolerance and of the focus. Collective.
   */
  solve(
    load: Float64Array,
    x: Float64Array,
    gain?: number,
  ): { iterations: number; residual: number; defect: Float64Array } {
    const { layout, weights, inverses, focus } = this;
    const solver = this.solver as SharedSolver;
    const [tolerance, maxIterations] = [gain ?? solver.tolerance, solver.maxIterations];
    const operator = this.scaled(this.matrix, weights);
    const [b, y, r] = [0, 1, 2].map(() => new Float64Array(weights.length));
    layout.collect(load, b, weights);
    const [loadNorm] = layout.norms(b);
    if (loadNorm > 0) layout.collect(x, y, inverses);
    let breakdown: string | undefined;
    const measure = (): ResidualNorm => {
      operator.apply(y, r);
      for (let i = 0; i < r.length; i++) r[i] = b[i] - r[i];
      const [norm, size, focused] = layout.norms(r, y, y.subarray(0, focus?.length ?? 0));
      const reference = focus && size > 0 && !gain ? Math.min(loadNorm, focus.factor * focused) : loadNorm;
      return { norm, target: Math.max(tolerance * reference, roundOffFloor(size, loadNorm)) };
    };
    const improve = ({ norm, target }: ResidualNorm, before: number): number => {
      const pass = solver.solve(r, r, Math.max(PASS_GAIN, (0.9 * target) / norm), maxIterations - before);
      breakdown = pass.breakdown;
      for (let i = 0; i < y.length; i++) y[i] += r[i];
      return pass.iterations;
    };
    const { converged, ...outcome } = restartUntilSolved({ loadNorm, maxIterations, measure, improve });
    if (!converged) throw notConverged(`PETSc's ${solver.method}`, outcome, tolerance, breakdown);
    layout.spread(y, x, weights);
    return { ...outcome, defect: r.map((value, i) => value * inverses[i]) };
  }

  release(): void {
    this.solver?.release();
    this.solver = undefined;
  }

  private scaled(local: LinearOperator, factors: Float64Array): LinearOperator {
    const { layout, input, output } = this;
    return {
      apply(x: Float64Array, y: Float64Array): void {
        layout.spread(x, input, factors);
        local.apply(input, output);
        layout.collect(output, y, factors);
      },
    };
  }
}
