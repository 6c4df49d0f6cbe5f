import {
  avg,
  boundaryValue,
  coefficient,
  type Domain,
  type Expression,
  FINITE,
  integral,
  max,
  NOT_NEGATIVE,
  type Requirement,
  required,
} from "@dualpore/fem";
import type { Leak, NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";
import type { Saturation } from "../problem/saturation.ts";

const BELOW_STAGE: Requirement = { ...NOT_NEGATIVE, complaint: () => "is above the river's own level" };

/**
 * A leaky bed, a river or a drain, in cells or on facets. At a pressure, `weight` turns the domains' measure into that which the
 * conductance is per. `path` leads to the leak in the problem, and ends with its name.
 */
export function leak(
  network: NetworkName,
  given: Leak,
  where: readonly Domain[],
  weight: (p: Expression) => Expression,
  path: readonly string[],
): Process {
  const read = (key: string, value: Leak["conductance"]): Expression =>
    required(boundaryValue(value), FINITE, [...path, key]);
  const conductance = required(coefficient(given.conductance), NOT_NEGATIVE, [...path, "conductance"]);
  const excessOf = (p: Expression, { wetted }: Saturation): Expression => {
    if ("drain" in given) return max(p.minus(wetted(read("drain", given.drain))), 0);
    const stage = read("pressure", given.pressure);
    if (given.bottom === undefined) return wetted(p).minus(wetted(stage));
    const depth = required(stage.minus(read("bottom", given.bottom)), BELOW_STAGE, [...path, "bottom"]);
    return max(wetted(p).minus(wetted(stage)), depth.times(-1));
  };
  return {
    name: path[path.length - 1],
    terms({ saturation, [network]: { p, q } }) {
      const rate = q.times(conductance.times(weight(p))).times(excessOf(p, saturation));
      // Each bank of a line inside the mesh has half of it.
      return where.map((domain) => integral(domain, domain.kind === "interior" ? avg(rate) : rate));
    },
  };
}
