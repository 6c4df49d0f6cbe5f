import { ownsCell } from "@dualpore/mesh";
import { totalOverRanks } from "../distributed/sums.ts";
import type { Ranges } from "./bounds.ts";
import type { LinearCells } from "./cells.ts";

/** Far ahead of a front c would decay into subnormal numbers, on which arithmetic is slow. */
const VANISHING = 1e-200;

/** Brings c within bounds without changing the amount of solute. Node i has the bounds of index `places[i]`. */
export class Limiter {
  private readonly clipped: Float64Array;
  private readonly gained: Float64Array;
  private readonly lost: Float64Array;

  constructor(
    private readonly cells: LinearCells,
    private readonly bounds: Ranges,
    private readonly places: Int32Array,
  ) {
    this.clipped = new Float64Array(cells.mesh.cellCount);
    this.gained = new Float64Array(cells.pieces.count);
    this.lost = new Float64Array(cells.pieces.count);
  }

  /**
   * Gives each cell its mean of `wanted`, clips its nodes' departures from the mean, and then shrinks those above or
   * those below until they cancel again. `means` are those that c has now.
   */
  limitNodes(c: Float64Array, means: Float64Array, wanted: Float64Array = means): void {
    const { offsets, capacities } = this.cells;
    const { places } = this;
    const { low, high } = this.bounds;
    for (let cell = 0; cell < means.length; cell++) {
      const first = offsets[cell];
      const end = offsets[cell + 1];
      const mean = Math.abs(wanted[cell]) < VANISHING ? 0 : wanted[cell];
      let above = 0;
      let below = 0;
      for (let i = first; i < end; i++) {
        const departure = c[i] - means[cell];
        if (departure > VANISHING) {
          const room = high[places[i]] - mean;
          c[i] = departure < room ? departure : Math.max(room, 0);
          above += capacities[i] * c[i];
        } else if (departure < -VANISHING) {
          const room = low[places[i]] - mean;
          c[i] = departure > room ? departure : Math.min(room, 0);
          below -= capacities[i] * c[i];
        } else c[i] = 0;
      }
      const up = above > below ? below / above : 1;
      const down = below > above ? above / below : 1;
      for (let i = first; i < end; i++) c[i] = mean + c[i] * (c[i] > 0 ? up : down);
    }
  }

  /**
   * Repairs a diffusion step that has taken the cells' means from `before` to `after`, and `outflow` out through each
   * boundary facet. Means are clipped to their bounds; then, in each piece of the mesh, either all gains or all losses
   * shrink by the one factor that makes them equal. So each mean ends between two that are within bounds, and where
   * nothing diffuses nothing changes. The result replaces `before` and `outflow`.
   */
  limitMeans(before: Float64Array, after: Float64Array, outflow: Float64Array): void {
    const { offsets, poreVolumes, pieces, mesh } = this.cells;
    const { places, clipped, gained, lost } = this;
    const { low, high } = this.bounds;
    const { pieceOfCell } = pieces;
    const owners = mesh.boundary.cells;
    const count = (cell: number, amount: number): void => {
      if (!ownsCell(mesh, cell)) return;
      if (amount > 0) gained[pieceOfCell[cell]] += amount;
      else lost[pieceOfCell[cell]] -= amount;
    };
    const shrunk = (cell: number, amount: number): number => {
      const own = (amount > 0 ? gained : lost)[pieceOfCell[cell]];
      const other = (amount > 0 ? lost : gained)[pieceOfCell[cell]];
      return own > other ? (amount * other) / own : amount;
    };
    gained.fill(0);
    lost.fill(0);
    for (let cell = 0; cell < before.length; cell++) {
      let least = before[cell];
      let most = least;
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
        least = Math.min(least, low[places[i]]);
        most = Math.max(most, high[places[i]]);
      }
      clipped[cell] = Math.max(least, Math.min(most, after[cell])) - before[cell];
      count(cell, poreVolumes[cell] * clipped[cell]);
    }
    for (let facet = 0; facet < owners.length; facet++) count(owners[facet], outflow[facet]);
    for (const sums of [gained, lost]) totalOverRanks(mesh, sums);
    for (let cell = 0; cell < before.length; cell++) before[cell] += shrunk(cell, clipped[cell]);
    for (let facet = 0; facet < owners.length; facet++) outflow[facet] = shrunk(owners[facet], outflow[facet]);
  }
}
