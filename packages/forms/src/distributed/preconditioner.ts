import { fromAllRanks } from "@dualpore/mesh";
import { type BlockMatrix, combine, type LinearOperator, multiplyCoupling, PatchSmoother } from "@dualpore/solvers";
import type { FormMatrix } from "../assembly/matrix.ts";
import type { FieldCoupling } from "../assembly/sparsity.ts";
import type { FlowFields } from "../flow/symbols.ts";
import { nodePatches } from "../linear/patches.ts";
import type { Field } from "../spaces/field.ts";
import { CoarseCorrection } from "./coarse.ts";
import type { ClusterSolvers } from "./linear-solvers.ts";
import { nodesOf, ownPatches } from "./nodes.ts";

export function diagonalBlock(matrix: FormMatrix, field: Field): BlockMatrix {
  return (matrix.couplingOf(field, field) as FieldCoupling).matrix;
}

/** Jacobi overshoots on a mass matrix by about two. */
const JACOBI_DAMPING = 0.5;

/** Gauss–Seidel on a rank's own node patches of one field, and Jacobi between the ranks. */
class FieldSmoother {
  private readonly matrix: FormMatrix;
  private readonly field: Field;
  private readonly others: readonly FieldCoupling[];
  private readonly smoother: PatchSmoother | undefined;
  /** Whether patches overlap on any rank. */
  private readonly overlapping: boolean;

  constructor(matrix: FormMatrix, field: Field) {
    const { space } = field;
    const all = nodePatches(space);
    const patches = ownPatches(all, nodesOf(space));
    this.overlapping = fromAllRanks(space.mesh, all.nodes.length > space.nodeCount).includes(true);
    this.matrix = matrix;
    this.field = field;
    this.others = matrix.couplings.filter((c) => c.testField === field && c.trialField !== field);
    this.smoother = patches.nodes.length > 0 ? new PatchSmoother(diagonalBlock(matrix, field), patches) : undefined;
  }

  refactor(): void {
    this.smoother?.refactor();
  }

  /** Writes this field's part of `b`, less what the other fields of `x` account for, to its part of `load`. */
  reduce(b: Float64Array, x: Float64Array, load: Float64Array): void {
    combine(this.matrix.workspace, 1, this.part(b), 0, this.part(load));
    for (const coupling of this.others) multiplyCoupling(coupling, x, load, -1, load);
    if (this.overlapping) this.update(load);
  }

  sweep(load: Float64Array, x: Float64Array, direction: "forwards" | "backwards"): void {
    this.smoother?.sweep(this.part(load), this.part(x), direction);
  }

  /** From zero, roughly solves for this field. Where Jacobi can serve, the result does not depend on the partition. */
  approximate(load: Float64Array, x: Float64Array): void {
    if (!this.overlapping) {
      this.smoother?.jacobi(this.part(load), this.part(x), JACOBI_DAMPING);
      return;
    }
    this.sweep(load, x, "forwards");
    this.update(x);
    this.sweep(load, x, "backwards");
  }

  update(vector: Float64Array): void {
    nodesOf(this.field.space).halo.update(this.part(vector), this.field.components);
  }

  private part(vector: Float64Array): Float64Array {
    return this.matrix.unknowns.part(vector, this.field);
  }
}

/** The node-patch preconditioner on a rank's local vectors: p = −Ŝ⁻¹ r_p, then u = Â⁻¹ (r_u − B p). */
export class SharedPreconditioner implements LinearOperator {
  readonly coarse: CoarseCorrection;
  private readonly schur: FormMatrix;
  private readonly velocities: readonly FieldSmoother[];
  private readonly pressures: readonly FieldSmoother[];
  private readonly load: Float64Array;
  private prepared = false;

  constructor(matrix: FormMatrix, schur: FormMatrix, fields: FlowFields) {
    this.schur = schur;
    this.coarse = new CoarseCorrection(schur, fields.pressures);
    this.velocities = fields.velocities.map((field) => new FieldSmoother(matrix, field));
    this.pressures = schur.unknowns.fields.map((field) => new FieldSmoother(schur, field));
    this.load = matrix.workspace.vector(matrix.size);
  }

  /** Takes up the matrices as they are now. Collective. */
  prepare(solvers: ClusterSolvers): this {
    if (this.prepared) for (const smoother of [...this.velocities, ...this.pressures]) smoother.refactor();
    this.prepared = true;
    this.coarse.prepare(solvers);
    return this;
  }

  apply(residual: Float64Array, x: Float64Array): void {
    const { load, schur } = this;
    const offset = load.length - schur.size;
    const p = x.subarray(offset);
    combine(schur.workspace, 0, x, 0, x);
    this.cycle(residual.subarray(offset), p, load.subarray(offset));
    combine(schur.workspace, 0, p, -1, p);
    for (const velocity of this.velocities) {
      velocity.reduce(residual, x, load);
      velocity.approximate(load, x);
    }
  }

  private cycle(b: Float64Array, p: Float64Array, scratch: Float64Array): void {
    const relax = (pressure: FieldSmoother, direction: "forwards" | "backwards"): void => {
      pressure.reduce(b, p, scratch);
      pressure.sweep(scratch, p, direction);
      pressure.update(p);
    };
    for (const pressure of this.pressures) relax(pressure, "forwards");
    this.schur.apply(p, scratch);
    combine(this.schur.workspace, 1, b, -1, scratch);
    for (const pressure of this.pressures) pressure.update(scratch);
    this.coarse.add(scratch, p);
    for (const pressure of this.pressures.toReversed()) relax(pressure, "backwards");
  }
}
