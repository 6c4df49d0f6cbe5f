import { integral } from "@dualpore/fem";
import { storageOf } from "../problem/medium.ts";
import type { FlowProblem, NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";

/** The water S p that a network stores. */
export function storage(problem: FlowProblem, network: NetworkName): Process {
  return {
    name: `${network} storage`,
    terms: () => [],
    stored: ({ storageCells, extent, [network]: { p, q } }) => [
      integral(storageCells, q.times(storageOf(problem, network)).times(extent).times(p)),
    ],
  };
}
