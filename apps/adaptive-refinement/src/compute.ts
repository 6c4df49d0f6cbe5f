import { add, coefficient, dot, type Expression, integrate, inv, mul, sub, vector } from "@dualpore/fem";
import { fieldAt, type Mesh, type NodalField, refineMesh } from "@dualpore/mesh";
import {
  boundaryOutflows,
  conservedFlux,
  errorIndicator,
  type FlowSolution,
  markLargest,
  type NetworkFlux,
  solveFlow,
} from "@dualpore/porous";
import { damProblem } from "./dam.ts";

export interface Adaptation {
  readonly steps: number;
  /** The share of the cells that each step refines: 1 is uniform refinement. */
  readonly fraction: number;
  readonly order?: number;
}

/** The solution on each mesh of the sequence that `adapt: { steps, fraction }` of a case file goes through. */
export function adapt(mesh: Mesh, { steps, fraction, order }: Adaptation): FlowSolution[] {
  const solution = solveFlow(damProblem(mesh), { order });
  if (steps === 0) return [solution];
  const refined = refineMesh(mesh, markLargest(errorIndicator(solution), fraction), 2);
  return [solution, ...adapt(refined, { steps: steps - 1, fraction, order })];
}

/** What leaves to the tailwater, in m²/s. */
export function seepage(solution: FlowSolution): number {
  return boundaryOutflows(solution).get("tailwater")?.macro as number;
}

/** A plane vector field, for integrals over another mesh. */
function transferred(field: NodalField): Expression {
  const component = (axis: number): Expression =>
    coefficient((x: number, y: number): number => (fieldAt(field, [x, y]) as number[])[axis]);
  return vector([component(0), component(1)]);
}

/** The relative error of both velocities in the norm (∫ u·K⁻¹u)^½, integrated over the reference's cells. */
export function velocityError({ u1, u2 }: FlowSolution, reference: FlowSolution): number {
  const { networks } = conservedFlux(reference);
  const power = (velocity: (u: Expression, i: number) => Expression): number => {
    const terms = networks.map(({ u, K }: NetworkFlux, i: number): Expression => {
      const v = velocity(u, i);
      return dot(v, mul(inv(K), v));
    });
    return integrate(reference.problem.mesh, { kind: "cells", degree: 5 }, add(...terms));
  };
  const error = power((u: Expression, i: number): Expression => sub(u, transferred([u1, u2][i])));
  return Math.sqrt(error / power((u: Expression): Expression => u));
}
