import { integral, normal } from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { BoundarySymbols, Process } from "../problem/process.ts";

/** A boundary at which a network's pressure is given. Water leaves through it at the velocity u·n. */
export function givenPressure(network: NetworkName, { name, facets, value }: BoundarySymbols): Process {
  return {
    name,
    terms: ({ [network]: { u, p, w, q } }) => [
      integral(facets, q.times(u.dot(normal)).minus(w.dot(normal).times(p.minus(value)))),
    ],
  };
}
