import { type Domain, type Expression, integral, neg } from "@dualpore/fem";
import type { SoluteProcess } from "../process.ts";
import { rateTimes, type Sink } from "../water.ts";

/** Solute that is added to one concentration without any water. */
export function source(layer: number, cells: Domain, rate: Expression): SoluteProcess {
  return { name: "source", terms: ({ solutes }) => [integral(cells, neg(rate.times(solutes[layer].v)))] };
}

/** The solute that comes with the water that a process of the flow brings. */
export function injection({ name, layer, domain, brought }: Sink, concentration: Expression): SoluteProcess {
  return {
    name,
    terms: ({ solutes }) => [integral(domain, neg(rateTimes(domain, brought, concentration.times(solutes[layer].v))))],
  };
}

/** The solute that goes with the water that a process of the flow takes. */
export function withdrawal({ name, layer, domain, taken }: Sink): SoluteProcess {
  return {
    name,
    terms: ({ solutes }) => [integral(domain, rateTimes(domain, taken, solutes[layer].c.times(solutes[layer].v)))],
  };
}
