import { fromAllRanks } from "@dualpore/mesh";
import { type ClusterSolvers, combine, type LinearReport, type LinearSolver, SolverError } from "@dualpore/solvers";
import { krylovSolver, type PreparedSolver, type SharedLayout } from "@dualpore/solvers/internal";
import type { FormMatrix } from "../assembly/matrix.ts";
import type { DirectOptions, DirectSolution } from "./direct.ts";
import { dirichletValues, isOblique } from "./dirichlet.ts";
import { Elimination } from "./elimination.ts";
import { HeldSystem } from "./held-system.ts";
import { krylovMethod } from "./krylov.ts";
import { sharedLayout } from "./shared.ts";

const ADVICE = 'use solver: "direct"';

/** A Krylov method for a form's matrix, with its ties and Dirichlet values eliminated. With a `cluster` it is PETSc's. */
export class IterativeSolver {
  private readonly forward: LinearSolver;
  private readonly adjoint: LinearSolver;
  /** The Dirichlet values of the latest solve. */
  private held: Map<number, number> | undefined;
  private readonly layout: SharedLayout | undefined;

  constructor(
    private readonly matrix: FormMatrix,
    private readonly options: DirectOptions,
    private readonly cluster?: ClusterSolvers,
  ) {
    const { workspace, unknowns } = matrix;
    const { mesh, fields } = unknowns;
    const { constraints = [], zeroMean = [], dirichlet = [], tolerance } = options;
    if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1))
      throw new RangeError(`A tolerance must be between 0 and 1, not ${tolerance}`);
    if (constraints.length > 0) throw new RangeError(`An iterative solver takes no constraints: ${ADVICE}`);
    if (zeroMean.length > 0)
      throw new RangeError(`An iterative solver takes no zeroMean: give a Dirichlet value, or ${ADVICE}`);
    if (dirichlet.some(isOblique))
      throw new RangeError(`An iterative solver takes no normal component: give the component's number, or ${ADVICE}`);
    if (fields.some(({ space }) => space.isGlobal))
      throw new RangeError(`An iterative solver takes no scalar unknown: ${ADVICE}`);
    if (mesh.part && !cluster) throw new RangeError('A part of a mesh needs solver: "petsc"');
    const isTied: boolean = fields.some(({ space }) => space.ties.length > 0);
    if (mesh.part && fromAllRanks(mesh, isTied).includes(true))
      throw new RangeError("A form with tied nodes must be solved on a whole mesh");
    this.layout = mesh.part && sharedLayout(unknowns);
    this.forward = krylovSolver(workspace, () => this.prepare(false));
    this.adjoint = krylovSolver(workspace, () => this.prepare(true));
  }

  /** Drops the preconditioner, after the matrix has been reassembled. */
  refactor(): void {
    this.forward.update();
    this.adjoint.update();
  }

  /** Solves for the correction to a guess, so that the tolerance is relative to what that leaves of the load. */
  solve(load: Float64Array, guess?: Float64Array): DirectSolution {
    const { matrix } = this;
    const { workspace, unknowns } = matrix;
    const solution: Float64Array = guess?.slice() ?? new Float64Array(matrix.size);
    this.held = this.heldValues();
    for (const [index, value] of this.held) solution[index] = value;
    this.layout?.update(solution);
    const { iterations, residual } = this.run(this.forward, load, solution);
    const tieMultipliers: Float64Array = workspace.scope(() =>
      new Elimination(workspace, unknowns).multipliers(matrix, load, solution),
    );
    return { solution, tieMultipliers, multipliers: new Float64Array(0), iterations, residual };
  }

  /** Solves with the transposed matrix. The Dirichlet values count as zero. */
  solveTransposed(load: Float64Array): Float64Array {
    const solution = new Float64Array(this.matrix.size);
    this.run(this.adjoint, load, solution);
    return solution;
  }

  private heldValues(): Map<number, number> {
    return dirichletValues(this.matrix.unknowns, this.options.dirichlet ?? []);
  }

  private run(solver: LinearSolver, load: Float64Array, x: Float64Array): LinearReport {
    try {
      return solver.solve(load, x);
    } catch (error) {
      if (!(error instanceof SolverError) || error.reason === "memory") throw error;
      throw new SolverError(error.reason, `${error.message}; if the problem is well posed, ${ADVICE}`);
    }
  }

  /** The transposed system is solved from zero, so its residual needs no product with the transpose. */
  private prepare(isTransposed: boolean): PreparedSolver {
    const { matrix, cluster } = this;
    const { workspace, unknowns } = matrix;
    const { symmetric = matrix.symmetric, tolerance = 1e-10 } = this.options;
    const elimination = new Elimination(workspace, unknowns);
    const marks = new Float64Array(matrix.size);
    for (const index of (this.held ?? this.heldValues()).keys()) marks[index] = 1;
    this.layout?.update(marks);
    const isHeld: Float64Array = elimination.select(marks);
    const clearHeld = (vector: Float64Array): Float64Array => {
      for (let i = 0; i < vector.length; i++) if (isHeld[i]) vector[i] = 0;
      return vector;
    };
    const system = new HeldSystem(elimination.reduce(matrix).couplings, isHeld, isTransposed);
    const method: PreparedSolver = krylovMethod(matrix, system, { symmetric, tolerance, cluster });
    return {
      solve(load: Float64Array, x: Float64Array): LinearReport {
        const [residual, correction] = [workspace.vector(matrix.size), workspace.vector(system.size)];
        const free: Float64Array = elimination.select(x);
        elimination.extend(free, x);
        matrix.apply(x, residual);
        combine(workspace, 1, load, -1, residual);
        const report: LinearReport = method.solve(clearHeld(elimination.restrict(residual)), correction);
        combine(workspace, 1, clearHeld(correction), 1, free);
        elimination.extend(free, x);
        return report;
      },
    };
  }
}
