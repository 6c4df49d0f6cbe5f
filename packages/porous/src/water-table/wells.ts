// Round a well in a map, it is Girinskii's potential that follows Thiem's logarithm.

import { type Domain, integral, total } from "@dualpore/fem";
import { rangeOverRanks } from "@dualpore/fem/internal";
import type { FlowProblem } from "../problem/problem.ts";
import type { FlowSymbols } from "../problem/process.ts";
import type { WellDisc } from "../wells/disc.ts";
import { cornersOfFacet, type Point } from "../wells/geometry.ts";
import { layerOf } from "./layer.ts";
import { layerAt } from "./readings.ts";
import { FILM, unconfined } from "./saturation.ts";

/** The head at which a well is dry. It meets the rock in a `disc`, or else on the facets of a `domain`. Collective on a part. */
export function bottomOf({ mesh, saturation }: FlowSymbols, domain: Domain, disc: WellDisc | undefined): number {
  const { floor, isUpright } = unconfined(saturation);
  if (!isUpright) {
    const weight = disc?.weight ?? 1;
    return total(mesh, [integral(domain, floor.times(weight))]) / total(mesh, [integral(domain, weight)]);
  }
  if (disc) return Math.max(disc.screened[0].bottom, disc.well.screen?.[0] ?? -Infinity);
  const corners = [...(domain.subset ?? [])].flatMap((facet) => cornersOfFacet(mesh, mesh.boundary, facet));
  const lowest = corners.reduce((least, corner) => Math.min(least, corner[mesh.dim - 1]), Number.MAX_VALUE);
  return rangeOverRanks(mesh, lowest, lowest)[0];
}

/** The variable in which a well's near field is linear. */
export interface Linearizing {
  /** That of a head, at a height. */
  toPotential(head: number, z: number): number;
  /** How far a head rises if that variable does. */
  riseBy(head: number, gain: number): number;
  /** What the flow in a map is spread over, beside the problem's own thickness. */
  thicknessAt(head: number): number;
}

/** Collective on a part. */
export function linearizingAt(problem: FlowProblem, point: Point): Linearizing {
  const { waterTable } = problem;
  if (typeof waterTable !== "object") {
    const toPotential = (head: number, z: number): number => (waterTable ? Math.max(head, z) : head);
    return { toPotential, riseBy: (_, gain) => gain, thicknessAt: () => 1 };
  }
  const [bottom, full] = layerAt(problem, point) ?? [0, 1];
  const depthAt = (head: number): number => Math.min(full, Math.max(0, head - bottom));
  const toPotential = (head: number): number => depthAt(head) * (head - bottom - depthAt(head) / 2);
  const heightOf = (potential: number): number =>
    2 * potential < full * full ? Math.sqrt(2 * Math.max(0, potential)) : potential / full + full / 2;
  return {
    toPotential,
    riseBy: (head, gain) => heightOf(toPotential(head) + gain) - Math.max(0, head - bottom),
    thicknessAt: (head) => Math.max(depthAt(head), FILM * layerOf(problem).width),
  };
}
