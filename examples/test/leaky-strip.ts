import { boxMesh, boxPart, nameRegion, trimPart } from "@dualpore/mesh";
import { flowBudget, solveFlow, TransportSolver } from "@dualpore/porous";
import { leakage } from "../leakage/main.ts";

/** A strip whose far half leaks: water leaves it where x < 1.5, and enters further on. */
export function leakyStrip(divisions: number[], leakance: number, options = {}) {
  const box = { lengths: [2, 1], divisions, cell: "triangle" } as const;
  const whole = options.cluster ? trimPart(boxPart(box, options.cluster.world)) : boxMesh(box);
  const mesh = nameRegion(whole, "far", (x) => x > 1);
  const problem = {
    mesh,
    viscosity: 1,
    transfer: 3,
    macro: { permeability: 1, boundary: { left: { pressure: 3 }, right: { pressure: 1 } } },
    micro: { permeability: 0.5 },
    processes: leakance ? [leakage({ network: "macro", region: "far", leakance, pressure: (x) => x })] : [],
  };
  return solveFlow(problem, {}, options);
}

/** Ranks take a short time, as each of their many exchanges is slow beside other tests. */
export function measured(flow, options = {}, until = 1.5) {
  const { mesh } = flow.problem;
  const transport = new TransportSolver(
    { mesh, diffusivity: 1e-3, initial: (x) => x / 4, boundary: { left: { concentration: 1 } } },
    options,
  );
  transport.setFlow(flow);
  transport.advance(until);
  return { solver: flow.solver, budget: flowBudget(flow), solute: transport.balance, residuals: flow.newtonResiduals };
}
