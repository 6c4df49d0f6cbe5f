import { identity, memo } from "../memo.ts";
import { type Definition, Expression } from "./expression.ts";
import type { Scalar } from "./scalars.ts";
import { scalarOf, scalarTensor } from "./tensors.ts";

/** A known scalar that never changes. It is kept at the points where it has been evaluated, which suits costly data on a few cells. */
export function steady(value: Expression): Expression {
  const batches = new WeakMap<ArrayBufferLike, Map<string, Scalar>>();
  const evaluate: Definition["evaluate"] = (side, [operand]) => {
    const { cells, rule, math } = side;
    const key = `${identity(operand)} ${identity(rule)} ${cells.byteOffset} ${cells.length}`;
    const { factor, data } = memo(
      memo(batches, cells.buffer, () => new Map()),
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
  return new Expression({ evaluate, linear: "sum", steady: true }, [value]);
}
