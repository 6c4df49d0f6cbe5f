import { ownsCell } from "@dualpore/mesh";
import { totalOverRanks } from "../distributed/sums.ts";
import type { Ranges } from "./bounds.ts";
import { type LinearCells, meanOf } from "./cells.ts";

/** Far ahead of a front c would decay into subnormal numbers, on which arithmetic is slow. */
const VANISHING = 1e-200;

function isSettled(value: number, low: number, high: number): boolean {
  return value >= low && value <= high && (Math.abs(value) > VANISHING || value === 0);
}

function flushed(value: number): number {
  return Math.abs(value) < VANISHING ? 0 : value;
}

/** As much of a node's departure from `mean` as its bounds have room for. */
function clip(departure: number, mean: number, low: number, high: number): number {
  if (departure > VANISHING) return departure < high - mean ? departure : excess(high - mean);
  if (departure < -VANISHING) return departure > low - mean ? departure : -excess(mean - low);
  return 0;
}

/** max(x, 0), without a branch to mispredict. */
function excess(x: number): number {
  return (x + Math.abs(x)) * 0.5;
}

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

  /** Brings the nodes within bounds about each cell's mean, or about the one that is `wanted` for it. */
  limitNodes(c: Float64Array, wanted?: Float64Array): void {
    const { offsets, mesh, allTriangles } = this.cells;
    const { places } = this;
    const { low, high } = this.bounds;
    if (allTriangles) {
      this.limitTriangles(c, wanted);
      return;
    }
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const end = offsets[cell + 1];
      let i = offsets[cell];
      if (!wanted) while (i < end && isSettled(c[i], low[places[i]], high[places[i]])) i++;
      if (i < end) this.limitCell(c, cell, wanted);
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
      for (let i = offsets[cell]; i < offsets[cell + 1] && (after[cell] < least || after[cell] > most); i++) {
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

  /** Clips the nodes' departures from the mean, and then shrinks those above or those below until they cancel again. */
  private limitCell(c: Float64Array, cell: number, wanted: Float64Array | undefined): void {
    const { offsets, capacities, poreVolumes } = this.cells;
    const { places } = this;
    const { low, high } = this.bounds;
    const first = offsets[cell];
    const end = offsets[cell + 1];
    const present = meanOf(c, capacities, first, end, poreVolumes[cell]);
    const mean = flushed(wanted ? wanted[cell] : present);
    let above = 0;
    let below = 0;
    for (let i = first; i < end; i++) {
      const departure = clip(c[i] - present, mean, low[places[i]], high[places[i]]);
      above += capacities[i] * excess(departure);
      below += capacities[i] * excess(-departure);
      c[i] = departure;
    }
    const up = above > below ? below / above : 1;
    const down = below > above ? above / below : 1;
    for (let i = first; i < end; i++) c[i] = mean + c[i] * (c[i] > 0 ? up : down);
  }

  /** `limitNodes` with the loops over three nodes written out, which keeps them in registers. */
  private limitTriangles(c: Float64Array, wanted: Float64Array | undefined): void {
    const { capacities, poreVolumes } = this.cells;
    const { places } = this;
    const { low, high } = this.bounds;
    for (let cell = 0, i = 0; i < c.length; cell++, i += 3) {
      const c0 = c[i];
      const c1 = c[i + 1];
      const c2 = c[i + 2];
      const low0 = low[places[i]];
      const low1 = low[places[i + 1]];
      const low2 = low[places[i + 2]];
      const high0 = high[places[i]];
      const high1 = high[places[i + 1]];
      const high2 = high[places[i + 2]];
      if (!wanted && isSettled(c0, low0, high0) && isSettled(c1, low1, high1) && isSettled(c2, low2, high2)) continue;
      const w0 = capacities[i];
      const w1 = capacities[i + 1];
      const w2 = capacities[i + 2];
      const present = c0 + (w1 * (c1 - c0) + w2 * (c2 - c0)) / poreVolumes[cell];
      const mean = flushed(wanted ? wanted[cell] : present);
      const d0 = clip(c0 - present, mean, low0, high0);
      const d1 = clip(c1 - present, mean, low1, high1);
      const d2 = clip(c2 - present, mean, low2, high2);
      const above = w0 * excess(d0) + w1 * excess(d1) + w2 * excess(d2);
      const below = w0 * excess(-d0) + w1 * excess(-d1) + w2 * excess(-d2);
      const up = above > below ? below / above : 1;
      const down = below > above ? above / below : 1;
      c[i] = mean + d0 * (d0 > 0 ? up : down);
      c[i + 1] = mean + d1 * (d1 > 0 ? up : down);
      c[i + 2] = mean + d2 * (d2 > 0 ? up : down);
    }
  }
}
