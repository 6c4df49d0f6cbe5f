import { identity, memo } from "../memo.ts";
import { type Definition, Expression } from "./expression.ts";
import type { Scalar } from "./scalars.ts";
import { scalarOf, scalarTensor } from "./tensors.ts";

/** Keeps known scalars at the points where they have been asked for. That suits costly data on a few cells. */
export class Remembered {
  private batches = new WeakMap<ArrayBufferLike, Map<string, Scalar>>();

  /** The same scalar, worked out once. */
  of(value: Expression): Expression {
    const evaluate: Definition["evaluate"] = (side, [operand]) => {
      const { cells, rule, math } = side;
      const key = `${identity(value)} ${identity(rule)} ${cells.byteOffset} ${cells.length}`;
      const { factor, data } = memo(
        memo(this.batches, cells.buffer, () => new Map()),
        key,
        (): Scalar => {
          const fresh = scalarOf(side.value(operand).entries[0]);
          return { ...fresh, data: fresh.data?.slice() ?? null };
        },
      );
      const copy = data && math.scratch.take(data.length);
      copy?.set(data as Float64Array);
      return scalarTensor({ factor, data: copy });
    };
    return new Expression({ evaluate, linear: "sum" }, [value]);
  }

  /** For when the data have changed. */
  forget(): void {
    this.batches = new WeakMap();
  }
}
