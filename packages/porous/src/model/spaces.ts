import { createSpace, type Order, type Space, type SpaceOptions } from "@dualpore/fem";
import { memo } from "@dualpore/fem/internal";
import { fromAllRanks, type Mesh, type NodalField } from "@dualpore/mesh";
import { sameOrder } from "../problem/method.ts";

const made = new WeakMap<Mesh, Map<string, [Order, Space][]>>();

/** `createSpace`, shared by all flows on a mesh, so that their fields can be added up. `walls` name the cuts. Collective on a part. */
export function sharedSpace(mesh: Mesh, order: Order, options: SpaceOptions, walls?: unknown): Space {
  const alike = memo(
    memo(made, mesh, () => new Map()),
    JSON.stringify([{ ...options, cuts: undefined }, walls]),
    (): [Order, Space][] => [],
  );
  const found = alike.find(([other]: [Order, Space]) => fromAllRanks(mesh, sameOrder(order, other)).every(Boolean));
  if (found) return found[1];
  const space = createSpace(mesh, order, options);
  alike.push([typeof order === "number" ? order : order.slice(), space]);
  return space;
}

/** A field of a space that is zero everywhere. */
export function zeroField({ mesh, orders, cellOffsets, cellNodes, realNodeCount }: Space, components = 1): NodalField {
  return { mesh, components, orders, cellOffsets, cellNodes, values: new Float64Array(components * realNodeCount) };
}
