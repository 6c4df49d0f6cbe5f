/** The shape of a cell or of a facet. */
export type Shape = "point" | "interval" | "triangle" | "quadrilateral" | "tetrahedron" | "hexahedron";

/** Every shape, in a fixed order, so that an index can stand for one. */
export const SHAPES: readonly Shape[] = ["point", "interval", "triangle", "quadrilateral", "tetrahedron", "hexahedron"];

/** The unit simplex (the origin, then each unit vector), or the unit square or cube (vertices with x fastest). */
export interface ReferenceCell {
  readonly shape: Shape;
  readonly dim: number;
  readonly simplex: boolean;
  readonly volume: number;
  readonly vertices: number[][];
  readonly edges: [number, number][];
  readonly facetShape: Shape;
  /**
   * Each facet's vertices, in the facet shape's own vertex order. Facet `i` of a triangle or tetrahedron faces
   * vertex `i`. Facets `2a` and `2a + 1` of an interval, square or cube lie at 0 and 1 on axis `a`.
   */
  readonly facets: number[][];
  /** Each facet's outward unit normal. */
  readonly normals: number[][];
}

function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

function pairs(count: number): [number, number][] {
  return range(count).flatMap((to) => range(to).map((from): [number, number] => [from, to]));
}

function axisVector(dim: number, axis: number, length: number): number[] {
  return range(dim).map((other) => (other === axis ? length : 0));
}

function unitSimplex(shape: Shape, dim: number, facetShape: Shape): ReferenceCell {
  const corners = range(dim + 1);
  return {
    shape,
    dim,
    simplex: true,
    volume: dim === 2 ? 1 / 2 : 1 / 6,
    vertices: corners.map((vertex) => axisVector(dim, vertex - 1, 1)),
    edges: pairs(dim + 1),
    facetShape,
    facets: corners.map((facet) => corners.filter((vertex) => vertex !== facet)),
    normals: [range(dim).map(() => 1 / Math.sqrt(dim)), ...range(dim).map((axis) => axisVector(dim, axis, -1))],
  };
}

function unitCube(shape: Shape, dim: number, facetShape: Shape): ReferenceCell {
  const corners = range(2 ** dim);
  const vertices = corners.map((vertex) => range(dim).map((axis) => (vertex >> axis) & 1));
  return {
    shape,
    dim,
    simplex: dim < 2,
    volume: 1,
    vertices,
    edges: pairs(corners.length).filter(([from, to]) => Number.isInteger(Math.log2(from ^ to))),
    facetShape,
    facets: range(2 * dim).map((facet) => corners.filter((vertex) => vertices[vertex][facet >> 1] === (facet & 1))),
    normals: range(2 * dim).map((facet) => axisVector(dim, facet >> 1, facet & 1 ? 1 : -1)),
  };
}

const CELLS = new Map<Shape, ReferenceCell>(
  [
    unitCube("point", 0, "point"),
    unitCube("interval", 1, "point"),
    unitSimplex("triangle", 2, "interval"),
    unitCube("quadrilateral", 2, "interval"),
    unitSimplex("tetrahedron", 3, "triangle"),
    unitCube("hexahedron", 3, "quadrilateral"),
  ].map((cell) => [cell.shape, cell]),
);

/** The reference cell of a shape. The result is shared: do not change it. */
export function referenceCell(shape: Shape): ReferenceCell {
  const cell = CELLS.get(shape);
  if (!cell) throw new RangeError(`Unknown shape "${shape}". The shapes are ${SHAPES.join(", ")}.`);
  return cell;
}
