import { avg, cellHeight, difference, integral, inv, mul, neg } from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";
import type { Discharge } from "../water-table/discharge.ts";
import { unconfined } from "../water-table/saturation.ts";
import { mixedTerms } from "./darcy.ts";
import { crossing } from "./primal-darcy.ts";

/** The penalty on the head's jump, beside the conductance between two cells. */
const PENALTY = 1e3;
/** In that penalty, dry ground counts as this share of a cell's width thick. */
const LEAST_THICKNESS = 1e-3;

/**
 * The mixed `darcy` in a map with a water table, whose u is the discharge per width. A jump of the head, or a penalty on that of
 * the discharge, would draw water from dry nodes. So the first has a stiff penalty, and the second none.
 */
export function unconfinedMixedDarcy(network: NetworkName, discharge: Discharge, stabilization?: number): Process {
  return {
    name: "Darcy flow",
    terms(symbols) {
      const { p, q, K } = symbols[network];
      const thickness = avg(unconfined(symbols.saturation).conducting(p));
      const law = { cells: discharge.cells ?? symbols.cells, force: neg(inv(K).times(discharge.at(p))), thickness };
      const { conductance } = crossing(symbols[network]);
      const penalty = mul(PENALTY, conductance, thickness.plus(avg(cellHeight).times(LEAST_THICKNESS)));
      return [
        ...mixedTerms({ ...symbols, velocityPenalty: 0, pressurePenalty: 0 }, network, law, stabilization),
        integral(symbols.facets, mul(difference(q), difference(p), penalty)),
      ];
    },
  };
}
