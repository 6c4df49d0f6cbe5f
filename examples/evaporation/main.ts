// A nonlinear process: plants and soil draw on a water table at the full rate where it reaches the ground, and not at all
// where it lies deeper than their roots.
import { clamp, integral } from "@dualpore/fem";
import { boxMesh, fieldAt } from "@dualpore/mesh";
import { flowBudget, type NetworkName, type Process, solveFlow } from "@dualpore/porous";

interface Evaporation {
  readonly network: NetworkName;
  /** The full rate, per area. */
  readonly rate: number;
  /** The head at which the rate is full, and the depth below it at which the rate has fallen to zero. */
  readonly surface: number;
  readonly depth: number;
}

export function evaporation({ network, rate, surface, depth }: Evaporation): Process {
  return {
    name: "evaporation",
    terms: ({ cells, [network]: { p, q } }) => [
      integral(cells, q.times(rate).times(clamp(p.minus(surface).over(depth).plus(1), 0, 1))),
    ],
  };
}

const solution = solveFlow(
  {
    mesh: boxMesh({ lengths: [4, 1], divisions: [32, 2], cell: "quadrilateral" }),
    viscosity: 1,
    transfer: 0,
    macro: { permeability: 1, boundary: { left: { pressure: 3 } } },
    micro: { permeability: 0 },
    processes: [evaporation({ network: "macro", rate: 2, surface: 0, depth: 0.5 })],
  },
  { order: 2 },
);

console.table([0.5, 1.5, 3.5].map((x) => ({ x, head: fieldAt(solution.p1, [x, 0.5])?.[0] })));
console.log("The budget:", flowBudget(solution));
console.log("The residuals of Newton's method:", solution.newtonResiduals);
