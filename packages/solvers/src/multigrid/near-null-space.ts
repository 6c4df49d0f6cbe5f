// Smoothed aggregation for a given near null space (Vaněk, Mandel and Brezina). Blocks are at most 3 × 3, so an aggregate
// has two block columns for its six modes, and a node of a coarse level has two block rows.

import type { Patches } from "../iterative/patch-smoother.ts";
import { multiplyMatrices } from "../sparse/algebra.ts";
import { BlockMatrix, type LinearOperator } from "../sparse/block-matrix.ts";
import { bucketsOf } from "../sparse/lists.ts";
import { sumProducts } from "../sparse/vectors.ts";
import { factored, multigrid } from "./multigrid.ts";
import { type Aggregates, aggregatesByNorm } from "./norm-aggregation.ts";

/** A level with no more unknowns than this is factored. */
const COARSEST = 1500;
/** A mode of which orthogonalization leaves less than this share depends on the others, as on nodes in a line. */
const DEPENDENT = 1e-8;
const POWER_STEPS = 6;

/** The modes, cut into aggregates and orthonormalized in each, and the coarse vectors that give the modes back. */
function tentativeProlongation(
  { workspace, height, pattern: { rows } }: BlockMatrix,
  modes: readonly Float64Array[],
  { groups, count }: Aggregates,
): { tentative: BlockMatrix; coarseModes: Float64Array[] } {
  const starts = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) starts[row + 1] = starts[row] + (groups[row] < count ? 2 : 0);
  const indices = new Int32Array(starts[rows]);
  for (let row = 0; row < rows; row++)
    for (let k = starts[row]; k < starts[row + 1]; k++) indices[k] = 2 * groups[row] + (k & 1);
  const tentative = new BlockMatrix(workspace, { rows, columns: 2 * count, starts, indices }, height);
  const coarseModes: Float64Array[] = modes.map(() => new Float64Array(tentative.columnCount));
  const { values } = tentative;
  const members = bucketsOf(groups, count + 1);
  for (let group = 0; group < count; group++) {
    const [unknowns, places]: number[][] = [[], []];
    for (const row of members.items.subarray(members.starts[group], members.starts[group + 1])) {
      for (let i = 0; i < height; i++) {
        unknowns.push(row * height + i);
        places.push(starts[row] * height * height + i);
      }
    }
    const dot = (a: number, b: number): number => {
      let sum = 0;
      for (const at of places) sum += values[at + a * height] * values[at + b * height];
      return sum;
    };
    for (const [m, mode] of modes.entries()) {
      const factors: Float64Array = coarseModes[m].subarray(2 * height * group);
      for (let i = 0; i < places.length; i++) values[places[i] + m * height] = mode[unknowns[i]];
      const whole: number = Math.sqrt(dot(m, m));
      for (let earlier = 0; earlier < m; earlier++) {
        factors[earlier] = dot(earlier, m);
        for (const at of places) values[at + m * height] -= factors[earlier] * values[at + earlier * height];
      }
      const left: number = Math.sqrt(dot(m, m));
      factors[m] = left > DEPENDENT * whole ? left : 0;
      for (const at of places) values[at + m * height] *= factors[m] && 1 / left;
    }
  }
  return { tentative, coarseModes };
}

/** The spectral radius of D⁻¹ A, from below, by the power method. */
function spectralRadius(matrix: BlockMatrix, diagonal: Float64Array): number {
  const { workspace, rowCount } = matrix;
  return workspace.scope((): number => {
    const [x, image] = [workspace.vector(rowCount), workspace.vector(rowCount)];
    for (let i = 0; i < rowCount; i++) x[i] = Math.sin(i * i) / Math.sqrt(diagonal[i]);
    let radius = 0;
    for (let step = 0; step < POWER_STEPS; step++) {
      matrix.apply(x, image);
      const energy: number = sumProducts(workspace, x, image);
      for (let i = 0; i < rowCount; i++) x[i] = image[i] / diagonal[i];
      radius = sumProducts(workspace, x, image) / energy;
    }
    return radius;
  });
}

/** (I − ω D⁻¹ A) T: one step of Jacobi's method on each column. */
function smoothed(matrix: BlockMatrix, tentative: BlockMatrix): BlockMatrix {
  const diagonal: Float64Array = matrix.diagonal();
  const damping: number = 4 / 3 / spectralRadius(matrix, diagonal);
  const result: BlockMatrix = multiplyMatrices(matrix, tentative);
  const { height, values, pattern } = result;
  const [area, own] = [height * height, tentative.pattern];
  for (let row = 0; row < pattern.rows; row++) {
    for (let k = pattern.starts[row]; k < pattern.starts[row + 1]; k++) {
      for (let i = 0; i < height; i++) {
        const scale: number = -damping / diagonal[row * height + i];
        for (let e = i; e < area; e += height) values[k * area + e] *= scale;
      }
      for (let m = own.starts[row]; m < own.starts[row + 1]; m++) {
        if (own.indices[m] !== pattern.indices[k]) continue;
        for (let e = 0; e < area; e++) values[k * area + e] += tentative.values[m * area + e];
      }
    }
  }
  return result;
}

/** A mode that an aggregate lacks leaves an empty row, which gets a one on its diagonal. */
function fillEmptyRows({ height, values, pattern: { rows, starts, indices } }: BlockMatrix): void {
  for (let row = 0; row < rows; row++) {
    const k: number = indices.indexOf(row, starts[row]);
    for (let i = 0; i < height; i++) values[(k * height + i) * height + i] ||= 1;
  }
}

/**
 * One V-cycle for a positive definite matrix that nearly annihilates some `modes`, such as those of a rigid body. There may
 * be twice as many of them as a block has rows.
 */
export function nearNullSpaceMultigrid(
  matrix: BlockMatrix,
  modes: readonly Float64Array[],
  patches?: Patches,
  rowsPerNode = 1,
): LinearOperator {
  if (matrix.rowCount <= COARSEST) return factored(matrix);
  const { rows } = matrix.pattern;
  const aggregates: Aggregates = aggregatesByNorm(matrix, rowsPerNode);
  if (aggregates.count === 0 || 2 * aggregates.count > 0.9 * rows) return factored(matrix);
  const { tentative, coarseModes } = tentativeProlongation(matrix, modes, aggregates);
  const prolongation: BlockMatrix = smoothed(matrix, tentative);
  tentative.free({ pattern: true });
  const pairs: Patches = {
    starts: new Int32Array(aggregates.count + 1).map((_, node) => 2 * node),
    nodes: new Int32Array(2 * aggregates.count).map((_, row) => row),
  };
  const coarseSolver = (coarse: BlockMatrix): LinearOperator => {
    fillEmptyRows(coarse);
    return nearNullSpaceMultigrid(coarse, coarseModes, pairs, 2);
  };
  return multigrid(matrix, { patches, prolongation, coarseSolver });
}
