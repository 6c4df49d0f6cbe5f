import { referenceCell } from "@dualpore/basis";
import { type Embedding, embedPoints, type Mesh } from "@dualpore/mesh";
import { type Lists, listsByKey, multiples } from "../lists.ts";

/** The coordinates on a piece of a facet of a point of its cell, or of a point of the piece's rim if it is beside it. */
export function onPiece({ shape, corners }: Embedding, point: Float64Array): Float64Array {
  const { dim: count, sums } = referenceCell(shape);
  const dim = point.length;
  const dot = (a: ArrayLike<number>, i: number, b: ArrayLike<number>, j: number): number => {
    let sum = 0;
    for (let axis = 0; axis < dim; axis++)
      sum += (a[i * dim + axis] - corners[axis]) * (b[j * dim + axis] - corners[axis]);
    return sum;
  };
  const place = new Float64Array(count);
  if (count === 0) return place;
  const [uu, up] = [dot(corners, 1, corners, 1), dot(corners, 1, point, 0)];
  if (count === 1) place[0] = up / uu;
  else {
    const [uv, vv, vp] = [dot(corners, 1, corners, 2), dot(corners, 2, corners, 2), dot(corners, 2, point, 0)];
    place[0] = (up * vv - vp * uv) / (uu * vv - uv * uv);
    place[1] = (vp * uu - up * uv) / (uu * vv - uv * uv);
  }
  for (const axes of sums) {
    const total = axes.reduce((sum, axis) => sum + Math.max(0, place[axis]), 0);
    for (const axis of axes) place[axis] = Math.max(0, place[axis]) / Math.max(1, total);
  }
  return place;
}

/** Every facet as seen from its cells, in one list: the plus sides, the minus sides, and the boundary. */
export class Sides {
  /** Where the boundary starts in the list. */
  readonly outer: number;
  private readonly ofCells: Lists;

  constructor(private readonly mesh: Mesh) {
    const { plus, minus, count } = mesh.interior;
    this.outer = 2 * count;
    const all = multiples(this.outer + mesh.boundary.count);
    const runs = [all.subarray(0, count), all.subarray(count, this.outer), all.subarray(this.outer)];
    this.ofCells = listsByKey(mesh.cellCount, [plus.cells, minus.cells, mesh.boundary.cells], runs);
  }

  of(cell: number): Int32Array {
    const { starts, members } = this.ofCells;
    return members.subarray(starts[cell], starts[cell + 1]);
  }

  /** The other side of an interior facet. */
  opposite(side: number): number {
    return (side + this.outer / 2) % this.outer;
  }

  cell(side: number): number {
    return this.read(side, "cells");
  }

  embedding(side: number): Embedding {
    return this.mesh.embeddings[this.read(side, "embeddings")];
  }

  /** Of some pieces of one facet, the ones nearest to a point of it. There are several where the neighbours are finer, or thin cells branch. */
  nearest(sides: readonly number[], point: Float64Array): readonly number[] {
    if (sides.length === 1) return sides;
    const gaps = sides.map((side) => {
      const piece = this.embedding(side);
      return Math.hypot(...embedPoints(piece, onPiece(piece, point)).map((x, axis) => x - point[axis]));
    });
    return sides.filter((_, k) => gaps[k] <= Math.min(...gaps) + (this.mesh.thin ? 1e-9 : 0));
  }

  private read(side: number, key: "cells" | "embeddings"): number {
    const { interior, boundary } = this.mesh;
    if (side >= this.outer) return boundary[key][side - this.outer];
    return side < interior.count ? interior.plus[key][side] : interior.minus[key][side - interior.count];
  }
}
