// A custom preconditioner: block triangular, with factorizations where the default has relaxation and multigrid.

import { boxMesh, fieldAt } from "@dualpore/mesh";
import { type FlowProblem, solveFlow } from "@dualpore/porous";
import {
  type BlockMatrix,
  factorLdlt,
  type LinearOperator,
  multiplyCoupling,
  type SaddleBlocks,
} from "@dualpore/solvers";

/** The inverse of one diagonal block, acting on that block's part of whole vectors. */
function inverseOf({ matrix, offset }: { matrix: BlockMatrix; offset: number }): LinearOperator {
  const factor = factorLdlt(matrix.workspace, matrix.toScalar());
  const part = (vector: Float64Array): Float64Array => vector.subarray(offset, offset + matrix.rowCount);
  return { apply: (load: Float64Array, x: Float64Array): void => factor.solve(part(load), part(x)) };
}

/** For [A B; Bᵀ −C], with Ŝ ≈ C + Bᵀ A⁻¹ B: p = −Ŝ⁻¹ r_p, then u = A⁻¹ (r_u − B p). */
function factoredBlocks({ workspace, velocities, gradients, pressure }: SaddleBlocks): LinearOperator {
  const [schur, ...masses] = [pressure, ...velocities].map(inverseOf);
  const load = workspace.vector(pressure.offset + pressure.matrix.rowCount);
  return {
    apply(residual: Float64Array, x: Float64Array): void {
      for (let i = 0; i < load.length; i++) load[i] = i < pressure.offset ? residual[i] : -residual[i];
      schur.apply(load, x);
      for (const gradient of gradients) multiplyCoupling(gradient, x, load, -1, load);
      for (const mass of masses) mass.apply(load, x);
    },
  };
}

const problem: FlowProblem = {
  mesh: boxMesh({ lengths: [1, 1], divisions: [12, 12], cell: "triangle" }),
  viscosity: 1,
  transfer: 1,
  macro: {
    permeability: (x: number, y: number): number => ((x - 0.5) * (y - 0.5) > 0 ? 100 : 1),
    boundary: { left: { pressure: 1 }, top: { pressure: 0 } },
  },
  micro: { permeability: 0.01 },
};

const rows = [undefined, factoredBlocks].map((preconditioner?: typeof factoredBlocks): object => {
  const { solver, p1 } = solveFlow(problem, {}, { kind: "iterative", preconditioner });
  return { name: preconditioner?.name ?? "default", iterations: solver.iterations, p1: fieldAt(p1, [0.21, 0.33])?.[0] };
});
console.table(rows);
