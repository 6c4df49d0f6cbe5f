import { add, type Definition, Expression, type Operand } from "./expression.ts";
import type { Scalar, WithSlopes } from "./scalars.ts";
import { scalarOf, scalarTensor, type Tensor } from "./tensors.ts";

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

/**
 * A function of some scalars, with first derivatives by its `variables` and none by its `data`. One loop gives them all, which
 * is far quicker than the same function spelt out in the form language.
 */
export function differentiable(apply: WithSlopes, variables: readonly Operand[], data: readonly Operand[]): Expression {
  const evaluate: Definition["evaluate"] = (side, operands) => {
    const inputs = operands.map((operand) => scalarOf(side.value(operand).entries[0]));
    const [own, ...others] = side.math.apply(apply, inputs, 1 + variables.length);
    const tensor = scalarTensor(own);
    slopesOf.set(tensor, others);
    return tensor;
  };
  const variation: Definition["variation"] = (value, changes) =>
    add(0, ...variables.flatMap((_, k) => changes[k]?.times(slope(value, k)) ?? []));
  return new Expression({ evaluate, variation }, [...variables, ...data]);
}
