import { type MeshPart, maxOverRanks } from "@dualpore/mesh";
import {
  type BlockMatrix,
  BlockSystem,
  blockMatrix,
  type Coupling,
  type CsrMatrix,
  multiplyCoupling,
  transpose,
  tripleProduct,
} from "@dualpore/solvers";
import type { FormMatrix } from "../assembly/matrix.ts";
import type { FieldCoupling } from "../assembly/sparsity.ts";
import type { PressureSlot } from "../flow/symbols.ts";
import { linearInterpolation } from "../linear/coarse-space.ts";
import { memo } from "../memo.ts";
import type { Field } from "../spaces/field.ts";
import { findSites } from "../spaces/sites.ts";
import { SharedLayout } from "./layout.ts";
import type { ClusterSolvers, SharedSolver } from "./linear-solvers.ts";
import { shareNodes } from "./nodes.ts";

/** One V-cycle, with the aggressive settings that keep BoomerAMG's memory in bounds in 3D. */
const HYPRE = {
  ksp_type: "preonly",
  pc_type: "hypre",
  pc_hypre_boomeramg_coarsen_type: "HMIS",
  pc_hypre_boomeramg_interp_type: "ext+i",
  pc_hypre_boomeramg_P_max: "4",
  pc_hypre_boomeramg_strong_threshold: "0.5",
};
const GAMG = { ksp_type: "preonly", pc_type: "gamg" };

interface Transfer {
  readonly up: BlockMatrix;
  readonly down: BlockMatrix;
}

/** Corrects the pressures on the continuous linear functions, by one of PETSc's algebraic multigrids. */
export class CoarseCorrection {
  private readonly schur: FormMatrix;
  private readonly slots: readonly PressureSlot[];
  private readonly transfers = new Map<Field, Transfer>();
  private readonly prolongations: Coupling[] = [];
  private readonly restrictions: Coupling[] = [];
  private readonly layout: SharedLayout;
  private readonly local: Float64Array;
  private readonly shared: Float64Array;
  /** One number, for each unknown, that brings the matrix near 1. Unequal ones would hide its constants from multigrid. */
  private readonly factors: Float64Array;
  solver: SharedSolver | undefined;

  constructor(schur: FormMatrix, slots: readonly PressureSlot[]) {
    const { workspace, unknowns } = schur;
    const { mesh } = unknowns;
    const part = mesh.part as MeshPart;
    const vertices = findSites(mesh, new Uint8Array(mesh.cellCount).fill(1));
    this.schur = schur;
    this.slots = slots;
    this.layout = new SharedLayout(part.ranks, [{ nodes: shareNodes(part, vertices), components: 2 }]);
    this.local = workspace.vector(this.layout.localSize);
    [this.shared, this.factors] = [0, 1].map(() => new Float64Array(this.layout.own.length));
    for (const [network, { field, component }] of slots.entries()) {
      const { up, down } = memo(this.transfers, field, () => {
        const { pattern, values } = linearInterpolation(field.space, vertices);
        const matrix = blockMatrix(workspace, pattern, values);
        return { up: matrix, down: transpose(matrix) };
      });
      const fine = { offset: unknowns.offsetOf(field) + component, stride: field.components };
      const coarse = { offset: network, stride: 2 };
      this.prolongations.push({ matrix: up, rows: fine, columns: coarse });
      this.restrictions.push({ matrix: down, rows: coarse, columns: fine });
    }
  }

  /** Takes up Ŝ as it is now. Collective. */
  prepare(solvers: ClusterSolvers): void {
    const { layout, factors } = this;
    const matrix = this.galerkin();
    const largest = matrix.values.reduce((most, value) => Math.max(most, value), 0);
    factors.fill(1 / Math.sqrt(maxOverRanks(this.schur.unknowns.mesh, largest)));
    const defaults = solvers.has("hypre") ? HYPRE : GAMG;
    this.solver?.release();
    this.solver = solvers.createSolver({
      size: factors.length,
      rows: () => layout.rows(matrix, factors),
      symmetric: true,
      // Told of two fields, BoomerAMG coarsens each alone, which fails where the transfer is strong.
      blockSize: (solvers.option("coarse_pc_type") ?? defaults.pc_type) === "hypre" ? 1 : 2,
      prefix: "coarse_",
      defaults,
    });
  }

  /** Adds the correction for a residual to `p`. Both have their ghosts up to date. */
  add(residual: Float64Array, p: Float64Array): void {
    const { layout, local, shared, factors } = this;
    for (const restriction of this.restrictions) multiplyCoupling(restriction, residual, local);
    layout.collect(local, shared, factors);
    this.solver?.solve(shared, shared);
    layout.spread(shared, local, factors);
    for (const prolongation of this.prolongations) multiplyCoupling(prolongation, local, p, 1, p);
  }

  /** Pᵀ Ŝ P on this part. The rows of its own vertices are complete, as their functions live on cells that it holds. */
  private galerkin(): CsrMatrix {
    const { schur, slots, transfers } = this;
    const slice = (field: Field, first: number): Coupling["rows"] => ({
      offset: slots.findIndex((slot) => slot.field === field) + first,
      stride: 2,
    });
    const coarsen = ({ testField, trialField, firstRow, firstColumn, matrix }: FieldCoupling): Coupling => {
      const [test, trial] = [testField, trialField].map((field) => transfers.get(field) as Transfer);
      return {
        matrix: tripleProduct(test.down, matrix, trial.up),
        rows: slice(testField, firstRow),
        columns: slice(trialField, firstColumn),
      };
    };
    return schur.workspace.scope(() => new BlockSystem(this.local.length, schur.couplings.map(coarsen)).toCsr());
  }
}
