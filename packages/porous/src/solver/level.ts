import { integral, type Term } from "@dualpore/fem";
import { constantOf, type Inputs, integrateTerms, sumOverBoundary } from "@dualpore/fem/internal";
import { fromAllRanks } from "@dualpore/mesh";
import type { FlowSymbols } from "../problem/process.ts";

/**
 * Gives the mean of the given pressures now, weighted by how freely fluid passes there. The solvers work above this level: only
 * differences drive the flow, and a tolerance relative to 30 MPa would lose a difference of 100 Pa. Collective on a part.
 */
export function meanGivenPressure({ mesh, networks }: FlowSymbols, inputs: Inputs): () => number {
  // Any level near the mean will do, so one point of each facet is enough.
  const weights = networks.flatMap(({ kappa, pressureParts }) =>
    pressureParts.map(({ facets, value }) => ({ facets: { ...facets, degree: 0 }, value, kappa })),
  );
  const constants = new Set(weights.map(({ value }) => constantOf(value)));
  if (constants.size <= 1 && !constants.has(undefined)) return () => [...constants][0] ?? 0;
  const sums: Term[][] = [
    weights.map(({ facets, kappa, value }) => integral(facets, kappa.times(value))),
    weights.map(({ facets, kappa }) => integral(facets, kappa)),
  ];
  const hasChanged = inputs.watch(sums[0]);
  let level = 0;
  return () => {
    if (!fromAllRanks(mesh, hasChanged()).includes(true)) return level;
    const [sum, weight] = integrateTerms(mesh, "boundary", sums).map((values) => sumOverBoundary(mesh, values));
    level = weight > 0 ? sum / weight : 0;
    return level;
  };
}
