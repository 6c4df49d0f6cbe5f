import {
  BOUNDARY_FACETS,
  component,
  type Domain,
  type Expression,
  integral,
  max,
  min,
  normal,
  pointwise,
  type Term,
} from "@dualpore/fem";
import { circleOf, loadOf } from "../problem/medium.ts";
import type { FlowProblem, NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";

/** The integral of a rate per area of the map: over some `cells` of a map, or the faces of a solid that look up. */
export function overGround(problem: FlowProblem, cells: Domain, rate: Expression): Term {
  const { mesh, axisymmetric, waterTable } = problem;
  const total = rate.times(circleOf(problem));
  if (waterTable !== true && mesh.dim !== (axisymmetric ? 2 : 3)) return integral(cells, total);
  return integral(BOUNDARY_FACETS, total.times(pointwise("positivePart", component(normal, mesh.dim - 1))));
}

/** Water that soaks in from above, per area of the map. Where it is negative, it takes nothing from the dry ground of a map. */
export function recharge(problem: FlowProblem, network: NetworkName): Process[] {
  const given = problem[network].recharge ?? 0;
  const inflow = loadOf(problem, network, "recharge");
  const mayDry = typeof problem.waterTable === "object" && !(typeof given === "number" && given >= 0);
  const gain: Process = {
    name: "recharge",
    fromAbove: problem.waterTable === true,
    terms: ({ sourceCells, [network]: { q } }) => [
      overGround(problem, sourceCells, q.times(mayDry ? max(inflow, 0) : inflow).times(-1)),
    ],
  };
  const loss: Process = {
    name: "recharge",
    terms: ({ leakageCells, saturation, [network]: { p, q } }) => [
      overGround(problem, leakageCells, q.times(saturation.whileWet(p, min(inflow, 0))).times(-1)),
    ],
  };
  return mayDry ? [gain, loss] : [gain];
}
