import { assembleVector } from "@dualpore/fem";
import { indicesWhere, totalOverRanks } from "@dualpore/fem/internal";
import type { Ledger, Line } from "../ledger.ts";
import type { Water } from "../water.ts";
import type { LinearCells } from "./cells.ts";

/** Moments of the fluid that one sink takes, at this rank's nodes where it does. */
export interface Taken extends Line {
  readonly nodes: Int32Array;
  readonly weights: Float64Array;
}

/** The solute that a sink takes, per time. */
export function takenWith({ nodes, weights }: Taken, c: Float64Array): number {
  let rate = 0;
  for (let k = 0; k < nodes.length; k++) rate += weights[k] * c[nodes[k]];
  return rate;
}

interface Well {
  readonly taken: readonly Taken[];
  /** The nodes that get its water back, and the rates at which that changes their c. */
  readonly nodes: Int32Array;
  readonly rates: Float64Array;
  /** The returned water in each layer. */
  readonly lines: readonly (Line & { readonly water: number })[];
}

/** The water that enters wells in one place and leaves them in another, mixed. */
export class Backflow {
  /** The cells into which wells return water. */
  readonly cells: Int32Array;
  private readonly wells: readonly Well[];
  /** The water that each well takes, per time. */
  private readonly water: Float64Array;
  private readonly rates: Float64Array;

  constructor(
    private readonly linear: LinearCells,
    water: Water,
    taken: readonly Taken[],
  ) {
    const { equation, size, isOwn, cellOfNode } = linear;
    this.wells = Array.from(water.returned, ([name, share]): Well => {
      const { brought } = equation.dilution({ ...water, sinks: water.sinks.filter((sink) => sink.name === name) });
      const moments = assembleVector(
        linear.unknowns,
        equation.substitute(brought, () => ({ c: share })),
      );
      const rates = new Float64Array(size);
      linear.inverseMass.apply(moments, rates);
      const nodes = indicesWhere(size, (i) => rates[i] !== 0 && isOwn[cellOfNode[i]] === 1);
      const ofCells = linear.cellSums(moments);
      const lines = water.layers.map((_, layer) => ({
        account: "withdrawn" as const,
        name,
        layer,
        water: linear.ownSum(linear.layerOf(ofCells, layer)),
      }));
      return {
        taken: taken.filter((line) => line.name === name),
        nodes,
        rates: Float64Array.from(nodes, (i) => rates[i]),
        lines,
      };
    });
    this.cells = Int32Array.from(new Set(this.wells.flatMap(({ nodes }) => Array.from(nodes, (i) => cellOfNode[i]))));
    this.water = this.takenWith(new Float64Array(size).fill(1));
    this.rates = new Float64Array(size);
  }

  /** The supply's `rates`, with those of the backflow. The next call overwrites the result. */
  ratesWith(c: Float64Array, supplied: Float64Array): Float64Array {
    this.rates.set(supplied);
    this.add(c, 1, this.rates);
    return this.rates;
  }

  /** Adds the change of c in a step. */
  add(c: Float64Array, step: number, out: Float64Array): void {
    for (const [w, solute] of this.takenWith(c).entries()) {
      const { nodes, rates } = this.wells[w];
      for (let k = 0; k < nodes.length; k++) out[nodes[k]] += (step * rates[k] * solute) / this.water[w];
    }
  }

  book(c: Float64Array, step: number, ledger: Ledger): void {
    for (const [w, solute] of this.takenWith(c).entries())
      for (const line of this.wells[w].lines) ledger.add(line, (-step * line.water * solute) / this.water[w]);
  }

  private takenWith(c: Float64Array): Float64Array {
    const rates = Float64Array.from(this.wells, ({ taken }) =>
      taken.reduce((sum, line) => sum + takenWith(line, c), 0),
    );
    totalOverRanks(this.linear.mesh, rates);
    return rates;
  }
}
