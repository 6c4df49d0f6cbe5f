import { cellHeight, integral, normal, projected } from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { BoundarySymbols, Process } from "../problem/process.ts";

/** Times κ/height. Without it the pressure overshoots beside a boundary of flat cells. */
const PENALTY = 10;

/** A boundary at which a network's pressure is given. Water leaves through it at u·n, plus a penalty on the misfit. */
export function givenPressure(
  network: NetworkName,
  { name, facets, value }: Omit<BoundarySymbols, "dataFacets">,
): Process {
  return {
    name,
    terms({ variant, order, [network]: { u, p, w, q, kappa } }) {
      // The penalty would turn what the elements cannot follow into a flux that swings wildly within each facet.
      const misfit = p.minus(variant === "paper" ? value : projected(value, order));
      const outflow = u.dot(normal).plus(misfit.times(kappa.over(cellHeight)).times(variant === "paper" ? 0 : PENALTY));
      return [integral(facets, q.times(outflow).minus(w.dot(normal).times(misfit)))];
    },
  };
}
