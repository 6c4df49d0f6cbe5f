import { add, type Definition, Expression, type Operand } from "./expression.ts";
import type { Scalar } from "./scalars.ts";
import type { Side } from "./side.ts";
import { scalarOf, scalarTensor, type Tensor } from "./tensors.ts";

/** Takes each argument at some points. Writes the function's values there, and then its derivatives by the first arguments. */
export type WithSlopes = (inputs: readonly Float64Array[], outputs: readonly Float64Array[]) => void;

const slopesOf = new WeakMap<Tensor, Scalar[]>();

function slope(value: Expression, index: number): Expression {
  const evaluate: Definition["evaluate"] = (side, [own]) =>
    scalarTensor((slopesOf.get(side.value(own)) as Scalar[])[index]);
  return new Expression({ evaluate }, [value]);
}

/** From a function that returns its value at one point, and writes its derivatives to `slopes`. */
export function pointByPoint(apply: (values: Float64Array, slopes: Float64Array) => number): WithSlopes {
  return (inputs, [results, ...derivatives]) => {
    const [values, slopes] = [new Float64Array(inputs.length), new Float64Array(derivatives.length)];
    for (let i = 0; i < results.length; i++) {
      for (let k = 0; k < values.length; k++) values[k] = inputs[k][i];
      results[i] = apply(values, slopes);
      for (let k = 0; k < slopes.length; k++) derivatives[k][i] = slopes[k];
    }
  };
}

function atEachPoint(math: Side["math"], scalar: Scalar): Float64Array {
  const { factor, data } = scalar;
  if (!data) return math.array(true).fill(factor);
  if (factor === 1 && data.length === math.count * math.points) return data;
  return math.scratch.add(factor, data, 0, math.array(true).fill(0));
}

/**
 * A function of some scalars, with first derivatives by its `variables` and none by its `data`. One loop gives them all, which
 * is far quicker than the same function spelt out in the form language.
 */
export function differentiable(apply: WithSlopes, variables: readonly Operand[], data: readonly Operand[]): Expression {
  const evaluate: Definition["evaluate"] = (side, operands) => {
    const { math } = side;
    const inputs = operands.map((operand) => atEachPoint(math, scalarOf(side.value(operand).entries[0])));
    const outputs = [0, ...variables].map(() => math.array(true));
    apply(inputs, outputs);
    const [own, ...others] = outputs.map((array) => ({ factor: 1, data: array }));
    const tensor = scalarTensor(own);
    slopesOf.set(tensor, others);
    return tensor;
  };
  const variation: Definition["variation"] = (value, changes) =>
    add(0, ...variables.flatMap((_, k) => changes[k]?.times(slope(value, k)) ?? []));
  return new Expression({ evaluate, variation }, [...variables, ...data]);
}
