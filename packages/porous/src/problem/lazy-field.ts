import type { NodalField } from "@dualpore/mesh";

/** A field whose values are found when they are first read, since most steps of a run in time are never written. */
export function lazyField(layout: Omit<NodalField, "values">, find: () => Float64Array): NodalField {
  const { mesh, orders, cellOffsets, cellNodes, components } = layout;
  let values: Float64Array | undefined;
  return {
    ...{ mesh, orders, cellOffsets, cellNodes, components },
    get values(): Float64Array {
      values ??= find();
      return values;
    },
  };
}
