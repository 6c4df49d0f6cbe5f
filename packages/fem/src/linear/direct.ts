import {
  combine,
  factorLdlt,
  factorLu,
  type LinearSolver,
  type ScalarMatrix,
  type SparseAnalysis,
  type SparseFactor,
  solveRefined,
} from "@dualpore/solvers";
import { rowScalesOf, transposePattern } from "@dualpore/solvers/internal";
import type { FormMatrix } from "../assembly/matrix.ts";
import { assembleVector } from "../assembly/vector.ts";
import { CELLS } from "../domains/domain.ts";
import { analysisOn } from "../kept.ts";
import { test } from "../language/terminals.ts";
import { integral } from "../language/terms.ts";
import { memo } from "../memo.ts";
import type { LinearConstraint } from "../spaces/constraints.ts";
import { type Field, Unknowns } from "../spaces/field.ts";
import type { Space } from "../spaces/space.ts";
import { type BorderRow, border, independentRows, tieRows } from "./bordered.ts";
import { type Dirichlet, dirichletValues, normalConstraints } from "./dirichlet.ts";
import { Elimination } from "./elimination.ts";

/** Options of `DirectSolver` and `solveForm`. */
export interface DirectOptions {
  /** Values that fields take on the boundary. */
  readonly dirichlet?: readonly Dirichlet[];
  /** Constraints on the system's unknowns, beyond the ties of its spaces. */
  readonly constraints?: readonly LinearConstraint[];
  /** Scalar fields whose integral is to be zero, where the form leaves a constant free. */
  readonly zeroMean?: readonly Field[];
  /** Whether the form is symmetric, which halves the work. Default: as its terms show. */
  readonly symmetric?: boolean;
  /** On the residual, relative to the load. Default: round-off. */
  readonly tolerance?: number;
}

/** What a `DirectSolver` finds. */
export interface DirectSolution {
  readonly solution: Float64Array;
  /** One for each tie of the spaces: field after field, tie after tie, by component. */
  readonly tieMultipliers: Float64Array;
  /** λ of A x + Bᵀλ = b, one for each of `constraints`; zero for one that the others imply. */
  readonly multipliers: Float64Array;
  readonly iterations: number;
  readonly residual: number;
}

/** Keeps together all unknowns at one node of a space, and a multiplier with the unknown that it ties. */
export function pivotGroups(unknowns: Unknowns, rows: readonly BorderRow[]): Int32Array {
  const groups = new Int32Array(unknowns.size + rows.length);
  const firstGroups = new Map<Space, number>();
  let count = 0;
  for (const field of unknowns.fields) {
    const { space, components } = field;
    const first = firstGroups.get(space) ?? count;
    if (first === count) count += space.nodeCount;
    firstGroups.set(space, first);
    const offset = unknowns.offsetOf(field);
    for (let k = 0; k < space.nodeCount * components; k++) groups[offset + k] = first + Math.floor(k / components);
  }
  for (const [r, { pivot }] of rows.entries()) groups[unknowns.size + r] = groups[pivot];
  return groups;
}

/** The share of the load by which quadrature may leave it out of balance. */
const IMBALANCE = 1e-3;

function meanRow(unknowns: Unknowns, field: Field): LinearConstraint {
  if (field.isVector) throw new RangeError("Only a scalar field can have a mean of zero");
  const offset = unknowns.offsetOf(field);
  const weights = assembleVector(new Unknowns([field]), [integral(field.space.on ?? CELLS, test(field))]);
  return { indices: Int32Array.from(weights, (_, node) => offset + node), weights };
}

/** A sparse factorization of a form's matrix, bordered by Lagrange multipliers for its ties and constraints. */
export class DirectSolver {
  private readonly tieCount: number;
  private readonly given: readonly (BorderRow | undefined)[];
  /** The row of each Dirichlet value and then of each mean, or -1 where the constraints already fix it. */
  private readonly fixed: readonly number[];
  private readonly rows: readonly BorderRow[];
  private readonly analysis: SparseAnalysis;
  private readonly factors = new Map<boolean, SparseFactor>();
  private bordered: ScalarMatrix;
  private transposed: { readonly matrix: ScalarMatrix; readonly factor: SparseFactor } | undefined;

  constructor(
    private readonly matrix: FormMatrix,
    private readonly options: DirectOptions = {},
  ) {
    const { constraints = [], zeroMean = [] } = options;
    const ties = tieRows(matrix.unknowns);
    const values = this.dirichletRows();
    const means = zeroMean.map((field) => meanRow(matrix.unknowns, field));
    const independent = independentRows(matrix.size, ties, [...constraints, ...values, ...means]);
    const rows = [...ties];
    const places = independent.map((row) => (row ? rows.push(row) - 1 : -1));
    this.tieCount = ties.length;
    this.given = independent.slice(0, constraints.length);
    this.fixed = places.slice(constraints.length);
    this.rows = rows;
    this.bordered = border(matrix.toScalar(), rows);
    const groups = pivotGroups(matrix.unknowns, rows);
    this.analysis = analysisOn(matrix.unknowns.mesh, this.bordered.pattern, { groups, splitGroups: true });
    this.factor();
  }

  /** Whether the factorization is LDLᵀ, and not LU. */
  get symmetric(): boolean {
    return this.options.symmetric ?? this.matrix.symmetric;
  }

  /** Factors again, in the same order, after the matrix has been reassembled. */
  refactor(): void {
    this.bordered = border(this.matrix.toScalar(), this.rows);
    this.factors.get(this.symmetric)?.refactor(this.bordered.values);
    this.transposed?.factor.free();
    this.transposed = undefined;
  }

  /** Solves for one load vector. */
  solve(load: Float64Array): DirectSolution {
    return this.solveTo(load);
  }

  /** @internal The same, with a tolerance in place of that in its options. */
  solveTo(load: Float64Array, tolerance: number | undefined = this.options.tolerance): DirectSolution {
    const { size } = this.matrix;
    const { zeroMean = [] } = this.options;
    const right = new Float64Array(this.bordered.pattern.rows);
    right.set(load);
    for (const [r, { value = 0 }] of this.rows.entries()) right[size + r] = value;
    for (const [k, { value }] of this.dirichletRows().entries())
      if (this.fixed[k] >= 0) right[size + this.fixed[k]] = value;
    const { solution, iterations, residual } = solveRefined(this.bordered, this.factor(), right, { tolerance });
    for (const [k, field] of zeroMean.entries())
      this.checkMean(field, this.fixed.at(k - zeroMean.length) ?? -1, right, solution);
    let next = size + this.tieCount;
    return {
      solution: solution.subarray(0, size),
      tieMultipliers: solution.slice(size, size + this.tieCount),
      multipliers: Float64Array.from(this.given, (row) => (row ? solution[next++] : 0)),
      iterations,
      residual,
    };
  }

  /**
   * Solves with the transposed matrix, as an adjoint problem does. The Dirichlet values and the constraints' values count as
   * zero. An unsymmetric matrix is factored a second time for it.
   */
  solveTransposed(load: Float64Array): Float64Array {
    const right = new Float64Array(this.bordered.pattern.rows);
    right.set(load);
    if (!this.symmetric) this.transposed ??= this.factorTransposed();
    const { matrix, factor } = this.transposed ?? { matrix: this.bordered, factor: this.factor() };
    return solveRefined(matrix, factor, right, this.options).solution.subarray(0, this.matrix.size);
  }

  /** A mean's multiplier acts as an even source, which must be slight beside the load and what other fields bring. */
  private checkMean(field: Field, row: number, load: Float64Array, solution: Float64Array): void {
    const { size, unknowns } = this.matrix;
    const { pattern, values } = this.bordered;
    const first = unknowns.offsetOf(field);
    const end = first + field.space.nodeCount;
    // Where nothing flows, both sums are round-off, which the whole equilibrated load tells.
    const rows = rowScalesOf(this.factor());
    const least = 1e-10 * load.reduce((most, value, i) => Math.max(most, Math.abs(value) * rows[i]), 0);
    let [source, others] = [0, 0];
    for (let i = first; row >= 0 && i < end; i++) {
      others += Math.abs(load[i]) + least / rows[i] / IMBALANCE;
      for (let k = pattern.starts[i]; k < pattern.starts[i + 1]; k++) {
        const [column, term] = [pattern.indices[k], Math.abs(values[k] * solution[pattern.indices[k]])];
        if (column === size + row) source += term;
        else others += column < size && (column < first || column >= end) ? term : 1e-9 * term;
      }
    }
    if (source > IMBALANCE * others)
      throw new RangeError(
        "zeroMean would change the solution: either its inflow and outflow do not balance, or something else already fixes its level",
      );
  }

  private dirichletRows(): Required<LinearConstraint>[] {
    const [{ unknowns }, { dirichlet = [] }] = [this.matrix, this.options];
    const fixed = dirichletValues(unknowns, dirichlet);
    const values = Array.from(fixed, ([index, value]) => ({ indices: [index], weights: [1], value }));
    return [...values, ...normalConstraints(unknowns, dirichlet, fixed)];
  }

  private factorTransposed(): { matrix: ScalarMatrix; factor: SparseFactor } {
    const { sources, ...pattern } = transposePattern(this.bordered.pattern);
    const matrix = { pattern, values: Float64Array.from(sources, (k) => this.bordered.values[k]) };
    const groups = pivotGroups(this.matrix.unknowns, this.rows);
    const analysis = analysisOn(this.matrix.unknowns.mesh, pattern, { groups, splitGroups: true });
    return { matrix, factor: factorLu(this.matrix.workspace, matrix, analysis) };
  }

  private factor(): SparseFactor {
    const { symmetric, matrix, bordered, analysis } = this;
    return memo(this.factors, symmetric, () =>
      (symmetric ? factorLdlt : factorLu)(matrix.workspace, bordered, analysis),
    );
  }
}

/** Shows b − A x in the rows of the unknowns that are not constrained. */
export function showResidual(
  matrix: FormMatrix,
  load: Float64Array,
  x: Float64Array,
  show: (residual: Float64Array) => void,
): void {
  const { workspace, unknowns } = matrix;
  workspace.scope(() => {
    const left = workspace.vector(x.length);
    matrix.apply(x, left);
    combine(workspace, 1, load, -1, left);
    show(new Elimination(workspace, unknowns).restrict(left));
  });
}

/** A `DirectSolver` as a `LinearSolver`. */
export function directSolver(matrix: FormMatrix, options: DirectOptions = {}): LinearSolver {
  let solver: DirectSolver | undefined;
  let isStale = false;
  return {
    update(): void {
      isStale = true;
    },
    solve(load, x, { onResidual, tolerance } = {}) {
      if (isStale) solver?.refactor();
      solver ??= new DirectSolver(matrix, options);
      isStale = false;
      const { solution, iterations, residual } = solver.solveTo(load, tolerance);
      x.set(solution);
      if (onResidual) showResidual(matrix, load, x, onResidual);
      return { name: solver.symmetric ? "supernodal LDLᵀ" : "supernodal LU", iterations, residual };
    },
    release(): void {},
  };
}
