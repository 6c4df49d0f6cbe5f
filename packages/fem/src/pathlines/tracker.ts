import { referenceCell } from "@dualpore/basis";
import { type CellPoint, cellShape, embedPoints, isThin, type Mesh, mapPoints } from "@dualpore/mesh";
import { CellMotion } from "./cell-motion.ts";
import { Clock, type TravelMedium } from "./clock.ts";
import type { FacetFlows } from "./flows.ts";
import { GAUSS } from "./linear-flow.ts";
import { onPiece, Sides } from "./sides.ts";

/** The way that some water takes. */
export interface PathLine {
  readonly points: readonly (readonly number[])[];
  /** The travel time from the first point to each. It grows on a backward path too. */
  readonly times: readonly number[];
  /** At each point, the share of the first point's water that no weak sink has taken; or going back, no source has brought. */
  readonly shares: readonly number[];
  /** The budget's name for what it ends at, or `exchange`. Without one its time has run out, or the water goes no further. */
  readonly end?: string;
}

/** With the flow, or against it. */
export type Sense = 1 | -1;

interface Trail {
  readonly points: number[][];
  readonly times: number[];
  readonly shares: number[];
  /** The cell in which each stretch lies. */
  readonly cells: number[];
}

/** A path that has entered one cell this often goes round and round. */
const MOST_VISITS = 50;
const MOST_STRETCHES = 64;

/** Tracks particles from cell to cell through a flux, by Pollock's method. It needs the whole mesh. */
export class ParticleTracker {
  readonly sides: Sides;
  /** How often a path has gone from one thin cell to the next. */
  alongThinCells = 0;
  private readonly clock?: Clock;

  /** Without a medium no time passes, and paths cost less. */
  constructor(
    readonly mesh: Mesh,
    readonly flows: FacetFlows,
    medium?: TravelMedium,
  ) {
    this.sides = new Sides(mesh);
    this.clock = medium && new Clock(mesh, medium, this.sides, flows);
  }

  place({ cell, reference }: CellPoint): number[] {
    return Array.from(mapPoints(this.mesh, cell, reference));
  }

  /** The flow that comes out beyond a side: none at the boundary, and less than went in where a river takes some. */
  passing(side: number, sense: Sense): number {
    const { sides, flows } = this;
    return side < sides.outer ? Math.max(0, -sense * flows.outflows[sides.opposite(side)]) : 0;
  }

  /** The mean time that water spends in the cells over which a well is spread. In radial flow all of it spends that. */
  timeInWell(name: string): number {
    const { cells = [], taken = 1 } = this.flows.wells.get(name) ?? {};
    return [...cells].reduce((sum, cell) => sum + (this.clock?.pores[cell] ?? 0), 0) / Math.abs(taken);
  }

  /** The point of a well's axis that is level with another. */
  inWell(name: string, point: readonly number[]): number[] {
    return point.map((x, axis) => this.flows.wells.get(name)?.at?.[axis] ?? x);
  }

  /** Follows the water at a point until `limit`, with the clock at `time`. */
  follow(start: CellPoint, sense: Sense, limit: number, time = 0): PathLine {
    const { mesh, sides, flows } = this;
    const way = sense > 0 ? 0 : 1;
    const trail: Trail = { points: [this.place(start)], times: [time], shares: [1], cells: [] };
    const visits = new Map<number, number>();
    const ending = (end?: string): PathLine => ({
      points: trail.points,
      times: trail.times,
      shares: trail.shares,
      end,
    });
    for (let { cell, reference } = start; ; ) {
      const shape = referenceCell(cellShape(mesh, cell));
      const own = sides.of(cell);
      const outflows = shape.facets.map(() => 0);
      for (const side of own) outflows[sides.embedding(side).facet] += sense * flows.outflows[side];
      const motion = new CellMotion(shape, outflows, reference);
      const lost = flows.inCells[way].totals[cell];
      visits.set(cell, (visits.get(cell) ?? 0) + 1);
      const stays = motion.exit < 0 || Number(visits.get(cell)) > MOST_VISITS;
      const drained = -outflows.reduce((sum, flow) => sum + flow);
      const isSink = lost > 0 && drained > 1e-6 * Math.max(...outflows.map(Math.abs));
      // Water that enters a strong sink is taken, on average, when the cell's pores have been emptied once.
      const span = stays ? (isSink ? Math.min(motion.span, shape.volume / drained) : 0) : motion.span;
      if (!this.cross(trail, cell, motion, span, lost / shape.volume, limit)) return ending();
      if (stays) {
        const end = isSink ? flows.inCells[way].chief(cell) : undefined;
        if (end !== undefined) this.shortenInWell(trail, end);
        return ending(end);
      }
      const point = motion.at(span);
      const ways = Array.from(own).filter(
        (side) => sides.embedding(side).facet === motion.exit && sense * flows.outflows[side] > 0,
      );
      const nearest = sides.nearest(ways, point);
      const side = isThin(mesh, cell) && nearest.length > 1 ? this.branch(nearest, point) : nearest[0];
      const passing = this.passing(side, sense) / (sense * flows.outflows[side]);
      if (passing === 0) return ending(flows.onSides[way].chief(side));
      trail.shares[trail.shares.length - 1] *= Math.min(1, passing);
      const next = sides.opposite(side);
      if (isThin(mesh, cell) && isThin(mesh, sides.cell(next))) this.alongThinCells++;
      [cell, reference] = [sides.cell(next), embedPoints(sides.embedding(next), onPiece(sides.embedding(side), point))];
    }
  }

  /** Where thin cells branch, each way takes a strip of the aperture as wide as its share of the flow. The point keeps its place in that. */
  private branch(ways: readonly number[], point: Float64Array): number {
    const flows = ways.map((side) => Math.abs(this.flows.outflows[side]));
    let [k, left] = [0, point[point.length - 1] * flows.reduce((sum, flow) => sum + flow)];
    while (k < ways.length - 1 && left > flows[k]) left -= flows[k++];
    point[point.length - 1] = Math.min(1, left / flows[k]);
    return ways[k];
  }

  /** Adds the way through a cell, in stretches that are nearly straight. False if the time runs out in it. */
  private cross(trail: Trail, cell: number, motion: CellMotion, span: number, loss: number, limit: number): boolean {
    const { mesh } = this;
    const { points, times, shares, cells } = trail;
    const { simplex, volume } = referenceCell(cellShape(mesh, cell));
    const wanted = Math.max(mesh.affine[cell] ? 1 : 3, simplex && !loss ? 0 : 4 * motion.fastestGrowth * span);
    // However water gathers speed in a thin cell of a map, it keeps to one line.
    const most = mesh.dim === 2 && mesh.affine[cell] && isThin(mesh, cell) ? 1 : MOST_STRETCHES;
    const count = span > 0 ? Math.min(most, Math.ceil(wanted)) : 0;
    const stretch = (from: number, length: number): { point: number[]; lapse: number; emptied: number } => {
      const point = this.place({ cell, reference: motion.at(from + length) });
      const emptied = GAUSS.reduce((sum, at) => sum + (length / 2) * motion.pace(from + at * length), 0);
      return {
        point,
        emptied,
        lapse: this.clock?.lapse(cell, points[points.length - 1], point, emptied / volume) ?? 0,
      };
    };
    for (let k = 0; k < count; k++) {
      const before = times[times.length - 1];
      const left = Math.max(0, limit - before);
      let length = span / count;
      let next = stretch(k * length, length);
      const isLast = next.lapse > left;
      for (let tries = 0; isLast && next.lapse > 0 && tries < 3; tries++) {
        length = Math.min(span / count, (length * left) / next.lapse);
        next = stretch((k * span) / count, length);
      }
      points.push(next.point);
      times.push(isLast ? Math.max(limit, before) : before + next.lapse);
      shares.push(shares[shares.length - 1] * Math.exp(-loss * next.emptied));
      cells.push(cell);
      if (isLast) return false;
    }
    return true;
  }

  /** Water slows down in the cells over which a well is spread, where it would truly speed up. It goes straight instead. */
  private shortenInWell({ points, times, shares, cells }: Trail, name: string): void {
    const spread = this.flows.wells.get(name)?.cells;
    if (!spread?.size) return;
    const entry = cells.findLastIndex((cell) => !spread.has(cell)) + 1;
    const arrival = Math.min(times[times.length - 1], times[entry] + this.timeInWell(name));
    points.splice(entry + 1, Infinity, this.inWell(name, points[entry]));
    times.splice(entry + 1, Infinity, arrival);
    shares.splice(entry + 1, Infinity, shares[entry]);
  }
}
