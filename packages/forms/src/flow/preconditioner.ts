import {
  type BlockMatrix,
  type Coupling,
  combine,
  type LinearOperator,
  multigrid,
  multiplyCoupling,
  type Patches,
  PatchSmoother,
  type Workspace,
} from "@dualpore/solvers";

/** The flow's matrix [A B; Bᵀ −C] in blocks. A vector has both velocities first, then the pressures. */
export interface SaddleBlocks {
  readonly workspace: Workspace;
  /** Each network's part of A, with its place in a vector and its node patches. */
  readonly velocities: readonly { readonly offset: number; readonly matrix: BlockMatrix; readonly patches: Patches }[];
  /** B, which takes pressures to velocity rows. */
  readonly gradients: readonly Coupling[];
  readonly pressure: {
    readonly offset: number;
    /** Ŝ, a sparse positive definite stand-in for the Schur complement C + Bᵀ A⁻¹ B. */
    readonly matrix: BlockMatrix;
    readonly patches: Patches;
    /** From the continuous linear functions, unless the pressures are no more than that. */
    readonly prolongation?: BlockMatrix;
  };
}

function velocitySolver({ matrix, patches }: SaddleBlocks["velocities"][number]): LinearOperator {
  const smoother = new PatchSmoother(matrix, patches);
  return {
    apply(load: Float64Array, u: Float64Array): void {
      combine(matrix.workspace, 0, u, 0, u);
      smoother.sweep(load, u, "forwards");
      smoother.sweep(load, u, "backwards");
    },
  };
}

/** p = −Ŝ⁻¹ r_p by multigrid, then u = Â⁻¹ (r_u − B p) by relaxation on node patches. */
export function nodePatchPreconditioner({ workspace, velocities, gradients, pressure }: SaddleBlocks): LinearOperator {
  const schur = multigrid(pressure.matrix, pressure);
  const solvers = velocities.map(velocitySolver);
  const load = workspace.vector(pressure.offset);
  return {
    apply(residual: Float64Array, x: Float64Array): void {
      const p = x.subarray(pressure.offset);
      schur.apply(residual.subarray(pressure.offset), p);
      combine(workspace, 0, p, -1, p);
      combine(workspace, 1, residual, 0, load);
      for (const gradient of gradients) multiplyCoupling(gradient, x, load, -1, load);
      for (const [i, { offset, matrix }] of velocities.entries()) {
        solvers[i].apply(load.subarray(offset, offset + matrix.rowCount), x.subarray(offset, offset + matrix.rowCount));
      }
    },
  };
}
