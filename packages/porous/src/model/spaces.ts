import { createSpace, type Order, type Space } from "@dualpore/fem";
import { memo } from "@dualpore/fem/internal";
import { fromAllRanks, type Mesh, type NodalField } from "@dualpore/mesh";
import { wallsOf } from "../problem/boundary.ts";
import { NETWORKS } from "../problem/medium.ts";
import { highestOrder, orderOf, sameOrder } from "../problem/method.ts";
import type { FieldName, FlowMethod, FlowProblem } from "../problem/problem.ts";

const made = new WeakMap<Mesh, Map<string, [Order, Space][]>>();

/** The facets that are a wall to some network. */
export function allWalls(problem: FlowProblem): Int32Array {
  return Int32Array.from(NETWORKS.flatMap((network) => [...wallsOf(problem, network)]));
}

/** A method's space for one field. All flows on a mesh share it, so that their fields can be added up. Collective on a part. */
export function spaceOf(problem: FlowProblem, method: FlowMethod, name: FieldName): Space {
  const { mesh } = problem;
  const { family = "dg", hangingNodes } = method;
  const order = orderOf(method, name);
  const continuous = family !== "dg";
  const lines = !continuous || (family === "primal" && highestOrder(method) > 1 && !mesh.part);
  const options = { continuous, virtualNodes: !continuous && hangingNodes === "multipliers", lines };
  const walls = family === "primal" ? NETWORKS.map((network) => problem[network].walls) : undefined;
  const alike = memo(
    memo(made, mesh, () => new Map()),
    JSON.stringify([options, walls]),
    (): [Order, Space][] => [],
  );
  const found = alike.find(([other]: [Order, Space]) => fromAllRanks(mesh, sameOrder(order, other)).every(Boolean));
  if (found) return found[1];
  const space = createSpace(mesh, order, { ...options, cuts: walls && allWalls(problem) });
  alike.push([typeof order === "number" ? order : order.slice(), space]);
  return space;
}

/** A scalar field of a space, with one value everywhere. */
export function filledField({ mesh, orders, cellOffsets, cellNodes, realNodeCount }: Space, value: number): NodalField {
  return { mesh, components: 1, orders, cellOffsets, cellNodes, values: new Float64Array(realNodeCount).fill(value) };
}
