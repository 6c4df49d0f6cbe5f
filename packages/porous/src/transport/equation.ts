import {
  CELLS,
  type Domain,
  type Expression,
  integral,
  mul,
  neg,
  type Operand,
  parameter,
  replace,
  type Term,
  test,
  trial,
  type Unknowns,
} from "@dualpore/fem";
import { mapTerms } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import type { Line } from "./ledger.ts";
import { negativePart, type TransportModel } from "./model.ts";
import type { ConcentrationSymbols, SoluteProcess, SoluteSymbols } from "./process.ts";
import { advection, inflow } from "./processes/advection.ts";
import { decay } from "./processes/decay.ts";
import { type DispersionCoefficients, dispersion, givenConcentration } from "./processes/dispersion.ts";
import { exchange } from "./processes/exchange.ts";
import { injection, source, withdrawal } from "./processes/source.ts";
import { rateTimes, type Sink, type Water } from "./water.ts";

/** Terms that have a line in the budget. */
export interface BookedTerms extends Line {
  readonly terms: readonly Term[];
}

/** This quadrature is exact on warped cells, with a margin for the porosity and the initial c. */
export const MASS_DOMAIN: Domain = { ...CELLS, degree: 6 };

export function inCells(terms: readonly Term[]): Term[] {
  return terms.filter(({ domain }) => domain.kind === "cells");
}

/** The processes of a problem as terms in a scheme's unknowns. A load is on the right side, so it brings solute. */
export class SoluteEquation {
  readonly symbols: SoluteSymbols;
  /** The value of the symbol `time`. */
  time = 0;
  /** (θR c, v). */
  readonly mass: readonly Term[];
  readonly exchange: readonly Term[];
  readonly decay: readonly BookedTerms[];

  constructor(
    readonly model: TransportModel,
    readonly unknowns: Unknowns,
  ) {
    const { mesh, extent, layers } = model;
    const solutes = unknowns.fields.map((field, k) => {
      const { porosity, capacity } = layers[k];
      return { c: trial(field), v: test(field), porosity, capacity };
    });
    this.symbols = {
      mesh,
      extent,
      solutes,
      cells: MASS_DOMAIN,
      time: parameter(() => this.time),
      macro: solutes[0],
      get micro(): ConcentrationSymbols {
        if (solutes.length < 2) throw new RangeError("it uses micro, which needs transport.micro");
        return solutes[1];
      },
    };
    this.mass = solutes.map(({ capacity, c, v }) => integral(MASS_DOMAIN, mul(capacity, c, v)));
    this.exchange = layers.length > 1 ? this.termsOf(exchange(model.exchange)) : [];
    this.decay = layers.flatMap((layer, k) => this.booked("decayed", k, decay(k, layer.decay)));
  }

  /** Each layer's part of some values, as a field. */
  fieldsOf(values: Float64Array): NodalField[] {
    return this.unknowns.fields.map(({ space: { mesh, orders, cellOffsets, cellNodes, nodeCount } }, k) => {
      return {
        mesh,
        components: 1,
        orders,
        cellOffsets,
        cellNodes,
        values: values.subarray(k * nodeCount, (k + 1) * nodeCount),
      };
    });
  }

  advection(water: Water): Term[] {
    return this.termsOf(advection(water));
  }

  withdrawn(sinks: readonly Sink[]): BookedTerms[] {
    return sinks.flatMap((sink) => this.booked("withdrawn", sink.layer, withdrawal(sink)));
  }

  dispersion(layer: number, coefficients: DispersionCoefficients, { layers }: Water): Term[] {
    return this.termsOf(dispersion(layer, coefficients, layers[layer]));
  }

  givenConcentrations(layer: number, coefficients: DispersionCoefficients, time: number): Term[] {
    return this.model.layers[layer].held.flatMap((part) =>
      this.termsOf(givenConcentration(layer, coefficients, part, time)),
    );
  }

  /** The load that comes through the boundary. */
  inflow(water: Water, time: number): Term[] {
    return mapTerms(this.termsOf(inflow(water, time)), neg);
  }

  /** The loads of the sources, and of the water that the flow's processes bring. */
  supplied({ flux, sinks }: Water, time: number): BookedTerms[] {
    return [
      ...this.model.layers.flatMap((layer, k) =>
        this.booked("supplied", k, source(k, flux.sourceCells, layer.source(time))),
      ),
      ...sinks.flatMap((sink) =>
        sink.concentration ? this.booked("supplied", sink.layer, injection(sink, sink.concentration(time))) : [],
      ),
    ].map((line) => ({ ...line, terms: mapTerms(line.terms, neg) }));
  }

  /** c times the water that the flow's processes bring, and that enters through the boundary. */
  dilution({ sinks, layers }: Water): Record<"brought" | "entering", Term[]> {
    const products = this.symbols.solutes.map(({ c, v }) => c.times(v));
    return {
      brought: sinks.map(({ domain, brought, layer }) => integral(domain, rateTimes(domain, brought, products[layer]))),
      entering: layers.flatMap(({ pieces }, k) =>
        pieces.map(({ part, domain, outward }) =>
          integral(domain, mul(part.given === "flux" ? neg(outward) : negativePart(outward), products[k])),
        ),
      ),
    };
  }

  /** The terms with something else for each layer's c and v. What `replacement` leaves out stays as it is. */
  substitute(
    terms: readonly Term[],
    replacement: (solute: ConcentrationSymbols, layer: number) => { c?: Operand; v?: Operand },
  ): Term[] {
    const pairs = this.symbols.solutes.flatMap((solute, k): [Expression, Operand][] => {
      const { c = solute.c, v = solute.v } = replacement(solute, k);
      return [
        [solute.c, c],
        [solute.v, v],
      ];
    });
    return replace(terms, pairs);
  }

  /** The linear form whose value at c is all that some linear terms take out. */
  lossOf(terms: readonly Term[]): Term[] {
    return this.substitute(terms, ({ v }) => ({ c: v, v: 1 }));
  }

  /** The linear form of what some linear terms bring to each layer where the other layer's c is one. */
  crossingOf(terms: readonly Term[]): Term[] {
    return this.symbols.solutes.flatMap((own) =>
      this.substitute(terms, (solute) => (solute === own ? { c: 0 } : { c: -1, v: 0 })),
    );
  }

  termsOf(process: SoluteProcess): Term[] {
    return mapTerms(process.terms(this.symbols), (integrand) => integrand);
  }

  private booked(account: Line["account"], layer: number, process: SoluteProcess): BookedTerms[] {
    const terms = this.termsOf(process);
    return terms.length > 0 ? [{ account, name: process.name, layer, terms }] : [];
  }
}
