import { type LagrangeBasis, lagrangeBasis, type ReferenceCell, referenceCell } from "@dualpore/basis";
import { cellShape, geometryOrder, LAYOUTS, type MeasuredCells } from "./cells.ts";
import { cofactors, columnsNorm, completeColumns } from "./matrix.ts";

const position = new Float64Array(3);
const jacobian = new Float64Array(9);
const minors = new Float64Array(9);

/** The reference coordinates of the point of an element, or of its polynomial extension, nearest to a given one. */
export interface Preimage {
  readonly reference: number[];
  /** The distance that is left; large if the search failed. */
  readonly gap: number;
  /** The most that the reference coordinates change for a unit move in space. */
  readonly sensitivity: number;
}

/** The map of one cell or facet, from its reference shape into space and back. */
export class ElementMap {
  readonly cell: ReferenceCell;
  readonly basis: LagrangeBasis;
  readonly affine: boolean;
  /** The nodes' coordinates. */
  readonly points: number[][];

  constructor({ dim, coordinates }: MeasuredCells, basis: LagrangeBasis, nodes: ArrayLike<number>, affine: boolean) {
    this.cell = referenceCell(basis.shape);
    this.basis = basis;
    this.affine = affine || basis.size === this.cell.dim + 1;
    this.points = [];
    for (let node = 0; node < nodes.length; node++) {
      const point: number[] = [];
      for (let axis = 0; axis < dim; axis++) point.push(coordinates[nodes[node] * dim + axis]);
      this.points.push(point);
    }
  }

  at(reference: ArrayLike<number>): number[] {
    this.evaluate(reference);
    return this.points[0].map((origin, axis) => origin + position[axis]);
  }

  /** Newton's method, from `start` or else from the centre. */
  invert(point: ArrayLike<number>, start?: ArrayLike<number>): Preimage {
    const { dim, centre } = this.cell;
    const origin = this.points[0];
    const reference: number[] = [];
    for (let by = 0; by < dim; by++) reference.push((start ?? centre)[by]);
    for (let tries = 0, settled = false; ; tries++) {
      this.evaluate(reference);
      for (let axis = 0; axis < origin.length; axis++) position[axis] = point[axis] - origin[axis] - position[axis];
      completeColumns(jacobian, dim);
      const determinant = cofactors(jacobian, minors);
      if (settled || tries === 50 || determinant === 0) {
        const gap = Math.sqrt(position[0] ** 2 + position[1] ** 2 + position[2] ** 2);
        return {
          reference,
          gap,
          sensitivity: determinant === 0 ? 0 : columnsNorm(minors, dim) / Math.abs(determinant),
        };
      }
      let longest = 0;
      for (let by = 0; by < dim; by++) {
        let step = 0;
        for (let axis = 0; axis < 3; axis++) step += (minors[3 * by + axis] * position[axis]) / determinant;
        reference[by] += this.affine ? step : Math.max(-0.5, Math.min(0.5, step));
        longest = Math.max(longest, Math.abs(step));
      }
      settled = this.affine || longest < 1e-11;
    }
  }

  /** Sets `position`, relative to the first node, and `jacobian`. */
  private evaluate(reference: ArrayLike<number>): void {
    const { points } = this;
    const { dim, axisEnds } = this.cell;
    const origin = points[0];
    for (let at = 0; at < 3; at++) position[at] = 0;
    for (let at = 0; at < 9; at++) jacobian[at] = 0;
    if (this.affine) {
      for (let by = 0; by < dim; by++) {
        for (let axis = 0; axis < origin.length; axis++) {
          jacobian[3 * by + axis] = points[axisEnds[by]][axis] - origin[axis];
          position[axis] += jacobian[3 * by + axis] * reference[by];
        }
      }
      return;
    }
    const { values, gradients } = this.basis.tabulate(new Float64Array(reference));
    for (let node = 1; node < points.length; node++) {
      for (let axis = 0; axis < origin.length; axis++) {
        const offset = points[node][axis] - origin[axis];
        position[axis] += values[node] * offset;
        for (let by = 0; by < dim; by++) jacobian[3 * by + axis] += gradients[node * dim + by] * offset;
      }
    }
  }
}

export function cellMap(cells: MeasuredCells, cell: number): ElementMap {
  const nodes = cells.cellNodes.subarray(cells.cellOffsets[cell], cells.cellOffsets[cell + 1]);
  const basis = lagrangeBasis(cellShape(cells, cell), geometryOrder(cells, cell));
  return new ElementMap(cells, basis, nodes, cells.affine[cell] === 1);
}

const facetNodeLists: number[][] = [];

/** The places, among a cell's nodes, of one facet's nodes, in the order of the facet shape's own basis. */
export function localFacetNodes(shape: number, order: number, facet: number): number[] {
  const key = (shape * 3 + order) * 6 + facet;
  facetNodeLists[key] ??= matchFacetNodes(LAYOUTS[shape].reference, order, facet);
  return facetNodeLists[key];
}

function matchFacetNodes(
  { shape, facetShapes, dim, facets, vertices }: ReferenceCell,
  order: number,
  facet: number,
): number[] {
  const { lattice, facetNodes } = lagrangeBasis(shape, order);
  const own = lagrangeBasis(facetShapes[facet], order);
  const [origin, ...ends] = facets[facet].slice(0, dim).map((vertex) => vertices[vertex]);
  return Array.from({ length: own.size }, (_, node) => {
    const place = origin.map((start, axis) =>
      ends.reduce((sum, end, by) => sum + own.lattice[node * (dim - 1) + by] * (end[axis] - start), order * start),
    );
    return facetNodes[facet].filter((other) => place.every((step, axis) => lattice[other * dim + axis] === step))[0];
  });
}

export function facetMap(cells: MeasuredCells, cell: number, facet: number): ElementMap {
  const shape = cells.cellShapes[cell];
  const order = geometryOrder(cells, cell);
  const nodes = localFacetNodes(shape, order, facet).map((node) => cells.cellNodes[cells.cellOffsets[cell] + node]);
  const basis = lagrangeBasis(LAYOUTS[shape].reference.facetShapes[facet], order);
  return new ElementMap(cells, basis, nodes, cells.affine[cell] === 1);
}

/** How far a point is outside a reference cell, in its coordinates; negative inside. */
export function excess({ sums }: ReferenceCell, reference: readonly number[]): number {
  let worst = -Infinity;
  for (const axes of sums) {
    let sum = 0;
    for (const axis of axes) {
      sum += reference[axis];
      worst = Math.max(worst, -reference[axis], sum - 1);
    }
  }
  return worst;
}

export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let square = 0;
  for (let axis = 0; axis < a.length; axis++) square += (a[axis] - b[axis]) ** 2;
  return Math.sqrt(square);
}
