import { totalOverRanks } from "@dualpore/fem/internal";
import type { LocalBounds } from "./bounds.ts";
import type { LinearCells } from "./cells.ts";

/** Brings c within the bounds at its vertices without changing the amount of solute. */
export class Limiter {
  private readonly clipped: Float64Array;
  private readonly gained: Float64Array;
  private readonly lost: Float64Array;

  constructor(
    private readonly cells: LinearCells,
    private readonly bounds: LocalBounds,
  ) {
    this.clipped = new Float64Array(cells.count);
    this.gained = new Float64Array(cells.pieces.count);
    this.lost = new Float64Array(cells.pieces.count);
  }

  /** Brings the nodes within bounds about each cell's mean, or about the one that is `wanted` for it. */
  limitNodes(c: Float64Array, wanted?: Float64Array): void {
    const { sitesOfCells, ofSites } = this.bounds;
    sitesOfCells.limit(c, this.cells.capacities, ofSites, wanted);
    this.cells.ghostNodes.update(c);
  }

  /**
   * Repairs a diffusion step that has taken the cells' means from `before` to `after`, and `outflow` out of the cells
   * that are its `owners`. Means are clipped to their bounds; then, in each piece of the mesh, either all gains or all losses
   * shrink by the one factor that makes them equal. So each mean ends between two that are within bounds, and where
   * nothing diffuses nothing changes. The result replaces `before` and `outflow`.
   */
  limitMeans(before: Float64Array, after: Float64Array, outflow: Float64Array, owners: Int32Array): void {
    const { offsets, poreVolumes, pieces, mesh, isOwn, siteOfNode: ofSlot } = this.cells;
    const { clipped, gained, lost } = this;
    const { ofSites } = this.bounds;
    const { pieceOfCell } = pieces;
    const count = (cell: number, amount: number): void => {
      if (!isOwn[cell]) return;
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
      for (let i = offsets[cell]; i < offsets[cell + 1] && (after[cell] < least || after[cell] > most); i++) {
        least = Math.min(least, ofSites.low(ofSlot[i]));
        most = Math.max(most, ofSites.high(ofSlot[i]));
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
