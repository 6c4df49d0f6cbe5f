/** What named sinks take from each cell or facet, or what named sources bring to it. */
export class SinkRates {
  readonly totals: Float64Array;
  private readonly largest: Float64Array;
  private readonly owners: Int32Array;
  private readonly names: string[] = [];

  constructor(count: number) {
    this.totals = new Float64Array(count);
    this.largest = new Float64Array(count);
    this.owners = new Int32Array(count).fill(-1);
  }

  add(name: string, rates: Float64Array, sign: number, first = 0): void {
    const owner = this.names.push(name) - 1;
    for (let i = first; i < first + rates.length; i++) {
      const rate = sign * rates[i - first];
      if (rate > 0) this.totals[i] += rate;
      if (rate > this.largest[i]) [this.largest[i], this.owners[i]] = [rate, owner];
    }
  }

  /** The name of the sink that takes most from a cell or facet. */
  chief(index: number): string | undefined {
    return this.names[this.owners[index]];
  }
}

/** A sink or source that is concentrated on a line, or on a part of the boundary. */
interface WellFlow {
  /** The cells over which it is spread, or the boundary facets that are its face. */
  readonly cells: Set<number>;
  readonly facets: Int32Array;
  readonly taken: number;
  /** x and y of its line. */
  readonly at?: readonly number[];
}

/** A flux that balances in each cell, as numbers. Each pair of rates holds the sinks first, and the sources second. */
export interface FacetFlows {
  /** Out of its cell, through the plus side of each interior facet, then each minus side, then each boundary facet. */
  readonly outflows: Float64Array;
  readonly inCells: readonly SinkRates[];
  /** For the same sides. Both of an interior facet have the whole of what a river on it takes. */
  readonly onSides: readonly SinkRates[];
  readonly wells: ReadonlyMap<string, WellFlow>;
}
