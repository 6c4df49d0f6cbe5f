import { integral } from "@dualpore/fem";
import { storageOf, yieldOf } from "../problem/medium.ts";
import type { FlowProblem, NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";

/** The water S p that a network stores; and under a water table, that in its drainable pores. */
export function storage(problem: FlowProblem, network: NetworkName): Process {
  return {
    name: `${network} storage`,
    terms: () => [],
    stored: ({ storageCells, extent, saturation, [network]: { p, q } }) => [
      integral(storageCells, q.times(storageOf(problem, network)).times(extent).times(saturation.potential(p))),
      integral(storageCells, q.times(saturation.drainable(p, yieldOf(problem, network))).times(extent)),
    ],
  };
}
