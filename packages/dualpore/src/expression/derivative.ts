import { TWO_OVER_ROOT_PI } from "./erf.ts";
import type { Expression, Lookup, Variable } from "./graph.ts";
import type { Operation } from "./kernels.ts";

function sum(a: Expression, b: Expression): Expression {
  return a.constant === 0 ? b : b.constant === 0 ? a : a.graph.apply("+", a, b);
}

/** A zero slope stays zero even where its factor is infinite, as that of sqrt is at 0. */
function chain(factor: Expression, slope: Expression): Expression {
  return slope.constant === 0 ? slope : slope.constant === 1 ? factor : slope.graph.apply("*", factor, slope);
}

/** The central difference of data along one of their two arguments. */
function partial(data: Lookup, axis: number): Lookup {
  return {
    at(a, b) {
      const step = 1e-8 * (1 + Math.abs(axis ? b : a));
      const [da, db] = axis ? [0, step] : [step, 0];
      return (data.at(a + da, b + db) - data.at(a - da, b - db)) / (2 * step);
    },
  };
}

/** The slope of one node, given those of its operands. */
function slopeOf(node: Expression, [da, db, dc]: readonly Expression[]): Expression {
  const op = (operation: Operation, ...operands: (Expression | number)[]): Expression =>
    node.graph.apply(
      operation,
      ...operands.map((value) => (typeof value === "number" ? node.graph.constant(value) : value)),
    );
  const [a, b] = node.operands;
  const { operation } = node;
  if (typeof operation === "object") {
    const [alongA, alongB] = [0, 1].map((axis) => node.graph.apply(partial(operation, axis), a, b ?? a));
    return sum(chain(alongA, da), db ? chain(alongB, db) : node.graph.constant(0));
  }
  switch (operation as Operation) {
    case "negate":
      return op("negate", da);
    case "+":
      return sum(da, db);
    case "-":
      return sum(da, op("negate", db));
    case "*":
      return sum(chain(b, da), chain(a, db));
    case "/":
      return op("/", sum(da, chain(op("negate", node), db)), b);
    case "^":
      return sum(chain(op("*", b, op("^", a, op("-", b, 1))), da), chain(op("*", node, op("log", a)), db));
    case "choose":
      return op("choose", a, db, dc);
    case "sin":
      return chain(op("cos", a), da);
    case "cos":
      return chain(op("negate", op("sin", a)), da);
    case "tan":
      return chain(op("+", 1, op("^", node, 2)), da);
    case "tanh":
      return chain(op("-", 1, op("^", node, 2)), da);
    case "exp":
      return chain(node, da);
    case "log":
      return op("/", da, a);
    case "sqrt":
      return chain(op("/", 0.5, node), da);
    case "abs":
      return chain(op("choose", op("<", a, 0), -1, 1), da);
    case "min":
      return op("choose", op("<", a, b), da, db);
    case "max":
      return op("choose", op("<", a, b), db, da);
    case "erf":
    case "erfc": {
      const height = node.operation === "erf" ? TWO_OVER_ROOT_PI : -TWO_OVER_ROOT_PI;
      return chain(op("*", height, op("exp", op("negate", op("^", a, 2)))), da);
    }
    case "<":
    case "<=":
    case "==":
    case "draw":
      return node.graph.constant(0);
  }
}

/** The exact partial derivative, piece by piece: a jump contributes nothing. */
export function derivative(expression: Expression, variable: Variable): Expression {
  const { graph } = expression;
  const slopes = new Map<Expression, Expression>();
  const known = (node: Expression): Expression => slopes.get(node) as Expression;
  for (const node of expression.nodes()) {
    const operands = node.operands.map(known);
    const flat = operands.every((slope) => slope.constant === 0);
    slopes.set(node, flat ? graph.constant(node.variable === variable ? 1 : 0) : slopeOf(node, operands));
  }
  return known(expression);
}
