import {
  cellHeight,
  difference,
  type Expression,
  grad,
  integral,
  minusSide,
  neg,
  normal,
  plusSide,
} from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { NetworkSymbols, Process } from "../problem/process.ts";

/** How water crosses an interior facet. */
export interface Crossing {
  /** κ/height of the two cells in series; zero on a wall. */
  readonly conductance: Expression;
  /** Each side counts by the other's conductance, so a tight cell has the say. */
  mean(value: Expression): Expression;
  /** That mean of a vector's part from the plus side to the minus side. Each side has its own normal, as a fracture may bend. */
  flux(value: Expression): Expression;
}

export function crossing({ kappa, open }: Pick<NetworkSymbols, "kappa" | "open">): Crossing {
  const own = kappa.over(cellHeight);
  const [plus, minus] = [plusSide(own), minusSide(own)];
  const [ofPlus, ofMinus] = [minus, plus].map((other) => other.over(plus.plus(minus)).times(open));
  return {
    conductance: plus.times(ofPlus),
    mean: (value) => ofPlus.times(plusSide(value)).plus(ofMinus.times(minusSide(value))),
    flux: (value) => ofPlus.times(plusSide(value.dot(normal))).minus(ofMinus.times(minusSide(value.dot(normal)))),
  };
}

/**
 * Darcy flow in one network with its pressure as the only unknown. Nitsche's method joins the cells at nonconforming facets,
 * with a `penalty` times their conductance, and with a share of their own flux.
 */
export function primalDarcy(network: NetworkName, penalty: Expression, fluxShare: Expression): Process {
  return {
    name: "Darcy flow",
    terms({ cells, seams, [network]: symbols }) {
      const { u, p, w, q } = symbols;
      const { conductance, mean, flux } = crossing(symbols);
      const across = flux(u.times(fluxShare)).plus(difference(p).times(conductance).times(mean(penalty)));
      return [
        integral(cells, neg(grad(q).dot(u))),
        integral(
          seams,
          difference(q)
            .times(across)
            .minus(flux(w.times(fluxShare)).times(difference(p))),
        ),
      ];
    },
  };
}
