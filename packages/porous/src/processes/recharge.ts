import { BOUNDARY_FACETS, component, integral, normal, pointwise } from "@dualpore/fem";
import { circleOf, loadOf } from "../problem/medium.ts";
import type { FlowProblem, NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";

/** Water that soaks in from above, per area of the map. A solid takes it on the faces that look up. */
export function recharge(problem: FlowProblem, network: NetworkName): Process {
  const { dim } = problem.mesh;
  const inflow = loadOf(problem, network, "recharge").times(circleOf(problem));
  const isSolid = dim === (problem.axisymmetric ? 2 : 3);
  const upward = pointwise("positivePart", component(normal, dim - 1));
  return {
    name: "recharge",
    terms: ({ sourceCells, [network]: { q } }) => [
      isSolid
        ? integral(BOUNDARY_FACETS, q.times(inflow).times(upward).times(-1))
        : integral(sourceCells, q.times(inflow).times(-1)),
    ],
  };
}
