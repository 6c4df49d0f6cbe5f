import { ReleaseRow, releasesOfWell } from "./release.ts";
import { convexHull, encloses, type Ring, signedArea, untangled } from "./rings.ts";
import type { ParticleTracker, PathLine } from "./tracker.ts";

/** The ground from which water reaches a well within some time; or which the water of an injecting well reaches. */
export interface CaptureZone {
  /** x and y round it, anticlockwise. In 3D, and if it `isHull`, it is the convex hull of its paths in plan. A 1D mesh has none. */
  readonly outline: readonly (readonly number[])[];
  /** The ground within it whose water goes elsewhere, as to another well. Each runs clockwise. In 3D there are none. */
  readonly holes: readonly (readonly (readonly number[])[])[];
  /** Within the outline, less the holes. */
  readonly area: number;
  /** The greatest distance in plan from the well to its edge. */
  readonly reach: number;
  /** From the well, with equal flows between them. */
  readonly paths: readonly PathLine[];
  /** `backward` from a well that pumps. */
  readonly direction: "forward" | "backward";
  /** Whether the cells round the well are too coarse for it. It is then too large. */
  readonly coarse: boolean;
  /** In 2D, whether its water runs along fractures, where neighbouring paths part. Its outline then takes in other ground too. */
  readonly isHull?: boolean;
  /** @internal The wells of the same sense that stand in it. Their ground may be counted with its own. */
  readonly rivals: readonly string[];
}

const SHOWN_PATHS = 24;
const FIRST_PATHS = 48;
const PATHS_IN_3D = 480;
const MOST_PATHS = 1500;
/** The gap between two neighbours is halved at most this often. */
const DEEPEST = 14;
/** The longest side of an outline, as a share of the zone's reach. */
const LONGEST_SIDE = 1 / 25;
/** The least share of a zone that is looked for between two paths, and the factor by which it must widen their tube. */
const LEAST_ISLAND = 1e-3;
const BULGE = 1.15;

function gap(a: readonly number[], b: readonly number[]): number {
  return Math.hypot(a[0] - b[0], (a[1] ?? 0) - (b[1] ?? 0));
}

function tip({ points }: PathLine): readonly number[] {
  return points[points.length - 1];
}

/** Paths that start as one and end far apart have passed a stagnation point on either hand, and are the outline between. */
function fork(first: PathLine, second: PathLine, near: number): Ring {
  const [a, b] = [first.points, second.points];
  let [i, j] = [0, 0];
  for (;;) {
    const steps = [
      [i + 1, j + 1],
      [i + 1, j],
      [i, j + 1],
    ];
    const step = steps.find(
      ([k, l]) => k < a.length && l < b.length && gap(a[k], b[l]) <= Math.min(near, gap(a[k], a[0]) / 100),
    );
    if (!step) return [...a.slice(i).reverse(), ...b.slice(j)];
    [i, j] = step;
  }
}

/** The points at which a path has gone each power of two in length, by their exponents, once it is clear of the well. */
function milestones({ points }: PathLine): Map<number, readonly number[]> {
  const marks = new Map<number, readonly number[]>();
  let exponent = Math.ceil(Math.log2(2 * gap(points[0], points[1] ?? points[0])));
  for (let i = 1, gone = 0; i < points.length && Number.isFinite(exponent); i++) {
    const length = gap(points[i - 1], points[i]);
    gone += length;
    for (; 2 ** exponent <= gone; exponent++) {
      const back = (gone - 2 ** exponent) / length;
      marks.set(
        exponent,
        points[i].map((x, axis) => x + back * (points[i - 1][axis] - x)),
      );
    }
  }
  return marks;
}

/** The tips of the paths, with more paths wherever neighbours lie far apart. */
function polygonOf(row: ReleaseRow, time: number, rivals: Ring): Pick<CaptureZone, "outline" | "holes"> {
  const traced = (share: number): { share: number; path: PathLine; marks: ReturnType<typeof milestones> } => {
    const path = row.path(share % 1, time);
    return { share, path, marks: milestones(path) };
  };
  let fan = Array.from({ length: FIRST_PATHS + 1 }, (_, i) => traced((i + 0.5) / FIRST_PATHS));
  const [origin] = fan[0].path.points;
  const reach = Math.max(
    ...fan.flatMap(({ path, marks }) => [...marks.values(), tip(path)].map((point) => gap(point, origin))),
  );
  const tubeOf = (i: number): Ring => [...fan[i - 1].path.points, ...fan[i].path.points.toReversed()];
  const measured = (): number[] => fan.map((_, i) => (i > 0 ? Math.abs(signedArea(tubeOf(i))) : 0));
  let areas = measured();
  const ground = areas.reduce((sum, area) => sum + area);
  /** Whether a stream tube covers more ground for its flow than those beside it, as one does that has an island in it. */
  const bulges = (i: number): boolean => {
    const spreadOf = (k: number): number => areas[k] / (fan[k].share - fan[k - 1].share);
    const beside = [i > 1 ? i - 1 : fan.length - 1, i + 1 < fan.length ? i + 1 : 1].map(spreadOf);
    return areas[i] > LEAST_ISLAND * ground && spreadOf(i) > BULGE * Math.max(...beside);
  };
  const isWide = (i: number): boolean => {
    if (i === 0) return false;
    const [before, { path, marks }] = [fan[i - 1], fan[i]];
    // The rounded end of a long zone, near its well, needs shorter sides.
    const longest = Math.min(LONGEST_SIDE * reach, Math.max(gap(tip(path), path.points[0]) / 8, reach / 1000));
    // Two paths may end close together, and yet have the whole zone between them.
    const spread = [...marks].some(
      ([exponent, mark]) => gap(mark, before.marks.get(exponent) ?? mark) > 2 ** exponent / 3,
    );
    if (spread || gap(tip(before.path), tip(path)) > longest) return true;
    // Or they may pass on either hand of an island, or of another sink's ground, and meet again behind it.
    const tube = tubeOf(i);
    return bulges(i) || rivals.some((well) => encloses(tube, well));
  };
  for (let depth = 0; depth < DEEPEST && fan.length < MOST_PATHS; depth++) {
    fan = fan.flatMap((ray, i) => (isWide(i) ? [traced((fan[i - 1].share + ray.share) / 2), ray] : ray));
    areas = measured();
  }
  const ring = fan.flatMap(({ path }, i) => (isWide(i) ? fork(fan[i - 1].path, path, 1e-3 * reach) : [tip(path)]));
  return untangled(ring, 1e-6 * reach);
}

export function captureZone(tracker: ParticleTracker, well: string, time: number): CaptureZone | undefined {
  const { taken = 0 } = tracker.flows.wells.get(well) ?? {};
  const sense = taken > 0 ? -1 : 1;
  const row = new ReleaseRow(tracker, releasesOfWell(tracker, well, sense), sense);
  if (taken === 0 || row.flow === 0) return undefined;
  const { dim } = tracker.mesh;
  const inPlan = (): Ring => row.paths(PATHS_IN_3D, time).flatMap(({ points }) => convexHull(points));
  const others = [...tracker.flows.wells].flatMap(([name, { at, taken: theirs }]) =>
    at && name !== well && theirs * taken > 0 ? { name, at } : [],
  );
  const before = tracker.alongThinCells;
  const polygon =
    dim === 2
      ? polygonOf(
          row,
          time,
          others.map(({ at }) => at),
        )
      : undefined;
  const isHull = dim === 2 && tracker.alongThinCells > before;
  const { outline, holes } =
    polygon && !isHull ? polygon : { outline: dim === 1 ? [] : convexHull(inPlan()), holes: [] };
  const paths = row.paths(dim === 1 ? 1 : SHOWN_PATHS, time);
  const nearest = (point: readonly number[]): number => Math.min(...paths.map(({ points }) => gap(points[0], point)));
  return {
    outline,
    holes,
    area: [outline, ...holes].reduce((sum, ring) => sum + signedArea(ring), 0),
    reach: Math.max(...[...outline, ...paths.map(tip)].map(nearest)),
    ...(isHull && { isHull }),
    paths,
    direction: sense > 0 ? "forward" : "backward",
    // Water that only passes through the well's cells is counted with the well's own.
    coarse: tracker.timeInWell(well) > time / 4 || (tracker.timeInWell(well) > 0 && row.flow > 1.1 * Math.abs(taken)),
    rivals: others
      .filter(({ at }) => encloses(outline, at) && !holes.some((hole) => encloses(hole, at)))
      .map(({ name }) => name),
  };
}
