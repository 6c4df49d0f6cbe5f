// An added term: the fissures leak to a neighbouring aquifer, so div u₁ + (β/μ)(p₁ − p₂) + λ (p₁ − p∞) = f₁.
import { boundaryOutflows, type FlowForm, type FlowSymbols, flowForm, integral, mul, solveFlow } from "@dualpore/forms";
import { boxMesh, fieldAt } from "@dualpore/mesh";

const leakance = 4; // λ
const aquifer = 1; // p∞

function leakyForm(symbols: FlowSymbols): FlowForm {
  const { bilinear, linear } = flowForm(symbols);
  const { p, q } = symbols.networks[0];
  return {
    bilinear: [...bilinear, integral(symbols.cells, mul(leakance, q, p))],
    linear: [...linear, integral(symbols.cells, mul(leakance, q, aquifer))],
  };
}

const solution = solveFlow(
  {
    mesh: boxMesh({ lengths: [2, 1], divisions: [16, 2], cell: "quadrilateral" }),
    viscosity: 1,
    transfer: 3,
    macro: { permeability: 1, boundary: { left: { pressure: 3 } } },
    micro: { permeability: 0.5 },
  },
  { order: 3, form: leakyForm },
);

const probe = (x: number): object => ({
  x,
  p1: fieldAt(solution.p1, [x, 0.5])?.[0],
  p2: fieldAt(solution.p2, [x, 0.5])?.[0],
});
console.table([0.2, 0.7, 1.9].map(probe));
console.log("Outflow on the left:", boundaryOutflows(solution).get("left")?.macro);
