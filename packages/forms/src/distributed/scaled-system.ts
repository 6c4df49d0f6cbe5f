import { type Mesh, sumOverRanks } from "@dualpore/mesh";
import { type LinearOperator, SolverError } from "@dualpore/solvers";
import type { FormMatrix } from "../assembly/matrix.ts";
import type { SharedLayout } from "./layout.ts";
import type { ClusterSolvers, SharedSolver, SharedSystem } from "./linear-solvers.ts";

type LocalMatrix = Pick<FormMatrix, "workspace" | "unknowns" | "size" | "apply" | "toCsr">;

export interface ScaledOptions extends Omit<SharedSystem, "size" | "rows" | "shell"> {
  /** Makes an operator on local vectors, for `pc_type shell`. The ghosts of its input mean nothing. */
  readonly preconditioner?: () => LinearOperator;
  /** As in `gmres`, with the length counted in this rank's unknowns. */
  readonly focus?: { readonly length: number; readonly factor: number };
}

/** Relative to the solution, a residual that is all round-off. */
const ROUND_OFF = 8 * Number.EPSILON;
/** The most that one pass is asked to gain. */
const PASS_GAIN = 1e-12;

function squares(values: Float64Array, length = values.length): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += values[i] * values[i];
  return sum;
}

/**
 * A matrix that the ranks have assembled on their parts, handed to a shared solver as W A W with W = 1/√diagonal, so
 * that tolerances and pivots do not depend on the units.
 */
export class ScaledSystem {
  private readonly matrix: LocalMatrix;
  private readonly layout: SharedLayout;
  private readonly mesh: Mesh;
  private readonly weights: Float64Array;
  private readonly inverses: Float64Array;
  private readonly input: Float64Array;
  private readonly output: Float64Array;
  private solver: SharedSolver | undefined;
  private focus: ScaledOptions["focus"];

  constructor(matrix: LocalMatrix, layout: SharedLayout) {
    this.matrix = matrix;
    this.layout = layout;
    this.mesh = matrix.unknowns.mesh;
    [this.weights, this.inverses] = [0, 1].map(() => new Float64Array(layout.own.length));
    [this.input, this.output] = [0, 1].map(() => matrix.workspace.vector(matrix.size));
  }

  /** Takes up the matrix as it is now. `writeDiagonal` fills a local vector with what to scale by. Collective. */
  prepare(solvers: ClusterSolvers, writeDiagonal: (out: Float64Array) => void, options: ScaledOptions): SharedSolver {
    const { matrix, layout, weights, inverses } = this;
    const { preconditioner, focus, ...settings } = options;
    writeDiagonal(this.output);
    layout.collect(this.output, inverses);
    for (let i = 0; i < weights.length; i++) {
      inverses[i] = Math.sqrt(Math.abs(inverses[i]));
      weights[i] = 1 / inverses[i];
    }
    this.release();
    this.focus = focus;
    this.solver = solvers.createSolver({
      ...settings,
      size: weights.length,
      rows: () => layout.rows(matrix.toCsr(), weights),
      shell:
        preconditioner &&
        (() => ({
          operator: this.scaled(matrix, weights),
          preconditioner: this.scaled(preconditioner(), inverses, { ghosts: false }),
        })),
    });
    return this.solver;
  }

  /**
   * Improves the local vector `x`, ghosts included. Whatever norm the Krylov method watches, it is the true scaled
   * residual that decides, and the method is run again on what is left. Collective.
   */
  solve(load: Float64Array, x: Float64Array): { iterations: number; residual: number } {
    const { mesh, layout, weights, inverses, focus } = this;
    const solver = this.solver as SharedSolver;
    const { tolerance, maxIterations } = solver;
    const operator = this.scaled(this.matrix, weights);
    const [b, y, r] = [0, 1, 2].map(() => new Float64Array(weights.length));
    layout.collect(load, b, weights);
    const loadNorm = Math.sqrt(sumOverRanks(mesh, [squares(b)])[0]);
    if (loadNorm > 0) layout.collect(x, y, inverses);
    let [iterations, previous] = [0, Number.POSITIVE_INFINITY];
    for (let breakdown: string | undefined; ; ) {
      operator.apply(y, r);
      for (let i = 0; i < r.length; i++) r[i] = b[i] - r[i];
      const [norm, size, focused] = sumOverRanks(mesh, [squares(r), squares(y), squares(y, focus?.length)]).map(
        Math.sqrt,
      );
      const reference = focus && size > 0 ? Math.min(loadNorm, focus.factor * focused) : loadNorm;
      const target = Math.max(tolerance * reference, Math.min(ROUND_OFF * size, 1e-6 * loadNorm));
      const residual = loadNorm === 0 ? 0 : norm / loadNorm;
      if (norm <= target) {
        layout.spread(y, x, weights);
        return { iterations, residual };
      }
      if (iterations >= maxIterations || !(norm < 0.95 * previous))
        throw failure(solver, iterations, residual, breakdown);
      previous = norm;
      const pass = solver.solve(r, r, Math.max(PASS_GAIN, (0.9 * target) / norm), maxIterations - iterations);
      iterations += pass.iterations;
      breakdown = pass.breakdown;
      for (let i = 0; i < y.length; i++) y[i] += r[i];
    }
  }

  release(): void {
    this.solver?.release();
    this.solver = undefined;
  }

  private scaled(
    local: LinearOperator,
    factors: Float64Array,
    { ghosts = true }: { ghosts?: boolean } = {},
  ): LinearOperator {
    const { layout, input, output } = this;
    return {
      apply(x: Float64Array, y: Float64Array): void {
        layout.place(x, input, factors);
        if (ghosts) layout.update(input);
        local.apply(input, output);
        layout.collect(output, y, factors);
      },
    };
  }
}

function failure(
  { method, tolerance }: SharedSolver,
  iterations: number,
  residual: number,
  breakdown?: string,
): SolverError {
  const reached = Number.isFinite(residual) ? `the residual is ${residual.toExponential(1)}` : "it broke down";
  const cause = breakdown ? ` (${breakdown})` : "";
  return new SolverError(
    "diverged",
    `PETSc's ${method} did not converge${cause}: after ${iterations} iterations ${reached}, and the tolerance is ${tolerance}`,
  );
}
