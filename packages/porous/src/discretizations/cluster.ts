import { ProblemError } from "@dualpore/fem";
import { nodesOf, sharedLayout } from "@dualpore/fem/internal";
import { fromAllRanks } from "@dualpore/mesh";
import type { BlockMatrix, LinearOperator, LinearSolver, SharedSolver } from "@dualpore/solvers";
import { ScaledSystem, type SharedLayout, sharedMultigrid } from "@dualpore/solvers/internal";
import type { Equations } from "../model/discretization.ts";
import { type BlockJacobian, iterativeSolver } from "./block-jacobian.ts";

export const DEFAULT_TOLERANCE = 1e-9;
const GMRES: Record<string, string> = { ksp_type: "gmres", ksp_pc_side: "right" };
const CONJUGATE_GRADIENTS: Record<string, string> = { ksp_type: "cg", ksp_norm_type: "unpreconditioned" };

/** How a discretization's system is scaled and preconditioned on ranks. */
export type Preconditioning = Parameters<ScaledSystem["prepare"]>[2] & {
  readonly weights: Float64Array;
  /** The words for what it does before multigrid, if anything. */
  readonly smoother?: string;
};

/** What a `Preconditioning` is made from. */
export interface SharedParts {
  readonly layout: SharedLayout;
  /** How many of this rank's unknowns are velocities. */
  readonly velocities: number;
  cycleOf(matrix: BlockMatrix, layout: SharedLayout): LinearOperator;
}

/** The error for something in a method that ranks cannot share. */
export function notDistributed(key: string, subject: string, advice: string): ProblemError {
  return new ProblemError(["method", key], `${subject} cannot be solved with PETSc; ${advice}`);
}

/** PETSc's Krylov methods on the matrix in blocks, for a mesh that ranks share. */
export function clusterSolver(
  equations: Equations,
  { matrix }: BlockJacobian,
  precondition: (parts: SharedParts) => Preconditioning,
): LinearSolver {
  const { workspace, fields, options } = equations;
  const { cluster, tolerance = DEFAULT_TOLERANCE, maxIterations = 1000, onProgress } = options;
  const { mesh } = fields.unknowns;
  if (!cluster) throw new RangeError("A part of a mesh needs the solver option cluster");
  if (mesh.part?.rim) throw new RangeError("A part of a mesh must go through trimPart before it is solved on");
  let known: SharedLayout | undefined;
  let system: ScaledSystem | undefined;
  let coarse: SharedSolver | undefined;
  const cycleOf = (own: BlockMatrix, layout: SharedLayout): LinearOperator => {
    const cycle = sharedMultigrid(cluster, layout, own);
    coarse?.release();
    coarse = cycle.solver;
    return cycle;
  };
  const solver = iterativeSolver(equations, () => {
    // The ranks first meet after the assembly, so that each finds its own faulty data.
    const layout = known ?? sharedLayout(fields.unknowns);
    const scaled = new ScaledSystem(workspace, matrix, layout);
    system?.release();
    [known, system] = [layout, scaled];
    const velocities = fields.velocities.reduce((sum, { space }) => sum + nodesOf(space).own.length * mesh.dim, 0);
    const { weights, smoother = "", ...recipe } = precondition({ layout, velocities, cycleOf });
    const symmetric = fromAllRanks(mesh, matrix.symmetric).every(Boolean);
    // With velocities the matrix is indefinite.
    const krylov = symmetric && fields.velocities.length === 0 ? CONJUGATE_GRADIENTS : GMRES;
    const limits = { ksp_rtol: String(tolerance), ksp_max_it: String(maxIterations) };
    const defaults = { ...krylov, ...limits, pc_type: "shell" };
    const { method, preconditioner } = scaled.prepare(cluster, weights, { ...recipe, symmetric, defaults });
    const name = `PETSc ${method} with ${coarse ? smoother + coarse.preconditioner : preconditioner}`;
    return {
      solve(load, x, asked) {
        onProgress?.({ stage: "iterate" });
        const { defect, ...outcome } = scaled.solve(load, x, asked?.tolerance);
        asked?.onResidual?.(defect.subarray(velocities));
        return { name, ...outcome };
      },
    };
  });
  return {
    ...solver,
    release(): void {
      for (const part of [system, coarse, solver]) part?.release();
      coarse = undefined;
    },
  };
}
