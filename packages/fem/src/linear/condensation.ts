// A scalar unknown touches many nodes, which would spoil the solver of the fields. So in [A B; C D] [x; z] = [f; g] it is
// eliminated by static condensation. Conjugate gradients take A − B D⁻¹ C as their matrix, for a few more iterations. Other
// solvers find A⁻¹ B, one solve for each column, and z from the Schur complement D − C A⁻¹ B.

import { fromAllRanks, sumOverRanks } from "@dualpore/mesh";
import {
  analyzeSparse,
  combine,
  factorLu,
  type LinearReport,
  type LinearSolveOptions,
  type LinearSolver,
  type ScalarMatrix,
  type SparseFactor,
  solveRefined,
  type Workspace,
} from "@dualpore/solvers";
import { PrecomputedVector, rowsOfUnknowns } from "../assembly/precomputed.ts";
import { type Expression, mul, type Operand, partsOf } from "../language/expression.ts";
import type { Inputs } from "../language/inputs.ts";
import { replace } from "../language/substitution.ts";
import { test, trial } from "../language/terminals.ts";
import type { Term } from "../language/terms.ts";
import { listsByKey, multiples, root, unite } from "../lists.ts";
import { memo } from "../memo.ts";
import { clearGhosts } from "../ranks/rows.ts";
import type { Field, Unknowns } from "../spaces/field.ts";

type Entry = readonly [row: number, column: number, value: number];

/** A small sparse matrix with its LU factors. */
interface Factored {
  readonly matrix: ScalarMatrix;
  readonly factor: SparseFactor;
}

function factored(workspace: Workspace, groups: Int32Array, given: readonly Entry[]): Factored {
  const size = groups.length;
  const entries = [...given, ...Array.from(groups.keys(), (i): Entry => [i, i, 0])];
  const { starts, members } = listsByKey(size, [Int32Array.from(entries, ([row]) => row)], [multiples(entries.length)]);
  const pattern = { rows: size, columns: size, starts, indices: members.map((k) => entries[k][1]) };
  const matrix = { pattern, values: Float64Array.from(members, (k) => entries[k][2]) };
  return { matrix, factor: factorLu(workspace, matrix, analyzeSparse(pattern, { groups })) };
}

/** What is known of the border as it was last assembled. */
interface Border {
  readonly entries: readonly Entry[];
  /** Scalars that share an equation are in one group, within which the factorization may pivot. */
  readonly groups: Int32Array;
  /** D's factors, unless it is singular, as it is with a Lagrange multiplier. */
  readonly corner: SparseFactor | undefined;
  /** The scalars that act on the fields and depend on them. The others cost no solve. */
  readonly coupled: readonly number[];
  /** Subtracts B D⁻¹ C x, if that is symmetric. */
  readonly correction?: LinearSolveOptions["correction"];
}

/** Solves systems whose last unknowns are scalars, with a solver of the fields alone. Collective on a part. */
export class Condensation {
  /** The number of the fields' unknowns. */
  private readonly size: number;
  private readonly columns: readonly PrecomputedVector[];
  private readonly rows: readonly PrecomputedVector[];
  /** A term on facets may be a penalty, beside which the condensed matrix would be too ill-conditioned to iterate on. */
  private readonly actsInCells: boolean;
  private readonly mayHaveChanged: () => boolean;
  private border: Border | undefined;
  /** For each coupled scalar, A⁻¹ times its column of B. */
  private readonly responses = new Map<number, Float64Array>();
  private schur: Factored | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly unknowns: Unknowns,
    bilinear: readonly Term[],
    inputs: Inputs,
  ) {
    const scalars = unknowns.fields.filter(({ space }) => space.isGlobal);
    const all = rowsOfUnknowns(unknowns);
    const fieldOf = new Map(
      unknowns.fields.flatMap((field) => [trial(field), test(field)].map((each) => [each, field])),
    );
    // These are the trial and test functions in each term, and the terms that hold each function.
    const functions = bilinear.map(({ integrand }) =>
      scalars.length > 0 ? partsOf([integrand]).filter((part) => fieldOf.has(part)) : [],
    );
    const holders = new Map<Expression, number[]>();
    for (const [k, held] of functions.entries()) for (const each of held) memo(holders, each, () => []).push(k);
    /** The terms that hold a scalar's function, with one for it, and with the fields' other functions changed. */
    const vectorOf = (own: Expression, change: (field: Field) => [Expression, Operand][]): PrecomputedVector => {
      const held = holders.get(own) ?? [];
      const fields = new Set(held.flatMap((k) => functions[k].map((each) => fieldOf.get(each) as Field)));
      const terms = held.map((k) => bilinear[k]);
      return new PrecomputedVector(all, replace(terms, [...[...fields].flatMap(change), [own, 1]]), inputs);
    };
    const without = (value: Expression): [Expression, Operand] => [value, mul(0, value)];
    this.size = unknowns.size - scalars.length;
    this.columns = scalars.map((scalar) => vectorOf(trial(scalar), (field) => [without(trial(field))]));
    this.rows = scalars.map((scalar) =>
      vectorOf(test(scalar), (field) => [without(test(field)), [trial(field), field.space.isGlobal ? 0 : test(field)]]),
    );
    const termsWith = (of: (field: Field) => Expression): Term[] =>
      scalars.flatMap((scalar) => holders.get(of(scalar)) ?? []).map((k) => bilinear[k]);
    this.actsInCells = termsWith(trial).every(({ domain }) => domain.kind === "cells");
    this.mayHaveChanged = inputs.watch([...termsWith(trial), ...termsWith(test)]);
  }

  /** Takes up the border as it is now. */
  update(matrixHasChanged: boolean): void {
    if (this.columns.length === 0) return;
    const changes = this.mayHaveChanged() ? [...this.columns, ...this.rows].map((vector) => vector.refresh()) : [];
    const changed = !this.border || fromAllRanks(this.unknowns.mesh, changes.includes(true)).includes(true);
    if (changed) this.border = this.survey();
    if (!changed && !matrixHasChanged) return;
    this.schur?.factor.free();
    this.schur = undefined;
  }

  /** Overwrites `x`, which holds a guess, with the solution. `mayIterate` allows the condensed matrix to be iterated on. */
  solve(
    solver: LinearSolver,
    load: Float64Array,
    x: Float64Array,
    options: LinearSolveOptions,
    mayIterate: boolean,
  ): LinearReport {
    const { border, size, workspace } = this;
    if (!border) return solver.solve(load, x, options);
    const correction = mayIterate && solver.takesCorrection ? border.correction : undefined;
    const [fields, scalars, right] = [x.subarray(0, size), x.subarray(size), workspace.vector(load.length)];
    try {
      // Unless some are coupled, the scalars that act on the fields do not depend on them.
      this.settle(load, x, correction !== undefined || border.coupled.length === 0);
      right.set(load);
      for (const [j, column] of this.columns.entries()) column.addTo(right, -scalars[j]);
      const own = right.subarray(0, size);
      let iterations = 0;
      // The responses come first, so that the last residual that is shown is that of the load.
      if (!correction && !this.schur) iterations = this.respond(solver, border);
      const report = solver.solve(own, fields, { ...options, correction });
      if (correction || !this.schur) this.settle(load, x);
      else {
        const { matrix, factor } = this.schur;
        const { solution: rises } = solveRefined(matrix, factor, this.imbalances(load, x));
        for (const [j, rise] of rises.entries()) scalars[j] += rise;
        for (const j of border.coupled) combine(workspace, -rises[j], this.responses.get(j) as Float64Array, 1, fields);
      }
      return { ...report, iterations: report.iterations + iterations };
    } finally {
      workspace.free(right);
    }
  }

  /** Solves the scalars' own equations for the fields as they are, or `withoutFields`, if those equations determine them. */
  settle(load: Float64Array, x: Float64Array, withoutFields = false): void {
    const corner = this.border?.corner;
    if (!corner) return;
    const products = withoutFields ? undefined : this.multiplyRows(x);
    const right = load.slice(this.size).map((value, i) => value - (products?.[i] ?? 0));
    corner.solve(right, x.subarray(this.size));
  }

  /** g − C x − D z. */
  private imbalances(load: Float64Array, x: Float64Array): Float64Array {
    const left = this.multiplyRows(x).map((product, i) => load[this.size + i] - product);
    for (const [i, j, value] of this.border?.entries ?? []) left[i] -= value * x[this.size + j];
    return left;
  }

  /** C x. */
  private multiplyRows(x: Float64Array): Float64Array {
    const { unknowns } = this;
    const own = unknowns.mesh.part ? clearGhosts(unknowns, x.slice()) : x;
    const sums = this.rows.map((row) => row.dot(own));
    return Float64Array.from(sumOverRanks(unknowns.mesh, sums));
  }

  private survey(): Border {
    const { size, columns, rows } = this;
    const own: Entry[] = [];
    // Sums with arbitrary weights tell whether B and C have entries, and whether they are each other's transposes.
    const [ofColumns, ofRows] = [columns, rows].map((vectors) =>
      vectors.map((vector, j) => {
        let sum = 0;
        vector.forEach((i, value) => {
          if (i < size) sum += value * (2 + Math.sin(i));
          else if (value !== 0) own.push([i - size, j, value]);
        });
        return sum;
      }),
    );
    const all = fromAllRanks(this.unknowns.mesh, { own, ofColumns, ofRows });
    const entries = all.flatMap((rank) => rank.own);
    const [parents, inRow] = [multiples(columns.length), rows.map(() => new Set<number>())];
    for (const [i, j] of entries) {
      unite(parents, i, j);
      inRow[i].add(j);
    }
    const roots = parents.map((_, i) => root(parents, i));
    this.border?.corner?.free();
    const corner = this.regularFactor(roots, entries);
    const isGiven = (set: Set<number>, i: number): boolean => set.size === 1 && all.every(({ ofRows }) => !ofRows[i]);
    const given = new Set(corner ? inRow.filter(isGiven).flatMap((set) => [...set]) : []);
    const coupled = [...columns.keys()].filter((j) => !given.has(j) && all.some(({ ofColumns }) => ofColumns[j]));
    const weighed = (i: number, j: number, value: number): number => value * (2 + Math.sin(i)) * (2 + Math.cos(j));
    const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.abs(a);
    const isSymmetric =
      ofColumns.every((sum, j) => agree(sum, ofRows[j])) &&
      agree(
        entries.reduce((sum, [i, j, value]) => sum + weighed(i, j, value), 0),
        entries.reduce((sum, [i, j, value]) => sum + weighed(j, i, value), 0),
      );
    if (!(corner && isSymmetric && this.actsInCells && coupled.length > 0))
      return { entries, groups: roots, corner, coupled };
    const correction = (x: Float64Array, y: Float64Array): void => {
      const rises = this.multiplyRows(x);
      corner.solve(rises, rises);
      for (const j of coupled) columns[j].addTo(y, -rises[j]);
    };
    return { entries, groups: roots, corner, coupled, correction };
  }

  private regularFactor(groups: Int32Array, entries: readonly Entry[]): SparseFactor | undefined {
    if (new Set(entries.map(([row]) => row)).size < groups.length) return undefined;
    const { factor } = factored(this.workspace, groups, entries);
    if (factor.perturbedPivots === 0) return factor;
    factor.free();
    return undefined;
  }

  /** Finds the responses and the Schur complement, and returns the iterations that that took. */
  private respond(solver: LinearSolver, { entries, groups, coupled }: Border): number {
    const { workspace, size, unknowns } = this;
    const all = [...entries];
    let iterations = 0;
    for (const j of coupled) {
      const response = this.responses.get(j) ?? workspace.vector(unknowns.size);
      const column = workspace.vector(unknowns.size);
      this.responses.set(j, response);
      this.columns[j].addTo(column);
      iterations += solver.solve(column.subarray(0, size), response.subarray(0, size)).iterations;
      workspace.free(column);
      for (const [i, product] of this.multiplyRows(response).entries()) if (product !== 0) all.push([i, j, -product]);
    }
    if (coupled.length > 0 || !this.border?.corner) this.schur = factored(workspace, groups, all);
    return iterations;
  }
}
