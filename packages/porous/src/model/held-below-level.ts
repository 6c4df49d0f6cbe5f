import { AT_VERTICES, cellHeight, integral, max } from "@dualpore/fem";
import { lumped } from "@dualpore/fem/internal";
import type { NetworkSymbols } from "../problem/process.ts";
import type { Saturation } from "../problem/saturation.ts";
import { FAINT, unconfined } from "../water-table/saturation.ts";
import type { Discretization } from "./discretization.ts";

/** Beside a cell's own conductance, that of a held face at order 1. The head is then held as if a thousandth of a cell further out. */
const PENALTY = 1e3;
/** A map's faces count as at least this share of a cell's width thick. */
const LEAST_THICKNESS = 0.1;
/** A face may take in this many times the water that a head of its depth under the level would drive through the penalty. */
const ONSET = 1e3;

/**
 * A network's `heldAt` under a water table. Below the level, the head is held at it. Above it the face is a seepage face: the head
 * is no higher than the floor, and water only leaves.
 */
export function heldBelowLevel(
  { p, q, kappa }: Pick<NetworkSymbols, "p" | "q" | "kappa">,
  saturation: Saturation,
  { followed }: Discretization,
): NetworkSymbols["heldAt"] {
  const { floor, wetted, within, isUpright, order } = unconfined(saturation);
  return (facets, pressure, behind) => {
    const given = pressure === floor ? floor : followed(pressure);
    const level = behind ? given.plus(behind.value) : given;
    const own = kappa.over(cellHeight);
    const conductance = isUpright ? own : kappa.times(LEAST_THICKNESS).plus(within(level, own));
    const excess = max(p.minus(wetted(level)), floor.minus(wetted(level)).times(ONSET));
    const outflow = conductance.times(
      excess.times(PENALTY * order ** 2).plus(behind ? p.minus(level).times(FAINT) : 0),
    );
    const test = q.minus(behind?.test ?? 0);
    // Each node then decides for itself whether it seeps.
    if (order === 1) return integral({ ...facets, degree: AT_VERTICES }, test.times(lumped(outflow, "boundary")));
    return integral(facets, test.times(outflow));
  };
}
