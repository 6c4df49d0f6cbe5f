import type { ElementShape, ElementType } from "./types.ts";

interface Family {
  readonly shape: ElementShape;
  readonly dim: number;
  readonly edges: number;
  /** The nodes of a complete element with `n` nodes along each edge. */
  readonly nodes: (n: number) => number;
  /** Type numbers by order, from 1. */
  readonly complete: readonly number[];
  /** The same for elements with nodes on their edges only; 0 where the complete element is one already. */
  readonly incomplete: readonly number[];
}

const FAMILIES: readonly Family[] = [
  { shape: "point", dim: 0, edges: 0, nodes: (): number => 1, complete: [15], incomplete: [] },
  {
    shape: "line",
    dim: 1,
    edges: 1,
    nodes: (n: number): number => n,
    complete: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66],
    incomplete: [],
  },
  {
    shape: "triangle",
    dim: 2,
    edges: 3,
    nodes: (n: number): number => (n * (n + 1)) / 2,
    complete: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
    incomplete: [0, 0, 20, 22, 24, 52, 53, 54, 55, 56],
  },
  {
    shape: "quadrilateral",
    dim: 2,
    edges: 4,
    nodes: (n: number): number => n * n,
    complete: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
    incomplete: [0, 16, 39, 40, 41, 57, 58, 59, 60, 61],
  },
  {
    shape: "tetrahedron",
    dim: 3,
    edges: 6,
    nodes: (n: number): number => (n * (n + 1) * (n + 2)) / 6,
    complete: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
    incomplete: [0, 0, 137, 32, 33, 79, 80, 81, 82, 83],
  },
  {
    shape: "hexahedron",
    dim: 3,
    edges: 12,
    nodes: (n: number): number => n * n * n,
    complete: [5, 12, 92, 93, 94, 95, 96, 97, 98],
    incomplete: [0, 17, 99, 100, 101, 102, 103, 104, 105],
  },
  {
    shape: "prism",
    dim: 3,
    edges: 9,
    nodes: (n: number): number => (n * n * (n + 1)) / 2,
    complete: [6, 13, 90, 91, 106, 107, 108, 109, 110],
    incomplete: [0, 18, 111, 112, 113, 114, 115, 116, 117],
  },
  {
    shape: "pyramid",
    dim: 3,
    edges: 8,
    nodes: (n: number): number => (n * (n + 1) * (2 * n + 1)) / 6,
    complete: [7, 14, 118, 119, 120, 121, 122, 123, 124],
    incomplete: [0, 19, 125, 126, 127, 128, 129, 130, 131],
  },
];

/** The Lagrange element type with Gmsh's number `id`, if there is one. */
export function elementType(id: number): ElementType | undefined {
  if (id < 1) return undefined;
  for (const { shape, dim, edges, nodes, complete, incomplete } of FAMILIES) {
    const full = complete.indexOf(id);
    if (full >= 0) return { id, shape, dim, order: full + 1, nodeCount: nodes(full + 2) };
    const bare = incomplete.indexOf(id);
    if (bare >= 0) return { id, shape, dim, order: bare + 1, nodeCount: nodes(2) + edges * bare };
  }
  return undefined;
}
