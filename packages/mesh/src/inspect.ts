import { lagrangeBasis } from "@dualpore/basis";
import { FLAT, geometryOrder, LAYOUTS, type MeasuredCells, repeatsNode, roundOff } from "./cells.ts";
import { cellAndPlace, MeshError } from "./errors.ts";
import { cofactors, columnsNorm, completeColumns } from "./matrix.ts";

/** Below this share of its size, a cell has no departure from an affine map. */
const AFFINE = 1e-11;

/** The current cell's nodes less its first, three numbers each. */
const offsets = new Float64Array(27 * 3);
const jacobian = new Float64Array(9);
const minors = new Float64Array(9);
const sampledGradients: Float64Array[] = [];

function gatherOffsets({ dim, coordinates, cellOffsets, cellNodes }: MeasuredCells, cell: number): number {
  const start = cellOffsets[cell];
  const count = cellOffsets[cell + 1] - start;
  for (let node = 0; node < count; node++) {
    for (let axis = 0; axis < dim; axis++) {
      offsets[3 * node + axis] =
        coordinates[cellNodes[start + node] * dim + axis] - coordinates[cellNodes[start] * dim + axis];
    }
  }
  return count;
}

function shortestEdge(edgeVertices: Int32Array): number {
  let shortest = Infinity;
  for (let edge = 0; edge < edgeVertices.length; edge += 2) {
    let square = 0;
    for (let axis = 0; axis < 3; axis++) {
      square += (offsets[3 * edgeVertices[edge] + axis] - offsets[3 * edgeVertices[edge + 1] + axis]) ** 2;
    }
    shortest = Math.min(shortest, square);
  }
  return Math.sqrt(shortest);
}

/** Whether the affine map in `jacobian` puts every node in its place. */
function fitsAffineMap(referenceNodes: Float64Array, dim: number, tolerance: number): boolean {
  for (let node = 1; node * dim < referenceNodes.length; node++) {
    for (let axis = 0; axis < dim; axis++) {
      let miss = offsets[3 * node + axis];
      for (let by = 0; by < dim; by++) miss -= jacobian[3 * by + axis] * referenceNodes[node * dim + by];
      if (Math.abs(miss) > tolerance) return false;
    }
  }
  return true;
}

/** The sign of the determinant of `jacobian`, or 0 if moving a node by `noise` could change it. */
function jacobianSign(dim: number, noise: number): number {
  completeColumns(jacobian, dim);
  const determinant = cofactors(jacobian, minors);
  if (Math.abs(determinant) <= noise * columnsNorm(minors, dim)) return 0;
  // The completed columns make the determinant positive, whatever the cell's own.
  return Math.sign(dim === 3 ? determinant : dim === 2 ? jacobian[8] : jacobian[0]);
}

/** The orientation of a cell whose Jacobian varies, from a lattice of samples that includes its vertices. */
function sampledOrientation(cells: MeasuredCells, cell: number, count: number, noise: number): number {
  const { dim } = cells;
  const { shape } = LAYOUTS[cells.cellShapes[cell]].reference;
  const order = geometryOrder(cells, cell);
  const key = 2 * cells.cellShapes[cell] + order;
  // In 2D a first-order cell's determinant is linear, so its vertices decide.
  sampledGradients[key] ??= lagrangeBasis(shape, order).tabulate(
    lagrangeBasis(shape, order === 2 ? 4 : dim - 1).nodes,
  ).gradients;
  const gradients = sampledGradients[key];
  let orientation = 0;
  for (let sample = 0; sample < gradients.length; sample += count * dim) {
    for (let by = 0; by < dim; by++) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let node = 1; node < count; node++) {
        const slope = gradients[sample + node * dim + by];
        x += slope * offsets[3 * node];
        y += slope * offsets[3 * node + 1];
        z += slope * offsets[3 * node + 2];
      }
      jacobian[3 * by] = x;
      jacobian[3 * by + 1] = y;
      jacobian[3 * by + 2] = z;
    }
    const sign = jacobianSign(dim, noise);
    if (sign * orientation < 0) {
      throw new MeshError(`The ${shape} ${cellAndPlace(cells, cell)} is tangled: its Jacobian changes sign inside it.`);
    }
    orientation ||= sign;
  }
  return orientation;
}

function inspectCell(cells: MeasuredCells, cell: number): number {
  const { dim } = cells;
  const { reference, edgeVertices } = LAYOUTS[cells.cellShapes[cell]];
  const count = gatherOffsets(cells, cell);
  const noise = FLAT * cells.cellSizes[cell] + roundOff(cells, cell);
  for (let by = 0; by < dim; by++) {
    const vertex = reference.axisEnds[by];
    for (let axis = 0; axis < 3; axis++) jacobian[3 * by + axis] = offsets[3 * vertex + axis];
  }
  if (count === dim + 1) return jacobianSign(dim, noise);
  const shortest = shortestEdge(edgeVertices);
  if (shortest <= noise) return 0;
  const { nodes } = lagrangeBasis(reference.shape, geometryOrder(cells, cell));
  if (fitsAffineMap(nodes, dim, AFFINE * shortest + roundOff(cells, cell))) return jacobianSign(dim, noise);
  cells.affine[cell] = 0;
  // A node at two opposite corners twists a cell between the samples.
  return repeatsNode(cells, cell) ? 0 : sampledOrientation(cells, cell, count, noise);
}

/** Refuses flat and tangled cells, clears `affine` where it does not hold, and returns each cell's orientation, ±1. */
export function inspectCells(cells: MeasuredCells): Int8Array {
  const orientations = new Int8Array(cells.cellCount);
  offsets.fill(0);
  for (let cell = 0; cell < cells.cellCount; cell++) {
    orientations[cell] = inspectCell(cells, cell);
    if (orientations[cell] !== 0) continue;
    const { shape } = LAYOUTS[cells.cellShapes[cell]].reference;
    const extent = ["length", "area", "volume"][cells.dim - 1];
    throw new MeshError(
      `The ${shape} ${cellAndPlace(cells, cell)} is flat: it has no ${extent}, or two of its vertices coincide.`,
    );
  }
  return orientations;
}
