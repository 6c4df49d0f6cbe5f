import {
  add,
  avg,
  cellSize,
  difference,
  type Expression,
  grad,
  integral,
  inv,
  jump,
  neg,
  normal,
  type Term,
} from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { FlowSymbols, Process } from "../problem/process.ts";

/** η_p {κ}/h. */
export function pressureJumpWeight(pressurePenalty: number, kappa: Expression): Expression {
  return avg(kappa).times(pressurePenalty).over(avg(cellSize));
}

/** η_u h {1/κ}. */
export function velocityJumpWeight(velocityPenalty: number, kappa: Expression): Expression {
  return avg(inv(kappa)).times(velocityPenalty).times(avg(cellSize));
}

/**
 * Darcy flow in one network, by the stabilized mixed form of docs/method.md. The boundary is closed unless another
 * process opens it. With a `stabilization` of 0 and no penalties it is the classical mixed form.
 */
export function darcy(network: NetworkName, stabilization = 1 / 2): Process {
  return {
    name: "Darcy flow",
    terms(symbols: FlowSymbols): Term[] {
      const { b, cells, facets, discontinuous, velocityPenalty, pressurePenalty } = symbols;
      const { u, p, w, q, K, kappa } = symbols[network];
      const force = grad(p).minus(b);
      const drag = inv(K).times(u);
      const inCells = u.times(1 - stabilization).minus(K.times(force).times(stabilization));
      const onFacets = avg(u)
        .dot(normal)
        .plus(pressureJumpWeight(pressurePenalty, kappa).times(difference(p)));
      const cellTerms = [
        w.dot(drag.plus(force)).times(1 - stabilization), // Darcy's law
        neg(grad(q).dot(inCells)), // the water balance
      ];
      const facetTerms = [
        neg(avg(w).dot(normal).times(difference(p))), // the pressure's flux
        jump(w).times(jump(u)).times(velocityJumpWeight(velocityPenalty, kappa)),
        difference(q).times(onFacets), // what crosses from the plus side to the minus side
      ];
      return [integral(cells, add(...cellTerms)), integral(facets, discontinuous ? add(...facetTerms) : 0)];
    },
  };
}
