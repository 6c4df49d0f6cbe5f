import { indicesWhere } from "../lists.ts";
import { add, type Definition, Expression, type Operand } from "./expression.ts";
import type { Scalar } from "./scalars.ts";
import type { Side } from "./side.ts";
import { scalarOf, scalarTensor, type Tensor } from "./tensors.ts";

/** Returns a function's value at some arguments, and writes its derivative by each of the first ones to `slopes`. */
export type WithSlopes = (values: Float64Array, slopes: Float64Array) => number;

const slopesOf = new WeakMap<Tensor, Scalar[]>();

function slope(value: Expression, index: number): Expression {
  const evaluate: Definition["evaluate"] = (side, [own]) =>
    scalarTensor((slopesOf.get(side.value(own)) as Scalar[])[index]);
  return new Expression({ evaluate }, [value]);
}

function applyAtPoints(
  apply: WithSlopes,
  math: Side["math"],
  scalars: readonly Scalar[],
  result: Float64Array,
  derivatives: readonly Float64Array[],
): void {
  const { count, points } = math;
  const [width, outputs] = [scalars.length, derivatives.length];
  const [values, slopes] = [new Float64Array(width), new Float64Array(outputs)];
  const factors = Float64Array.from(scalars, ({ factor }) => factor);
  const arrays = scalars.map((scalar) => math.dataOf(scalar));
  const varying = indicesWhere(width, (k) => math.varies(scalars[k]));
  const uniform = indicesWhere(width, (k) => scalars[k].data !== undefined && !math.varies(scalars[k]));
  values.set(factors);
  for (let entity = 0, i = 0; entity < count; entity++) {
    for (let j = 0; j < uniform.length; j++) values[uniform[j]] = factors[uniform[j]] * arrays[uniform[j]][entity];
    for (const end = i + points; i < end; i++) {
      for (let j = 0; j < varying.length; j++) values[varying[j]] = factors[varying[j]] * arrays[varying[j]][i];
      result[i] = apply(values, slopes);
      for (let k = 0; k < outputs; k++) derivatives[k][i] = slopes[k];
    }
  }
}

/**
 * A function of some scalars, with first derivatives by its `variables` and none by its `data`. One loop gives them all, which
 * is far quicker than the same function spelt out in the form language.
 */
export function differentiable(apply: WithSlopes, variables: readonly Operand[], data: readonly Operand[]): Expression {
  const evaluate: Definition["evaluate"] = (side, operands) => {
    const { math } = side;
    const scalars = operands.map((operand) => scalarOf(side.value(operand).entries[0]));
    const [result, ...derivatives] = [0, ...variables].map(() => math.array(true));
    applyAtPoints(apply, math, scalars, result, derivatives);
    const [own, ...others] = [result, ...derivatives].map((array) => ({ factor: 1, data: array }));
    const tensor = scalarTensor(own);
    slopesOf.set(tensor, others);
    return tensor;
  };
  const variation: Definition["variation"] = (value, changes) =>
    add(0, ...variables.flatMap((_, k) => changes[k]?.times(slope(value, k)) ?? []));
  return new Expression({ evaluate, variation }, [...variables, ...data]);
}
