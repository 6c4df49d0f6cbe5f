import { errorNorms } from "@dualpore/fem";
import type { NodalField } from "@dualpore/mesh";
import { solveFlow } from "@dualpore/porous";
import { smoothErrors, smoothProblem, smoothSolution, unitBox } from "app-kit";
import { stabilityError } from "./stability-norm.ts";

/** The fields' L2 errors, the pressures' broken H1 seminorms, and the stability norm. */
export type Norm = "p1" | "p2" | "u1" | "u2" | "p1H1" | "p2H1" | "stability";

export interface Run {
  readonly order: number;
  readonly h: number;
  readonly unknowns: number;
  readonly errors: Record<Norm, number>;
}

export function run(dim: number, divisions: number, order: number): Run {
  const problem = smoothProblem(unitBox(dim, divisions));
  // Only in 2D do the errors come near round-off, and only in 3D is a factorization dear.
  const solution =
    dim === 2
      ? solveFlow(problem, { order, velocityPenalty: 10, pressurePenalty: 1 }, { kind: "direct" })
      : solveFlow(problem, { order, velocityPenalty: 100, pressurePenalty: 0 }, { tolerance: 1e-11 });
  const [p1H1, p2H1] = [solution.p1, solution.p2].map((field: NodalField, i: number): number => {
    const { p, gradient } = smoothSolution(dim)[i];
    return errorNorms(field, [p], gradient).h1 as number;
  });
  const errors = { ...smoothErrors(solution), p1H1, p2H1, stability: stabilityError(solution) };
  return { order, h: 1 / divisions, unknowns: solution.unknowns, errors };
}

/** The slope of log error against log h through the two finest meshes, where it is nearest to its limit. */
export function rate(runs: readonly Run[], norm: Norm): number {
  const [coarse, fine] = runs.slice(-2);
  return Math.log(coarse.errors[norm] / fine.errors[norm]) / Math.log(coarse.h / fine.h);
}
