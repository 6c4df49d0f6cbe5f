import { integrateEach, max } from "@dualpore/fem";
import type { FlowSolution } from "../problem/problem.ts";
import { balancesOf } from "./flux.ts";

/** For each cell, what passes from the macro-pores to the micro-pores per volume of rock and time; and that volume. */
export function exchangeRates(solution: FlowSolution): { rates: Float64Array; volumes: Float64Array } {
  const { symbols, states } = balancesOf(solution);
  const { mesh, storageCells, exchange, extent, saturation } = symbols;
  const [macro, micro] = states.map(({ p }) => saturation.potential(p));
  const [passed, volumes] = integrateEach(mesh, storageCells, [
    exchange.times(macro.minus(micro).minus(symbols.lag)),
    saturation.within(max(states[0].p, states[1].p), extent),
  ]);
  return { rates: passed.map((amount, cell) => amount / volumes[cell]), volumes };
}
