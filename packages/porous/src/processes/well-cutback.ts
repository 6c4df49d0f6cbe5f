import { clamp, type Expression, parameter } from "@dualpore/fem";
import { boundingBox, type Mesh } from "@dualpore/mesh";
import { type Unknown, unknown } from "../problem/unknown.ts";

/** How far a pump is throttled. */
export interface Cutback {
  /** The share of its rate that it does not give. */
  readonly share: Unknown;
  readonly equation: Expression;
  readonly pumping: Expression;
  rateIn(scalars: Readonly<Record<string, number>>): number;
}

/** A pump runs in full while its well's pressure is above the `least`, stands while that is below it, and else keeps it there. */
export function cutback(name: string, mesh: Mesh, rate: () => number, head: Unknown, least: number): Cutback {
  const share = unknown({ name: `cutback of ${name}`, kind: "scalar", initial: 0 });
  const { min, max } = boundingBox(mesh);
  // Any scale gives the same solution. With a large one, Newton's method does not leap from full to nothing.
  const scale = 1e3 * (Math.abs(least) + Math.hypot(...max.map((high, axis) => high - min[axis])));
  const wanted = clamp(share.value.minus(head.value.minus(least).over(scale)), 0, 1);
  return {
    share,
    equation: share.test.times(share.value.minus(wanted.times(parameter(() => Number(rate() < 0))))),
    pumping: share.value.times(-1).plus(1).times(parameter(rate)),
    rateIn: (scalars) => rate() * (1 - Math.min(1, Math.max(0, scalars[share.name]))),
  };
}
