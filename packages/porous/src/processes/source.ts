import { integral, neg } from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";

/** Water that a network is given, per volume. */
export function source(network: NetworkName): Process {
  return {
    name: "source",
    terms: ({ sourceCells, [network]: { q, f } }) => [integral(sourceCells, neg(q.times(f)))],
  };
}
