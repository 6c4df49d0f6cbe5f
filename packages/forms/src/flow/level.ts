import { sumOverRanks } from "@dualpore/mesh";
import { integrate } from "../assembly/integrate.ts";
import { assembleVector } from "../assembly/vector.ts";
import { dot, mul, normal } from "../language/operators.ts";
import { integral } from "../language/terms.ts";
import { tieRows } from "../linear/bordered.ts";
import { addToAll } from "../lists.ts";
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
  // Ghosts count twice, which does no harm: any level will do that all ranks share.
  [sum, weight] = sumOverRanks(mesh, [sum, weight]);
  return weight > 0 ? sum / weight : 0;
}

/** What a load gains when every given pressure is lowered by `level`. */
function addLevelLoad({ symbols, fields }: FlowSystem, level: number, load: Float64Array): void {
  const terms = symbols.networks.flatMap(({ w, pressureParts }) =>
    pressureParts.map(({ dataFacets }) => integral(dataFacets, mul(level, dot(w, normal)))),
  );
  assembleVector(fields.unknowns, terms, load);
}

/**
 * Changes a fresh load so that the unknowns are pressures above a level, which it returns. Only differences drive the
 * flow, and a tolerance relative to 30 MPa would lose a difference of 100 Pa. A replaced form may depend on the level.
 */
export function removeLevel(system: FlowSystem): number {
  const level = system.replaced ? 0 : meanGivenPressure(system);
  if (level !== 0) addLevelLoad(system, level, system.load);
  return level;
}

export function raisePressures({ fields }: FlowSystem, x: Float64Array, rise: number): void {
  addToAll(x.subarray(fields.unknowns.offsetOf(fields.pressures[0].field)), rise);
}

/** Puts the level back into a solution. The velocities' ties carry its force, so their multipliers change too. */
export function restoreLevel(system: FlowSystem, level: number, x: Float64Array, multipliers: Float64Array): void {
  raisePressures(system, x, level);
  if (level === 0 || multipliers.length === 0) return;
  const { workspace, fields, matrix } = system;
  const firstPressure = fields.unknowns.offsetOf(fields.pressures[0].field);
  const [rise, force] = [workspace.vector(x.length), workspace.vector(x.length)];
  matrix.apply(rise.fill(level, firstPressure), force);
  addLevelLoad(system, level, force);
  for (const [k, { pivot }] of tieRows(fields.unknowns).entries()) {
    if (pivot < firstPressure) multipliers[k] -= force[pivot];
  }
  workspace.free(rise, force);
}
