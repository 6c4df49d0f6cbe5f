import type { MeshPart } from "@dualpore/mesh";
import type { ClusterSolvers, LinearReport, LinearSolver, ScalarMatrix } from "@dualpore/solvers";
import { ScaledSystem, SharedLayout } from "@dualpore/solvers/internal";
import type { FormMatrix } from "../assembly/matrix.ts";
import { nodesOf } from "../ranks/nodes.ts";
import type { Unknowns } from "../spaces/field.ts";

const DEFAULTS = { ksp_type: "gmres", ksp_pc_side: "right", ksp_rtol: "1e-11", ksp_max_it: "5000", pc_type: "asm" };

/** How the ranks that share a mesh share some unknowns on it. Collective. */
export function sharedLayout({ mesh, fields }: Unknowns): SharedLayout {
  const blocks = fields.map(({ space, components }) => ({ nodes: nodesOf(space), components }));
  return new SharedLayout((mesh.part as MeshPart).ranks, blocks);
}

/** Solves on a part of a mesh for one scalar field that is held at zero in some nodes. */
export class HeldSolver implements LinearSolver {
  private readonly scaled: ScaledSystem;
  private readonly diagonal: Float64Array;

  /** `prefix` is that of the solver's options. */
  constructor(
    private readonly matrix: FormMatrix,
    private readonly held: readonly number[],
    private readonly solvers: ClusterSolvers,
    private readonly prefix: string,
  ) {
    this.diagonal = new Float64Array(matrix.size);
    const withHeldRows = { apply: this.apply.bind(this), toScalar: this.toScalar.bind(this) };
    this.scaled = new ScaledSystem(matrix.workspace, withHeldRows, sharedLayout(matrix.unknowns));
    this.update();
  }

  update(): void {
    this.matrix.couplings[0].matrix.diagonal(this.diagonal);
    const weights = this.diagonal.map((entry) => 1 / Math.sqrt(Math.abs(entry)));
    this.scaled.prepare(this.solvers, weights, { prefix: this.prefix, defaults: DEFAULTS });
  }

  solve(load: Float64Array, x: Float64Array): LinearReport {
    const free = load.slice();
    for (const node of this.held) free[node] = 0;
    const { iterations, residual } = this.scaled.solve(free, x);
    return { name: "PETSc", iterations, residual };
  }

  release(): void {
    this.scaled.release();
  }

  private apply(x: Float64Array, y: Float64Array): void {
    this.matrix.apply(x, y);
    for (const node of this.held) y[node] = this.diagonal[node] * x[node];
  }

  private toScalar(): ScalarMatrix {
    const { pattern, values } = this.matrix.toScalar();
    const { starts, indices } = pattern;
    for (const node of this.held) {
      for (let k = starts[node]; k < starts[node + 1]; k++) if (indices[k] !== node) values[k] = 0;
    }
    return { pattern, values };
  }
}
