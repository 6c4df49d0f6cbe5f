import { type Domain, type Expression, integral } from "@dualpore/fem";
import { Body, type BodyOptions } from "../problem/body.ts";
import { hydrostatic } from "../problem/hydrostatic.ts";
import type { NetworkName } from "../problem/problem.ts";
import type { FlowSymbols, Process } from "../problem/process.ts";
import { givenPressure } from "./given-pressure.ts";

/** A boundary with one body of water behind it: the face of a well of some `radius`, or a gallery. */
export function openFace(
  name: string,
  symbols: FlowSymbols,
  { networks, facets, radius }: { networks: readonly NetworkName[]; facets: Domain; radius: Expression },
  options: Omit<BodyOptions, "shares">,
): Process {
  const shares = networks.map((network) =>
    integral(facets, symbols[network].q.times(symbols[network].kappa).over(radius)),
  );
  const body = new Body({ ...options, shares });
  const value = body.face.plus(hydrostatic(symbols, facets));
  return {
    name,
    body,
    terms: () => networks.flatMap((network) => givenPressure(network, { name, facets, value }).terms(symbols)),
  };
}
