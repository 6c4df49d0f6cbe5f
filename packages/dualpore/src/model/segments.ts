import type { Polyline } from "@dualpore/mesh";
import Flatbush from "flatbush";

type Point = readonly number[];
type Box = [west: number, south: number, east: number, north: number];

function boxOf(points: Polyline): Box {
  return points.reduce<Box>(
    ([west, south, east, north], [x, y]) => [
      Math.min(west, x),
      Math.min(south, y),
      Math.max(east, x),
      Math.max(north, y),
    ],
    [Infinity, Infinity, -Infinity, -Infinity],
  );
}

function treeOf(boxes: readonly Box[]): Flatbush | undefined {
  if (boxes.length === 0) return undefined;
  const tree = new Flatbush(boxes.length);
  for (const box of boxes) tree.add(...box);
  tree.finish();
  return tree;
}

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
  private readonly boxes: Box[];
  private readonly shapeTree?: Flatbush;

  constructor(shapes: readonly (readonly Polyline[])[]) {
    this.pieces = shapes.flatMap((paths, shape) =>
      paths.flatMap((path) => path.map((to, k) => ({ shape, from: path[k - 1] ?? to, to }))),
    );
    this.tree = treeOf(this.pieces.map(({ from, to }) => boxOf([from, to])));
    this.boxes = shapes.map((paths) => boxOf(paths.flat()));
    this.shapeTree = treeOf(this.boxes);
  }

  /** The first shape whose closed paths hold a point, or -1. A ray from inside crosses them an odd number of times. */
  holder(x: number, y: number): number {
    const holds = (shape: number): boolean => {
      const crosses = (piece: number): boolean => {
        const { shape: owner, from: a, to: b } = this.pieces[piece];
        return owner === shape && a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]);
      };
      return Number(this.tree?.search(x, y, this.boxes[shape][2], y, crosses).length) % 2 === 1;
    };
    return (
      this.shapeTree
        ?.search(x, y, x, y)
        .sort((a, b) => a - b)
        .find(holds) ?? -1
    );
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
