import { lagrangeBasis, type ReferenceCell } from "@dualpore/basis";
import { axisVertex } from "../cells.ts";
import { cubeFilling } from "../kuhn.ts";

/** How close to a whole number a lattice coordinate must be. */
const ON_LATTICE = 1e-7;

/** Each child's vertices, in whole steps of the parent's reference coordinates times `factor`. */
function childVertices(reference: ReferenceCell, factor: number): number[][][] {
  const { dim, simplex } = reference;
  const filling = cubeFilling(reference);
  const children: number[][][] = [];
  for (let brick = 0; brick < factor ** dim; brick++) {
    for (const corners of filling) {
      const child = corners.map((corner) => {
        const steps = corner.map((step, axis) => step + (Math.floor(brick / factor ** axis) % factor));
        // Freudenthal's subdivision: this shear takes Kuhn's first simplex, which his smaller ones tile, to the unit one.
        return simplex ? steps.map((step, axis) => step - (steps[axis + 1] ?? 0)) : steps;
      });
      if (child.every((vertex) => vertex.every((step) => step >= 0))) children.push(child);
    }
  }
  return children;
}

/** How cells of one shape and geometry order are cut by a factor. The children's nodes are the points of a lattice. */
export class Subdivision {
  readonly childCount: number;
  readonly nodesPerChild: number;
  /** The children's nodes, as lattice points. */
  readonly childNodes: Int32Array;
  /** For each facet of each child, the parent's facet that holds it, or −1. */
  readonly parentFacets: Int8Array;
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
    const { dim, simplex, facets, normals, vertices } = reference;
    const basis = lagrangeBasis(reference.shape, order);
    const children = childVertices(reference, factor);
    this.dim = dim;
    this.steps = order * factor;
    this.childCount = children.length;
    this.nodesPerChild = basis.size;
    this.pointOfGrid = new Int32Array((this.steps + 1) ** dim).fill(-1);
    const points: number[] = [];
    this.childNodes = Int32Array.from({ length: children.length * basis.size }, (_, at) => {
      const [child, node] = [children[Math.floor(at / basis.size)], at % basis.size];
      const place = child[0].map((origin, axis) => {
        let steps = order * origin;
        for (let by = 0; by < dim; by++)
          steps += basis.lattice[node * dim + by] * (child[axisVertex(simplex, by)][axis] - origin);
        return steps;
      });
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
    this.parentFacets = Int8Array.from(
      children.flatMap((child) =>
        facets.map((corners) => facets.findIndex((_, facet) => corners.every((corner) => isOn(facet, child[corner])))),
      ),
    );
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
