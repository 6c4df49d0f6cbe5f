// The operations of a compiled term. Each holds its result, and works it out again only when that may have changed.

import type { WithSlopes } from "../language/scalars.ts";

/** Counts the changes of the unknowns, and of the other data. A change of those counts for both. */
export interface Clock {
  unknowns: number;
  data: number;
}

/** What an operation without operands reads. */
export interface Leaf {
  readonly readsUnknowns: boolean;
  /** Unless it is uniform: a number for each entity or point, which is the same wherever its value must be. */
  readonly keys?: ArrayLike<number>;
  /** Narrows it to some of the points. */
  keep?(points: Int32Array, values: Float64Array): void;
}

type Run = (self: Operation, clock: Clock) => void;

/** A number at each point of a term, or one for all of them. */
export class Operation {
  values: Float64Array = new Float64Array(1);
  /** Whether it is zero everywhere for now, so that what it multiplies need not be worked out. */
  isZero = false;
  readonly readsUnknowns: boolean;
  readonly isUniform: boolean;
  private time = -1;

  constructor(
    readonly operands: readonly Operation[],
    private readonly run: Run,
    readonly leaf?: Leaf,
  ) {
    this.readsUnknowns = leaf?.readsUnknowns ?? operands.some(({ readsUnknowns }) => readsUnknowns);
    this.isUniform = leaf ? !leaf.keys : operands.every(({ isUniform }) => isUniform);
  }

  at(clock: Clock): Float64Array {
    const now = this.readsUnknowns ? clock.unknowns : clock.data;
    if (this.time === now) return this.values;
    this.run(this, clock);
    if (this.isUniform) this.isZero = this.values[0] === 0;
    this.time = now;
    return this.values;
  }
}

export function uniformOperation(read: () => number, readsUnknowns = false): Operation {
  const run: Run = ({ values }) => {
    values[0] = read();
  };
  return new Operation([], run, { readsUnknowns });
}

function addArrays(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
  if (x.length < y.length) addArrays(out, b, y, a, x);
  else if (y.length === 1) for (let i = 0, added = b * y[0]; i < out.length; i++) out[i] = a * x[i] + added;
  else for (let i = 0; i < out.length; i++) out[i] = a * x[i] + b * y[i];
}

function multiplyArrays(out: Float64Array, x: Float64Array, y: Float64Array): void {
  if (x.length === 1) for (let i = 0, factor = x[0]; i < out.length; i++) out[i] = factor * y[i];
  else for (let i = 0; i < out.length; i++) out[i] = x[i] * y[i];
}

/** a x + b y. */
export function sumOf(a: number, x: Operation, b: number, y: Operation): Operation {
  return new Operation([x, y], ({ values }, clock) => addArrays(values, a, x.at(clock), b, y.at(clock)));
}

export function productOf(left: Operation, right: Operation): Operation {
  const [x, y] = right.isUniform ? [right, left] : [left, right];
  return new Operation([x, y], (self, clock) => {
    const { values, isZero: wasZero } = self;
    const first = x.at(clock);
    const second = x.isZero ? first : y.at(clock);
    self.isZero = x.isZero || y.isZero;
    if (!self.isZero) multiplyArrays(values, first, second);
    else if (!wasZero) values.fill(0);
  });
}

/** The results of a function whose operands are either all uniform or none. */
export function resultsOf(apply: WithSlopes, operands: readonly Operation[], count: number): Operation[] {
  const inputs: Float64Array[] = [];
  let outputs: Float64Array[] | undefined;
  const first = new Operation(operands, ({ values }, clock) => {
    outputs ??= Array.from({ length: count }, (_, k) => (k === 0 ? values : values.slice()));
    for (let k = 0; k < operands.length; k++) inputs[k] = operands[k].at(clock);
    apply(inputs, outputs);
  });
  const other = (k: number): Operation =>
    new Operation([first], (self, clock) => {
      first.at(clock);
      self.values = (outputs as Float64Array[])[k];
    });
  return Array.from({ length: count }, (_, k) => (k === 0 ? first : other(k)));
}

/** Some operations and all that they read, each once. */
export function reachedFrom(results: readonly Operation[]): Operation[] {
  const all = new Set(results);
  for (const { operands } of all) for (const operand of operands) all.add(operand);
  return [...all];
}
