import { nonZero } from "../names.ts";
import { pick, positions } from "../partition/subset.ts";
import type { NodalField } from "../types.ts";

/** The fields of a run's steps share their layouts, and writers know them by that. */
const layouts = new WeakMap<
  Int32Array,
  Pick<NodalField, "orders" | "cellOffsets" | "cellNodes"> & { used: Int32Array }
>();

/** A field without the thin cells of its mesh. Its values are picked when they are first read. */
export function inBulk(field: NodalField): NodalField {
  const { mesh, components } = field;
  if (!mesh.thin) return field;
  const { bulk } = mesh.thin;
  let layout = layouts.get(field.cellNodes);
  if (!layout) {
    const cellOffsets = field.cellOffsets.subarray(0, bulk.cellCount + 1);
    const nodes = field.cellNodes.subarray(0, cellOffsets[bulk.cellCount]);
    const marks = new Uint8Array(field.cellNodes.length);
    for (const node of nodes) marks[node] = 1;
    const [used, orders] = [nonZero(marks), field.orders.subarray(0, bulk.cellCount)];
    layout = { orders, cellOffsets, cellNodes: pick(positions(used, marks.length), nodes), used };
    layouts.set(field.cellNodes, layout);
  }
  const { used, ...shared } = layout;
  let values: Float64Array | undefined;
  return {
    ...shared,
    mesh: bulk,
    components,
    get values(): Float64Array {
      values ??= pick(field.values, used, components);
      return values;
    },
  };
}
