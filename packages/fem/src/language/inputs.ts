// What a term depends on decides how often it is assembled: never again, when a parameter or a known field has changed, or
// at each solve if it reads a plain function, which cannot tell.

import { memo } from "../memo.ts";
import { type Expression, type Input, partsOf } from "./expression.ts";
import { Arithmetic } from "./scalars.ts";
import type { Side } from "./side.ts";
import { scalarOf } from "./tensors.ts";
import type { Term } from "./terms.ts";

type State = number | Float64Array | undefined;

/** The data that some terms read, each once. */
export function inputsOf(terms: readonly Term[]): Input[] {
  const parts = new Set(terms.map(({ integrand }) => integrand));
  const inputs = new Map<object, Input>();
  for (const { definition, operands, traits } of parts) {
    if (traits.zero && traits.flat) continue;
    if (definition.input) inputs.set(definition.input.source, definition.input);
    if (!definition.steady) for (const operand of operands) parts.add(operand);
  }
  return [...inputs.values()];
}

/** Whether a term holds any of some expressions. */
export function holdsAny({ integrand }: Term, expressions: readonly Expression[]): boolean {
  return expressions.length > 0 && partsOf([integrand]).some((part) => expressions.includes(part));
}

export function holdsUnknowns({ integrand }: Term): boolean {
  return integrand.traits.unknown;
}

export function isNonlinear({ integrand }: Term): boolean {
  return integrand.traits.nonlinear;
}

/** The value now of a scalar that is made of numbers and parameters alone. */
export function uniformValue(scalar: Expression): number {
  const side = {
    math: new Arithmetic(1, 1),
    value: ({ definition, operands }: Expression) => definition.evaluate(side, operands),
  } as Side;
  return scalarOf(side.value(scalar).entries[0]).factor;
}

function isSame(a: State, b: State): boolean {
  if (typeof a !== "object" || typeof b !== "object") return a === b;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Tells the parts of a solver whether the data of their terms have changed. */
export class Inputs {
  /** For each input without a state: how often it may have changed, and if it is an array, a copy to compare it with. */
  private readonly stateless = new Map<object, { revision: number; copy?: Float64Array }>();

  private epoch = 0;

  /** Takes everything to have changed, as is needed after an assembly has been broken off. */
  reset(): void {
    this.epoch++;
  }

  /** Takes every plain function and array to have changed, but for those that are `unchanged` and arrays found to be so. */
  resample(unchanged?: ReadonlySet<object>): void {
    for (const [source, entry] of this.stateless) {
      if (unchanged?.has(source) || (entry.copy && isSame(entry.copy, source as Float64Array))) continue;
      entry.revision++;
      if (source instanceof Float64Array) entry.copy = source.slice();
    }
  }

  /** A function that says whether some terms may have changed since it was last called. The first call says yes. */
  watch(terms: readonly Term[]): () => boolean {
    const readers = inputsOf(terms).map(({ source, state }): (() => State) => {
      if (state) return state;
      const entry = memo(this.stateless, source, () => ({ revision: 0 }));
      return () => entry.revision;
    });
    const seen: State[] = readers.map(() => undefined);
    let epoch = -1;
    return () => {
      let changed = epoch !== this.epoch;
      for (let i = 0; i < readers.length; i++) {
        const state = readers[i]();
        if (isSame(seen[i], state)) continue;
        seen[i] = typeof state === "object" ? state.slice() : state;
        changed = true;
      }
      epoch = this.epoch;
      return changed;
    };
  }
}
