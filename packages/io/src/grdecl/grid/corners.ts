import type { GridSize } from "../script/box.ts";

/** A grid whose cells hang between straight pillars, in metres. A cell's corners are numbered with i fastest. */
export class CornerPoints {
  readonly size: GridSize;
  /** What to tell the user of how the deck was understood. */
  readonly warnings: string[] = [];
  /** As COORD: x, y and depth of two points on each pillar. */
  private readonly pillars: Float64Array;
  /** As ZCORN. */
  private readonly depths: Float64Array;

  constructor(size: GridSize, pillars: Float64Array, depths: Float64Array) {
    this.size = size;
    this.pillars = pillars;
    this.depths = depths;
  }

  /** The pillar at one of a column's four corners. */
  pillar(column: number, corner: number): number {
    const [nx] = this.size;
    return column + Math.floor(column / nx) + (corner & 1) + (corner & 2 ? nx + 1 : 0);
  }

  /** Where a cell's corner is in ZCORN. */
  slot(cell: number, corner: number): number {
    const [nx, ny] = this.size;
    const row = Math.floor(cell / nx);
    const k = Math.floor(row / ny);
    const line = 2 * (row - k * ny) + ((corner >> 1) & 1) + 2 * ny * (2 * k + (corner >> 2));
    return 2 * (cell - row * nx) + (corner & 1) + 2 * nx * line;
  }

  depth(cell: number, corner: number): number {
    return this.depths[this.slot(cell, corner)];
  }

  /** A pillar's x (axis 0) or y (1) at a depth. One whose two points are level is upright. */
  along(pillar: number, axis: number, depth: number): number {
    const { pillars } = this;
    const at = 6 * pillar;
    const height = pillars[at + 5] - pillars[at + 2];
    const share = Math.abs(height) < 1e-9 ? 0 : (depth - pillars[at + 2]) / height;
    return pillars[at + axis] + share * (pillars[at + 3 + axis] - pillars[at + axis]);
  }

  /** A cell's corner, with z = −depth. */
  point(cell: number, corner: number): number[] {
    const pillar = this.pillar(cell % (this.size[0] * this.size[1]), corner & 3);
    const depth = this.depth(cell, corner);
    return [this.along(pillar, 0, depth), this.along(pillar, 1, depth), -depth];
  }

  /** The mean over a cell's corners, negative if the layers run upwards. */
  thickness(cell: number): number {
    let sum = 0;
    for (let corner = 0; corner < 4; corner++) sum += this.depth(cell, corner + 4) - this.depth(cell, corner);
    return sum / 4;
  }

  /** 1 if depth grows with k, as it should, and −1 if the layers run upwards. */
  downwards(): number {
    let votes = 0;
    for (let cell = 0; cell < this.size[0] * this.size[1] * this.size[2]; cell++)
      votes += Math.sign(this.thickness(cell));
    return votes < 0 ? -1 : 1;
  }

  /** The mean of a cell's four edges along i, j and k. */
  edges(cell: number): number[][] {
    const edges = [0, 1, 2].map(() => [0, 0, 0]);
    for (let corner = 0; corner < 8; corner++) {
      const point = this.point(cell, corner);
      for (let by = 0; by < 3; by++) {
        for (let axis = 0; axis < 3; axis++) edges[by][axis] += ((corner >> by) & 1 ? point[axis] : -point[axis]) / 4;
      }
    }
    return edges;
  }
}
