import type { Coefficient } from "@dualpore/fem";
import type { Mesh } from "@dualpore/mesh";
import { type FlowSolution, solveFlow, type TransportProblem, TransportSolver } from "../src/index.ts";

export type Exact = (x: number, y: number, z: number, t: number) => number;

export const timed = (value: Exact) => ({
  at:
    (t: number): Coefficient =>
    (x, y, z) =>
      value(x, y, z, t),
});

/** A flow with the same velocity everywhere. */
export function uniformFlow(mesh: Mesh, [ux = 0, uy = 0, uz = 0]: number[]): FlowSolution {
  const boundary = { rest: { pressure: (x: number, y: number, z: number) => -(ux * x + uy * y + uz * z) } };
  return solveFlow({
    mesh,
    viscosity: 1,
    transfer: 1,
    macro: { permeability: 0.75, boundary },
    micro: { permeability: 0.25, boundary },
  });
}

/** Flow along x, at a Darcy velocity of its own in each network. They exchange no water. */
export function twoSpeeds(mesh: Mesh, first: number, second: number): FlowSolution {
  const boundary = { left: { pressure: 1 }, right: { pressure: 0 } };
  const [macro, micro] = [first, second].map((permeability) => ({ permeability, boundary }));
  return solveFlow({ mesh, viscosity: 1, transfer: 1, macro, micro });
}

export function carried(
  flow: FlowSolution,
  problem: Omit<TransportProblem, "mesh">,
  end: number,
  steps = 1,
  afterStep?: (solver: TransportSolver) => void,
): TransportSolver {
  const solver = new TransportSolver({ mesh: flow.problem.mesh, ...problem });
  solver.setFlow(flow);
  for (let step = 1; step <= steps; step++) {
    solver.advance((end * step) / steps);
    afterStep?.(solver);
  }
  return solver;
}
