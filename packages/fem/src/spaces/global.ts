import type { Mesh } from "@dualpore/mesh";
import { uniformOrders } from "../domains/groups.ts";
import { multiples } from "../lists.ts";
import { memo } from "../memo.ts";
import { type Field, scalarField } from "./field.ts";
import type { Space } from "./space.ts";

const spaces = new WeakMap<Mesh, Space>();

/** The constants: a space with one node, which all cells share. */
function constants(mesh: Mesh): Space {
  const [cellOffsets, cellNodes] = [multiples(mesh.cellCount + 1), new Int32Array(mesh.cellCount)];
  const sites = { count: 1, cellOffsets, ofSlot: cellNodes, contacts: [], unmatched: [] };
  const orders = uniformOrders(mesh.cellCount, 0);
  const counts = { realNodeCount: 1, nodeCount: 1 };
  return { mesh, continuous: true, isGlobal: true, orders, cellOffsets, cellNodes, ...counts, ties: [], sites };
}

/**
 * One unknown number, such as a Lagrange multiplier or the level in a tank. Its trial and test functions are the same
 * everywhere, and its value is `values[0]` of its solved field.
 */
export function scalarUnknown(mesh: Mesh): Field {
  return scalarField(memo(spaces, mesh, () => constants(mesh)));
}
