import { integrateEach } from "../assembly/integrate.ts";
import type { Expression } from "../language/expression.ts";
import { component, grad } from "../language/operators.ts";
import { CELLS } from "../language/terms.ts";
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

interface Axis {
  /** The mean over its cell of the derivative of each node's function. */
  readonly derivatives: Float64Array;
  /** Between the centres on the two sides of each interior facet. */
  readonly distances: Float64Array;
}

function sumByCell(offsets: Int32Array, weights: Float64Array, c: Float64Array, out: Float64Array): void {
  for (let cell = 0, i = 0; cell < out.length; cell++) {
    let sum = 0;
    for (const end = offsets[cell + 1]; i < end; i++) sum += weights[i] * c[i];
    out[cell] = sum;
  }
}

function addBends(
  plus: Int32Array,
  minus: Int32Array,
  slopes: Float64Array,
  distances: Float64Array,
  sums: Float64Array,
): void {
  for (let facet = 0; facet < plus.length; facet++) {
    const bend = (slopes[plus[facet]] - slopes[minus[facet]]) * distances[facet];
    sums[plus[facet]] += bend;
    sums[minus[facet]] += bend;
  }
}

/** The values that c may take at each vertex at the end of a sub-step: those that are near it at the start. */
export class LocalBounds {
  /** What each cell holds, or may be given. The caller fills it, and `fed`, before `spread`. */
  readonly ofCells: Ranges;
  /** Cells beside a given c. Half of a bend may lie outside there, so a shoulder would pass for a peak. */
  readonly fed: Uint8Array;
  /** The result. */
  readonly ofSites: Ranges;
  /** The site of each node. */
  readonly sites: Int32Array;
  /** The interior facets across which vertices do not meet. */
  private readonly hanging: Int32Array;
  private readonly axes: readonly Axis[];
  private readonly slopes: Float64Array;
  private readonly neighbours: Float64Array;
  private readonly bends: Ranges;
  private readonly bendsAtSites: Ranges;

  constructor(private readonly cells: LinearCells) {
    const { mesh, bySite, shapes, offsets } = cells;
    const { interior, cellCount, cellCentres, dim } = mesh;
    this.sites = bySite.sites.ofSlot;
    this.ofCells = new Ranges(cellCount);
    this.ofSites = new Ranges(bySite.sites.count);
    this.fed = new Uint8Array(cellCount);
    this.bends = new Ranges(cellCount);
    this.bendsAtSites = new Ranges(bySite.sites.count);
    this.hanging = Int32Array.from(
      bySite.sites.unmatched.flatMap(({ entities }: { entities: Int32Array }): number[] => [...entities]),
    );
    this.slopes = new Float64Array(cellCount);
    this.neighbours = new Float64Array(cellCount);
    for (const side of [interior.plus, interior.minus]) for (const cell of side.cells) this.neighbours[cell]++;
    this.axes = Array.from({ length: dim }, (_: unknown, axis: number): Axis => {
      const partials = shapes.map((shape: Expression): Expression => component(grad(shape), axis));
      const [volumes, ...integrals] = integrateEach(mesh, CELLS, [1, ...partials]);
      const means = new Float64Array(cells.size);
      for (let cell = 0; cell < cellCount; cell++) {
        for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
          means[i] = integrals[i - offsets[cell]][cell] / volumes[cell];
        }
      }
      const distances = new Float64Array(interior.count).map(
        (_: number, facet: number): number =>
          cellCentres[interior.plus.cells[facet] * dim + axis] - cellCentres[interior.minus.cells[facet] * dim + axis],
      );
      return { derivatives: means, distances };
    });
  }

  /**
   * Gathers the cells' ranges at their vertices, within the overall range. A smooth extremum's nodal values rise
   * and fall by a second difference as it crosses a cell, and get that room; `courant` is how much it crosses.
   */
  spread(c: Float64Array, courant: Float64Array, overall: Ranges): void {
    const { ofCells, ofSites, bends, bendsAtSites, sites } = this;
    const { offsets } = this.cells;
    this.measureBends(c);
    for (let ring = 0; ring < SMOOTH_RINGS; ring++) {
      this.gather(bends, bendsAtSites);
      for (let cell = 0; cell < courant.length; cell++) {
        for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
          bends.include(cell, bendsAtSites.low[sites[i]], bendsAtSites.high[sites[i]]);
        }
      }
    }
    for (let cell = 0; cell < courant.length; cell++) {
      const least = bends.low[cell];
      const most = bends.high[cell];
      if (most < 0 && most < EVENNESS * least) ofCells.high[cell] -= courant[cell] * most;
      if (least > 0 && least > EVENNESS * most) ofCells.low[cell] -= courant[cell] * least;
      ofCells.low[cell] = Math.max(ofCells.low[cell], overall.low[0]);
      ofCells.high[cell] = Math.min(ofCells.high[cell], overall.high[0]);
    }
    this.gather(ofCells, ofSites);
  }

  /** Each cell's mean second difference towards its neighbours. It is zero for a linear c on any mesh. */
  private measureBends(c: Float64Array): void {
    const { slopes, neighbours, fed } = this;
    const { offsets, mesh } = this.cells;
    const { low: sums, high } = this.bends;
    sums.fill(0);
    for (const { derivatives, distances } of this.axes) {
      sumByCell(offsets, derivatives, c, slopes);
      addBends(mesh.interior.plus.cells, mesh.interior.minus.cells, slopes, distances, sums);
    }
    for (let cell = 0; cell < sums.length; cell++)
      sums[cell] = fed[cell] === 1 ? 0 : sums[cell] / Math.max(1, neighbours[cell]);
    high.set(sums);
  }

  private gather({ low, high }: Ranges, to: Ranges): void {
    const { sites } = this;
    const { offsets, mesh } = this.cells;
    const share = (giver: number, taker: number): void => {
      for (let i = offsets[taker]; i < offsets[taker + 1]; i++) to.include(sites[i], low[giver], high[giver]);
    };
    for (const ends of [low, high]) this.cells.ghostCells.update(ends);
    to.clear();
    for (let cell = 0; cell < low.length; cell++) share(cell, cell);
    for (const facet of this.hanging) {
      share(mesh.interior.plus.cells[facet], mesh.interior.minus.cells[facet]);
      share(mesh.interior.minus.cells[facet], mesh.interior.plus.cells[facet]);
    }
  }
}
