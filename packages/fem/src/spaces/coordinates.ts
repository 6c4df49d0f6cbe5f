// The map from the reference cell, taken one cell at a time at the nodes of a space.

import { lagrangeBasis, type Tabulation } from "@dualpore/basis";
import { cellShape, geometryOrder, type Mesh } from "@dualpore/mesh";
import { memo } from "../memo.ts";
import { basisIn, type Space } from "./space.ts";

const tabulations = new WeakMap<Float64Array, Map<number, Tabulation>>();

function geometryAt(mesh: Mesh, cell: number, points: Float64Array): Tabulation {
  const order = geometryOrder(mesh, cell);
  const byOrder = memo(tabulations, points, () => new Map());
  return memo(byOrder, order, () => lagrangeBasis(cellShape(mesh, cell), order).tabulate(points));
}

/** The position of each node of a space, with one number for each dimension. */
export function nodeCoordinates(space: Space): Float64Array {
  const { mesh, cellNodes, cellOffsets } = space;
  const { dim, coordinates } = mesh;
  const out = new Float64Array(space.realNodeCount * dim);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { nodes, size } = basisIn(space, cell);
    const { values } = geometryAt(mesh, cell, nodes);
    const [first, count] = [mesh.cellOffsets[cell], values.length / size];
    for (let i = 0; i < size * dim; i++) {
      const [node, axis] = [Math.floor(i / dim), i % dim];
      let sum = 0;
      for (let k = 0; k < count; k++)
        sum += values[node * count + k] * coordinates[mesh.cellNodes[first + k] * dim + axis];
      out[cellNodes[cellOffsets[cell] + node] * dim + axis] = sum;
    }
  }
  return out;
}

/** Piola's map at one point of a cell. */
export class PiolaMap {
  /** The columns of the Jacobian, completed to three dimensions, and the cross products of each other two. */
  private readonly columns: number[][];
  private readonly cofactors: number[][];
  private readonly determinant: number;

  /** It is taken at one of some reference `points`. */
  constructor(mesh: Mesh, cell: number, points: Float64Array, index: number) {
    const { dim, coordinates, cellOffsets } = mesh;
    const nodes = mesh.cellNodes.subarray(cellOffsets[cell], cellOffsets[cell + 1]);
    const gradients = geometryAt(mesh, cell, points).gradients.subarray(index * nodes.length * dim);
    const entry = (axis: number, by: number): number =>
      nodes.reduce(
        (sum, node, k) =>
          sum + gradients[k * dim + by] * (coordinates[node * dim + axis] - coordinates[nodes[0] * dim + axis]),
        0,
      );
    const all = [0, 1, 2];
    this.columns = all.map((by) => all.map((axis) => (axis < dim && by < dim ? entry(axis, by) : Number(axis === by))));
    this.cofactors = all.map((by) => {
      const [a, b] = [1, 2].map((step) => this.columns[(by + step) % 3]);
      return all.map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
    });
    this.determinant = all.reduce((sum, i) => sum + this.columns[0][i] * this.cofactors[0][i], 0);
  }

  /** J û / |det J|: the flux in space that a reference flux stands for. */
  flux(reference: readonly number[]): number[] {
    return combination(this.columns, reference, 1 / Math.abs(this.determinant));
  }

  /** |det J| J⁻ᵀ n̂: the area vector in space that a reference one stands for. */
  area(reference: readonly number[]): number[] {
    return combination(this.cofactors, reference, Math.sign(this.determinant));
  }
}

function combination(vectors: readonly number[][], weights: readonly number[], factor: number): number[] {
  return weights.map((_, axis) => factor * weights.reduce((sum, weight, k) => sum + weight * vectors[k][axis], 0));
}
