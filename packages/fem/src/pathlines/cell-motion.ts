// Water moves through a reference cell by the lowest-order Raviart–Thomas field of the flows through its facets. On a
// brick that is Pollock's method. The level over each facet then obeys a linear equation, which has a closed solution.

import type { ReferenceCell } from "@dualpore/basis";

/** A facet of a reference cell. The level over it is 0 on it, and 1 at the far side of the cell. */
interface Wall {
  readonly axes: readonly number[];
  /** Whether it is where its axes sum to one, rather than where its one axis is zero. */
  readonly far: boolean;
  /** The level's rate of fall at the facet, for a unit outflow. */
  readonly gain: number;
  /** Its level grows by itself at the rate of these facets' outflows, times the gain. */
  readonly group: readonly number[];
}

interface Layout {
  readonly walls: readonly Wall[];
  /** The facet on which each coordinate is zero. */
  readonly floors: readonly number[];
  /** The axis towards an apex, or −1. Levels are taken over the width that is left there, which keeps them linear. */
  readonly apex: number;
}

const layouts = new Map<ReferenceCell, Layout>();

function layoutOf(cell: ReferenceCell): Layout {
  const { normals, sums, volume, centre } = cell;
  const apex = centre.findIndex((_, axis) => sums.filter((sum) => sum.includes(axis)).length > 1);
  const sides = normals.map((normal) => {
    const axes = [...normal.keys()].filter((axis) => normal[axis] !== 0);
    const isBase = axes[0] === apex;
    return { axes, far: normal[axes[0]] > 0, sum: isBase ? -1 : sums.findIndex((sum) => sum.includes(axes[0])) };
  });
  const walls = sides.map(({ axes, far, sum }): Wall => {
    const facets = [...sides.keys()];
    if (sum < 0) return { axes, far, gain: 1, group: facets.filter((other) => sides[other].sum >= 0) };
    const group = facets.filter((other) => sides[other].sum === sum);
    return { axes, far, gain: apex < 0 ? 1 / (sums[sum].length * volume) : 2, group };
  });
  return { walls, apex, floors: centre.map((_, axis) => sides.findIndex(({ axes, far }) => !far && axes[0] === axis)) };
}

/** The way of one drop through one reference cell, by a clock that runs in pore volumes over flows. */
export class CellMotion {
  /** The facet by which it leaves, or −1 if it never does; and the clock then. */
  readonly exit: number = -1;
  readonly span: number = Infinity;
  /** The fastest rate at which it gathers or loses speed. */
  readonly fastestGrowth: number;
  private readonly layout: Layout;
  private readonly levels: number[];
  private readonly growths: number[];
  private readonly slopes: number[];

  constructor(cell: ReferenceCell, outflows: readonly number[], start: ArrayLike<number>) {
    this.layout = layouts.get(cell) ?? layoutOf(cell);
    layouts.set(cell, this.layout);
    const { walls, apex } = this.layout;
    const width = apex < 0 ? 1 : Math.max(1 - start[apex], 1e-12);
    this.levels = walls.map(({ axes, far }) => {
      const sum = axes.reduce((total, axis) => total + start[axis], 0);
      return Math.max(0, far ? 1 - sum : sum) / width;
    });
    this.growths = walls.map(({ group, gain }) => gain * group.reduce((total, facet) => total + outflows[facet], 0));
    this.slopes = walls.map(({ gain }, facet) => this.growths[facet] * this.levels[facet] - gain * outflows[facet]);
    this.fastestGrowth = Math.max(...this.growths.map(Math.abs));
    for (const [facet, slope] of this.slopes.entries()) {
      if (!(outflows[facet] > 0 && slope < 0)) continue;
      const steady = -this.levels[facet] / slope;
      const change = this.growths[facet] * steady;
      const span = change === 0 ? steady : (steady * Math.log1p(change)) / change;
      if (span < this.span) [this.exit, this.span] = [facet, span];
    }
  }

  /** Its reference coordinates. */
  at(clock: number): Float64Array {
    const { floors } = this.layout;
    const pace = this.pace(clock);
    const point = new Float64Array(floors.length);
    for (let axis = 0; axis < floors.length; axis++) point[axis] = pace * this.level(floors[axis], clock);
    return point;
  }

  /** Time per unit of the clock, if the pores fill the reference cell. */
  pace(clock: number): number {
    const { floors, apex } = this.layout;
    return apex < 0 ? 1 : 1 / (1 + this.level(floors[apex], clock));
  }

  private level(facet: number, clock: number): number {
    const [growth, slope] = [this.growths[facet], this.slopes[facet]];
    const run = growth === 0 || slope === 0 ? clock : Math.expm1(growth * clock) / growth;
    return Math.max(0, this.levels[facet] + slope * run);
  }
}
