import {
  add,
  coordinate,
  type Domain,
  type Expression,
  integral,
  isZero,
  type Operand,
  total,
  vector,
} from "@dualpore/fem";
import type { FlowSymbols } from "./process.ts";

/** The pressure in standing water, above that at the weighted middle of a domain. Collective on a part. */
export function hydrostatic({ mesh, b }: FlowSymbols, domain: Domain, weight: Operand = 1): Expression {
  if (isZero(b)) return add(0);
  const size = total(mesh, [integral(domain, weight)]);
  const fromMiddle = (x: Expression): Expression => x.minus(total(mesh, [integral(domain, x.times(weight))]) / size);
  return b.dot(vector([0, 1, 2].slice(0, mesh.dim).map(coordinate).map(fromMiddle)));
}
