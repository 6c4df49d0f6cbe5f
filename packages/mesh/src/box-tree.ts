import type { MeasuredCells } from "./cells.ts";
import { curveOrder } from "./curve-order.ts";

const BRANCHES = 8;

/**
 * Writes a box, as `dim` lows and `dim` highs, that holds the part of a cell spanned by some of its nodes.
 * A quadratic map reaches at most twice as far from the middle of its nodes as they do.
 */
export function writeBox(
  { dim, coordinates, cellOffsets, cellNodes }: MeasuredCells,
  cell: number,
  nodes: readonly number[] | undefined,
  curved: boolean,
  margin: number,
  boxes: Float64Array,
  index: number,
): void {
  const start = cellOffsets[cell];
  const count = nodes ? nodes.length : cellOffsets[cell + 1] - start;
  for (let axis = 0; axis < dim; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let at = 0; at < count; at++) {
      const coordinate = coordinates[cellNodes[start + (nodes ? nodes[at] : at)] * dim + axis];
      low = Math.min(low, coordinate);
      high = Math.max(high, coordinate);
    }
    const growth = margin + (curved ? (high - low) / 2 : 0);
    boxes[2 * dim * index + axis] = low - growth;
    boxes[2 * dim * index + dim + axis] = high + growth;
  }
}

export function boxesMeet(dim: number, a: Float64Array, indexA: number, b: Float64Array, indexB: number): boolean {
  for (let axis = 0, atA = 2 * dim * indexA, atB = 2 * dim * indexB; axis < dim; axis++, atA++, atB++) {
    if (a[atA] > b[atB + dim] || b[atB] > a[atA + dim]) return false;
  }
  return true;
}

/** A static tree of boxes, packed along a space-filling curve. Unlike a grid, it does not mind graded meshes. */
export class BoxTree {
  private readonly dim: number;
  private readonly order: Int32Array;
  /** The given boxes, then ever fewer that each hold `BRANCHES` of the level before. */
  private readonly levels: Float64Array[];

  constructor(boxes: Float64Array, dim: number) {
    this.dim = dim;
    this.order = curveOrder(boxes, dim, 2 * dim);
    this.levels = [boxes];
    do this.levels.push(this.enclose(this.levels.length - 1));
    while (this.count(this.levels.length - 1) > 1);
  }

  /** Adds to `hits` the index of every box that meets box number `index` of `boxes`. */
  search(boxes: Float64Array, index: number, hits: number[]): void {
    this.descend(this.levels.length - 1, 0, boxes, index, hits);
  }

  private count(level: number): number {
    return this.levels[level].length / (2 * this.dim);
  }

  private descend(level: number, parent: number, boxes: Float64Array, index: number, hits: number[]): void {
    const below = this.levels[level - 1];
    const end = Math.min(this.count(level - 1), (parent + 1) * BRANCHES);
    for (let at = parent * BRANCHES; at < end; at++) {
      const child = level === 1 ? this.order[at] : at;
      if (!boxesMeet(this.dim, below, child, boxes, index)) continue;
      if (level === 1) hits.push(child);
      else this.descend(level - 1, child, boxes, index, hits);
    }
  }

  private enclose(level: number): Float64Array {
    const { dim } = this;
    const children = this.levels[level];
    const count = this.count(level);
    const parents = new Float64Array(Math.ceil(count / BRANCHES) * 2 * dim);
    for (let at = 0; at < count; at++) {
      const from = 2 * dim * (level === 0 ? this.order[at] : at);
      const to = 2 * dim * Math.floor(at / BRANCHES);
      for (let side = 0; side < 2 * dim; side++) {
        const bound = children[from + side];
        const wider = side < dim ? bound < parents[to + side] : bound > parents[to + side];
        if (wider || at % BRANCHES === 0) parents[to + side] = bound;
      }
    }
    return parents;
  }
}
