// Parts of a form that are evaluated less often than the form itself.

import { CELLS } from "../domains/domain.ts";
import { identity, memo } from "../memo.ts";
import { type Definition, derivativeOf, Expression, isZero } from "./expression.ts";
import type { Inputs } from "./inputs.ts";
import { rewriter, withOperands } from "./substitution.ts";
import { polynomial, scalarOf, type Tensor } from "./tensors.ts";
import { integral, mapTerms, type Term } from "./terms.ts";

const SAME: Definition = {
  linear: "sum",
  evaluate: (side, [operand]) => side.value(operand),
  differentiate: (side, axis, [operand]) => derivativeOf(operand, side, axis),
};

function copied({ rank, entries }: Tensor, copy: (data: Float64Array) => Float64Array): Tensor {
  const scalars = entries.map(scalarOf);
  return { rank, entries: scalars.map(({ factor, data }) => polynomial({ factor, data: data && copy(data) })) };
}

/** Keeps a known value at the points where it has been evaluated, for as long as its `revision` stays. */
function keeping(revision: () => number): Definition {
  const batches = new WeakMap<ArrayBufferLike, Map<string, { revision: number; value: Tensor }>>();
  const evaluate: Definition["evaluate"] = (side, [operand]) => {
    const { cells, rule, math } = side;
    const key = `${identity(operand)} ${identity(rule)} ${cells.byteOffset} ${cells.length}`;
    const [all, now] = [memo(batches, cells.buffer, () => new Map()), revision()];
    const known = all.get(key);
    if (known?.revision !== now) {
      const value = side.value(operand);
      all.set(key, { revision: now, value: copied(value, (data) => data.slice()) });
      return value;
    }
    return copied(known.value, (data) => {
      const room = math.scratch.take(data.length);
      room.set(data);
      return room;
    });
  };
  return { ...SAME, evaluate };
}

/** A known scalar that never changes. It is kept at the points where it has been evaluated, which suits costly data on a few cells. */
export function steady(value: Expression): Expression {
  return new Expression({ ...keeping(() => 0), steady: true }, [value]);
}

/** A known value that is promised not to change, so that nothing need watch it. */
export function unchanging(value: Expression): Expression {
  return new Expression({ ...SAME, steady: true }, [value]);
}

/** Stands for all that differs at each assembly. */
const LIVE = {};

/** Rewrites terms that are assembled again and again, so that each part is evaluated anew only when its own data have changed. */
export class Hoisting {
  private readonly sources = new Map<Expression, ReadonlySet<object>>();
  private readonly watched = new Map<object, { revision: number; hasChanged(): boolean }>();
  private readonly kept = new Map<Expression, Expression>();
  private readonly rewrite = rewriter((part, below) => {
    if (part.definition.steady) return part;
    const { size } = this.sourcesOf(part);
    const operands = part.operands.map((operand) => {
      const own = this.sourcesOf(operand);
      if (own.has(LIVE) || own.size === size || operand.traits.uniform || isZero(operand)) return below(operand);
      const revision = (): number => [...own].reduce<number>((sum, each) => sum + this.revisionOf(each), 0);
      return memo(this.kept, operand, () => new Expression(keeping(revision), [below(operand)]));
    });
    return withOperands(part, operands);
  });

  /** The `live` sources change too often to be worth watching. */
  constructor(
    private readonly inputs: Inputs,
    private readonly live: ReadonlySet<object>,
  ) {}

  of<T extends Term>(terms: readonly T[]): T[] {
    return mapTerms(terms, this.rewrite);
  }

  /** Finds which of the other data have changed. */
  refresh(): void {
    for (const entry of this.watched.values()) if (entry.hasChanged()) entry.revision++;
  }

  private revisionOf(source: object): number {
    return this.watched.get(source)?.revision ?? 0;
  }

  private sourcesOf(part: Expression): ReadonlySet<object> {
    return memo(this.sources, part, () => {
      const { role, input, steady: isSteady } = part.definition;
      if (role || (input && this.live.has(input.source))) return new Set([LIVE]);
      if (!input) return new Set(isSteady ? [] : part.operands.flatMap((operand) => [...this.sourcesOf(operand)]));
      memo(this.watched, input.source, () => {
        const hasChanged = this.inputs.watch([integral(CELLS, part)]);
        hasChanged();
        return { revision: 0, hasChanged };
      });
      return new Set([input.source]);
    });
  }
}
