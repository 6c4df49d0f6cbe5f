import type { Field } from "@dualpore/fem";
import { clearGhosts, type RowSums, sumOf, sumOfSizes } from "@dualpore/fem/internal";
import { sumOverRanks } from "@dualpore/mesh";
import type { FlowFields } from "../model/fields.ts";

/** How far the water balances are from being met: all together, with its sign, and one by one. Both are shares of the `flows` in them. */
export interface Imbalance {
  readonly net: number;
  readonly gross: number;
  readonly flows: number;
}

/** Collective on a part. */
export function imbalanceOf({ all, ofPressures, ofProcesses }: FlowFields, sums: RowSums): Imbalance {
  const ofWells = Array.from(ofProcesses).flatMap(([{ isPressure }, field]): Field[] => (isPressure ? [field] : []));
  const [net, gross] = [sums.net, sums.gross].map((rows) => (all.mesh.part ? clearGhosts(all, rows.slice()) : rows));
  const totals = [0, 0, 0];
  for (const field of [...ofPressures.fields, ...ofWells]) {
    totals[0] += sumOf(all.part(net, field));
    totals[1] += sumOfSizes(all.part(net, field));
    totals[2] += sumOfSizes(all.part(gross, field));
  }
  const [left, unmet, sum] = sumOverRanks(all.mesh, totals);
  // A tangent may leave water out where the terms themselves have none.
  const flows = Math.max(sum, unmet);
  return { net: left && left / flows, gross: unmet && unmet / flows, flows };
}
