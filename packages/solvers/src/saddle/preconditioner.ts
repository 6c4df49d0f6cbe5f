import type { Preconditioner } from "../iterative/gmres.ts";
import { holdAll, type Patches, PatchSmoother } from "../iterative/patch-smoother.ts";
import { multigrid } from "../multigrid/multigrid.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { BlockMatrix, LinearOperator } from "../sparse/block-matrix.ts";
import { addCouplings, type BlockSystem, type Coupling } from "../sparse/block-system.ts";
import { combine } from "../sparse/vectors.ts";

/** A saddle-point matrix [A B; Bᵀ −C] in blocks. As in a flow, a vector has the velocities first, then the pressures. */
export interface SaddleBlocks {
  readonly workspace: Workspace;
  /** The whole matrix. */
  readonly system: BlockSystem;
  /** Each diagonal block of A, with its place in a vector and its node patches. */
  readonly velocities: readonly { readonly offset: number; readonly matrix: BlockMatrix; readonly patches: Patches }[];
  /** B, which takes pressures to velocity rows. */
  readonly gradients: readonly Coupling[];
  readonly pressure: {
    readonly offset: number;
    /** Ŝ, a sparse positive definite approximation of the Schur complement C + Bᵀ A⁻¹ B. */
    readonly matrix: BlockMatrix;
    readonly patches: Patches;
    /** From the continuous linear functions, unless the pressures are no more than that. */
    readonly prolongation?: BlockMatrix;
    /** On a cluster, makes the solver that all ranks share for the matrix on those functions. */
    readonly coarseSolver?: (matrix: BlockMatrix) => LinearOperator;
  };
  /** On a cluster, gives the entries of one part of a vector that other ranks own their owners' values. */
  readonly updateGhosts?: (vector: Float64Array, part: "velocities" | "pressures") => void;
}

/** Jacobi overshoots on a mass matrix by about two. */
const JACOBI_DAMPING = 0.5;

/** u = Â⁻¹ (residual − push) for one block, on whole vectors. */
type VelocitySolver = (residual: Float64Array, push: Float64Array, x: Float64Array) => void;

function velocitySolver({ offset, matrix, patches }: SaddleBlocks["velocities"][number]): VelocitySolver {
  const { workspace, rowCount } = matrix;
  const smoother = new PatchSmoother(matrix, patches);
  const own = (vector: Float64Array): Float64Array => vector.subarray(offset, offset + rowCount);
  if (!smoother.overlapping) {
    const damping = holdAll(patches, matrix.pattern) ? 1 : JACOBI_DAMPING;
    return (residual, push, x) => smoother.jacobi(own(residual), own(x), damping, own(push));
  }
  const load = workspace.vector(rowCount);
  return (residual, push, x) => {
    combine(workspace, 1, own(residual), 0, load);
    combine(workspace, -1, own(push), 1, load);
    combine(workspace, 0, load, 0, own(x));
    smoother.sweep(load, own(x), "forwards");
    smoother.sweep(load, own(x), "backwards");
  };
}

/** p = −Ŝ⁻¹ r_p by multigrid, then u = Â⁻¹ (r_u − B p) by relaxation on node patches. */
export function nodePatchPreconditioner(blocks: SaddleBlocks): Preconditioner {
  const { workspace, system, velocities, gradients, pressure, updateGhosts } = blocks;
  // Ŝ differs from the Schur complement by more than a second sweep would gain.
  const schur = multigrid(pressure.matrix, { ...pressure, smoothing: pressure.prolongation ? "after" : "symmetric" });
  const solvers = velocities.map(velocitySolver);
  const others = system.couplings.filter((coupling) => !gradients.includes(coupling));
  const solve = (residual: Float64Array, x: Float64Array, push: Float64Array): void => {
    const p = x.subarray(pressure.offset);
    schur.apply(residual.subarray(pressure.offset), p);
    combine(workspace, 0, p, -1, p);
    updateGhosts?.(x, "pressures");
    combine(workspace, 0, push, 0, push);
    addCouplings(gradients, x, push);
    updateGhosts?.(push, "velocities");
    for (const solver of solvers) solver(residual, push, x);
  };
  return {
    apply: (residual, x) => workspace.scope(() => solve(residual, x, workspace.vector(pressure.offset))),
    applyForImage(residual: Float64Array, x: Float64Array, image: Float64Array): void {
      solve(residual, x, image);
      addCouplings(others, x, image);
    },
  };
}
