import {
  boundaryValue,
  coefficient,
  type Domain,
  type Expression,
  FINITE,
  integral,
  NOT_NEGATIVE,
  pointwise,
  type Requirement,
  required,
} from "@dualpore/fem";
import type { Leak, NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";

const BELOW_STAGE: Requirement = { ...NOT_NEGATIVE, complaint: () => "is above the river's own level" };

/**
 * A leaky bed, a river or a drain, in cells or on a boundary. `weight` turns the domain's measure into that which the
 * conductance is per. `path` leads to the leak in the problem, and ends with its name.
 */
export function leak(
  network: NetworkName,
  given: Leak,
  where: Domain,
  weight: Expression,
  path: readonly string[],
): Process {
  const read = (key: string, value: Leak["conductance"]): Expression =>
    required(boundaryValue(value), FINITE, [...path, key]);
  const conductance = required(coefficient(given.conductance), NOT_NEGATIVE, [...path, "conductance"]).times(weight);
  const outside = "drain" in given ? read("drain", given.drain) : read("pressure", given.pressure);
  // How far the pressure may fall below the outside's before the leak stops growing.
  const depth =
    "drain" in given
      ? 0
      : given.bottom === undefined
        ? undefined
        : required(outside.minus(read("bottom", given.bottom)), BELOW_STAGE, [...path, "bottom"]);
  return {
    name: path[path.length - 1],
    terms({ [network]: symbols }) {
      const { p, q } = symbols;
      if (depth === undefined) return [integral(where, q.times(conductance).times(p.minus(outside)))];
      // Newton's method for max(p − outside, −depth). As that is convex, the pressures fall steadily to the solution.
      const wet = pointwise((height) => Number(height > 0), symbols.latest.minus(outside).plus(depth));
      const excess = wet.times(p.minus(outside)).plus(wet.minus(1).times(depth));
      return [integral(where, q.times(conductance).times(excess))];
    },
  };
}
