import { cachedByShape } from "./cache.ts";
import { lobattoPoints } from "./jacobi.ts";
import { gridIndices, latticeIndices, sum } from "./lattice.ts";
import { barycentricEvaluator, type Evaluator, extrudedEvaluator, tensorEvaluator } from "./product-basis.ts";
import { pyramidMode, pyramidNodes } from "./pyramid-basis.ts";
import { type ReferenceCell, referenceCell, type Shape } from "./reference.ts";
import { simplexMode, simplexNodes } from "./simplex-basis.ts";
import { vandermondeEvaluator } from "./vandermonde.ts";

/** A basis evaluated at a list of points. */
export interface Tabulation {
  /** Indexed by `point * size + node`. */
  readonly values: Float64Array;
  /** With respect to the reference coordinates, indexed by `(point * size + node) * dim + axis`. */
  readonly gradients: Float64Array;
}

/** The nodal basis of Pₙ on a simplex, of Qₙ on a square or cube, or of what matches both on a prism or pyramid. */
export interface LagrangeBasis {
  readonly shape: Shape;
  readonly order: number;
  readonly size: number;
  /** `dim` numbers for each node: the vertices, then the rest with x fastest. Order 0 has the centre alone. */
  readonly nodes: Float64Array;
  /** `dim` numbers for each node: its place, from 0 to `order`, in the equispaced lattice. */
  readonly lattice: Uint8Array;
  /** For each facet, the ascending nodes whose functions do not vanish on it. */
  readonly facetNodes: Int32Array[];
  /** Evaluates every function at `points`, which has `dim` numbers for each. */
  tabulate(points: Float64Array): Tabulation;
}

function nodesOnFacet(cell: ReferenceCell, order: number, indices: number[][], facet: number): Int32Array {
  const direction = cell.normals[facet].map(Math.sign);
  const height = (position: number[]): number => sum(position.map((step, axis) => step * direction[axis]));
  const level = order * height(cell.vertices[cell.facets[facet][0]]);
  return Int32Array.from(indices.keys()).filter((node) => height(indices[node]) === level);
}

/** Gives the nodes at these places of the lattice, and their functions. */
type Family = (cell: ReferenceCell, order: number, indices: number[][]) => [number[][], Evaluator];

const onCube: Family = ({ dim }, order, indices) => {
  const knots = lobattoPoints(order);
  return [indices.map((index) => index.map((step) => knots[step])), tensorEvaluator(dim, order, indices)];
};

const onSimplex: Family = ({ dim }, order, indices) => {
  const nodes = simplexNodes(order, indices);
  if (order <= 2) return [nodes, barycentricEvaluator(dim, order, indices)];
  return [nodes, vandermondeEvaluator(simplexMode, indices, nodes)];
};

const onPrism: Family = (_, order, indices) => {
  const triangle = referenceCell("triangle");
  const places = latticeIndices(triangle, order);
  const [flat, base] = onSimplex(triangle, order, places);
  const [tall, line] = onCube(referenceCell("interval"), order, gridIndices(1, order));
  const pairs = indices.map(([i, j, k]) => [places.findIndex((place) => place[0] === i && place[1] === j), k]);
  return [pairs.map(([at, k]) => [...flat[at], ...tall[k]]), extrudedEvaluator(base, line, pairs)];
};

const onPyramid: Family = ({ centre }, order, indices) => {
  const nodes = order === 0 ? [centre] : pyramidNodes(order, indices);
  return [nodes, vandermondeEvaluator(pyramidMode, indices, nodes)];
};

const FAMILIES: Readonly<Record<Shape, Family>> = {
  point: onCube,
  interval: onCube,
  triangle: onSimplex,
  quadrilateral: onCube,
  tetrahedron: onSimplex,
  hexahedron: onCube,
  prism: onPrism,
  pyramid: onPyramid,
};

const cachedBasis = cachedByShape("A basis's order", (cell: ReferenceCell, order: number): LagrangeBasis => {
  if (order > 255) throw new RangeError(`A basis's order can be 255 at most, but it is ${order}.`);
  const { shape, dim } = cell;
  const indices = latticeIndices(cell, order);
  const size = indices.length;
  const [nodes, evaluate] = FAMILIES[shape](cell, order, indices);
  return {
    shape,
    order,
    size,
    nodes: Float64Array.from(nodes.flat()),
    lattice: Uint8Array.from(indices.flat()),
    facetNodes: cell.facets.map((_, facet) => nodesOnFacet(cell, order, indices, facet)),
    tabulate(points: Float64Array): Tabulation {
      const count = dim === 0 ? 1 : points.length / dim;
      if (!Number.isInteger(count)) {
        throw new RangeError(
          `Points in a ${shape} have ${dim} coordinates each, but there are ${points.length} in all.`,
        );
      }
      const values = new Float64Array(count * size);
      const gradients = new Float64Array(count * size * dim);
      for (let point = 0; point < count; point++) evaluate(points, point, values, gradients);
      return { values, gradients };
    },
  };
});

/**
 * The Lagrange basis of an order on Gauss–Lobatto nodes. The nodes on a facet are the facet shape's own, so they match
 * between neighbours of any shape and orientation. The result is cached and shared: do not change it.
 */
export function lagrangeBasis(shape: Shape, order: number): LagrangeBasis {
  return cachedBasis(shape, order);
}
