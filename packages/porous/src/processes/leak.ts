import {
  avg,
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
  type Term,
} from "@dualpore/fem";
import type { Leak, NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";
import { Samples } from "../problem/samples.ts";

const BELOW_STAGE: Requirement = { ...NOT_NEGATIVE, complaint: () => "is above the river's own level" };

/**
 * A leaky bed, a river or a drain, in cells or on facets. `weight` turns the domains' measure into that which the
 * conductance is per. `path` leads to the leak in the problem, and ends with its name.
 */
export function leak(
  network: NetworkName,
  given: Leak,
  where: readonly Domain[],
  weight: Expression,
  path: readonly string[],
): Process {
  // Each round of switching reads the data several times.
  const samples = new Samples();
  const read = (key: string, value: Leak["conductance"]): Expression =>
    required(samples.of(value, boundaryValue), FINITE, [...path, key]);
  const conductance = required(samples.of(given.conductance, coefficient), NOT_NEGATIVE, [
    ...path,
    "conductance",
  ]).times(weight);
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
    forget: () => samples.forget(),
    terms({ [network]: symbols }) {
      const { p, q } = symbols;
      const taking = (excess: Expression): Term[] =>
        where.map((domain) => {
          const rate = q.times(conductance).times(excess);
          // Each bank of a line inside the mesh has half of it.
          return integral(domain, domain.kind === "interior" ? avg(rate) : rate);
        });
      if (depth === undefined) return taking(p.minus(outside));
      // Newton's method for max(p − outside, −depth). As that is convex, the pressures fall steadily to the solution.
      const wet = pointwise((height) => Number(height > 0), symbols.latest.minus(outside).plus(depth));
      return taking(wet.times(p.minus(outside)).plus(wet.minus(1).times(depth)));
    },
  };
}
