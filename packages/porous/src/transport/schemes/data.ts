import { integrateEach } from "@dualpore/fem";
import { indicesWhere, Nodes } from "@dualpore/fem/internal";
import { Ranges } from "@dualpore/solvers";
import { atTime, givenValue } from "../model.ts";
import type { Advection, Supply } from "./advection.ts";
import type { LinearCells } from "./cells.ts";
import type { ImplicitTerms } from "./implicit.ts";

/** The problem's data at one time. */
export interface Data {
  readonly supply: Supply;
  /** The load that given concentrations put on the dispersion, by boundary facet. */
  readonly given: Float64Array;
  /** The concentrations that each boundary facet is given, or lets in. */
  readonly offered: Ranges;
  /** The facets that are offered a concentration, and the cells behind them. */
  readonly inlets: Int32Array;
  readonly fed: Int32Array;
}

/** An inflow below this share of a cell's throughflow, as where fluid runs along an open side, only dilutes it. */
const TRICKLE = 1e-3;

/** Returns a function that reads the sources and the boundary values at a time. */
export function dataSampler(cells: LinearCells, implicit: ImplicitTerms): (time: number, advection: Advection) => Data {
  const { mesh, boundaryCells, poreVolumes, shapes, equation } = cells;
  const held = equation.model.layers.flatMap(({ held }, k) =>
    held.map((part) => ({ part, first: k * mesh.boundary.count, vertices: new Nodes(cells.bySite, part.domain) })),
  );
  return (time, advection) => {
    const supply = advection.supplyAt(time);
    const offered = new Ranges(boundaryCells.length);
    const { entering: fluid, rates } = advection;
    for (let at = 0; at < fluid.length; at++) {
      const facet = Math.floor(at / shapes.length);
      const cell = boundaryCells[facet];
      if (fluid[at] > TRICKLE * rates[cell] * poreVolumes[cell])
        offered.include(facet, supply.entering[at] / fluid[at]);
    }
    for (const { part, first, vertices } of held) {
      const [integrals, areas] = integrateEach(mesh, part.domain, [givenValue(part, time), 1]);
      for (const facet of part.domain.subset) offered.include(first + facet, integrals[facet] / areas[facet]);
      vertices.forEach(atTime(part.data, time), (value, _, facet) => {
        if (Number.isFinite(value)) offered.include(first + facet, value);
      });
    }
    const inlets = indicesWhere(boundaryCells.length, (facet) => offered.low(facet) <= offered.high(facet));
    const fed = inlets.map((facet) => boundaryCells[facet]);
    return { supply, offered, inlets, fed, given: implicit.givenAt(time) };
  };
}
