import { integral } from "@dualpore/fem";
import type { Process } from "../problem/process.ts";

/** Water that passes from the macro-pores to the micro-pores, at the rate (β/μ)(p₁ − p₂). */
export const exchange: Process = {
  name: "exchange",
  terms: ({ macro, micro, storageCells, exchange: coefficient, lag }) => [
    integral(storageCells, macro.q.minus(micro.q).times(coefficient).times(macro.p.minus(micro.p).minus(lag))),
  ],
};
