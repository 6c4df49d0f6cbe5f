import { type Expression, integral, mul } from "@dualpore/fem";
import type { SoluteProcess } from "../process.ts";

/** First-order decay of one concentration, dissolved and sorbed alike, at the rate λ. */
export function decay(layer: number, rate: Expression): SoluteProcess {
  return {
    name: "decay",
    terms({ cells, solutes }) {
      const { c, v, capacity } = solutes[layer];
      return [integral(cells, mul(capacity, rate, c, v))];
    },
  };
}
