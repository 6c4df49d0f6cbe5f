import { integral } from "@dualpore/fem";
import { addToAll, constantOf, integrateTerms, sumOverBoundary } from "@dualpore/fem/internal";
import type { FlowSymbols } from "../problem/process.ts";
import type { FlowFields } from "./fields.ts";

/**
 * The mean of the given pressures, weighted by how freely fluid passes there. The solvers work above this level: only
 * differences drive the flow, and a tolerance relative to 30 MPa would lose a difference of 100 Pa.
 */
export function meanGivenPressure({ mesh, networks }: FlowSymbols): number {
  // Any level near the mean will do, so one point of each facet is enough.
  const weights = networks.flatMap(({ kappa, pressureParts }) =>
    pressureParts.map(({ facets, value }) => ({ facets: { ...facets, degree: 0 }, value, kappa })),
  );
  const constants = new Set(weights.map(({ value }) => constantOf(value)));
  if (constants.size <= 1 && !constants.has(undefined)) return [...constants][0] ?? 0;
  const integrals = integrateTerms(mesh, "boundary", [
    weights.map(({ facets, kappa, value }) => integral(facets, kappa.times(value))),
    weights.map(({ facets, kappa }) => integral(facets, kappa)),
  ]);
  const [sum, weight] = integrals.map((values) => sumOverBoundary(mesh, values));
  return weight > 0 ? sum / weight : 0;
}

export function raisePressures({ unknowns, pressures }: FlowFields, x: Float64Array, rise: number): void {
  if (rise !== 0) addToAll(x.subarray(unknowns.offsetOf(pressures[0].field)), rise);
}
