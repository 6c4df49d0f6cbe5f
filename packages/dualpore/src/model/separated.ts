// Rain times a map of soils changes every day, but its two factors are each simple. Apart, the map is assembled only once.

import { bindExpression } from "../expression/evaluate.ts";
import { Expression } from "../expression/graph.ts";
import type { CasePath } from "../input/issues.ts";
import type { ScalarSpec } from "../input/values.ts";
import { CoefficientBinder, flushed } from "./coefficients.ts";
import type { Model } from "./model.ts";
import { samplerOf, type Value } from "./piecewise.ts";

/** A factor of the time alone, times one of the place alone. */
type Product<Shape> = readonly [factor: Expression, shape: Shape];

/** Each product costs a pass over the mesh at every stage, so many would save nothing. */
const MOST_PRODUCTS = 16;

function productsOf(
  expression: Expression,
  known = new Map<Expression, Product<Expression>[]>(),
): Product<Expression>[] {
  const { graph, operation, operands, variables } = expression;
  const one = graph.constant(1);
  if (!variables.includes("t")) return [[one, expression]];
  // Multiples of one record share it as their factor.
  const isMultiple = operation === "*" && operands.some(({ constant }) => constant !== undefined);
  if (variables.length === 1 && !isMultiple) return [[expression, one]];
  const [left, right] = operands.map((operand) => known.get(operand) ?? productsOf(operand, known));
  const negated = (products: Product<Expression>[]): Product<Expression>[] =>
    products.map(([factor, shape]) => [factor, graph.apply("negate", shape)]);
  let products: Product<Expression>[] = [[one, expression]];
  if (operation === "negate") products = negated(left);
  else if (operation === "+" || operation === "-")
    products = [...left, ...(operation === "+" ? right : negated(right))];
  else if (operation === "*" || (operation === "/" && right.length === 1))
    products = left.flatMap(([a, b]) =>
      right.map(([c, d]) => [graph.apply(operation, a, c), graph.apply(operation, b, d)]),
    );
  known.set(expression, products.length > MOST_PRODUCTS ? [[one, expression]] : products);
  return known.get(expression) as Product<Expression>[];
}

/** A coefficient as a sum of products, one for each factor. What cannot be taken apart stays in a shape. */
function separate(spec: ScalarSpec): Map<Expression, ScalarSpec> | undefined {
  if (spec instanceof Expression) {
    const sums = new Map<Expression, Expression>();
    for (const [factor, shape] of productsOf(spec)) {
      const earlier = sums.get(factor);
      sums.set(factor, earlier ? spec.graph.apply("+", earlier, shape) : shape);
    }
    return sums;
  }
  if (!("regions" in spec)) return undefined;
  const pieces = Object.entries(spec.regions).map(([name, piece]) => [name, separate(piece)] as const);
  if (pieces.some(([, products]) => !products)) return undefined;
  const factors = new Set(pieces.flatMap(([, products]) => [...(products?.keys() ?? [])]));
  const shapeOf = (factor: Expression): ScalarSpec => ({
    regions: Object.fromEntries(pieces.map(([name, own]) => [name, own?.get(factor) ?? factor.graph.constant(0)])),
  });
  return new Map(Array.from(factors, (factor) => [factor, shapeOf(factor)]));
}

/** Binds a load in cells. If it changes with both time and place, it has its `parts` where it can. */
export function bindLoad({ mesh, grids, checker, bindings, loads }: Model, spec: ScalarSpec, path: CasePath): Value {
  const timed = loads.timed.length;
  const value = loads.scalar(spec, path);
  const whole = samplerOf(value);
  const products = loads.timed.length > timed && !whole.uniformValue && checker.faults.length === 0 && separate(spec);
  if (!products || products.size > MOST_PRODUCTS) return value;
  const binder = new CoefficientBinder(mesh, grids, checker);
  const parts = Array.from(products, ([factor, shape]) => {
    const bound = bindExpression(flushed(factor), bindings);
    return {
      factor: (): number => (typeof bound === "number" ? bound : (bound.uniformValue?.() as number)),
      shape: binder.scalar(shape, path),
    };
  });
  return binder.varies
    ? value
    : { sample: (points, out) => whole.sample(points, out), revision: whole.revision, parts };
}
