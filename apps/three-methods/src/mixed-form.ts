// Double porosity in mixed form: Darcy's law and a balance of water in each network, with an exchange between them.
import { CELLS, coefficient, div, integral, normal, type Term, test, trial } from "@dualpore/fem";
import type { FlowProblem } from "@dualpore/porous";
import type { Given, MixedNetwork } from "./network.ts";

export function mixedForm({ viscosity, transfer }: FlowProblem, networks: readonly MixedNetwork[]): Term[] {
  const [mu, beta] = [coefficient(viscosity), coefficient(transfer)];
  return networks.flatMap(({ velocity, pressure, permeability, pressures }: MixedNetwork, i: number): Term[] => {
    const [u, w, p, q] = [trial(velocity), test(velocity), trial(pressure), test(pressure)];
    const exchange = beta.over(mu).times(p.minus(trial(networks[1 - i].pressure)));
    return [
      integral(
        CELLS,
        mu
          .over(permeability)
          .times(u.dot(w))
          .minus(p.times(div(w))),
      ),
      // The balance has a minus sign, which makes the matrix symmetric.
      integral(CELLS, q.times(div(u).plus(exchange)).times(-1)),
      ...pressures.map(({ on, value }: Given): Term => integral(on, w.dot(normal).times(value))),
    ];
  });
}
