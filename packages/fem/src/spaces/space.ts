import { referenceCell, type Shape } from "@dualpore/basis";
import type { Embedding, Mesh } from "@dualpore/mesh";
import type { Tie } from "./constraints.ts";
import type { Sites } from "./sites.ts";

/** Piecewise polynomials in nodal bases: Pₙ on simplices, and on other shapes their mapped Lagrange bases. */
export interface Space {
  readonly mesh: Mesh;
  readonly continuous: boolean;
  readonly orders: Uint8Array;
  /** Cell `c` has the nodes `cellNodes[cellOffsets[c] .. cellOffsets[c + 1]]`, in its basis's order. */
  readonly cellOffsets: Int32Array;
  readonly cellNodes: Int32Array;
  /** The cells' own nodes. Virtual nodes are numbered after them. */
  readonly realNodeCount: number;
  readonly nodeCount: number;
  /** With virtual nodes, interior facet `f` has those from `virtualStarts[f]` up to `virtualStarts[f + 1]`. */
  readonly virtualStarts?: Int32Array;
  /** The nodes whose values follow from others': virtual nodes, or those that keep a continuous space continuous. */
  readonly ties: readonly Tie[];
  /** @internal Whether it has one node, which all cells share. */
  readonly isGlobal?: boolean;
  /** @internal */
  readonly sites: Sites;
}

/** The order on a facet piece that holds a cell's trace. A triangle in a quadrilateral needs twice the cell's. */
export function traceOrder(shape: Shape, { shape: piece, facet }: Embedding, order: number): number {
  return piece === referenceCell(shape).facetShapes[facet] ? order : 2 * order;
}

/** The points at which a space has nodes. */
export function sitesOf(space: Space): Sites {
  return space.sites;
}
