import { integral, neg } from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";

/** Water that a network is given, per volume of saturated rock. */
export function source(network: NetworkName): Process {
  return {
    name: "source",
    terms: ({ sourceCells, saturation, [network]: { p, q, f } }) => [
      integral(sourceCells, neg(q.times(saturation.within(p, f)))),
    ],
  };
}
