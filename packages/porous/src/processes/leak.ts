import {
  add,
  avg,
  boundaryValue,
  coefficient,
  type Domain,
  type Expression,
  FINITE,
  integral,
  max,
  NOT_NEGATIVE,
  plusSide,
  type Requirement,
  required,
} from "@dualpore/fem";
import type { Leak, NetworkName } from "../problem/problem.ts";
import type { FlowSymbols, Process } from "../problem/process.ts";
import type { Saturation } from "../problem/saturation.ts";
import { onFractureFaces } from "../problem/thin-tensor.ts";
import { crossing } from "./primal-darcy.ts";

const BELOW_STAGE: Requirement = { ...NOT_NEGATIVE, complaint: () => "is above the river's own level" };

/**
 * Each bank of a line inside the mesh has half of its `rate`. On a fracture that is each face, where the side that conducts
 * better takes it, as the flux between the two is that of the other.
 */
function onBanks(symbols: FlowSymbols, network: NetworkName, rate: Expression): Expression {
  const { mesh, networks, [network]: own } = symbols;
  if (!mesh.thin) return avg(rate);
  const kappa = networks.includes(own) ? own.kappa : add(1);
  const better = avg(rate)
    .times(2)
    .minus(crossing({ kappa, open: add(1) }).mean(rate));
  // A wall lies on the face whose plus side is rock.
  const bank = better.times(own.open).plus(plusSide(rate).times(add(1).minus(own.open)));
  const onFaces = onFractureFaces(mesh);
  return avg(rate)
    .times(add(1).minus(onFaces))
    .plus(bank.times(onFaces).times(1 / 2));
}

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
    terms(symbols) {
      const {
        saturation,
        [network]: { p, q },
      } = symbols;
      const rate = q.times(conductance.times(weight(p))).times(excessOf(p, saturation));
      return where.map((domain) =>
        integral(domain, domain.kind === "interior" ? onBanks(symbols, network, rate) : rate),
      );
    },
  };
}
