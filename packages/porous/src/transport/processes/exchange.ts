import { type Expression, integral, mul } from "@dualpore/fem";
import type { SoluteProcess } from "../process.ts";

/** First-order exchange, by which ω (c₁ − c₂) passes from `macro` to `micro`. */
export function exchange(rate: Expression): SoluteProcess {
  return {
    name: "exchange",
    terms: ({ cells, extent, macro, micro }) => [
      integral(cells, mul(rate, extent, macro.c.minus(micro.c), macro.v.minus(micro.v))),
    ],
  };
}
