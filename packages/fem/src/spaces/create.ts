import type { Mesh } from "@dualpore/mesh";
import { orderRange, uniformOrders } from "../domains/groups.ts";
import { startsOfKeys, takePlaces } from "../lists.ts";
import { alongLines } from "./lines.ts";
import { findSites } from "./sites.ts";
import type { Space } from "./space.ts";
import { continuityTies, virtualNodes } from "./ties.ts";

/** One order for all cells, or one for each cell. */
export type Order = number | Uint8Array;

export const HIGHEST_ORDER = 12;

/** Options of `createSpace`. */
export interface SpaceOptions {
  /** Default: false. On hanging facets and between unlike orders, ties keep the space continuous. */
  readonly continuous?: boolean;
  /** Gives a discontinuous space virtual nodes on the coarse side of hanging facets. Default: false. */
  readonly virtualNodes?: boolean;
  /** @internal Numbers the nodes along the lines that cross flat cells. */
  readonly lines?: boolean;
}

/** Why `order` cannot be a space's, if it cannot. */
export function orderFault(mesh: Mesh, order: Order, least: number): string | undefined {
  if (typeof order !== "number" && order.length !== mesh.cellCount) {
    return `there are ${order.length} orders for ${mesh.cellCount} cells`;
  }
  const { lowest, highest } = typeof order === "number" ? { lowest: order, highest: order } : orderRange(order);
  if (Number.isInteger(lowest) && lowest >= least && highest <= HIGHEST_ORDER) return undefined;
  return `an order must be a whole number from ${least} to ${HIGHEST_ORDER}, not ${lowest < least ? lowest : highest}`;
}

/** A finite element space on a mesh: discontinuous Lagrange elements, unless `continuous`. Orders are 0 to 12. */
export function createSpace(mesh: Mesh, order: Order, options: SpaceOptions = {}): Space {
  const { continuous = false } = options;
  const fault = orderFault(mesh, order, continuous ? 1 : 0);
  if (fault) throw new RangeError(fault);
  const orders = typeof order === "number" ? uniformOrders(mesh.cellCount, order) : order;
  const found = findSites(mesh, orders);
  const sites = options.lines ? alongLines(mesh, orders, found) : found;
  // Site by site, so that the rows of a node patch are neighbours in memory.
  const cellNodes = continuous ? sites.ofSlot : takePlaces(startsOfKeys(sites.count, [sites.ofSlot]), sites.ofSlot);
  const realNodeCount = continuous ? sites.count : cellNodes.length;
  const space = { mesh, continuous, orders, sites, cellOffsets: sites.cellOffsets, cellNodes, realNodeCount };
  if (continuous) return { ...space, nodeCount: realNodeCount, ties: continuityTies(space) };
  const virtual = options.virtualNodes ? virtualNodes(space, realNodeCount) : undefined;
  if (!virtual?.ties.length) return { ...space, nodeCount: realNodeCount, ties: [] };
  return { ...space, ...virtual, nodeCount: realNodeCount + virtual.ties.length };
}
