import { analyzeSparse, type CsrMatrix, factorLdlt, factorLu, solveRefined } from "@dualpore/solvers";
import type { FormMatrix } from "../assembly/matrix.ts";
import type { LinearConstraint } from "../spaces/constraints.ts";
import type { Unknowns } from "../spaces/field.ts";
import type { Space } from "../spaces/space.ts";
import { type BorderRow, border, independentRows, tieRows } from "./bordered.ts";

export interface DirectOptions {
  /** Constraints on the system's unknowns, beyond the ties of its spaces. */
  readonly constraints?: readonly LinearConstraint[];
  /** Whether the form is symmetric, which halves the work. Default: true. */
  readonly symmetric?: boolean;
  readonly tolerance?: number;
}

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
function pivotGroups(unknowns: Unknowns, rows: readonly BorderRow[]): Int32Array {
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

/** A sparse factorization of a form's matrix, bordered by Lagrange multipliers for its ties and constraints. */
export class DirectSolver {
  private readonly matrix: FormMatrix;
  private readonly tolerance: number | undefined;
  private readonly tieCount: number;
  private readonly given: readonly (BorderRow | undefined)[];
  private readonly rows: readonly BorderRow[];
  private readonly factor: ReturnType<typeof factorLdlt>;
  private bordered: CsrMatrix;

  constructor(matrix: FormMatrix, { constraints = [], symmetric = true, tolerance }: DirectOptions = {}) {
    const ties = tieRows(matrix.unknowns);
    this.matrix = matrix;
    this.tolerance = tolerance;
    this.tieCount = ties.length;
    this.given = independentRows(matrix.size, ties, constraints);
    this.rows = [...ties, ...this.given.filter((row): row is BorderRow => row !== undefined)];
    this.bordered = border(matrix.toCsr(), this.rows);
    const analysis = analyzeSparse(this.bordered, {
      groups: pivotGroups(matrix.unknowns, this.rows),
      splitGroups: true,
    });
    this.factor = (symmetric ? factorLdlt : factorLu)(matrix.workspace, this.bordered, analysis);
  }

  /** Factors again, in the same order, after the matrix has been reassembled. */
  refactor(): void {
    this.bordered = border(this.matrix.toCsr(), this.rows);
    this.factor.refactor(this.bordered.values);
  }

  solve(load: Float64Array): DirectSolution {
    const { size } = this.matrix;
    const rhs = new Float64Array(this.bordered.size);
    rhs.set(load);
    for (const [r, { value = 0 }] of this.rows.entries()) rhs[size + r] = value;
    const { solution, iterations, residual } = solveRefined(this.bordered, this.factor, rhs, {
      tolerance: this.tolerance,
    });
    let next = size + this.tieCount;
    return {
      solution: solution.subarray(0, size),
      tieMultipliers: solution.slice(size, size + this.tieCount),
      multipliers: Float64Array.from(this.given, (row) => (row ? solution[next++] : 0)),
      iterations,
      residual,
    };
  }
}
