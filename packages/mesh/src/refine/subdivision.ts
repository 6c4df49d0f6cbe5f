import { lagrangeBasis, type ReferenceCell, referenceCell, SHAPES, subdivide, type Tile } from "@dualpore/basis";

/** How close to a whole number a lattice coordinate must be. */
const ON_LATTICE = 1e-7;

/** A child's nodes, in whole steps of the parent's reference coordinates times `order` and the factor. */
function placesOf({ shape, vertices }: Tile, order: number): number[][] {
  const { dim, axisEnds } = referenceCell(shape);
  const { size, lattice } = lagrangeBasis(shape, order);
  return Array.from({ length: size }, (_, node) =>
    vertices[0].map((origin, axis) =>
      axisEnds.reduce(
        (sum, end, by) => sum + lattice[node * dim + by] * (vertices[end][axis] - origin),
        order * origin,
      ),
    ),
  );
}

/** How cells of one shape and geometry order are cut by a factor. The children's nodes are the points of a lattice. */
export class Subdivision {
  readonly childCount: number;
  readonly childShapes: Uint8Array;
  /** How many nodes each child has. */
  readonly childSizes: Uint8Array;
  /** The children's nodes, as lattice points. */
  readonly childNodes: Int32Array;
  /** The children's facets that lie in one of the parent's, in order. */
  readonly outerFacets: { child: number; facet: number; parentFacet: number }[] = [];
  readonly pointCount: number;
  /** The lattice points' reference coordinates. */
  readonly points: Float64Array;
  /** The parent's geometry basis at the lattice points. */
  readonly values: Float64Array;
  /** The lattice point of each of the parent's nodes. */
  readonly parentNodes: Int32Array;
  private readonly dim: number;
  private readonly steps: number;
  private readonly pointOfGrid: Int32Array;

  constructor(reference: ReferenceCell, order: number, factor: number) {
    const { dim, facets, normals, vertices } = reference;
    const basis = lagrangeBasis(reference.shape, order);
    const children = subdivide(reference.shape, factor);
    this.dim = dim;
    this.steps = order * factor;
    this.childCount = children.length;
    this.childShapes = Uint8Array.from(children, ({ shape }) => SHAPES.indexOf(shape));
    this.childSizes = Uint8Array.from(children, ({ shape }) => lagrangeBasis(shape, order).size);
    this.pointOfGrid = new Int32Array((this.steps + 1) ** dim).fill(-1);
    const points: number[] = [];
    const places = children.flatMap((child) => placesOf(child, order));
    this.childNodes = Int32Array.from(places, (place) => {
      const grid = place.reduceRight((sum, step) => sum * (this.steps + 1) + step);
      if (this.pointOfGrid[grid] < 0) this.pointOfGrid[grid] = points.push(...place) / dim - 1;
      return this.pointOfGrid[grid];
    });
    this.pointCount = points.length / dim;
    this.points = Float64Array.from(points, (step) => step / this.steps);
    this.values = basis.tabulate(this.points).values;
    this.parentNodes = Int32Array.from({ length: basis.size }, (_, node) => this.pointAt(basis.nodes, node * dim));
    const isOn = (facet: number, place: number[]): boolean =>
      place.reduce(
        (sum, step, axis) => sum + Math.sign(normals[facet][axis]) * (step - factor * vertices[facets[facet][0]][axis]),
        0,
      ) === 0;
    for (const [child, { shape, vertices: at }] of children.entries()) {
      for (const [facet, corners] of referenceCell(shape).facets.entries()) {
        const parentFacet = facets.findIndex((_, outer) => corners.every((corner) => isOn(outer, at[corner])));
        if (parentFacet >= 0) this.outerFacets.push({ child, facet, parentFacet });
      }
    }
  }

  /** The lattice point at the reference coordinates that start at `coordinates[start]`, or −1. */
  pointAt(coordinates: ArrayLike<number>, start: number): number {
    let grid = 0;
    for (let axis = this.dim - 1; axis >= 0; axis--) {
      const exact = coordinates[start + axis] * this.steps;
      const step = Math.round(exact);
      if (Math.abs(exact - step) > ON_LATTICE || step < 0 || step > this.steps) return -1;
      grid = grid * (this.steps + 1) + step;
    }
    return this.pointOfGrid[grid];
  }
}
