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
   * Repairs a step that was implicit as a whole. The means `after` it are clipped to their bounds. What that adds or takes is
   * made up in the same piece of the mesh: first by the cells that have changed, and then by any that have room. The result
   * replaces `before`.
   */
  clipMeans(before: Float64Array, after: Float64Array): void {
    const { poreVolumes, pieces, mesh, isOwn, count } = this.cells;
    const [{ room }, { pieceOfCell }] = [this, pieces];
    this.bounds.sitesOfCells.unite(this.bounds.ofSites, room);
    const [owed, offered] = [new Float64Array(pieces.count), new Float64Array(pieces.count)];
    const reaches = new Float64Array(count);
    for (let cell = 0; cell < count; cell++) {
      const clipped = Math.max(room.low(cell), Math.min(room.high(cell), after[cell]));
      owed[pieceOfCell[cell]] += isOwn[cell] * poreVolumes[cell] * (after[cell] - clipped);
      reaches[cell] = Math.abs(clipped - before[cell]);
      before[cell] = clipped;
    }
    totalOverRanks(mesh, owed);
    // If even the bounds leave no room, the solute is kept and they give way.
    for (const pass of ["changed", "roomy", "any"]) {
      if (!owed.some(Boolean)) return;
      offered.fill(0);
      for (let cell = 0; cell < count; cell++) {
        const space = owed[pieceOfCell[cell]] > 0 ? room.high(cell) - before[cell] : before[cell] - room.low(cell);
        reaches[cell] = pass === "changed" ? Math.min(space, reaches[cell]) : pass === "roomy" ? Math.max(0, space) : 1;
        offered[pieceOfCell[cell]] += isOwn[cell] * poreVolumes[cell] * reaches[cell];
      }
      totalOverRanks(mesh, offered);
      const isMet = (piece: number): boolean => pass === "any" || Math.abs(owed[piece]) <= offered[piece];
      const shares = owed.map(
        (amount, piece) => amount && (isMet(piece) ? amount / offered[piece] : Math.sign(amount)),
      );
      for (let cell = 0; cell < count; cell++) before[cell] += shares[pieceOfCell[cell]] * reaches[cell];
      owed.set(owed.map((amount, piece) => (isMet(piece) ? 0 : amount - shares[piece] * offered[piece])));
    }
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
