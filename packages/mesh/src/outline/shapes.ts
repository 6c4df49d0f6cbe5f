import { type PlanePoint, type Segment, segmentsOf } from "./plane.ts";

/** A named shape. Each part is the indices of its paths: a polygon's rings, or one line. */
export interface Shape {
  readonly kind: "outline" | "hole" | "zone" | "line";
  readonly name: string;
  readonly parts: readonly number[][];
  /** Whether a gap beside it may matter to the flow: it is a polygon or a wall. */
  readonly isBarrier: boolean;
}

/** A site's shapes, in the order of their kinds, and all their paths in that order. */
export interface Drawing {
  readonly shapes: readonly Shape[];
  readonly paths: readonly (readonly PlanePoint[])[];
  /** The shape of each path. */
  readonly owners: readonly Shape[];
}

/** A segment of a path, with its position there. */
export interface DrawnSide {
  readonly segment: Segment;
  readonly path: number;
  readonly at: number;
}

export function subjectOf({ kind, name }: Pick<Shape, "kind" | "name">): string {
  return kind === "outline" ? "the outline" : `the ${kind} "${name}"`;
}

export function isRim({ kind }: Shape): boolean {
  return kind === "outline" || kind === "hole";
}

export function isWall({ kind, isBarrier }: Shape): boolean {
  return kind === "line" && isBarrier;
}

export function sidesOf({ paths, owners }: Drawing, wanted: (shape: Shape) => boolean): DrawnSide[] {
  return paths.flatMap((points, path) =>
    wanted(owners[path]) ? segmentsOf(points).map((segment, at) => ({ segment, path, at })) : [],
  );
}
