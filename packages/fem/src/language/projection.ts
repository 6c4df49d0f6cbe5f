import { memo } from "../memo.ts";
import { Expression, type Operand, operation } from "./expression.ts";
import type { Rule } from "./tables.ts";
import { scalarOf, scalarTensor } from "./tensors.ts";

const projections = new WeakMap<Float64Array, Float64Array>();

/** The matrix that takes values at a rule's points to those of the nearest polynomial, by Gram and Schmidt. */
function projection(rule: Rule, order: number): Float64Array {
  const table = rule.traceFunctions(order).table(-1);
  return memo(projections, table, () => {
    const { size, weights } = rule.quadrature;
    const count = table.length / size;
    const inner = (a: Float64Array, b: Float64Array): number => weights.reduce((sum, w, q) => sum + w * a[q] * b[q], 0);
    const result = new Float64Array(size * size);
    const done: Float64Array[] = [];
    for (let i = 0; i < count; i++) {
      const next = weights.map((_, q) => table[q * count + i]);
      for (const earlier of done) {
        const share = inner(next, earlier) / inner(earlier, earlier);
        for (let q = 0; q < size; q++) next[q] -= share * earlier[q];
      }
      done.push(next);
      const square = inner(next, next);
      for (let k = 0; k < result.length; k++)
        result[k] += (next[Math.floor(k / size)] * next[k % size] * weights[k % size]) / square;
    }
    return result;
  });
}

/** On each cell or facet, the polynomial of an order that is nearest to a known scalar. The rule needs twice that degree. */
export function projected(value: Operand, order: number): Expression {
  const definition = operation(({ math, rule }, tensor) => {
    const { factor, data } = scalarOf(tensor.entries[0]);
    if (!data || !math.varies({ factor, data })) return tensor;
    return scalarTensor({ factor, data: math.scratch.applyTable(projection(rule, order), math.points, data, 1) });
  });
  return new Expression({ ...definition, linear: "sum" }, [value]);
}
