import { type Expression, integral, mul } from "@dualpore/fem";
import type { SoluteProcess } from "../process.ts";

/** First-order exchange, by which ω (c₁ − c₂) passes from `macro` to `micro`. The `rate` is ω times the extent. */
export function exchange(rate: Expression): SoluteProcess {
  return {
    name: "exchange",
    terms: ({ cells, macro, micro }) => [integral(cells, mul(rate, macro.c.minus(micro.c), macro.v.minus(micro.v)))],
  };
}
