// Chooses the Krylov method and the preconditioner for a form's matrix.

import { fromAllRanks } from "@dualpore/mesh";
import { type ClusterSolvers, type LinearOperator, SolverError, type Workspace } from "@dualpore/solvers";
import {
  incompleteLu,
  type PreparedSolver,
  preparedConjugateGradients,
  preparedGmres,
  ScaledSystem,
  SharedLayout,
  sumProducts,
} from "@dualpore/solvers/internal";
import type { FormMatrix } from "../assembly/matrix.ts";
import { multiples } from "../lists.ts";
import { fieldMultigrid } from "./field-multigrid.ts";
import type { HeldSystem } from "./held-system.ts";
import { sharedLayout } from "./shared.ts";

export interface KrylovOptions {
  readonly symmetric: boolean;
  readonly tolerance: number;
  /** With it, PETSc solves. */
  readonly cluster?: ClusterSolvers;
}

const MOST_ITERATIONS = 2000;
/** Beside the diagonal's, the energy of a vector that is all round-off. */
const NO_ENERGY = 1e-14;
/** The multiplier of Knuth's hash, which makes noise of a count. */
const GOLDEN_RATIO_BITS = 0x9e3779b1;

/** Multigrid on each field's own block. */
function blockJacobi({ couplings }: HeldSystem): LinearOperator {
  const blocks = couplings
    .filter(({ testField, trialField }) => testField === trialField)
    .map(({ matrix, testField, rows: { offset } }) => ({
      cycle: fieldMultigrid(matrix, testField),
      part: (vector: Float64Array): Float64Array => vector.subarray(offset, offset + matrix.rowCount),
    }));
  return {
    apply(b: Float64Array, x: Float64Array): void {
      for (const { cycle, part } of blocks) cycle.apply(part(b), part(x));
    },
  };
}

/** A Krylov method may converge on a singular matrix, to any one of its solutions. So likely null vectors are tried first. */
function refuseNullVector(workspace: Workspace, system: HeldSystem, sizes: Float64Array, vector: Float64Array): void {
  const image: Float64Array = workspace.vector(system.size);
  system.apply(vector, image);
  const size: number = sumProducts(workspace, vector, vector, sizes);
  if (Math.abs(sumProducts(workspace, vector, image)) < NO_ENERGY * size)
    throw new SolverError("singular", "the matrix is singular, as when a field lacks a boundary value");
}

function wholeLayout(count: number): SharedLayout {
  const nodes = { count, own: multiples(count), halo: { update(): void {} } };
  return new SharedLayout({ rank: 0, gather: (value) => [value] }, [{ nodes, components: 1 }]);
}

function petsc(
  { workspace, unknowns }: FormMatrix,
  system: HeldSystem,
  weights: Float64Array,
  { cluster, symmetric, tolerance }: Required<KrylovOptions>,
): PreparedSolver {
  const { mesh, fields } = unknowns;
  const scaled = new ScaledSystem(workspace, system, mesh.part ? sharedLayout(unknowns) : wholeLayout(system.size));
  const method: Record<string, string> = symmetric
    ? { ksp_type: "cg", ksp_norm_type: "unpreconditioned", pc_type: cluster.has("hypre") ? "hypre" : "gamg" }
    : { ksp_type: "gmres", ksp_pc_side: "right", pc_type: "asm" };
  const defaults = { ...method, ksp_rtol: `${tolerance}`, ksp_max_it: `${MOST_ITERATIONS}` };
  const blockSize: number = fields.length === 1 ? fields[0].components : 1;
  return {
    solve(load, x) {
      // No garbage collector frees what PETSc holds, so it is not kept between solves.
      try {
        scaled.prepare(cluster, weights, { symmetric, blockSize, defaults });
        return { name: "PETSc", ...scaled.solve(load, x) };
      } finally {
        scaled.release();
      }
    },
  };
}

/** Conjugate gradients with multigrid if the system may be positive definite, and otherwise GMRES with ILU. Collective on a part. */
export function krylovMethod(matrix: FormMatrix, system: HeldSystem, options: KrylovOptions): PreparedSolver {
  const { workspace, unknowns } = matrix;
  const { cluster, tolerance } = options;
  const diagonal: Float64Array = system.diagonal();
  const [sizes, weights, probe] = [0, 1, 2].map(() => workspace.vector(system.size));
  let [least, smallest, total] = [Infinity, Infinity, 0];
  for (let i = 0; i < sizes.length; i++) {
    sizes[i] = Math.abs(diagonal[i]);
    weights[i] = 1 / Math.sqrt(sizes[i]);
    least = Math.min(least, diagonal[i]);
    smallest = Math.min(smallest, sizes[i]);
    total += sizes[i];
  }
  const everywhere = (holds: boolean): boolean => fromAllRanks(unknowns.mesh, holds).every(Boolean);
  if (!everywhere(Number.isFinite(total))) throw new SolverError("singular", "the matrix is not finite");
  if (!everywhere(smallest > 0))
    throw new SolverError("singular", "the matrix has a zero on its diagonal, as that of a saddle point has");
  if (!unknowns.mesh.part) refuseNullVector(workspace, system, sizes, probe.fill(1));
  const symmetric: boolean = everywhere(options.symmetric && least > 0);
  if (cluster) return petsc(matrix, system, weights, { cluster, symmetric, tolerance });
  const settings = { tolerance, maxIterations: MOST_ITERATIONS };
  if (!symmetric) {
    const preconditioner: LinearOperator = incompleteLu(system.toScalar());
    return preparedGmres(workspace, system, { ...settings, preconditioner, weights, name: "GMRES" });
  }
  const preconditioner: LinearOperator = blockJacobi(system);
  // The factors of the coarsest level magnify a null vector beyond all others.
  for (let i = 0; i < probe.length; i++) probe[i] = (Math.imul(i * i + 1, GOLDEN_RATIO_BITS) >>> 16) / weights[i];
  const magnified: Float64Array = workspace.vector(system.size);
  preconditioner.apply(probe, magnified);
  refuseNullVector(workspace, system, sizes, magnified);
  return preparedConjugateGradients(workspace, system, system.size, { ...settings, preconditioner, name: "CG" });
}
