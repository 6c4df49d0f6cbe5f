// A process of your own: a network leaks to a neighbouring aquifer, so div u + … + λ (p − p∞) = f.
import { CELLS, type Coefficient, coefficient, integral, namedRegion } from "@dualpore/fem";
import { boxMesh, fieldAt } from "@dualpore/mesh";
import { flowBudget, type NetworkName, type Process, solveFlow } from "@dualpore/porous";

interface Leakage {
  readonly network: NetworkName;
  /** Default: every cell. */
  readonly region?: string;
  /** λ, per volume. */
  readonly leakance: Coefficient;
  /** p∞. */
  readonly pressure: Coefficient;
}

/** Water lost to a neighbouring body whose pressure is known. */
export function leakage({ network, region, leakance, pressure }: Leakage): Process {
  return {
    name: "leakage",
    terms: ({ mesh, [network]: { p, q } }) => {
      const outflow = coefficient(leakance).times(p.minus(coefficient(pressure)));
      return [integral(region ? namedRegion(mesh, region) : CELLS, q.times(outflow))];
    },
  };
}

const solution = solveFlow(
  {
    mesh: boxMesh({ lengths: [2, 1], divisions: [16, 2], cell: "quadrilateral" }),
    viscosity: 1,
    transfer: 3,
    macro: { permeability: 1, boundary: { left: { pressure: 3 } } },
    micro: { permeability: 0.5 },
    processes: [leakage({ network: "macro", leakance: 4, pressure: 1 })],
  },
  { order: 3 },
);

const { p1, p2 } = solution;
console.table([0.2, 0.7, 1.9].map((x) => ({ x, p1: fieldAt(p1, [x, 0.5])?.[0], p2: fieldAt(p2, [x, 0.5])?.[0] })));
console.log("The budget:", flowBudget(solution));
