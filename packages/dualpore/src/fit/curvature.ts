// The dense algebra of a fit.

import { EigenvalueDecomposition, Matrix, QrDecomposition, SingularValueDecomposition } from "ml-matrix";

export type Vector = readonly number[];

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Σ weights[k] × vectors[k]. */
export function combine(vectors: readonly Vector[], weights: Vector): number[] {
  const sum = vectors[0].map(() => 0);
  for (const [k, weight] of weights.entries()) for (let i = 0; i < sum.length; i++) sum[i] += weight * vectors[k][i];
  return sum;
}

/**
 * The last variables of a fit may be the modes of fields. Each has this multiple of itself as a residual of its own, which no
 * column lists. So a unit of one is this many of its prior's standard deviations.
 */
export const MODE_WEIGHT = 3;

interface Eigenpairs {
  readonly values: Vector;
  readonly vectors: readonly Vector[];
}

function bySingularValues(columns: readonly Vector[]): Eigenpairs {
  if (columns.length === 0) return { values: [], vectors: [] };
  const length = Math.max(columns.length, columns[0].length);
  const tall = new Matrix(Array.from({ length }, (_, i) => columns.map((column) => column[i] ?? 0)));
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(tall, {
    computeLeftSingularVectors: false,
  });
  return { values: diagonal.map((value) => value ** 2), vectors: rightSingularVectors.transpose().to2DArray() };
}

/** The data see no more combinations of the modes than they have values, so the work is done in a basis of those. */
function withModes(columns: readonly Vector[], modes: number): Eigenpairs {
  const others = columns.length - modes;
  const ofModes = new Matrix(columns.slice(others) as number[][]);
  const factors = modes > ofModes.columns ? new QrDecomposition(ofModes) : undefined;
  const basis = factors?.orthogonalMatrix;
  const reduced = [...columns.slice(0, others), ...(basis ? basis.transpose().mmul(ofModes) : ofModes).to2DArray()];
  const normal = new Matrix(reduced.length, reduced.length);
  for (const [i, column] of reduced.entries())
    for (let j = 0; j <= i; j++) {
      const entry = dot(column, reduced[j]) + (i === j && i >= others ? MODE_WEIGHT ** 2 : 0);
      normal.set(i, j, entry).set(j, i, entry);
    }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(normal, { assumeSymmetric: true });
  const inBasis = eigenvectorMatrix.transpose().to2DArray();
  const rows = basis?.to2DArray();
  const whole = (vector: Vector): Vector => {
    const part = vector.slice(others);
    return rows ? [...vector.slice(0, others), ...rows.map((row) => dot(row, part))] : vector;
  };
  return { values: realEigenvalues.map((value) => Math.max(0, value)), vectors: inBasis.map(whole) };
}

/** JᵀJ for some columns of J, whose last are those of `modes`, by its eigenvalues and eigenvectors. */
export class Curvature {
  readonly greatest: number;
  private readonly pairs: Eigenpairs;

  constructor(
    columns: readonly Vector[],
    private readonly modes = 0,
  ) {
    this.pairs = modes > 0 ? withModes(columns, modes) : bySingularValues(columns);
    this.greatest = Math.max(0, ...this.pairs.values);
  }

  /** A vector, ready to be multiplied by functions of the matrix. Each is given as what it makes of an eigenvalue. */
  resolve(vector: Vector): (of: (eigenvalue: number) => number) => number[] {
    const { values, vectors } = this.pairs;
    const parts = vectors.map((each) => dot(each, vector));
    // What the data do not see has the prior's curvature.
    const unseen = combine([vector, ...vectors], [1, ...parts.map((part) => -part)]);
    return (of) =>
      combine(
        [unseen, ...vectors],
        [this.modes > 0 ? of(MODE_WEIGHT ** 2) : 0, ...parts.map((part, k) => part * of(values[k]) || 0)],
      );
  }
}
