/** The shape of a cell or of a facet. */
export type Shape =
  "point" | "interval" | "triangle" | "quadrilateral" | "tetrahedron" | "hexahedron" | "prism" | "pyramid";

/**
 * The unit simplex, square or cube; the unit triangle times the unit interval; or the unit square with an apex at
 * (0, 0, 1). Vertices are numbered with x fastest.
 */
export interface ReferenceCell {
  readonly shape: Shape;
  readonly dim: number;
  readonly simplex: boolean;
  /** The cell is where no coordinate is negative, and those of each of these sets of axes sum to 1 at most. */
  readonly sums: number[][];
  readonly volume: number;
  /** The most that a facet's area times the cell's height over it can be, in volumes: 1 in a cube, 3 under an apex. */
  readonly taper: number;
  readonly vertices: number[][];
  /** The vertex at 1 on each axis. */
  readonly axisEnds: number[];
  /** The mean of the vertices. */
  readonly centre: number[];
  readonly edges: [number, number][];
  /** The shape of the first facet, and of all but in a prism or pyramid. */
  readonly facetShape: Shape;
  readonly facetShapes: Shape[];
  /**
   * Each facet's vertices, in the facet shape's own vertex order. Facet `i` of a triangle or tetrahedron faces
   * vertex `i`. Facets `2a` and `2a + 1` of an interval, square or cube lie at 0 and 1 on axis `a`.
   */
  readonly facets: number[][];
  /** Each facet's outward unit normal. */
  readonly normals: number[][];
}

interface Entry {
  /** As in `ReferenceCell`, each as its axes' letters. */
  readonly sums: string;
  /** In order: `-x` is the facet x = 0, and `xy` is x + y = 1. */
  readonly facets: string;
  /** The size of the Lagrange basis of order n. */
  size(n: number): number;
}

/** All else about a shape follows from its entry here. */
const TABLE: Readonly<Record<Shape, Entry>> = {
  point: { sums: "", facets: "", size: () => 1 },
  interval: { sums: "x", facets: "-x x", size: (n) => n + 1 },
  triangle: { sums: "xy", facets: "xy -x -y", size: (n) => ((n + 1) * (n + 2)) / 2 },
  quadrilateral: { sums: "x y", facets: "-x x -y y", size: (n) => (n + 1) ** 2 },
  tetrahedron: { sums: "xyz", facets: "xyz -x -y -z", size: (n) => ((n + 1) * (n + 2) * (n + 3)) / 6 },
  hexahedron: { sums: "x y z", facets: "-x x -y y -z z", size: (n) => (n + 1) ** 3 },
  prism: { sums: "xy z", facets: "xy -x -y -z z", size: (n) => ((n + 1) ** 2 * (n + 2)) / 2 },
  pyramid: { sums: "xz yz", facets: "-x xz -y yz -z", size: (n) => ((n + 1) * (n + 2) * (2 * n + 3)) / 6 },
};

/** Every shape, in a fixed order, so that an index can stand for one. */
export const SHAPES: readonly Shape[] = Object.keys(TABLE) as Shape[];

/** By their vertices, from one to four. */
const FACET_SHAPES: readonly Shape[] = ["point", "interval", "triangle", "quadrilateral"];

function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

function words(text: string): string[] {
  return text.split(" ").filter(Boolean);
}

function axesOf(word: string): number[] {
  return range(3).filter((axis) => word.includes("xyz"[axis]));
}

function sumOver(axes: number[], point: readonly number[]): number {
  return axes.reduce((total, axis) => total + point[axis], 0);
}

/** Whether a point with no negative coordinate is in the reference cell, enlarged by `scale`. */
export function holds({ sums }: Pick<ReferenceCell, "sums">, point: readonly number[], scale: number): boolean {
  return sums.every((axes) => sumOver(axes, point) <= scale);
}

/** The axes after `axis` that share a sum with it. Its range shrinks as they grow. */
export function narrowedBy({ sums }: Pick<ReferenceCell, "sums">, axis: number): number[] {
  return sums.flatMap((axes) => (axes.includes(axis) ? axes.filter((other) => other > axis) : []));
}

/** How many axes have ranges that shrink as `axis` grows. */
export function narrows(cell: Pick<ReferenceCell, "sums">, axis: number): number {
  return range(axis).filter((earlier) => narrowedBy(cell, earlier).includes(axis)).length;
}

function describe(shape: Shape): ReferenceCell {
  const [sums, sides] = [words(TABLE[shape].sums).map(axesOf), words(TABLE[shape].facets)];
  const axes = axesOf(TABLE[shape].sums);
  const dim = axes.length;
  const vertices = range(2 ** dim)
    .map((bits) => axes.map((axis) => (bits >> axis) & 1))
    .filter((vertex) => holds({ sums }, vertex, 1));
  const corners = range(vertices.length);
  const facets = sides.map((side) =>
    corners.filter((vertex) => sumOver(axesOf(side), vertices[vertex]) === (side[0] === "-" ? 0 : 1)),
  );
  const facetShapes = facets.map((facet) => FACET_SHAPES[facet.length - 1]);
  const tapers = axes.map((axis) => 1 + narrows({ sums }, axis));
  return {
    shape,
    dim,
    simplex: vertices.length === dim + 1,
    sums,
    volume: 1 / tapers.reduce((product, taper) => product * taper, 1),
    taper: Math.max(1, ...tapers),
    vertices,
    axisEnds: axes.map((axis) => vertices.findIndex((vertex) => vertex[axis] === 1)),
    centre: axes.map((axis) => vertices.filter((vertex) => vertex[axis] === 1).length / vertices.length),
    edges: corners
      .flatMap((to) => range(to).map((from): [number, number] => [from, to]))
      .filter((ends) => facets.filter((facet) => ends.every((end) => facet.includes(end))).length === dim - 1),
    facetShape: facetShapes[0] ?? "point",
    facetShapes,
    facets,
    normals: sides.map((side) => {
      const part = (side[0] === "-" ? -1 : 1) / Math.sqrt(axesOf(side).length);
      return axes.map((axis) => (axesOf(side).includes(axis) ? part : 0));
    }),
  };
}

const described = new Map<Shape, ReferenceCell>();

/** The reference cell of a shape. The result is shared: do not change it. */
export function referenceCell(shape: Shape): ReferenceCell {
  const known = described.get(shape);
  if (known) return known;
  if (!SHAPES.includes(shape)) throw new RangeError(`Unknown shape "${shape}". The shapes are ${SHAPES.join(", ")}.`);
  const cell = describe(shape);
  described.set(shape, cell);
  return cell;
}

/** The size of `lagrangeBasis(shape, order)`, without the cost of making it. */
export function basisSize(shape: Shape, order: number): number {
  return TABLE[shape].size(order);
}
