// In a run of many steps, most terms do not change, or change only by a factor such as a pump's rate. They are assembled once.

import type { Mesh } from "@dualpore/mesh";
import { CELLS } from "../domains/domain.ts";
import { type Expression, mul, partsOf, splitFactors } from "../language/expression.ts";
import { type Inputs, inputsOf, uniformValue } from "../language/inputs.ts";
import { placeholder, replace } from "../language/substitution.ts";
import { test } from "../language/terminals.ts";
import { integral, type Term } from "../language/terms.ts";
import { variation } from "../language/variation.ts";
import { addAt, addScaled, fillAt, indicesWhere, zeros } from "../lists.ts";
import { identity, memo } from "../memo.ts";
import type { Unknowns } from "../spaces/field.ts";
import { fewCellsOf, sharesOfCells } from "./integrate.ts";
import { assembleVector } from "./vector.ts";

/** What the entries of a vector stand for. */
export interface Rows {
  readonly size: number;
  add(terms: readonly Term[], out: Float64Array): void;
  /** The rows that some terms can reach, each once, if they are few. */
  reachedBy(terms: readonly Term[]): Int32Array | undefined;
}

/** The rows of linear forms: one for each test function. */
export function rowsOfUnknowns(unknowns: Unknowns): Rows {
  const reachedBy = (terms: readonly Term[]): Int32Array | undefined => {
    const cells = fewCellsOf(unknowns.mesh, terms);
    const parts = new Set(partsOf(terms.map(({ integrand }) => integrand)));
    const fields = unknowns.fields.filter((field) => parts.has(test(field)));
    if (!cells || fields.some(({ space }) => space.virtualStarts)) return undefined;
    const rows = new Set<number>();
    for (const field of fields) {
      const [{ cellOffsets, cellNodes }, offset] = [field.space, unknowns.offsetOf(field)];
      for (const cell of cells) {
        for (let slot = cellOffsets[cell]; slot < cellOffsets[cell + 1]; slot++)
          for (let c = 0; c < field.components; c++) rows.add(offset + cellNodes[slot] * field.components + c);
      }
    }
    return Int32Array.from(rows).sort();
  };
  return { size: unknowns.size, add: (terms, out) => assembleVector(unknowns, terms, out), reachedBy };
}

/** The rows of known terms: each cell's share. */
export function rowsOfCells(mesh: Mesh): Rows {
  return {
    size: mesh.cellCount,
    add: (terms, out) => sharesOfCells(mesh, [terms], [out]),
    reachedBy: (terms) => fewCellsOf(mesh, terms),
  };
}

/** Without `indices`, it has all entries. */
interface SparseVector {
  readonly indices?: Int32Array;
  readonly values: Float64Array;
}

const rooms = new WeakMap<Rows, Float64Array>();

function assembleSparse(rows: Rows, terms: readonly Term[]): SparseVector {
  const reached = rows.reachedBy(terms);
  const dense = reached ? memo(rooms, rows, () => new Float64Array(rows.size)) : zeros(rows.size);
  if (reached) fillAt(dense, reached, 0);
  rows.add(terms, dense);
  const indices = reached?.filter((row) => dense[row] !== 0) ?? indicesWhere(rows.size, (row) => dense[row] !== 0);
  if (!reached && indices.length > rows.size / 4) return { values: dense };
  return { indices, values: Float64Array.from(indices, (row) => dense[row]) };
}

/** Whether a part of a term is the same everywhere, but changes. */
export function isParameter(part: Expression): boolean {
  return part.traits.uniform && inputsOf([integral(CELLS, part)]).length > 0;
}

/** The largest parts of a term that are the same everywhere, but change. */
function factorsOf({ integrand }: Term): Expression[] {
  const parts = new Set([integrand]);
  for (const { traits, definition, operands } of parts)
    if (!(traits.uniform || traits.zero || definition.steady)) for (const operand of operands) parts.add(operand);
  return [...parts].filter(isParameter);
}

/** A term as a sum of others, each times one such factor or none. If it is not affine in those factors, it stays whole. */
function separate(term: Term): { factor?: Expression; term: Term }[] {
  // One factor may lie inside another, so each is first replaced as a whole.
  const variables = factorsOf(term).map((factor) => [factor, placeholder("trial")] as const);
  const general = replace([term], variables);
  if (general.some(({ integrand }) => integrand.traits.nonlinear)) {
    const { factors, rest } = splitFactors(term.integrand, isParameter);
    if (factors.length === 0) return [{ term }];
    const common = mul(...factors);
    return separate({ ...term, integrand: rest }).map((part) => ({
      ...part,
      factor: part.factor?.times(common) ?? common,
    }));
  }
  const vanishing = variables.map(([, variable]) => [variable, 0] as const);
  return [
    ...replace(general, vanishing).map((rest) => ({ term: rest })),
    ...variables.flatMap(([factor, variable]) =>
      replace(variation(general, [[variable, 1]]), vanishing).map((slope) => ({ factor, term: slope })),
    ),
  ];
}

interface Part {
  readonly terms: Term[];
  readonly factor?: Expression;
  hasChanged?(): boolean;
  factorHasChanged?(): boolean;
  vector: SparseVector;
  scale: number;
}

/** The vector of some known terms, as a sum of sparse vectors that are assembled again only when their own data change. */
export class PrecomputedVector {
  private readonly parts: readonly Part[];

  constructor(
    private readonly rows: Rows,
    terms: readonly Term[],
    inputs: Inputs,
  ) {
    const parts = new Map<string, Part>();
    for (const { factor, term } of terms.flatMap(separate)) {
      // Arrays seldom change, so they need not keep terms apart.
      const sources = inputsOf([term]).flatMap(({ source }) => (source instanceof Float64Array ? [] : source));
      const key = `${factor && identity(factor)} ${sources.map(identity).sort()}`;
      const empty = (): Part => ({ terms: [], factor, vector: { values: new Float64Array(0) }, scale: 1 });
      memo(parts, key, empty).terms.push(term);
    }
    this.parts = Array.from(parts.values(), (part) => ({
      ...part,
      hasChanged: inputs.watch(part.terms),
      factorHasChanged: part.factor && inputs.watch([integral(CELLS, part.factor)]),
    }));
  }

  /** Brings it up to date, and says whether it may have changed. */
  refresh(): boolean {
    let changed = false;
    for (const part of this.parts) {
      const isStale = part.hasChanged?.();
      const scale = part.factor && part.factorHasChanged?.() ? uniformValue(part.factor) : part.scale;
      if (isStale) part.vector = assembleSparse(this.rows, part.terms);
      changed ||= isStale || scale !== part.scale;
      part.scale = scale;
    }
    return changed;
  }

  /** Adds it, as last refreshed, times a factor. Rows beyond the end of `out` are left out. */
  addTo(out: Float64Array, factor = 1): void {
    for (const { vector, scale } of this.parts) {
      if (vector.indices) addAt(out, vector.indices, factor * scale, vector.values);
      else addScaled(out, factor * scale, vector.values);
    }
  }

  /** Its product with a vector. */
  dot(x: Float64Array): number {
    let sum = 0;
    for (const { vector, scale } of this.parts) {
      const { indices, values } = vector;
      if (indices) for (let k = 0; k < indices.length; k++) sum += scale * values[k] * x[indices[k]];
      else for (let i = 0; i < Math.min(values.length, x.length); i++) sum += scale * values[i] * x[i];
    }
    return sum;
  }

  /** Visits the entries that may not be zero. A row may come more than once, and its entries add up. */
  forEach(visit: (row: number, value: number) => void): void {
    for (const { vector, scale } of this.parts) {
      const { indices, values } = vector;
      for (let k = 0; k < values.length; k++) visit(indices ? indices[k] : k, scale * values[k]);
    }
  }
}
