import { cellShape, type Mesh } from "@dualpore/mesh";
import type { Domain } from "../domains/domain.ts";
import { orderRange, uniformOrders } from "../domains/groups.ts";
import type { Element } from "../elements/element.ts";
import { multiples, startsOfKeys, takePlaces } from "../lists.ts";
import { elementOn } from "./elements.ts";
import { alongLines } from "./lines.ts";
import { isTurned, type PeriodicSides, periodicTies } from "./periodic.ts";
import { findSites } from "./sites.ts";
import { basisIn, type Space } from "./space.ts";
import { restricted } from "./support.ts";
import { continuityTies, virtualNodes } from "./ties.ts";

/** One order for all cells, or one for each cell. */
export type Order = number | Uint8Array;

export const HIGHEST_ORDER = 12;

/** Options of `createSpace`. */
export interface SpaceOptions {
  /** Default: `lagrange`. */
  readonly element?: "lagrange" | "raviart-thomas" | Element;
  /**
   * Whether neighbours share the nodes on their facets. Default: false for Lagrange elements, and true for others. On hanging
   * facets and between unlike orders, ties keep a Lagrange space continuous.
   */
  readonly continuous?: boolean;
  /** The cells or facets on which its functions live. Default: all cells. */
  readonly on?: Domain;
  readonly periodic?: readonly PeriodicSides[];
  /** Gives a discontinuous space virtual nodes on the coarse side of hanging facets. Default: false. */
  readonly virtualNodes?: boolean;
  /** @internal Numbers the nodes along the lines that cross flat cells. */
  readonly lines?: boolean;
  /**
   * @internal Cuts a continuous space at these interior facets. It then has no ties, and is open at hanging facets and
   * between unlike orders too: a form must join it at its `seamsOf`.
   */
  readonly cuts?: Int32Array;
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

function allBut(count: number, others: Int32Array): Uint8Array {
  const marks = new Uint8Array(count).fill(1);
  for (const other of others) marks[other] = 0;
  return marks;
}

/** A finite element space on a mesh: by default of discontinuous Lagrange elements. Orders are 0 to 12. */
export function createSpace(mesh: Mesh, order: Order, options: SpaceOptions = {}): Space {
  const { on, periodic = [] } = options;
  const whole = wholeSpace(mesh, order, options);
  const space = on ? restricted(whole, on) : whole;
  return periodic.length > 0
    ? { ...space, ties: periodicTies(space, periodic), isTurned: periodic.some((pair) => isTurned(pair, mesh.dim)) }
    : space;
}

function wholeSpace(mesh: Mesh, order: Order, options: SpaceOptions): Space {
  const { element: given = "lagrange", continuous = given !== "lagrange", cuts } = options;
  const fault = orderFault(mesh, order, continuous && given === "lagrange" ? 1 : 0);
  if (fault) throw new RangeError(fault);
  const element = given === "lagrange" ? undefined : elementOn(mesh, given, order);
  const asked = typeof order === "number" ? uniformOrders(mesh.cellCount, order) : order;
  const orders = element ? asked.map((_, cell) => element.basisOf(cellShape(mesh, cell)).degree) : asked;
  const joined = cuts?.length ? allBut(mesh.interior.count, cuts) : undefined;
  const found = findSites(mesh, orders, joined, (cell) => basisIn({ mesh, orders, element }, cell));
  if (element && (options.virtualNodes || (continuous && found.unmatched.length > 0)))
    throw new RangeError(`${element.name} elements need nodes that meet on every facet, and so no hanging nodes`);
  const sites = options.lines ? alongLines(mesh, orders, found) : found;
  // Site by site, so that the rows of a node patch are neighbours in memory.
  const cellNodes = continuous ? sites.ofSlot : takePlaces(startsOfKeys(sites.count, [sites.ofSlot]), sites.ofSlot);
  const realNodeCount = continuous ? sites.count : cellNodes.length;
  const space = {
    mesh,
    continuous,
    orders,
    sites,
    cellOffsets: sites.cellOffsets,
    cellNodes,
    realNodeCount,
    ...(element && { element }),
  };
  if (continuous) return { ...space, nodeCount: realNodeCount, ties: cuts ? [] : continuityTies(space) };
  const virtual = options.virtualNodes ? virtualNodes(space, realNodeCount) : undefined;
  if (!virtual?.ties.length) return { ...space, nodeCount: realNodeCount, ties: [] };
  return { ...space, ...virtual, nodeCount: realNodeCount + virtual.ties.length };
}

/** The interior facets across which a space with these `cuts` may jump, in ascending order. */
export function seamsOf(space: Space, cuts: Int32Array): Int32Array {
  const { sites } = space;
  return Int32Array.from(new Set([...cuts, ...sites.unmatched.flatMap(({ entities }) => [...entities])])).sort();
}

/** The same polynomials with nodes of their own in each cell, numbered cell by cell. It serves for linear forms. */
export function brokenSpace(space: Space): Space {
  const count = space.cellNodes.length;
  return { ...space, continuous: false, cellNodes: multiples(count), realNodeCount: count, nodeCount: count, ties: [] };
}
