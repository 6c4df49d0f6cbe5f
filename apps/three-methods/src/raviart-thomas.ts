import { createSpace, solveForm } from "@dualpore/fem";
import type { FieldName, FlowProblem, FlowSolution } from "@dualpore/porous";
import { mixedForm } from "./mixed-form.ts";
import { mixedNetwork } from "./network.ts";

/** What all three methods give. */
export type Flow = Pick<FlowSolution, FieldName | "unknowns">;

/**
 * It reads the problem's viscosity, transfer, permeabilities and boundaries, and no other physics. Without a transfer,
 * each network needs a given pressure.
 */
export function solveRaviartThomas(problem: FlowProblem, order: number): Flow {
  const fluxes = createSpace(problem.mesh, order, { element: "raviart-thomas" });
  const scalars = createSpace(problem.mesh, order - 1);
  const [macro, micro] = [mixedNetwork(problem.macro, fluxes, scalars), mixedNetwork(problem.micro, fluxes, scalars)];
  const floats = macro.pressures.length + micro.pressures.length === 0;
  const {
    fields: [u1, u2, p1, p2],
  } = solveForm([macro.velocity, micro.velocity, macro.pressure, micro.pressure], mixedForm(problem, [macro, micro]), {
    dirichlet: [...macro.velocities, ...micro.velocities],
    zeroMean: floats ? [macro.pressure] : [],
  });
  return { u1, u2, p1, p2, unknowns: 2 * (fluxes.nodeCount + scalars.nodeCount) };
}
