import { boxMesh, boxPart, trimPart } from "@dualpore/mesh";
import { solveFlow } from "@dualpore/porous";
import { evaporation } from "../evaporation/main.ts";

/** A strip in which evaporation is full on the left, falls off in the middle, and has ceased on the right. */
export function dryStrip(divisions: number[], method = {}, options = {}) {
  const box = { lengths: [2, 1], divisions, cell: "triangle" } as const;
  const problem = {
    mesh: options.cluster ? trimPart(boxPart(box, options.cluster.world)) : boxMesh(box),
    viscosity: 1,
    transfer: 3,
    macro: { permeability: 1, boundary: { left: { pressure: 3 }, right: { pressure: -1 } } },
    micro: { permeability: 0.5 },
    processes: [evaporation({ network: "macro", rate: 5, surface: 1, depth: 1 })],
  };
  return solveFlow(problem, method, options);
}
