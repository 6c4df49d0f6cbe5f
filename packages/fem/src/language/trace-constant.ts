import { referenceCell } from "@dualpore/basis";
import { cellShape } from "@dualpore/mesh";
import { CELLS } from "../domains/domain.ts";
import { type Group, groupsOf } from "../domains/groups.ts";
import { fillAt } from "../lists.ts";
import type { Space } from "../spaces/space.ts";
import type { Expression } from "./expression.ts";
import { coefficient } from "./terminals.ts";

/** The constant of the trace inequality, ‖v‖² on a facet ≤ constant / height × ‖v‖² in the cell, for a space. */
export function traceConstant({ mesh, orders }: Space): Expression {
  const groups = groupsOf(mesh, CELLS, [orders]);
  const constantOf = ({ entities: [cell] }: Group): number =>
    (orders[cell] + 1) * (orders[cell] + referenceCell(cellShape(mesh, cell)).taper);
  if (groups.length === 1) return coefficient(constantOf(groups[0]));
  const constants = new Float64Array(orders.length);
  for (const group of groups) fillAt(constants, group.entities, constantOf(group));
  return coefficient(constants);
}
