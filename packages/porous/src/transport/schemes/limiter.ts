import { totalOverRanks } from "@dualpore/fem/internal";
import { Ranges } from "@dualpore/solvers";
import type { LocalBounds } from "./bounds.ts";
import type { LinearCells } from "./cells.ts";

function placeOf(piece: number, amount: number): number {
  return 2 * piece + (amount > 0 ? 0 : 1);
}

/** Brings c within the bounds at its vertices without changing the amount of solute. */
export class Limiter {
  /** Each piece's gains and losses, and the share of them that stays. */
  private readonly sums: Float64Array;
  private readonly shares: Float64Array;
  /** The bounds of each cell's vertices, together. */
  private readonly room: Ranges;

  constructor(
    private readonly cells: LinearCells,
    private readonly bounds: LocalBounds,
  ) {
    this.room = new Ranges(cells.count, cells.workspace);
    this.sums = new Float64Array(2 * cells.pieces.count);
    this.shares = new Float64Array(2 * cells.pieces.count);
  }

  /** Each cell's solute over its pore volume. */
  means(c: Float64Array, out: Float64Array): void {
    this.bounds.sitesOfCells.average(c, this.cells.capacities, out);
  }

  /** Brings the nodes within bounds about each cell's mean, or about the one that is `wanted` for it. */
  limitNodes(c: Float64Array, wanted?: Float64Array): void {
    const { sitesOfCells, ofSites } = this.bounds;
    sitesOfCells.limit(c, this.cells.capacities, ofSites, wanted);
    this.cells.ghostNodes.update(c);
  }

  /**
   * Repairs an implicit step that has taken the cells' means from `before` to `after`, and `outflow` out of the
   * `sinkCells`. Means are clipped to their bounds; then, in each piece of the mesh, either all gains or all losses
   * shrink by the one factor that makes them equal. So each mean ends between two that are within bounds, and where
   * nothing diffuses nothing changes. The result replaces `before` and `outflow`, and `after` is used up.
   */
  limitMeans(before: Float64Array, after: Float64Array, outflow: Float64Array, sinkCells: Int32Array): void {
    const { poreVolumes, pieces, mesh, isOwn } = this.cells;
    const { sums, shares, room } = this;
    const { pieceOfCell } = pieces;
    this.bounds.sitesOfCells.unite(this.bounds.ofSites, room);
    sums.fill(0);
    for (let cell = 0; cell < before.length; cell++) {
      const from = before[cell];
      const to = after[cell];
      const isWithin = to >= room.low(cell) && to <= room.high(cell);
      const change =
        (isWithin ? to : Math.max(Math.min(from, room.low(cell)), Math.min(Math.max(from, room.high(cell)), to))) -
        from;
      after[cell] = change;
      if (isOwn[cell]) sums[placeOf(pieceOfCell[cell], change)] += poreVolumes[cell] * Math.abs(change);
    }
    for (let facet = 0; facet < sinkCells.length; facet++) {
      const cell = sinkCells[facet];
      if (isOwn[cell]) sums[placeOf(pieceOfCell[cell], outflow[facet])] += Math.abs(outflow[facet]);
    }
    totalOverRanks(mesh, sums);
    for (let k = 0; k < sums.length; k++) shares[k] = sums[k] > sums[k ^ 1] ? sums[k ^ 1] / sums[k] : 1;
    for (let cell = 0; cell < before.length; cell++)
      before[cell] += shares[placeOf(pieceOfCell[cell], after[cell])] * after[cell];
    for (let facet = 0; facet < sinkCells.length; facet++)
      outflow[facet] *= shares[placeOf(pieceOfCell[sinkCells[facet]], outflow[facet])];
  }
}
