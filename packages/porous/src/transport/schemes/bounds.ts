import { Ghosts, type Lists, listsByKey, multiples, rangeOverRanks } from "@dualpore/fem/internal";
import { Groups, Ranges } from "@dualpore/solvers";
import { type LinearCells, layered } from "./cells.ts";
import { SecondDifferences } from "./second-differences.ts";

/** c is smooth where its second differences keep their sign, and this share of their size, over two rings of cells. */
const EVENNESS = 0.4;

/** The cells at each site, and those across a facet from them where vertices do not meet. */
function cellsAtSites({ mesh, offsets, cellOfNode, siteOfNode, layers, ...cells }: LinearCells): Lists {
  const { count, unmatched } = cells.sites;
  const [sites, givers]: number[][] = [[], []];
  const share = (giver: number, taker: number): void => {
    for (let i = offsets[taker]; i < offsets[taker + 1]; i++) {
      sites.push(siteOfNode[i]);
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
  const keys = layered(Int32Array.from(sites), layers, count);
  const items = layered(Int32Array.from(givers), layers, mesh.cellCount);
  return listsByKey(layers * count, [siteOfNode, keys], [cellOfNode, items]);
}

/** The values that c may take at each vertex at the end of a sub-step: those that are near it at the start. */
export class LocalBounds {
  /** What each cell holds, or may be given. `measure` fills it, and the caller adds to it before `spread`. */
  readonly ofCells: Ranges;
  /** The bounds at the vertices, which `spread` finds. */
  readonly ofSites: Ranges;
  readonly sitesOfCells: Groups;
  private readonly cellsAtSites: Groups;
  private readonly ghosts: Ghosts;
  private readonly differences: SecondDifferences;
  private readonly differencesAtSites: Ranges;

  constructor(private readonly cells: LinearCells) {
    const { mesh, offsets, workspace, count: cellCount, siteOfNode: ofSlot, layers } = cells;
    const count = layers * cells.sites.count;
    const { starts, members } = cellsAtSites(cells);
    this.ofCells = new Ranges(cellCount, workspace);
    this.ofSites = new Ranges(count, workspace);
    this.sitesOfCells = new Groups(workspace, { rows: cellCount, columns: count, starts: offsets, indices: ofSlot });
    this.cellsAtSites = new Groups(workspace, { rows: count, columns: cellCount, starts, indices: members });
    this.ghosts = Ghosts.ofCells(mesh, multiples(mesh.cellCount + 1, 2)).repeated(layers);
    this.differences = new SecondDifferences(cells);
    this.differencesAtSites = new Ranges(count, workspace);
  }

  /** Gives each cell the range of its c, and widens the two `extremes` to hold them all. */
  measure(c: Float64Array, extremes: Float64Array): void {
    const [low, high] = this.sitesOfCells.measure(c, this.ofCells);
    extremes[0] = Math.min(extremes[0], low);
    extremes[1] = Math.max(extremes[1], high);
  }

  /** Lets each cell's range go `time` × its rate of the way to that of its twin in the other layer. */
  exchange(rates: Float64Array, time: number): void {
    const { values } = this.ofCells;
    const half = values.length / 2;
    for (let i = 0; i < half; i++) {
      const narrower = values[i] < values[i + half] ? i : i + half;
      values[narrower] += Math.min(1, time * rates[narrower >> 1]) * Math.abs(values[i] - values[i + half]);
    }
  }

  /** Lets each cell's range go `time` × its rate of the way to zero. Returns the largest share that goes. */
  decay(rates: Float64Array, time: number): number {
    const { values } = this.ofCells;
    let most = 0;
    for (let i = 0; i < values.length; i++) {
      const share = Math.min(1, time * rates[i >> 1]);
      if (values[i] < 0) values[i] *= 1 - share;
      if (share > most) most = share;
    }
    return most;
  }

  /**
   * Gathers the cells' ranges at their vertices, within the overall range. A smooth extremum's nodal values rise
   * and fall by a second difference as it crosses a cell, and get that room; `courant` is how much it crosses.
   * Cells that are `fed` lie beside a given c. Half of the stencil may be outside there, so a shoulder would pass for a peak.
   */
  spread(c: Float64Array, courant: Float64Array, fed: readonly Int32Array[], overall: Ranges): void {
    const { ofCells, ofSites, sitesOfCells, differencesAtSites } = this;
    const differences = this.differences.of(c);
    for (const cells of fed) for (let k = 0; k < cells.length; k++) differences.include(cells[k], 0);
    this.gather(differences, differencesAtSites);
    sitesOfCells.unite(differencesAtSites, differences);
    this.gather(differences, differencesAtSites);
    sitesOfCells.widen(differencesAtSites, EVENNESS, courant, ofCells);
    this.gather(ofCells, ofSites, overall);
  }

  /**
   * Widens the bounds to hold a stage's result `c`, as far as `factor` × the reactions' `losses` can have moved it, but
   * not beyond a floor and a ceiling. A cell shares that reach with its twin, to which the exchange may pass what it gets.
   */
  react(
    c: Float64Array,
    losses: Float64Array,
    factor: number,
    [floor, ceiling]: readonly number[],
    overall: Ranges,
  ): void {
    const { mesh, cellOfNode, capacities, count, ghostNodes } = this.cells;
    const [room, reach] = [new Ranges(count), new Ranges(mesh.cellCount)];
    this.sitesOfCells.unite(this.ofSites, room);
    ghostNodes.update(losses);
    for (let i = 0; i < c.length; i++) {
      const [cell, change] = [cellOfNode[i], (-factor * losses[i]) / capacities[i]];
      const [low, high] = [
        Math.max(c[i], room.low(cell) + change, floor),
        Math.min(c[i], room.high(cell) + change, ceiling),
      ];
      reach.include(
        cell % mesh.cellCount,
        low < room.low(cell) ? low : Infinity,
        high > room.high(cell) ? high : -Infinity,
      );
    }
    for (let i = 0; i < c.length; i++) {
      const cell = cellOfNode[i] % mesh.cellCount;
      const [low, high] = [Math.max(c[i], reach.low(cell)), Math.min(c[i], reach.high(cell))];
      this.ofCells.include(cellOfNode[i], low, high);
      overall.include(0, low, high);
    }
    overall.include(0, ...rangeOverRanks(mesh, overall.low(0), overall.high(0)));
    this.gather(this.ofCells, this.ofSites, overall);
  }

  private gather(ofCells: Ranges, ofSites: Ranges, within?: Ranges): void {
    this.ghosts.update(ofCells.values);
    this.cellsAtSites.unite(ofCells, ofSites, within?.low(0), within?.high(0));
  }
}
