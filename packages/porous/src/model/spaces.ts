import { createSpace, type Order, type Space } from "@dualpore/fem";
import { memo } from "@dualpore/fem/internal";
import { fromAllRanks, type Mesh, type NodalField } from "@dualpore/mesh";
import type { FlowMethod } from "../problem/problem.ts";

const made = new WeakMap<Mesh, Map<string, [Order, Space][]>>();

function sameOrder(a: Order, b: Order): boolean {
  if (a === b || typeof a === "number" || typeof b === "number") return a === b;
  return a.every((order, cell) => order === b[cell]);
}

/** A method's space of one order. All flows on a mesh share it, so that their fields can be added up. Collective on a part. */
export function spaceOf(mesh: Mesh, { family, hangingNodes }: FlowMethod, order: Order): Space {
  const continuous = family === "cg";
  const options = { continuous, virtualNodes: !continuous && hangingNodes === "multipliers", lines: !continuous };
  const alike = memo(
    memo(made, mesh, () => new Map()),
    JSON.stringify(options),
    (): [Order, Space][] => [],
  );
  const found = alike.find(([other]: [Order, Space]) => fromAllRanks(mesh, sameOrder(order, other)).every(Boolean));
  if (!found) alike.push([typeof order === "number" ? order : order.slice(), createSpace(mesh, order, options)]);
  return (found ?? alike[alike.length - 1])[1];
}

/** A scalar field of a space, with one value everywhere. */
export function filledField({ mesh, orders, cellOffsets, cellNodes, realNodeCount }: Space, value: number): NodalField {
  return { mesh, components: 1, orders, cellOffsets, cellNodes, values: new Float64Array(realNodeCount).fill(value) };
}
