import { integrate } from "../assembly/integrate.ts";
import { assembleVector } from "../assembly/vector.ts";
import { dot, mul, normal } from "../language/operators.ts";
import { integral, type Term } from "../language/terms.ts";
import type { BoundarySymbols, NetworkSymbols } from "./symbols.ts";
import type { FlowSystem } from "./system.ts";

/** The mean of the given pressures, weighted by how freely fluid passes there. */
function meanGivenPressure({ model: { mesh }, symbols }: FlowSystem): number {
  let [sum, weight] = [0, 0];
  for (const { kappa, pressureParts } of symbols.networks) {
    for (const { facets, value } of pressureParts) {
      sum += integrate(mesh, facets, mul(kappa, value));
      weight += integrate(mesh, facets, kappa);
    }
  }
  return weight > 0 ? sum / weight : 0;
}

/**
 * Changes a fresh load so that the unknowns are pressures above a level, which it returns. Only differences drive the
 * flow, and a tolerance relative to 30 MPa would lose a difference of 100 Pa. A replaced form may depend on the level.
 */
export function removeLevel(system: FlowSystem): number {
  const level = system.replaced ? 0 : meanGivenPressure(system);
  const terms = system.symbols.networks.flatMap(({ w, pressureParts }: NetworkSymbols): Term[] =>
    pressureParts.map(({ dataFacets }: BoundarySymbols): Term => integral(dataFacets, mul(level, dot(w, normal)))),
  );
  if (level !== 0) assembleVector(system.fields.unknowns, terms, system.load);
  return level;
}

export function raisePressures({ fields }: FlowSystem, x: Float64Array, rise: number): void {
  for (let i = fields.unknowns.offsetOf(fields.pressures[0].field); i < x.length; i++) x[i] += rise;
}
