import { lagrangeBasis, type Shape } from "@dualpore/basis";
import type { ElementType } from "@dualpore/gmsh-parser";

/**
 * Gmsh's nodes of each second-order element, in its order, as positions from 0 to 2 along each axis.
 * First-order and incomplete elements have the first so many of them.
 */
const GMSH_NODES: Readonly<Record<Shape, string>> = {
  point: "",
  interval: "0 2 1",
  triangle: "00 20 02 10 11 01",
  quadrilateral: "00 20 22 02 10 21 12 01 11",
  tetrahedron: "000 200 020 002 100 110 010 001 011 101",
  hexahedron:
    "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 110 101 011 211 121 112 111",
  prism: "000 200 020 002 202 022 100 010 001 110 201 021 102 012 112 101 011 111",
  pyramid: "000 200 220 020 002 100 010 001 210 101 120 111 011 110",
};

/** A node that an incomplete element lacks, as a weighted sum of those it has. */
export interface MissingNode {
  /** The node's place in the cell. */
  readonly slot: number;
  /** Gmsh's places of the nodes in the sum: the vertices, then the edge nodes, of the face or cell around it. */
  readonly sources: readonly number[];
  readonly weights: readonly number[];
}

/** How the nodes of a Gmsh element become those of a cell. */
export interface NodeOrder {
  readonly shape: Shape;
  readonly size: number;
  /** The place in the cell of each of Gmsh's nodes. */
  readonly slots: Int32Array;
  readonly missing: readonly MissingNode[];
}

/** The node order for an element of order 1 or 2. */
export function nodeOrder(type: ElementType): NodeOrder {
  const shape = type.shape === "line" ? "interval" : type.shape;
  const { size, lattice, facetNodes } = lagrangeBasis(shape, type.order);
  const ours = Array.from({ length: size }, (_, node) =>
    Array.from(lattice.subarray(node * type.dim, (node + 1) * type.dim), (step) => (2 * step) / type.order).join(""),
  );
  const theirs = GMSH_NODES[shape].split(" ").slice(0, size);
  const slots = theirs.map((position) => ours.indexOf(position));
  const given = slots.slice(0, type.nodeCount);
  const missing = slots.slice(given.length).map((slot): MissingNode => {
    const face = facetNodes.find((nodes) => nodes.includes(slot));
    const sources = [...given.keys()].filter((node) => face?.includes(given[node]) ?? true);
    // The serendipity shape functions at the middle of a face or a cell, so completing an element keeps its map.
    const edgeWeight = sources.length === 8 ? 1 / 2 : 1 / 4;
    return { slot, sources, weights: sources.map((node) => (theirs[node].includes("1") ? edgeWeight : -1 / 4)) };
  });
  return { shape, size, slots: Int32Array.from(given), missing };
}
