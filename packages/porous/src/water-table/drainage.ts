// Dry rock does not suck, so water perches on a layer that cannot pass it. See docs/methods/flow.md.

import { component, coordinate, type Expression, grad, parameter } from "@dualpore/fem";
import { differentiable, NewtonError, pointByPoint } from "@dualpore/fem/internal";
import { fromCorners, type Layer } from "./layer.ts";

/**
 * The ease of a problem is a power of ten. Above zero it widens the smoothing, and below zero it is the share of its suction that
 * dry rock is left with. The `least` is the problem itself, in which that gives the heads over dry rock an equation.
 */
const EASE = { most: 6, least: -3, leastStride: 1 / 4, doubtful: -2 };
/** The steps that Newton's method is given before an easier problem is tried. */
const PATIENCE = 50;

/** Of the head's slope, the depth of water on the cell's top over its height, and the share of suction. */
function drivingSlope(values: Float64Array, slopes: Float64Array): number {
  const most = 1 + Math.max(0, values[1]);
  const isFree = values[0] > most;
  slopes[0] = isFree ? values[2] : 1;
  slopes[1] = isFree && values[1] > 0 ? 1 - values[2] : 0;
  return isFree ? most + values[2] * (values[0] - most) : values[0];
}

/** How sharply rock falls dry, and how water falls through the cells of a section or a solid. */
export class Drainage {
  private ease = EASE.least;
  /** The width over which the saturated thickness is smoothed. */
  readonly width: Expression = parameter(() => this.layer.width * 10 ** Math.max(0, this.ease));

  constructor(private readonly layer: Layer) {}

  get warnings(): string[] {
    if (this.ease <= EASE.doubtful) return [];
    return [
      `Perched water was not settled on this mesh: tight layers leak too much into the dry rock below, whose suction counts by ${Math.round(100 * this.suction)}%. Use upright cells, and several in each tight layer.`,
    ];
  }

  private get suction(): number {
    return 10 ** Math.min(0, this.ease);
  }

  /** The head's slope upwards, but hardly more than gravity and the water that stands on the cell's top can drive. */
  slopeOf(p: Expression): Expression {
    const { layer } = this;
    const last = layer.layout.mesh.dim - 1;
    const [bottom, thickness] = [layer.bottoms, layer.thicknesses].map((values) => fromCorners(layer, values));
    const [slope, top] = [component(grad(p), last), bottom.plus(thickness)];
    const ponded = p.minus(top).plus(slope.times(top.minus(coordinate(last))));
    return differentiable(pointByPoint(drivingSlope), [slope, ponded.over(thickness)], [parameter(() => this.suction)]);
  }

  /** Takes the suction at which another has settled, so that their equations can be compared. */
  follow(other: Drainage): void {
    this.ease = other.ease;
  }

  /**
   * Calls `solve`, with a limit on its steps or with none. If Newton's method fails, then unless it `isHasty`, it comes to the
   * answer from that of a blurred water table with suction above it. It may leave some of the suction, but none of the blur.
   */
  settle(solve: (most?: number) => void, isHasty = false): void {
    const succeeds = (ease: number): boolean => {
      this.ease = ease;
      try {
        solve(PATIENCE);
        return true;
      } catch (error) {
        if (error instanceof NewtonError && !isHasty) return false;
        throw error;
      }
    };
    if (succeeds(EASE.least)) return;
    let reached = EASE.most + 1;
    for (let stride = 1; reached > EASE.least && stride >= EASE.leastStride; ) {
      const next = Math.max(EASE.least, reached - stride);
      if (succeeds(next)) [reached, stride] = [next, Math.min(1, 2 * stride)];
      else stride /= 2;
    }
    if (reached === EASE.least) return;
    this.ease = Math.min(0, reached);
    solve();
  }
}
