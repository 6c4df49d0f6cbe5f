// Walking a form costs more than its arithmetic on a few cells, and a lumped term repeats itself in each cell round a node.
// So a term that is evaluated thousands of times is traced once, and its points that are alike are merged.

import { integrandOn, Sweep } from "../assembly/batches.ts";
import { placed } from "../assembly/matrix.ts";
import type { Inputs } from "../language/inputs.ts";
import type { Scalar } from "../language/scalars.ts";
import type { Batch } from "../language/side.ts";
import type { Basis, Monomial } from "../language/tensors.ts";
import type { Term } from "../language/terms.ts";
import type { Unknowns } from "../spaces/field.ts";
import { type Clock, type Operation, reachedFrom } from "./operations.ts";
import { keysOf, type Reading, type Stencil, stencilAt } from "./stencil.ts";
import { NotTraceable, type Trace, tracedBatch } from "./tracing.ts";

/** Entries of a vector or of a matrix. A place may come more than once, and its entries add up. */
export interface Entries {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** Adds entry k to `out[targets[k]]`. */
  addTo(out: Float64Array, targets: Int32Array): void;
}

/** What some compiled terms share. */
export interface Compilation {
  readonly unknowns: Unknowns;
  readonly inputs: Inputs;
  readonly clock: Clock;
  /** The sources of the unknowns' values. */
  readonly state: ReadonlySet<object>;
}

/** For each point, its number among those that differ in some key; and the first point of each such kind. */
function merge(keyLists: readonly ArrayLike<number>[], count: number): { kinds: Int32Array; points: Int32Array } {
  const runs = keyLists.map(({ length }) => count / length);
  const [kinds, points, earlier] = [0, 1, 2].map(() => new Int32Array(count));
  const latest = new Map<number, number>();
  const isAlike = (a: number, b: number): boolean => {
    for (let k = 0; k < runs.length; k++)
      if (keyLists[k][(a / runs[k]) | 0] !== keyLists[k][(b / runs[k]) | 0]) return false;
    return true;
  };
  let found = 0;
  for (let point = 0; point < count; point++) {
    const key = runs.length > 0 ? keyLists[0][(point / runs[0]) | 0] : 0;
    let kind = latest.get(key) ?? -1;
    while (kind >= 0 && !isAlike(points[kind], point)) kind = earlier[kind];
    if (kind < 0) {
      kind = found++;
      points[kind] = point;
      earlier[kind] = latest.get(key) ?? -1;
      latest.set(key, kind);
    }
    kinds[point] = kind;
  }
  return { kinds, points: points.slice(0, found) };
}

function readingOf(unknowns: Unknowns, basis: Basis): Reading {
  const { field, component, derivative } = basis;
  return { ...placed(basis), derivative, stride: field.components, offset: unknowns.offsetOf(field) + component };
}

/** A term without test functions goes to the cells of its entities, in equal shares. */
function cellsAt({ sides, math }: Batch, points: Int32Array): Stencil {
  const width = sides.length;
  const indices = new Int32Array(points.length * width);
  for (let k = 0; k < indices.length; k++)
    indices[k] = sides[k % width].cells[Math.floor(points[Math.floor(k / width)] / math.points)];
  return { width, indices, weights: new Float64Array(indices.length).fill(1 / width) };
}

function summedWeights({ math, sides }: Batch, scale: Scalar, kinds: Int32Array, count: number): Float64Array {
  const measured = math.multiply(scale, sides[0].geometry.measure);
  const [data, { weights }, sums] = [math.dataOf(measured), sides[0].rule.quadrature, new Float64Array(count)];
  const run = kinds.length / data.length;
  for (let point = 0; point < kinds.length; point++)
    sums[kinds[point]] += measured.factor * data[(point / run) | 0] * weights[point % weights.length];
  return sums;
}

/** Each value stands for a run of the factors. */
function addProducts(out: Float64Array, targets: Int32Array, factors: Float64Array, values: Float64Array): void {
  const run = factors.length / values.length;
  if (run === 1) for (let k = 0; k < factors.length; k++) out[targets[k]] += factors[k] * values[k];
  else
    for (let j = 0, k = 0; j < values.length; j++)
      for (const end = k + run; k < end; k++) out[targets[k]] += factors[k] * values[j];
}

function entriesOf(operation: Operation, clock: Clock, sums: Float64Array, test: Stencil, trial?: Stencil): Entries {
  const across = trial?.width ?? 1;
  const run = test.width * across;
  const [rows, columns] = [new Int32Array(sums.length * run), new Int32Array(trial ? sums.length * run : 0)];
  const factors = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) {
    const [j, i] = [(k / run) | 0, (k / across) | 0];
    rows[k] = test.indices[i];
    factors[k] = sums[j] * test.weights[i] * (trial ? trial.weights[j * across + (k % across)] : 1);
    if (trial) columns[k] = trial.indices[j * across + (k % across)];
  }
  const addTo = (out: Float64Array, targets: Int32Array): void => {
    const values = operation.at(clock);
    if (operation.isZero) return;
    addProducts(out, targets, factors, values);
  };
  return { rows, columns, addTo };
}

function compileBatch({ unknowns, clock }: Compilation, plain: Batch, term: Term, trace: Trace): Entries[] {
  const batch = tracedBatch(plain, trace);
  const { math } = batch;
  const count = math.count * math.points;
  const parts = integrandOn(batch, [term.integrand]).map(({ coefficient, test, trial }: Monomial) => {
    const { scale, operation = math.one } = math.split(coefficient);
    return { scale, operation, readings: [test, trial].map((basis) => basis && readingOf(unknowns, basis)) };
  });
  const operations = reachedFrom(parts.map(({ operation }) => operation));
  const keyLists = new Set([
    ...parts.flatMap(({ readings }) => readings.flatMap((reading) => (reading ? [keysOf(reading, count)] : []))),
    ...operations.flatMap(({ leaf }) => (leaf?.keys ? [leaf.keys] : [])),
  ]);
  // Points are looked up by the first keys, and nodes tell them apart best.
  const { kinds, points } = merge([...keyLists].sort(byUsefulness), count);
  for (const operation of operations.filter(({ isUniform }) => !isUniform)) {
    operation.values = new Float64Array(points.length);
    operation.leaf?.keep?.(points, operation.values);
  }
  return parts.flatMap(({ scale, operation, readings }) => {
    const sums = summedWeights(plain, scale, kinds, points.length);
    const [test = cellsAt(plain, points), trial] = readings.map((each) => each && stencilAt(each, points, math.points));
    return sums.some((sum) => sum !== 0) ? entriesOf(operation, clock, sums, test, trial) : [];
  });
}

function byUsefulness(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return Number(b instanceof Int32Array) - Number(a instanceof Int32Array) || b.length - a.length;
}

/** A term of a vector or a matrix, or a known one as each cell's share. Parameters and known fields may change freely. */
export class CompiledTerm {
  entries: readonly Entries[] = [];
  private hasChanged: () => boolean = () => true;

  private constructor(
    private readonly compilation: Compilation,
    private readonly term: Term,
  ) {}

  /** There is none if the term holds a gradient in cells, or a function of a field that reads more than one point. */
  static of(compilation: Compilation, term: Term): CompiledTerm | undefined {
    const compiled = new CompiledTerm(compilation, term);
    try {
      compiled.refresh();
      return compiled;
    } catch (error) {
      if (error instanceof NotTraceable) return undefined;
      throw error;
    }
  }

  /** Traces it again if its other data have changed. */
  refresh(): void {
    if (!this.hasChanged()) return;
    const { compilation, term } = this;
    const { unknowns, inputs, state } = compilation;
    const trace: Trace = { unknowns: state, frozen: new Set() };
    const entries: Entries[] = [];
    new Sweep(unknowns.mesh, term.domain, [term.integrand], unknowns.fields).run((batch) =>
      entries.push(...compileBatch(compilation, batch, term, trace)),
    );
    this.entries = entries;
    this.hasChanged = inputs.watch(Array.from(trace.frozen, (integrand) => ({ ...term, integrand })));
    this.hasChanged();
  }
}
