// A reaction of your own: microbes degrade a solute by Monod's law, so θ ∂c/∂t + div(u c) = −θ V c / (K + c).
import { integral, namedRegion } from "@dualpore/fem";
import { boxMesh, fieldAt, nameRegion } from "@dualpore/mesh";
import { type SoluteProcess, solveFlow, TransportSolver } from "@dualpore/porous";

interface Monod {
  /** Default: every cell. */
  readonly region?: string;
  /** V, the greatest rate, per volume of water. */
  readonly rate: number;
  /** K, the concentration at which the rate is half of that. */
  readonly halfSaturation: number;
}

/** Degradation that is of first order in a dilute solute, and of zero order in a concentrated one. */
export function monod({ region, rate, halfSaturation }: Monod): SoluteProcess {
  return {
    name: "degradation",
    terms: ({ mesh, cells, macro: { c, v, porosity } }) => {
      const loss = porosity.times(rate).times(c).over(c.plus(halfSaturation));
      return [integral(region ? namedRegion(mesh, region) : cells, v.times(loss))];
    },
  };
}

// The water passes through a reactive barrier, from x = 1 to x = 3, at a speed of 1 in the pores.
const column = boxMesh({ lengths: [4], divisions: [40], cell: "interval" });
const mesh = nameRegion(column, "barrier", (x) => x > 1 && x < 3);
const flow = solveFlow({
  mesh,
  viscosity: 1,
  transfer: 0,
  macro: { permeability: 1, boundary: { left: { pressure: 1 }, right: { pressure: 0 } } },
  micro: { permeability: 0 },
});

const solute = new TransportSolver({
  mesh,
  macro: { porosity: 0.25, boundary: { left: { inflow: 1 } } },
  processes: [monod({ region: "barrier", rate: 0.6, halfSaturation: 0.3 })],
});
solute.setFlow(flow);
solute.advance(5);

console.table([0.5, 1.5, 2.5, 3.5].map((x) => ({ x, c: fieldAt(solute.field, [x])?.[0] })));
console.log("The budget:", solute.budgets[0]);
solute.dispose();
