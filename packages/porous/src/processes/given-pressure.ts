import { cellHeight, type Expression, integral, interpolated, normal, projected } from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { BoundarySymbols, FlowSymbols, Process } from "../problem/process.ts";

/** Times κ/height. Without it the pressure overshoots beside a boundary of flat cells. */
const PENALTY = 10;
/** Times the order's square too: what Nitsche's method needs to be stable on any cell, however many of its facets take it. */
const PRIMAL_PENALTY = 16;

/** What the elements can follow of a given pressure. A penalty would turn the rest into a flux that swings wildly. */
export function followed({ primal, order }: Pick<FlowSymbols, "primal" | "order">, value: Expression): Expression {
  return (primal ? interpolated : projected)(value, order);
}

/** A boundary at which a network's pressure is given. Water leaves through it at u·n, plus a penalty on the misfit. */
export function givenPressure(
  network: NetworkName,
  { name, facets, value }: Omit<BoundarySymbols, "dataFacets">,
): Process {
  return {
    name,
    terms({ variant, order, primal, [network]: { u, p, w, q, kappa, seen, steep } }) {
      const penalty = primal ? PRIMAL_PENALTY * order * order : variant === "paper" ? 0 : PENALTY;
      const misfit = p.minus(penalty ? followed({ primal, order }, value) : value);
      const outflow = u
        .dot(normal)
        .times(seen)
        .plus(misfit.times(kappa.over(cellHeight)).times(steep.times(penalty)));
      return [integral(facets, q.times(outflow).minus(w.dot(normal).times(seen).times(misfit)))];
    },
  };
}
