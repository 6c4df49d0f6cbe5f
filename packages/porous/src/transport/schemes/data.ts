import { integrateEach } from "@dualpore/fem";
import { indicesWhere, type Nodes } from "@dualpore/fem/internal";
import { Ranges } from "@dualpore/solvers";
import { atTime, givenValue, heldParts, type SolutePart, type TransportModel } from "../model.ts";
import type { Advection, Supply } from "./advection.ts";
import type { LinearCells } from "./cells.ts";
import type { Diffusion } from "./diffusion.ts";

/** The problem's data at one time. */
export interface Data {
  readonly supply: Supply;
  /** Diffusion's load, by boundary facet. */
  readonly given: Float64Array;
  /** The concentrations that each boundary facet is given, or lets in. */
  readonly offered: Ranges;
  /** The facets that have any, and their cells. */
  readonly inlets: Int32Array;
  readonly fed: Int32Array;
}

/** An inflow below this share of a cell's throughflow, as where fluid runs along an open side, only dilutes it. */
const TRICKLE = 1e-3;

/** Reads the source and the boundary values for the conservative scheme. */
export class DataSampler {
  private readonly held: readonly (readonly [SolutePart, Nodes][])[];

  constructor(
    model: TransportModel,
    private readonly cells: LinearCells,
    private readonly diffusion: Diffusion | undefined,
  ) {
    this.held = model.layers.map((layer) => heldParts(layer, cells.bySite));
  }

  at(time: number, advection: Advection): Data {
    const { mesh, boundaryCells } = this.cells;
    const supply = advection.supplyAt(time);
    const offered = new Ranges(boundaryCells.length);
    const { entering: fluid, rates } = advection;
    for (let at = 0; at < fluid.length; at++) {
      const facet = Math.floor(at / this.cells.shapes.length);
      const cell = boundaryCells[facet];
      const isInlet = fluid[at] > TRICKLE * rates[cell] * this.cells.poreVolumes[cell];
      if (isInlet) offered.include(facet, supply.entering[at] / fluid[at]);
    }
    for (const [layer, held] of this.held.entries()) {
      const first = layer * mesh.boundary.count;
      for (const [part, vertices] of held) {
        const [integrals, areas] = integrateEach(mesh, part.domain, [givenValue(part, time), 1]);
        for (const facet of part.domain.subset) offered.include(first + facet, integrals[facet] / areas[facet]);
        vertices.forEach(atTime(part.data, time), (value, _, facet) => {
          if (Number.isFinite(value)) offered.include(first + facet, value);
        });
      }
    }
    const inlets = indicesWhere(boundaryCells.length, (facet) => offered.low(facet) <= offered.high(facet));
    const fed = inlets.map((facet) => boundaryCells[facet]);
    return { supply, offered, inlets, fed, given: this.diffusion?.givenAt(time) ?? this.cells.facetArray() };
  }
}
