import { referenceCell, SHAPES, type Shape } from "@dualpore/basis";

/** A cell of first order, by its nodes. */
export interface Solid {
  readonly shape: Shape;
  readonly vertices: readonly number[];
}

/** The same text for the same nodes in any order, however often each is listed. */
export function keyOf(nodes: readonly number[]): string {
  return [...new Set(nodes)].sort((a, b) => a - b).join();
}

/** The facets that have an extent and do not lie on one another, and the edges that have a length. */
function outline({ shape, vertices }: Solid): { facets: string[]; edges: string[] } {
  const { dim, facets, edges } = referenceCell(shape);
  const keys = (parts: number[][], least: number): string[] =>
    parts
      .map((part) => part.map((vertex) => vertices[vertex]))
      .filter((nodes) => new Set(nodes).size >= least)
      .map(keyOf);
  const sides = keys(facets, dim);
  return { facets: sides.filter((key) => sides.indexOf(key) === sides.lastIndexOf(key)), edges: keys(edges, 2) };
}

function* orderings(items: number[]): Generator<number[]> {
  if (items.length === 0) yield [];
  for (const first of items)
    for (const rest of orderings(items.filter((item) => item !== first))) yield [first, ...rest];
}

function search(solid: Solid): Solid[] | undefined {
  const { facets, edges } = outline(solid);
  if (facets.length === 0) return [];
  // The ends of an open pillar come first. Every child of a tetrahedron has its first edge, and so is flat and no sliver.
  const uses = (node: number): number => solid.vertices.filter((other) => other === node).length;
  const distinct = [...new Set(solid.vertices)].sort((a, b) => uses(a) - uses(b));
  const { dim } = referenceCell(solid.shape);
  const shape = SHAPES.map(referenceCell).find(
    (cell) => cell.dim === dim && cell.vertices.length === distinct.length && cell.facets.length === facets.length,
  )?.shape;
  if (!shape) return undefined;
  for (const vertices of orderings(distinct)) {
    const own = outline({ shape, vertices });
    if (own.facets.every((key) => facets.includes(key)) && own.edges.every((key) => edges.includes(key)))
      return [{ shape, vertices }];
  }
  return undefined;
}

/** By a cell's shape and which of its vertices are one. */
const known = new Map<string, Solid[] | undefined>();

/** What is left of a cell that may repeat vertices: one cell or none, or undefined if no shape has its facets. */
export function remainsOf({ shape, vertices }: Solid): Solid[] | undefined {
  const pattern = vertices.map((node) => vertices.indexOf(node));
  const key = `${shape} ${pattern}`;
  if (!known.has(key)) known.set(key, search({ shape, vertices: pattern }));
  return known.get(key)?.map((left) => ({ shape: left.shape, vertices: left.vertices.map((at) => vertices[at]) }));
}
