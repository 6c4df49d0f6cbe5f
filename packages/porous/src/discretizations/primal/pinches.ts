// Continuous pressures let water through a point or an edge at which permeable cells touch in tight rock. No jump on a
// facet shows how wrong that is; the power that a balanced flux takes to get round does.

import { CELLS, type Expression, integral } from "@dualpore/fem";
import { addAt, atCentres, constantOf, pinchedNodes } from "@dualpore/fem/internal";
import { meanMobility } from "../../problem/medium.ts";
import type { Recovery } from "./recovery.ts";

/**
 * Adds to each cell's gap the power that it takes to carry its water round the nodes where permeable rock is pinched. Where
 * that needs more than the whole flow's `drop`, the water would rather not pass at all.
 */
export function addPinches(recovery: Recovery, K: Expression, drop: number, gaps: Float64Array): void {
  const { mesh } = recovery.space;
  if (constantOf(K) !== undefined) return;
  const [mobilities] = atCentres(mesh, [[integral(CELLS, meanMobility(K, mesh.dim))]]);
  const pinched = pinchedNodes(recovery.space, mobilities);
  const powers = pinched && recovery.effort(pinched, drop);
  if (powers) for (const { cells } of [mesh.interior.plus, mesh.interior.minus]) addAt(gaps, cells, 1 / 2, powers);
}
