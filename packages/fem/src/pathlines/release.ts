import { referenceCell } from "@dualpore/basis";
import { boundingBox, type CellPoint, cellShape, embedPoints } from "@dualpore/mesh";
import { memo } from "../memo.ts";
import type { ParticleTracker, PathLine, Sense } from "./tracker.ts";

/** A facet or a cell at which paths may start, with the flow that they stand for. */
interface Release {
  readonly flow: number;
  /** The point beyond which lies a share of its flow. */
  at(share: number): CellPoint;
  /** The well at a point from which its paths come. */
  readonly well?: string;
}

/** An irrational step, which spreads points over the second direction of a face. */
const SCATTER = 6765.618033988749;

/** Some releases in a row, from which paths start by their share of the whole flow. */
export class ReleaseRow {
  readonly flow: number;
  private readonly ends: number[];

  constructor(
    private readonly tracker: ParticleTracker,
    private readonly releases: readonly Release[],
    readonly sense: Sense,
  ) {
    let sum = 0;
    this.ends = releases.map(({ flow }) => (sum += flow));
    this.flow = sum;
  }

  /** The path that has a share of the flow, from 0 to 1, on one side of it. */
  path(share: number, limit: number): PathLine {
    const { tracker, releases, ends, sense } = this;
    let [low, high] = [0, releases.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle] > share * this.flow) high = middle;
      else low = middle + 1;
    }
    const { flow, at, well } = releases[low];
    const start = at(1 - (ends[low] - share * this.flow) / flow);
    if (well === undefined) return tracker.follow(start, sense, limit);
    const { points, times, shares, end } = tracker.follow(start, sense, limit, tracker.timeInWell(well));
    return { points: [tracker.inWell(well, points[0]), ...points], times: [0, ...times], shares: [1, ...shares], end };
  }

  /** Paths with equal flows between them. */
  paths(count: number, limit: number): PathLine[] {
    return Array.from({ length: this.flow > 0 ? count : 0 }, (_, i) => this.path((i + 0.5) / count, limit));
  }
}

/** The releases at the sides by which some flow enters their cells, in order round what lies behind them. */
function releasesAt(tracker: ParticleTracker, inflows: ReadonlyMap<number, number>, well?: string): Release[] {
  const { mesh, sides } = tracker;
  const chosen = [...inflows.keys()].filter((side) => Number(inflows.get(side)) > 0);
  const pointOf = (side: number, place: readonly number[]): CellPoint => ({
    cell: sides.cell(side),
    reference: embedPoints(sides.embedding(side), Float64Array.from(place)),
  });
  const middles = chosen.map((side) => tracker.place(pointOf(side, referenceCell(sides.embedding(side).shape).centre)));
  // Mirrored in its facet, a cell's centre is behind it, so that a straight row too has an order.
  const hub = [0, 1].map((axis) =>
    chosen.reduce(
      (sum, side, i) =>
        sum + (2 * middles[i][axis] - mesh.cellCentres[sides.cell(side) * mesh.dim + axis]) / chosen.length,
      0,
    ),
  );
  const releases = chosen.map((side, i) => {
    const [x, y] = [0, 1].map((axis) => middles[i][axis] - hub[axis] || 0);
    const { dim, simplex } = referenceCell(sides.embedding(side).shape);
    const [endX, endY] = dim === 1 ? tracker.place(pointOf(side, [1])) : [];
    const isReversed = x * (endY - hub[1]) < y * (endX - hub[0]);
    const at = (share: number): CellPoint => {
      const other = (share * SCATTER) % 1;
      if (dim < 2) return pointOf(side, [isReversed ? 1 - share : share].slice(0, dim));
      return pointOf(side, simplex && share + other > 1 ? [1 - share, 1 - other] : [share, other]);
    };
    return { flow: Number(inflows.get(side)), at, well, angle: Math.atan2(y, x) };
  });
  return releases.sort((a, b) => a.angle - b.angle);
}

/** Where paths leave a well: its face, or the rim of the cells over which it is spread. */
export function releasesOfWell(tracker: ParticleTracker, name: string, sense: Sense): Release[] {
  const { sides, flows } = tracker;
  const { cells = new Set<number>(), facets = [] } = flows.wells.get(name) ?? {};
  const rim = [...cells]
    .flatMap((cell) => Array.from(sides.of(cell)))
    .flatMap((side) => (side < sides.outer ? sides.opposite(side) : []))
    .filter((side) => !cells.has(sides.cell(side)));
  const chosen = [...rim, ...Array.from(facets, (facet) => sides.outer + facet)];
  const inflows = new Map(chosen.map((side) => [side, -sense * flows.outflows[side]]));
  return releasesAt(tracker, inflows, cells.size > 0 ? name : undefined);
}

/** The place of a point of the unit box on a curve that fills it. Equal steps along that cover the box evenly. */
function zOrder(point: readonly number[]): number {
  let rank = 0;
  for (let scale = 2; scale <= 256; scale *= 2) for (const x of point) rank = 2 * rank + (Math.floor(x * scale) % 2);
  return rank;
}

/** The releases for all the water: where it enters, or where it leaves if more of that is at boundaries, rivers and wells. */
function releasesOfAll(tracker: ParticleTracker): ReleaseRow {
  const { mesh, sides, flows } = tracker;
  const ways = ([1, -1] as const).map((sense) => {
    const way = sense > 0 ? 1 : 0;
    const byName = new Map<string | undefined, Map<number, number>>();
    for (let side = 0; side < flows.outflows.length; side++) {
      if (side < sides.outer && flows.onSides[way].totals[side] === 0) continue;
      const inflow = -sense * flows.outflows[side] - tracker.passing(side, sense > 0 ? -1 : 1);
      memo(byName, flows.onSides[way].chief(side), () => new Map()).set(side, inflow);
    }
    const wells = [...flows.wells].filter(([, { cells, taken }]) => cells.size > 0 && sense * taken < 0);
    const sharp = [
      ...[...byName.values()].flatMap((row) => releasesAt(tracker, row)),
      ...wells.flatMap(([name]) => releasesOfWell(tracker, name, sense)),
    ];
    return { sense, sharp, sources: flows.inCells[way], flow: new ReleaseRow(tracker, sharp, sense).flow };
  });
  const { sense, sharp, sources } = ways[ways[1].flow > 1.01 * ways[0].flow ? 1 : 0];
  // A sample of a large mesh's cells stands for all.
  const stride = Math.ceil(mesh.cellCount / 20_000);
  const diffuse: (Release & { rank: number })[] = [];
  const box = boundingBox(mesh);
  for (let cell = 0; cell < mesh.cellCount; cell += stride) {
    if (!(sources.totals[cell] > 0) || flows.wells.has(sources.chief(cell) ?? "")) continue;
    const reference = Float64Array.from(referenceCell(cellShape(mesh, cell)).centre);
    const rank = zOrder(
      box.min.map((low, axis) => (mesh.cellCentres[cell * mesh.dim + axis] - low) / (box.max[axis] - low)),
    );
    diffuse.push({ flow: stride * sources.totals[cell], at: () => ({ cell, reference }), rank });
  }
  return new ReleaseRow(tracker, [...sharp, ...diffuse.sort((a, b) => a.rank - b.rank)], sense);
}

/** The points of lines that part the flow equally, from upstream down. A line ends where a tenth of its water is left. */
export function evenFlowLines(tracker: ParticleTracker, count: number): PathLine["points"][] {
  const row = releasesOfAll(tracker);
  return row.paths(count, Infinity).map(({ points, shares }) => {
    const kept = points.filter((_, i) => i === 0 || shares[i - 1] > 0.1);
    return row.sense > 0 ? kept : kept.reverse();
  });
}
