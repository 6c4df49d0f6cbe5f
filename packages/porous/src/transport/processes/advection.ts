import { difference, grad, integral, minusSide, mul, neg, plusSide } from "@dualpore/fem";
import { givenValue, negativePart, positivePart } from "../model.ts";
import type { SoluteProcess } from "../process.ts";
import { rateTimes, type Water } from "../water.ts";

/** div(u c) by upwind fluxes, and the solute that goes with the water from one network to the other. */
export function advection({ flux, layers, transfers }: Water): SoluteProcess {
  return {
    name: "advection",
    terms: ({ solutes }) => [
      ...solutes.flatMap(({ c, v }, k) => {
        const { inCells, onFacets, pieces } = layers[k];
        const upwind = mul(positivePart(onFacets), plusSide(c)).minus(mul(negativePart(onFacets), minusSide(c)));
        // Where the solute's flux is given, the water that leaves takes none of its own accord.
        const outlets = pieces.filter(({ part }) => part.given !== "flux");
        return [
          integral(flux.cells, neg(c.times(inCells.dot(grad(v))))),
          integral(flux.facets, upwind.times(difference(v))),
          ...outlets.map(({ domain, outward }) => integral(domain, mul(positivePart(outward), c, v))),
        ];
      }),
      ...transfers.map(({ domain, rate, from, to }) =>
        integral(domain, rateTimes(domain, rate, solutes[from].c.times(solutes[from].v.minus(solutes[to].v)))),
      ),
    ],
  };
}

/** The solute that is given to enter through the boundary, as a flux or with the water. */
export function inflow({ layers }: Water, time: number): SoluteProcess {
  return {
    name: "inflow",
    terms: ({ solutes }) =>
      solutes.flatMap(({ v }, k) =>
        layers[k].pieces.map(({ part, domain, outward }) =>
          integral(domain, mul(part.given === "flux" ? 1 : neg(negativePart(outward)), givenValue(part, time), v)),
        ),
      ),
  };
}
