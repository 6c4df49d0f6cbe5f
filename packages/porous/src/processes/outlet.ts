import { type Domain, integral, parameter, scalarTerm, total } from "@dualpore/fem";
import { hydrostatic } from "../problem/hydrostatic.ts";
import type { NetworkName } from "../problem/problem.ts";
import type { FlowSymbols, Process } from "../problem/process.ts";
import { unknown } from "../problem/unknown.ts";

/** A boundary, such as a gallery, that has one unknown pressure and lets out a total `rate`. Collective on a part. */
export function outlet(
  name: string,
  network: NetworkName,
  facets: Domain,
  rate: () => number,
  symbols: FlowSymbols,
): Process {
  const { mesh, [network]: own } = symbols;
  const initial = [integral(facets, own.p.over(total(mesh, [integral(facets, 1)])))];
  const level = unknown({ name: `${network} pressure at ${name}`, kind: "scalar", isPressure: true, initial });
  return {
    name,
    unknowns: [level],
    terms: () => [
      own.heldAt(facets, hydrostatic(symbols, facets), level),
      scalarTerm(mesh, level.test.times(parameter(rate)), facets),
    ],
  };
}
