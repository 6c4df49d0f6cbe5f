import { add, type Definition, Expression, type Operand } from "./expression.ts";
import type { Scalar } from "./scalars.ts";
import { scalarOf, scalarTensor, type Tensor } from "./tensors.ts";

/** Returns a function's value at some arguments, and writes its derivative by each of the first ones to `slopes`. */
export type WithSlopes = (values: Float64Array, slopes: Float64Array) => number;

const slopesOf = new WeakMap<Tensor, Scalar[]>();

function slope(value: Expression, index: number): Expression {
  const evaluate: Definition["evaluate"] = (side, [own]) =>
    scalarTensor((slopesOf.get(side.value(own)) as Scalar[])[index]);
  return new Expression({ evaluate }, [value]);
}

/**
 * A function of some scalars, with first derivatives by its `variables` and none by its `data`. One loop gives them all, which
 * is far quicker than the same function spelt out in the form language.
 */
export function differentiable(apply: WithSlopes, variables: readonly Operand[], data: readonly Operand[]): Expression {
  const evaluate: Definition["evaluate"] = (side, operands) => {
    const { math } = side;
    const scalars = operands.map((operand) => scalarOf(side.value(operand).entries[0]));
    const arrays = scalars.map((scalar) => math.dataOf(scalar));
    const factors = Float64Array.from(scalars, ({ factor }) => factor);
    const varies = Uint8Array.from(scalars, (scalar) => Number(math.varies(scalar)));
    const [result, ...derivatives] = [0, ...variables].map(() => math.array(true));
    const [values, slopes] = [operands, variables].map(({ length }) => new Float64Array(length));
    for (let entity = 0, i = 0; entity < math.count; entity++) {
      for (const end = i + math.points; i < end; i++) {
        for (let k = 0; k < values.length; k++) values[k] = factors[k] * arrays[k][varies[k] ? i : entity];
        result[i] = apply(values, slopes);
        for (let k = 0; k < slopes.length; k++) derivatives[k][i] = slopes[k];
      }
    }
    const [own, ...others] = [result, ...derivatives].map((array) => ({ factor: 1, data: array }));
    const tensor = scalarTensor(own);
    slopesOf.set(tensor, others);
    return tensor;
  };
  const variation: Definition["variation"] = (value, changes) =>
    add(0, ...variables.flatMap((_, k) => changes[k]?.times(slope(value, k)) ?? []));
  return new Expression({ evaluate, variation }, [...variables, ...data]);
}
