// A Jacobian that is assembled and factored many times. Its scalar unknowns are rows like any others, so that a well costs
// the factorization a few entries and no solve of its own.

import {
  factorLu,
  type LinearReport,
  type ScalarMatrix,
  type SparseFactor,
  solveRefined,
  type Workspace,
} from "@dualpore/solvers";
import { squarePattern } from "@dualpore/solvers/internal";
import { analysisOn } from "../kept.ts";
import type { Inputs } from "../language/inputs.ts";
import type { Term } from "../language/terms.ts";
import { pivotGroups } from "../linear/direct.ts";
import { listsByKey, multiples, root, unite } from "../lists.ts";
import type { Unknowns } from "../spaces/field.ts";
import type { Clock } from "./operations.ts";
import { CompiledTerm, type Entries } from "./term.ts";

/** A part of a matrix. Its entries are other objects once their places have changed. */
export interface MatrixPart {
  readonly entries: readonly Entries[];
  refresh(): void;
}

const NAME = "supernodal LU";
/** A solve with so loose a tolerance is a step of Newton's method, which checks it anyway. Its residual is not measured, and is given as one. */
const ROUGH = 1e-4;

/** The pattern with all those places and the diagonal. */
function patternOf(size: number, all: readonly Entries[]): ScalarMatrix["pattern"] {
  const diagonal = multiples(size);
  const [rows, columns] = (["rows", "columns"] as const).map((key) => [diagonal, ...all.map((each) => each[key])]);
  const { starts, members } = listsByKey(size, rows, columns);
  const [ends, seenIn] = [new Int32Array(size + 1), new Int32Array(size).fill(-1)];
  let count = 0;
  for (let row = 0; row < size; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (seenIn[members[k]] === row) continue;
      seenIn[members[k]] = row;
      members[count++] = members[k];
    }
    ends[row + 1] = count;
  }
  return squarePattern(ends, members.slice(0, count));
}

/** Where some entries lie in a pattern, unless it lacks one. */
function slotsIn({ starts, indices }: ScalarMatrix["pattern"], { rows, columns }: Entries): Int32Array | undefined {
  const slots = new Int32Array(rows.length);
  for (let k = 0; k < rows.length; k++) {
    let slot = starts[rows[k]];
    while (indices[slot] !== columns[k]) if (++slot === starts[rows[k] + 1]) return undefined;
    slots[k] = slot;
  }
  return slots;
}

/** The sum of some bilinear terms and other parts, with its LU factors. It is for one process, and for spaces without ties. */
export class CompiledJacobian {
  private matrix: ScalarMatrix | undefined;
  private slots = new WeakMap<Entries, Int32Array>();
  private factor: SparseFactor | undefined;
  private isStale = true;

  private constructor(
    private readonly workspace: Workspace,
    private readonly unknowns: Unknowns,
    private readonly parts: readonly MatrixPart[],
    private readonly clock: Clock,
  ) {}

  /** There is none unless all the terms can be compiled. */
  static of(
    workspace: Workspace,
    unknowns: Unknowns,
    terms: readonly Term[],
    inputs: Inputs,
    others: readonly MatrixPart[],
  ): CompiledJacobian | undefined {
    if (unknowns.mesh.part || unknowns.fields.some(({ space }) => space.ties.length > 0)) return undefined;
    const clock = { unknowns: 0, data: 0 };
    const parts = [...others];
    for (const term of terms) {
      const compiled = CompiledTerm.of({ unknowns, inputs, clock, state: new Set() }, term);
      if (!compiled) return undefined;
      parts.push(compiled);
    }
    return new CompiledJacobian(workspace, unknowns, parts, clock);
  }

  assemble(): void {
    this.clock.data++;
    for (const part of this.parts) part.refresh();
    const all = this.parts.flatMap(({ entries }) => entries);
    if (!this.place(all)) {
      const pattern = patternOf(this.unknowns.size, all);
      this.factor?.free();
      [this.factor, this.slots] = [undefined, new WeakMap()];
      this.matrix = { pattern, values: new Float64Array(pattern.indices.length) };
      this.place(all);
    }
    const values = (this.matrix as ScalarMatrix).values.fill(0);
    for (const entries of all) entries.addTo(values, this.slots.get(entries) as Int32Array);
    this.isStale = true;
  }

  solve(load: Float64Array, x: Float64Array, tolerance: number | undefined): LinearReport {
    const matrix = this.matrix as ScalarMatrix;
    if (this.isStale) this.factor?.refactor(matrix.values);
    this.factor ??= factorLu(
      this.workspace,
      matrix,
      analysisOn(this.unknowns.mesh, matrix.pattern, { groups: this.groups(matrix) }),
    );
    this.isStale = false;
    if (tolerance !== undefined && tolerance >= ROUGH && this.factor.perturbedPivots === 0) {
      this.factor.solve(load, x);
      return { name: NAME, iterations: 0, residual: 1 };
    }
    const { solution, iterations, residual } = solveRefined(matrix, this.factor, load, { tolerance });
    x.set(solution);
    return { name: NAME, iterations, residual };
  }

  private place(all: readonly Entries[]): boolean {
    const { matrix, slots } = this;
    for (const entries of all) {
      const own = matrix && (slots.get(entries) ?? slotsIn(matrix.pattern, entries));
      if (!own) return false;
      slots.set(entries, own);
    }
    return matrix !== undefined;
  }

  /** Scalars that share an equation are in one group, within which the factorization may pivot. */
  private groups({ pattern: { starts, indices } }: ScalarMatrix): Int32Array {
    const { size, fields } = this.unknowns;
    const first = size - fields.filter(({ space }) => space.isGlobal).length;
    const [groups, parents] = [pivotGroups(this.unknowns, []), multiples(size)];
    for (let row = first; row < size; row++)
      for (let k = starts[row]; k < starts[row + 1]; k++) if (indices[k] >= first) unite(parents, row, indices[k]);
    for (let row = first; row < size; row++) groups[row] = root(parents, row);
    return groups;
  }
}
