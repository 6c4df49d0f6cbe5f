import type { Polyline } from "@dualpore/mesh";
import Flatbush from "flatbush";

type Point = readonly number[];

/** The nearest place on some shapes: the shape's number, how far off it is, and its height. */
export interface Nearest {
  readonly shape: number;
  readonly distance: number;
  readonly height: number;
}

/** The straight pieces of some shapes, in an R-tree. Each shape is a list of paths. */
export class Segments {
  private readonly pieces: { readonly shape: number; readonly from: Point; readonly to: Point }[];
  private readonly tree?: Flatbush;

  constructor(shapes: readonly (readonly Polyline[])[]) {
    this.pieces = shapes.flatMap((paths, shape) =>
      paths.flatMap((path) => path.map((to, k) => ({ shape, from: path[k - 1] ?? to, to }))),
    );
    if (this.pieces.length === 0) return;
    this.tree = new Flatbush(this.pieces.length);
    for (const { from: a, to: b } of this.pieces)
      this.tree.add(Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1]));
    this.tree.finish();
  }

  /** The first shape whose closed paths hold a point, or -1. A ray from inside crosses them an odd number of times. */
  holder(x: number, y: number): number {
    const odd = new Set<number>();
    for (const piece of this.tree?.search(x, y, Infinity, y) ?? []) {
      const { shape, from: a, to: b } = this.pieces[piece];
      const crosses = a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]);
      if (crosses && !odd.delete(shape)) odd.add(shape);
    }
    return odd.size > 0 ? Math.min(...odd) : -1;
  }

  nearest(x: number, y: number): Nearest {
    const [first] = this.tree?.neighbors(x, y, 1) ?? [];
    if (first === undefined) return { shape: -1, distance: Infinity, height: Number.NaN };
    // The piece with the nearest box need not be the nearest, but it bounds the search.
    let best = this.foot(first, x, y);
    for (const piece of this.tree?.neighbors(x, y, Infinity, best.distance) ?? []) {
      const found = this.foot(piece, x, y);
      if (found.distance < best.distance) best = found;
    }
    return best;
  }

  private foot(piece: number, x: number, y: number): Nearest {
    const { shape, from, to } = this.pieces[piece];
    const [dx, dy, u, v] = [to[0] - from[0], to[1] - from[1], x - from[0], y - from[1]];
    const share = Math.min(1, Math.max(0, (u * dx + v * dy) / (dx * dx + dy * dy) || 0));
    return { shape, distance: Math.hypot(u - share * dx, v - share * dy), height: from[2] + share * (to[2] - from[2]) };
  }
}
