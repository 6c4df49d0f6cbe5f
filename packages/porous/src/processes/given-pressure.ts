import { type Expression, integral, normal } from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { BoundarySymbols, NetworkSymbols, Process } from "../problem/process.ts";

/** How a discretization imposes a pressure weakly, by Nitsche's method. */
export interface Nitsche {
  /** The outflow per area and per misfit of the pressure. */
  readonly penalty: Expression;
  /** The share of the rock's own flux that counts. */
  readonly fluxShare: Expression;
  /** What the elements can follow of a given pressure. A penalty would turn the rest into a flux that swings wildly. */
  followed(value: Expression): Expression;
}

/** A network's `heldAt`. Water leaves through the facets at u·n, plus a penalty on the misfit. */
export function heldAt(
  { u, p, w, q }: Pick<NetworkSymbols, "u" | "p" | "w" | "q">,
  { penalty, fluxShare, followed }: Nitsche,
): NetworkSymbols["heldAt"] {
  return (facets, pressure, behind) => {
    const misfit = p.minus(followed(pressure)).minus(behind?.value ?? 0);
    const outflow = u.dot(normal).times(fluxShare).plus(misfit.times(penalty));
    const balances = q.minus(behind?.test ?? 0).times(outflow);
    return integral(facets, balances.minus(w.dot(normal).times(fluxShare).times(misfit)));
  };
}

/** A boundary at which a network's pressure is given. */
export function givenPressure(network: NetworkName, { name, facets, value }: BoundarySymbols): Process {
  return { name, terms: (symbols) => [symbols[network].heldAt(facets, value)] };
}
