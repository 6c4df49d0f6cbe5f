// The keys of a problem whose effects the linearized equations are known to follow. A new key belongs here only once a test has held
// its slopes against differences: it may keep a state of its own, or have data that no cell owns.

import { NETWORKS } from "../problem/medium.ts";
import type { FlowProblem, Network, Well } from "../problem/problem.ts";

const OF_PROBLEM: readonly (keyof FlowProblem)[] = [
  ...NETWORKS,
  ...([
    "mesh",
    "viscosity",
    "transfer",
    "bodyForce",
    "datum",
    "thickness",
    "waterTable",
    "axisymmetric",
    "wells",
  ] as const),
];
const OF_NETWORK: readonly (keyof Network)[] = [
  ...(["permeability", "source", "bodyForce", "boundary", "outlets", "leakage", "recharge", "walls"] as const),
  ...(["storage", "specificYield", "evaporation", "initial"] as const),
];
const OF_WELL: readonly (keyof Well)[] = [
  ...(["at", "radius", "screen", "boundary", "rate", "pressure", "minimumPressure", "storage", "skin"] as const),
  ...(["quadraticLoss", "initial", "active", "networks"] as const),
];

function isAbsent(value: unknown): boolean {
  if (value === undefined || value === null) return true;
  return (Array.isArray(value) || value.constructor === Object) && Object.keys(value).length === 0;
}

/** The path of a problem's first key for which `flowSensitivities` has no slopes, if there is one. */
export function beyondSensitivities(problem: FlowProblem): string[] | undefined {
  const strange = (part: object, known: readonly string[], ...path: string[]): string[][] =>
    Object.entries(part).flatMap(([key, value]) => (known.includes(key) || isAbsent(value) ? [] : [[...path, key]]));
  return [
    ...strange(problem, OF_PROBLEM),
    ...NETWORKS.flatMap((network) => strange(problem[network], OF_NETWORK, network)),
    ...Object.entries(problem.wells ?? {}).flatMap(([name, well]) => strange(well, OF_WELL, "wells", name)),
  ][0];
}
