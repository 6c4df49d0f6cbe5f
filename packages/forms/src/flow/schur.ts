import { avg, dot, grad, inv, jump, mul } from "../language/operators.ts";
import { cellHeight, coefficient } from "../language/terminals.ts";
import { integral, negated, type Term } from "../language/terms.ts";
import type { BoundarySymbols, FlowFields, FlowForm, FlowSymbols, NetworkSymbols } from "./symbols.ts";

/**
 * Ŝ, a sparse stand-in for the Schur complement C + Bᵀ A⁻¹ B: the form's own pressure terms, and for what the velocity
 * adds, the other half of the stiffness and a penalty on each jump that the velocity would have to lift.
 */
export function schurTerms(symbols: FlowSymbols, form: FlowForm, { pressures }: FlowFields): Term[] {
  const lifted = symbols.networks.flatMap(({ p, q, K, kappa, pressureParts }: NetworkSymbols, i: number): Term[] => {
    const order = coefficient(Float64Array.from(pressures[i].field.space.orders, (n: number): number => 2 * n ** 2));
    const resistance = mul(cellHeight, inv(mul(order, kappa)));
    return [
      integral(symbols.cells, mul(1 / 2, dot(grad(q), mul(K, grad(p))))),
      ...(symbols.discontinuous ? [integral(symbols.facets, mul(inv(avg(resistance)), dot(jump(q), jump(p))))] : []),
      ...pressureParts.map(({ facets }: BoundarySymbols): Term => integral(facets, mul(inv(resistance), q, p))),
    ];
  });
  // As q is negated, so are the terms.
  return negated([...form.bilinear, ...lifted]);
}
