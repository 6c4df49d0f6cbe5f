import { lagrangeBasis, referenceCell, type Shape } from "@dualpore/basis";
import { cellShape, type Embedding, type Mesh } from "@dualpore/mesh";
import { countOf, type Domain } from "../domains/domain.ts";
import type { ElementBasis, NodalBasis } from "../elements/element.ts";
import { multiples } from "../lists.ts";
import type { Tie } from "./constraints.ts";
import type { Sites } from "./sites.ts";

/** An element other than Lagrange's, on the cells of a mesh. */
export interface ElementOnMesh {
  readonly name: string;
  readonly isVector: boolean;
  basisOf(shape: Shape): ElementBasis;
  /** For each cell, a bit for each facet whose fluxes count inwards, as they are the neighbour's outward ones. */
  readonly flips: Uint8Array;
}

/** Piecewise polynomials in nodal bases: by default Pₙ on simplices, and on other shapes their mapped Lagrange bases. */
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
  /** The nodes whose values follow from others': virtual nodes, hanging and periodic ones, and the spare node of a space on a part of the mesh. */
  readonly ties: readonly Tie[];
  /** The cells or facets on which it lives, if that is not the whole mesh. */
  readonly on?: Domain;
  /** @internal Whether its periodic sides are turned against each other. */
  readonly isTurned?: boolean;
  /** @internal Whether it has one node, which all cells share. */
  readonly isGlobal?: boolean;
  /** @internal With it, `orders` are those of the Lagrange bases that hold its functions. */
  readonly element?: ElementOnMesh;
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

/** Where the nodes of a space lie in one cell. */
export function basisIn(
  { mesh, orders, element }: Pick<Space, "mesh" | "orders" | "element">,
  cell: number,
): NodalBasis {
  const shape = cellShape(mesh, cell);
  return element?.basisOf(shape) ?? lagrangeBasis(shape, orders[cell]);
}

/** Visits the places in `cellNodes` of the nodes that lie in some cells, or on some facets. */
export function forEachSlot(space: Space, domain: Domain, visit: (slot: number) => void): void {
  const { mesh, cellOffsets } = space;
  const sides = domain.kind === "interior" ? [mesh.interior.plus, mesh.interior.minus] : [mesh.boundary];
  for (const entity of domain.subset ?? multiples(countOf(mesh, domain))) {
    if (domain.kind === "cells")
      for (let slot = cellOffsets[entity]; slot < cellOffsets[entity + 1]; slot++) visit(slot);
    for (const { cells, embeddings } of domain.kind === "cells" ? [] : sides) {
      const { facetNodes } = basisIn(space, cells[entity]);
      for (const local of facetNodes[mesh.embeddings[embeddings[entity]].facet])
        visit(cellOffsets[cells[entity]] + local);
    }
  }
}
