// The approximation of the Schur complement with which the mixed methods are preconditioned.
// See docs/methods/solvers.md.

import { avg, cellHeight, difference, grad, integral, mul, normal, type Term } from "@dualpore/fem";
import { mapTerms, traceConstant, uniform } from "@dualpore/fem/internal";
import type { Equations } from "../../model/discretization.ts";
import { inState, ofKind, summed, tested } from "../../model/outflows.ts";
import { NETWORKS } from "../../problem/medium.ts";

/** The share of the largest lifting that a typical jump has; found by counting iterations. Twice that on the boundary. */
const LIFTING = 0.3;
/** The velocity adds half the stiffness to a smooth pressure, and less to a rough one. */
const STIFFNESS = 0.35;

/**
 * Ŝ, the sparse approximation of the Schur complement C + Bᵀ A⁻¹ B, is C with these terms: more stiffness, and a penalty on each jump that the
 * velocity would have to lift. A boundary has such a jump where the velocity lets water out.
 */
export function schurTerms({ model: { mesh, symbols, bilinear }, fields }: Equations): Term[] {
  const { cells, facets, discontinuous, networks } = symbols;
  const outwards = NETWORKS.map(() => ({ u: normal, p: uniform(0) }));
  const openings = inState(symbols, ofKind("boundary", bilinear), outwards);
  const terms = networks.flatMap(({ p, q, K, kappa, open }, i) => {
    const resistance = cellHeight.over(kappa.times(traceConstant(fields.velocities[i].space)).times(LIFTING));
    return [
      integral(
        cells,
        grad(q)
          .dot(K.times(grad(p)))
          .times(STIFFNESS),
      ),
      integral(facets, discontinuous ? difference(q).times(difference(p)).times(open).over(avg(resistance)) : 0),
      ...mapTerms(summed(mesh, tested(symbols, openings, [i])), (outflow) =>
        mul(2, outflow, outflow, q, p).over(resistance),
      ),
    ];
  });
  return fields.bind(terms);
}
