import { CELLS, dot, type Expression, integrate, known, pointwise } from "@dualpore/fem";
import { fieldAt } from "@dualpore/mesh";
import { type FlowSolution, solveFlow } from "@dualpore/porous";
import { unitBox } from "app-kit";

export const PROBE = [0.253, 0.247];

function permeability(x: number, y: number): number {
  return (x - 0.5) * (y - 0.5) > 0 ? 1 : 0.01;
}

/** A unit rate enters the macro-pores through the two facets at (0, 0), and leaves through those at (1, 1). */
export function fiveSpot(divisions: number, family: "dg" | "cg", penalty: number): FlowSolution {
  const h = 1 / divisions;
  const wells = (x: number, y: number): number => (Number(x + y > 2 - h) - Number(x + y < h)) / (2 * h);
  return solveFlow(
    {
      mesh: unitBox(2, divisions),
      viscosity: 1,
      transfer: 1,
      macro: { permeability, boundary: { rest: { normalVelocity: wells } } },
      micro: { permeability: (x: number, y: number): number => permeability(x, y) / 10 },
    },
    { family, velocityPenalty: penalty, pressurePenalty: penalty },
  );
}

export function probePressure({ p1 }: FlowSolution): number {
  return (fieldAt(p1, PROBE) as number[])[0];
}

/** ∫ |u₁ − u₁ of `base`| over ∫ |u₁ of `base`|, for two solutions with the same divisions. */
export function velocityChange({ u1 }: FlowSolution, base: FlowSolution): number {
  const { mesh } = base.u1;
  const total = (u: Expression): number => integrate(mesh, CELLS, pointwise("sqrt", dot(u, u)));
  return total(known({ ...u1, mesh }).minus(known(base.u1))) / total(known(base.u1));
}
