import { SolverError } from "../errors.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { LinearOperator } from "../sparse/block-matrix.ts";
import { combine, sumProducts } from "../sparse/vectors.ts";

/** On each residual, relative to its eigenvalue. The eigenvalue's own error is about the square of this. */
const TOLERANCE = 1e-7;
const MOST_ITERATIONS = 300;
/** Of a vector that depends on earlier ones, no more than this share is left once they have been taken from it. */
const DEPENDENT = 1e-12;

/** Diagonalizes a small symmetric matrix in place by Jacobi's rotations, and returns its eigenvectors. */
function diagonalize(matrix: number[][]): number[][] {
  const vectors = matrix.map((row, i) => row.map((_, j) => Number(i === j)));
  for (let isDiagonal = false, sweep = 0; !isDiagonal && sweep < 50; sweep++) {
    isDiagonal = true;
    for (const [i, row] of matrix.entries()) {
      for (let j = 0; j < i; j++) {
        if (row[j] ** 2 <= 1e-30 * Math.abs(row[i] * matrix[j][j])) continue;
        const angle = Math.atan((2 * row[j]) / (row[i] - matrix[j][j])) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const rotated = (a: number, b: number): number[] => [cos * a + sin * b, cos * b - sin * a];
        for (const each of matrix) [each[i], each[j]] = rotated(each[i], each[j]);
        for (const rows of [matrix, vectors])
          for (const k of row.keys()) [rows[i][k], rows[j][k]] = rotated(rows[i][k], rows[j][k]);
        [row[j], matrix[j][i], isDiagonal] = [0, 0, false];
      }
    }
  }
  return vectors;
}

/**
 * The `count` eigenvalues of greatest size of A⁻¹M, for a symmetric A and a positive semidefinite M, with M-orthonormal
 * eigenvectors. It iterates on a block of vectors, and so finds repeated eigenvalues. There may be fewer than `count`.
 */
export function subspaceIteration(
  workspace: Workspace,
  inverse: LinearOperator,
  mass: LinearOperator & { readonly size: number },
  count: number,
): { values: number[]; vectors: Float64Array[] } {
  const dot = (a: Float64Array, b: Float64Array): number => sumProducts(workspace, a, b);
  const block = (): Float64Array[] => Array.from({ length: 2 * count + 8 }, () => workspace.vector(mass.size));
  const [basis, loads, images] = [block(), block(), block()];
  const [residual, weighted] = [0, 1].map(() => workspace.vector(mass.size));
  const mix = (vectors: readonly Float64Array[], weights: readonly number[], out: Float64Array): void => {
    for (const [k, weight] of weights.entries()) combine(workspace, weight, vectors[k], k === 0 ? 0 : 1, out);
  };
  const normOf = (vector: Float64Array, load: Float64Array): number => {
    mass.apply(vector, load);
    return Math.sqrt(Math.abs(dot(vector, load)));
  };
  for (const [k, vector] of basis.entries()) {
    for (let i = 0; i < mass.size; i++) residual[i] = (Math.sin(i * 12.9898 + k * 78.233) * 43758.5453) % 1;
    mass.apply(residual, weighted);
    inverse.apply(weighted, vector);
  }
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    for (let k = 0; k < basis.length; k++) {
      const before = normOf(basis[k], loads[k]);
      // One pass of Gram–Schmidt leaves too much of an eigenvector that dominates.
      for (let j = 0; j < 2 * k; j++) combine(workspace, -dot(loads[j % k], basis[k]), basis[j % k], 1, basis[k]);
      const norm = normOf(basis[k], loads[k]);
      if (norm > DEPENDENT * before) {
        for (const vector of [basis[k], loads[k]]) combine(workspace, 1 / norm, vector, 0, vector);
        inverse.apply(loads[k], images[k]);
      } else basis.splice(k--, 1);
    }
    const projected = basis.map((_, i) => basis.map((_, j) => dot(loads[Math.min(i, j)], images[Math.max(i, j)])));
    const pairs = diagonalize(projected)
      .map((weights, k) => ({ weights, value: projected[k][k] }))
      .sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
    const wanted = pairs.slice(0, count);
    const vectors: Float64Array[] = [];
    for (const { weights, value } of wanted) {
      mix(basis, weights, weighted);
      const vector = weighted.slice();
      mix(images, weights, residual);
      combine(workspace, -value, weighted, 1, residual);
      if (!(normOf(residual, weighted) <= TOLERANCE * Math.abs(value))) break;
      vectors.push(vector);
    }
    if (vectors.length === wanted.length) return { values: wanted.map(({ value }) => value), vectors };
    for (const [k, { weights }] of pairs.entries()) mix(images, weights, basis[k]);
  }
  throw new SolverError("diverged", "the eigenvalues did not converge; give a shift that is nearer to them");
}
