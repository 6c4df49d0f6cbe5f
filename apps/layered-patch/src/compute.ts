import { type FlowSolution, solveFlow } from "@dualpore/porous";
import { fieldErrors, LAYERED_SOLUTION, layeredProblem } from "app-kit";

export interface Patch {
  readonly solution: FlowSolution;
  /** The least and greatest nodal value of u₁ₓ. */
  readonly range: [number, number];
  /** The L2 errors of u₁ and of p₁. */
  readonly error: number;
  readonly pressureError: number;
}

export function layeredPatch(family: "dg" | "cg", divisions: number[]): Patch {
  const solution = solveFlow(
    layeredProblem(divisions),
    { family, velocityPenalty: 100, pressurePenalty: 100 },
    { kind: "direct" },
  );
  const along = solution.u1.values.filter((_: number, i: number): boolean => i % 2 === 0).sort();
  const { u1, p1 } = fieldErrors(solution, LAYERED_SOLUTION);
  return { solution, range: [along[0], along[along.length - 1]], error: u1, pressureError: p1 };
}
