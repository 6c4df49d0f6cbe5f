import { boundingBox, type Mesh } from "@dualpore/mesh";
import { formatNumber } from "@dualpore/plot";

export const AXES = ["x", "y", "z"];

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A domain this many times longer than high is offered a vertical stretch. */
const FLAT = 12;

/**
 * A mesh's box, and local coordinates in which it lies about the origin with a size of about 1. WebGL has single
 * precision, in which map coordinates would lose their last metres.
 */
export class Domain {
  readonly min: readonly number[];
  readonly max: readonly number[];
  /** Half of the local box. */
  readonly half: readonly number[];
  /** Local units for each unit of the case, along each axis. */
  readonly scales: readonly number[];
  /** The vertical stretch that a flat domain needs, or 1. */
  readonly stretch: number;
  private readonly lengths: readonly number[];

  constructor(mesh: Mesh, stretched: boolean) {
    ({ min: this.min, max: this.max } = boundingBox(mesh));
    this.lengths = this.max.map((high: number, axis: number): number => high - this.min[axis]);
    const longest = Math.max(...this.lengths);
    const flatness = longest / this.lengths[mesh.dim - 1];
    this.stretch = flatness > FLAT ? Number((flatness / 4).toPrecision(1)) : 1;
    const vertical = stretched ? this.stretch : 1;
    this.scales = this.lengths.map(
      (_: number, axis: number): number => (axis === mesh.dim - 1 ? vertical : 1) / longest,
    );
    this.half = this.lengths.map((length: number, axis: number): number => (length * this.scales[axis]) / 2);
  }

  get dim(): number {
    return this.min.length;
  }

  /** Three local coordinates for each point. */
  local(points: ArrayLike<number>): Float64Array {
    const { dim, min, scales, half } = this;
    const count = points.length / dim;
    const local = new Float64Array(3 * count);
    for (let point = 0; point < count; point++) {
      for (let axis = 0; axis < dim; axis++) {
        local[3 * point + axis] = (points[point * dim + axis] - min[axis]) * scales[axis] - half[axis];
      }
    }
    return local;
  }

  world(local: ArrayLike<number>): number[] {
    return this.min.map(
      (low: number, axis: number): number => low + (local[axis] + this.half[axis]) / this.scales[axis],
    );
  }

  /** A coordinate to a ten-thousandth of what is in view, however far the domain lies from the origin. */
  rounded(value: number, axis: number, zoom: number = 1): number {
    return Number(value.toFixed(Math.min(100, Math.max(0, Math.ceil(3.5 - Math.log10(this.lengths[axis] / zoom))))));
  }

  pointText(point: readonly number[], zoom: number): string {
    const text = (value: number, axis: number): string => formatNumber(this.rounded(value, axis, zoom), 14);
    return `(${point.map(text).join(", ")})`;
  }
}
