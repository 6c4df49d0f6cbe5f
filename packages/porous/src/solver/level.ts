import { assembleVector, integral } from "@dualpore/fem";
import { addToAll, integrateTerms, sumOverBoundary } from "@dualpore/fem/internal";
import { uniformState } from "../model/outflows.ts";
import type { FlowSymbols } from "../problem/process.ts";
import { type FlowFields, inFields } from "./fields.ts";
import type { FlowSystem } from "./system.ts";

/** The mean of the given pressures, weighted by how freely fluid passes there. */
function meanGivenPressure({ mesh, networks }: FlowSymbols): number {
  const weights = networks.flatMap(({ kappa, pressureParts }) => pressureParts.map((part) => ({ ...part, kappa })));
  const integrals = integrateTerms(mesh, "boundary", [
    weights.map(({ facets, kappa, value }) => integral(facets, kappa.times(value))),
    weights.map(({ facets, kappa }) => integral(facets, kappa)),
  ]);
  const [sum, weight] = integrals.map((values) => sumOverBoundary(mesh, values));
  return weight > 0 ? sum / weight : 0;
}

/**
 * Changes a fresh load so that the unknowns are pressures above a level, which it returns. Only differences drive the
 * flow, and a tolerance relative to 30 MPa would lose a difference of 100 Pa.
 */
export function removeLevel({ model: { mesh, symbols, bilinear }, fields, load }: FlowSystem): number {
  const level = meanGivenPressure(symbols);
  const lowered = uniformState(mesh.dim, -level);
  assembleVector(fields.unknowns, inFields(symbols, fields, bilinear, [lowered, lowered]), load);
  return level;
}

export function raisePressures({ unknowns, pressures }: FlowFields, x: Float64Array, rise: number): void {
  addToAll(x.subarray(unknowns.offsetOf(pressures[0].field)), rise);
}
