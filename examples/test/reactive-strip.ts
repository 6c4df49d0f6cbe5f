import { integral, namedRegion } from "@dualpore/fem";
import { boxMesh, boxPart, nameRegion, trimPart } from "@dualpore/mesh";
import { solveFlow, TransportSolver } from "@dualpore/porous";
import { monod } from "../reaction/main.ts";

/** Langmuir's kinetic sorption, whose Jacobian is not symmetric. */
const sorption = {
  name: "sorption",
  terms: ({ mesh, macro, micro }) => {
    const rate = macro.c.times(micro.c.times(-1).plus(1)).times(20).minus(micro.c);
    return [integral(namedRegion(mesh, "far"), macro.v.minus(micro.v).times(rate))];
  },
};

/** The accounts of a solute that reacts in the far half of a strip, by each scheme. */
export function reactiveStrip(options = {}) {
  const box = { lengths: [2, 1], divisions: [8, 2], cell: "triangle" } as const;
  const whole = options.cluster ? trimPart(boxPart(box, options.cluster.world)) : boxMesh(box);
  const mesh = nameRegion(whole, "far", (x) => x > 1);
  const macro = { permeability: 1, boundary: { left: { pressure: 3 }, right: { pressure: 1 } } };
  const flow = solveFlow({ mesh, viscosity: 1, transfer: 0, macro, micro: { permeability: 0 } }, {}, options);
  const boundary = { left: { concentration: 1 } };
  const degradation = monod({ region: "far", rate: 0.6, halfSaturation: 0.3 });
  return [
    {
      macro: { porosity: 0.5, diffusion: 0.02, initial: 0.5, boundary },
      micro: { porosity: 0.2 },
      processes: [degradation, sorption],
    },
    { scheme: "supg", porosity: 0.5, diffusivity: 0.01, initial: 0.5, boundary, processes: [degradation] },
  ].map((problem) => {
    const solver = new TransportSolver({ mesh, ...problem }, options);
    solver.setFlow(flow);
    for (const time of [0.02, 0.04]) solver.advance(time);
    return { balance: solver.balance, terms: solver.budgets[0].terms };
  });
}
