import { integral } from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { BoundarySymbols, Process } from "../problem/process.ts";

/** A boundary through which water leaves a network at a given velocity. */
export function givenVelocity(network: NetworkName, { name, facets, value }: BoundarySymbols): Process {
  return { name, terms: ({ extent, [network]: { q } }) => [integral(facets, q.times(value).times(extent))] };
}
