// Dry rock does not suck, so water perches on a layer that cannot pass it. See docs/water-table.md.

import { component, coordinate, type Expression, grad, parameter } from "@dualpore/fem";
import { differentiable, NewtonError } from "@dualpore/fem/internal";
import { fromCorners, type Layer } from "./layer.ts";

/** The shares of its suction that dry rock is left with. The last gives the heads above it an equation, and the others lead there. */
const SUCTIONS = [1, 0.3, 0.1, 0.03, 0.01];

/** Of the head's slope, the depth of water on the cell's top over its height, and the share of suction. */
function drivingSlope(values: Float64Array, slopes: Float64Array): number {
  const most = 1 + Math.max(0, values[1]);
  const isFree = values[0] > most;
  slopes[0] = isFree ? values[2] : 1;
  slopes[1] = isFree && values[1] > 0 ? 1 - values[2] : 0;
  return isFree ? most + values[2] * (values[0] - most) : values[0];
}

/** How water falls through the cells of a section or a solid. */
export class Drainage {
  private suction = SUCTIONS[SUCTIONS.length - 1];

  constructor(private readonly layer: Layer) {}

  get warnings(): string[] {
    if (this.suction === SUCTIONS.at(-1)) return [];
    return [
      `Perched water was not settled on this mesh: tight layers leak too much into the dry rock below, whose suction counts by ${100 * this.suction}%. Use upright cells, and several in each tight layer.`,
    ];
  }

  /** The head's slope upwards, but hardly more than gravity and the water that stands on the cell's top can drive. */
  slopeOf(p: Expression): Expression {
    const { layer } = this;
    const last = layer.layout.mesh.dim - 1;
    const [bottom, thickness] = [layer.bottoms, layer.thicknesses].map((values) => fromCorners(layer, values));
    const [slope, top] = [component(grad(p), last), bottom.plus(thickness)];
    const ponded = p.minus(top).plus(slope.times(top.minus(coordinate(last))));
    return differentiable(drivingSlope, [slope, ponded.over(thickness)], [parameter(() => this.suction)]);
  }

  /** Takes the suction at which another has settled, so that their equations can be compared. */
  follow(other: Drainage): void {
    this.suction = other.suction;
  }

  /** Calls `solve`. If Newton's method fails, it comes to the answer from one with more suction, or as near as it can. */
  settle(solve: () => void): void {
    const succeeds = (suction: number): boolean => {
      this.suction = suction;
      try {
        solve();
        return true;
      } catch (error) {
        if (error instanceof NewtonError && suction < 1) return false;
        throw error;
      }
    };
    if (succeeds(SUCTIONS[SUCTIONS.length - 1])) return;
    const failed = SUCTIONS.findIndex((suction) => !succeeds(suction));
    if (failed < 0) return;
    this.suction = SUCTIONS[failed - 1];
    solve();
  }
}
