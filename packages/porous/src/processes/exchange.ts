import { integral } from "@dualpore/fem";
import type { Process } from "../problem/process.ts";

/** Water that passes from the macro-pores to the micro-pores, at the rate (β/μ)(p₁ − p₂) where the rock is full. */
export const exchange: Process = {
  name: "exchange",
  terms: ({ macro, micro, storageCells, exchange: coefficient, lag, saturation: { potential } }) => [
    integral(
      storageCells,
      macro.q
        .minus(micro.q)
        .times(coefficient)
        .times(potential(macro.p).minus(potential(micro.p)).minus(lag)),
    ),
  ],
};
