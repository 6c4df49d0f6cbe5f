import { add, dot, grad, integrateEach, inv, jump, mul, sub } from "@dualpore/fem";
import { addAt } from "@dualpore/fem/internal";
import type { FlowSolution } from "../problem/problem.ts";
import { facetMeans, fluxJump, velocityJumpWeight } from "../processes/darcy.ts";
import { addedDrags, conservedFlux } from "./flux.ts";

/**
 * The square of an error indicator for each cell, in the energy norm: the Darcy residual u + K(∇p − b) in the cell,
 * and half of the jumps of u·n and p on its facets.
 */
export function errorIndicator(solution: FlowSolution): Float64Array {
  const { mesh } = solution.problem;
  const { networks, cells, facets } = conservedFlux(solution);
  const drags = addedDrags(solution);
  const darcy = networks.map(({ u, p, K, b }, i) => {
    const residual = add(u, mul(K, sub(grad(p), b).plus(drags[i])));
    return dot(residual, mul(inv(K), residual));
  });
  const jumps = networks.flatMap(({ u, p, kappa, open, tight }) => [
    mul(velocityJumpWeight(kappa, solution.method.variant), fluxJump(u), fluxJump(u), open, tight),
    mul(facetMeans({ mesh, variant: solution.method.variant }, kappa).weight, dot(jump(p), jump(p)), open),
  ]);
  const [indicator] = integrateEach(mesh, cells, [add(...darcy)]);
  const [onFacets] = integrateEach(mesh, facets, [add(...jumps)]);
  for (const side of [mesh.interior.plus, mesh.interior.minus]) addAt(indicator, side.cells, 1 / 2, onFacets);
  return indicator;
}

/** Marks this fraction of the cells, at least one, whose indicator is largest. Cells that tie with the last are marked too. */
export function markLargest(indicator: Float64Array, fraction: number): Uint8Array {
  if (!(fraction > 0 && fraction <= 1))
    throw new RangeError(`The fraction must be above 0 and at most 1, not ${fraction}`);
  const threshold = indicator.slice().sort()[indicator.length - Math.ceil(fraction * indicator.length)];
  // The slack keeps a symmetric problem's mesh symmetric.
  return Uint8Array.from(indicator, (value) => Number(value >= threshold * (1 - 1e-6)));
}

/** Marks the fewest cells that hold this share of the indicator's sum, and those that tie with the last. */
export function markShare(indicator: Float64Array, share: number): Uint8Array {
  const sorted = indicator.slice().sort().reverse();
  let [count, left] = [0, share * sorted.reduce((sum, value) => sum + value, 0)];
  do left -= sorted[count++];
  while (left > 0 && count < sorted.length);
  return markLargest(indicator, (count - 0.5) / sorted.length);
}
