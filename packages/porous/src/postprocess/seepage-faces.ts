import { cellHeight, coordinate, integral, pointwise } from "@dualpore/fem";
import { indicesWhere, integrateTerms } from "@dualpore/fem/internal";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowSolution, NetworkName } from "../problem/problem.ts";
import { conservedFlux } from "./flux.ts";

/** On a facet that seeps, the head is within this share of the cell's height of the facet's own. */
const NEAR = 0.02;

/** In a section or a solid with a water table, the boundary facets through which a network seeps into the air. */
export function seepageFacets(solution: FlowSolution, network: NetworkName = "macro"): Int32Array {
  const { mesh, waterTable } = solution.problem;
  const flux = waterTable === true && conservedFlux(solution).networks[NETWORKS.indexOf(network)];
  if (!flux) return new Int32Array(0);
  const gap = pointwise("abs", flux.p.minus(coordinate(mesh.dim - 1))).minus(cellHeight.times(NEAR));
  const [outflows, gaps] = integrateTerms(mesh, "boundary", [
    flux.onBoundary.map(({ domain, outward }) => integral(domain, outward)),
    flux.onBoundary.map(({ domain }) => integral(domain, gap)),
  ]);
  return indicesWhere(outflows.length, (facet) => outflows[facet] > 0 && gaps[facet] < 0);
}
