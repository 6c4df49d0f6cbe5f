import { type Lists, listsByKey } from "../lists.ts";
import { Bends } from "./bends.ts";
import type { LinearCells } from "./cells.ts";

/** An interval for each of some things. */
export class Ranges {
  readonly low: Float64Array;
  readonly high: Float64Array;

  constructor(count: number) {
    this.low = new Float64Array(count);
    this.high = new Float64Array(count);
    this.clear();
  }

  clear(): void {
    this.low.fill(Number.POSITIVE_INFINITY);
    this.high.fill(Number.NEGATIVE_INFINITY);
  }

  include(index: number, low: number, high: number = low): void {
    if (low < this.low[index]) this.low[index] = low;
    if (high > this.high[index]) this.high[index] = high;
  }
}

/** c is smooth where its second differences keep their sign, and this share of their size, over two rings of cells. */
const EVENNESS = 0.4;
const SMOOTH_RINGS = 2;

/** The cells at each site, and those across a facet from them where vertices do not meet. */
function cellsAtSites({ mesh, bySite, offsets, cellOfNode }: LinearCells): Lists {
  const { count, ofSlot, unmatched } = bySite.sites;
  const [sites, givers]: number[][] = [[], []];
  const share = (giver: number, taker: number): void => {
    for (let i = offsets[taker]; i < offsets[taker + 1]; i++) {
      sites.push(ofSlot[i]);
      givers.push(giver);
    }
  };
  const { plus, minus } = mesh.interior;
  for (const { entities } of unmatched) {
    for (const facet of entities) {
      share(plus.cells[facet], minus.cells[facet]);
      share(minus.cells[facet], plus.cells[facet]);
    }
  }
  return listsByKey(count, [ofSlot, Int32Array.from(sites)], [cellOfNode, Int32Array.from(givers)]);
}

/** Gives each list the range of its members' ranges, within `floor` and `ceiling`. */
function unite({ starts, members }: Lists, from: Ranges, to: Ranges, floor: number, ceiling: number): void {
  const { low, high } = from;
  const { low: lows, high: highs } = to;
  for (let list = 0, k = 0; list < lows.length; list++) {
    let least = Number.POSITIVE_INFINITY;
    let most = Number.NEGATIVE_INFINITY;
    for (const end = starts[list + 1]; k < end; k++) {
      const member = members[k];
      if (low[member] < least) least = low[member];
      if (high[member] > most) most = high[member];
    }
    lows[list] = Math.max(least, floor);
    highs[list] = Math.min(most, ceiling);
  }
}

/** The same for ranges of bends. No wider range is even once one is not, so that one stops early and becomes [0, 0]. */
function uniteEven({ starts, members }: Lists, from: Ranges, to: Ranges): void {
  const { low, high } = from;
  const { low: lows, high: highs } = to;
  for (let list = 0; list < lows.length; list++) {
    let least = Number.POSITIVE_INFINITY;
    let most = Number.NEGATIVE_INFINITY;
    for (let k = starts[list], end = starts[list + 1]; k < end; k++) {
      const member = members[k];
      if (low[member] < least) least = low[member];
      if (high[member] > most) most = high[member];
      if (least > EVENNESS * most || most < EVENNESS * least) continue;
      least = 0;
      most = 0;
      break;
    }
    lows[list] = least;
    highs[list] = most;
  }
}

/** The values that c may take at each vertex at the end of a sub-step: those that are near it at the start. */
export class LocalBounds {
  /** What each cell holds, or may be given. `measure` fills it, and the caller adds to it before `spread`. */
  readonly ofCells: Ranges;
  /** The result. */
  readonly ofSites: Ranges;
  /** The site of each node. */
  readonly sites: Int32Array;
  private readonly cellsAtSites: Lists;
  private readonly sitesOfCells: Lists;
  private readonly bends: Bends;
  private readonly bendsNearCells: Ranges;
  private readonly bendsAtSites: Ranges;

  constructor(private readonly cells: LinearCells) {
    const { mesh, bySite, offsets } = cells;
    this.sites = bySite.sites.ofSlot;
    this.ofCells = new Ranges(mesh.cellCount);
    this.ofSites = new Ranges(bySite.sites.count);
    this.cellsAtSites = cellsAtSites(cells);
    this.sitesOfCells = { starts: offsets, members: this.sites };
    this.bends = new Bends(cells);
    this.bendsNearCells = new Ranges(mesh.cellCount);
    this.bendsAtSites = new Ranges(bySite.sites.count);
  }

  /** Gives each cell the range of its c, and widens the two `extremes` to hold them all. */
  measure(c: Float64Array, extremes: Float64Array): void {
    const { offsets } = this.cells;
    const { low, high } = this.ofCells;
    let lowest = extremes[0];
    let highest = extremes[1];
    for (let cell = 0, i = 0; cell < low.length; cell++) {
      let least = c[i++];
      let most = least;
      for (const end = offsets[cell + 1]; i < end; i++) {
        const value = c[i];
        if (value < least) least = value;
        if (value > most) most = value;
      }
      low[cell] = least;
      high[cell] = most;
      if (least < lowest) lowest = least;
      if (most > highest) highest = most;
    }
    extremes[0] = lowest;
    extremes[1] = highest;
  }

  /**
   * Gathers the cells' ranges at their vertices, within the overall range. A smooth extremum's nodal values rise
   * and fall by a second difference as it crosses a cell, and get that room; `courant` is how much it crosses.
   * Cells that are `fed` lie beside a given c. Half of a bend may be outside there, so a shoulder would pass for a peak.
   */
  spread(c: Float64Array, courant: Float64Array, fed: readonly Int32Array[], overall: Ranges): void {
    const { low, high } = this.ofCells;
    const { low: least, high: most } = this.evenBends(c, fed);
    for (let cell = 0; cell < courant.length; cell++) {
      if (most[cell] < 0) high[cell] -= courant[cell] * most[cell];
      else if (least[cell] > 0) low[cell] -= courant[cell] * least[cell];
    }
    this.updateGhosts(this.ofCells);
    unite(this.cellsAtSites, this.ofCells, this.ofSites, overall.low[0], overall.high[0]);
  }

  /** The range of the bends round each cell where they are even, and [0, 0] elsewhere. */
  private evenBends(c: Float64Array, fed: readonly Int32Array[]): Ranges {
    const { bendsNearCells, bendsAtSites } = this;
    const bends = this.bends.of(c);
    for (const cells of fed) for (let k = 0; k < cells.length; k++) bends[cells[k]] = 0;
    bendsNearCells.low.set(bends);
    bendsNearCells.high.set(bends);
    for (let ring = 0; ring < SMOOTH_RINGS; ring++) {
      this.updateGhosts(bendsNearCells);
      uniteEven(this.cellsAtSites, bendsNearCells, bendsAtSites);
      uniteEven(this.sitesOfCells, bendsAtSites, bendsNearCells);
    }
    return bendsNearCells;
  }

  private updateGhosts({ low, high }: Ranges): void {
    this.cells.ghostCells.update(low);
    this.cells.ghostCells.update(high);
  }
}
