import { KERNELS, type Kernel, type Operation } from "./kernels.ts";

export const AXES = ["x", "y", "z"] as const;
/** `cell` is a cell's index, and `owner` stands for the well or observation whose rows of a table are meant. */
export const VARIABLES = [...AXES, "t", "c", "random", "cell", "owner"] as const;
export type Variable = (typeof VARIABLES)[number];

/** A function that data give, such as a series of t or a raster of x and y. It is NaN where the data have no value. */
export interface Lookup {
  at(a: number, b: number): number;
}

export function kernelOf(operation: Operation | Lookup): Kernel {
  if (typeof operation === "string") return KERNELS[operation];
  return (n, out, a, b = a) => {
    for (let i = 0; i < n; i++) out[i] = operation.at(a[i], b[i]);
  };
}

/** A node of a graph: a constant, a variable, or an operation on earlier nodes. */
export class Expression {
  /** Bit `i` is set if the value depends on `VARIABLES[i]`. */
  private readonly dependencies: number;

  constructor(
    readonly graph: Graph,
    /** Operands have lower ids than what uses them. */
    readonly id: number,
    readonly constant: number | undefined,
    readonly variable: Variable | undefined,
    readonly operation: Operation | Lookup | undefined,
    readonly operands: readonly Expression[],
  ) {
    this.dependencies = variable === undefined ? 0 : 1 << VARIABLES.indexOf(variable);
    for (const operand of operands) this.dependencies |= operand.dependencies;
  }

  /** The variables that the value depends on, directly or through parameters. */
  get variables(): Variable[] {
    return VARIABLES.filter((_, bit) => (this.dependencies & (1 << bit)) !== 0);
  }

  /** This node and all beneath it, each once, operands first. */
  nodes(): Expression[] {
    const found = new Set<Expression>([this]);
    for (const node of found) for (const operand of node.operands) found.add(operand);
    return [...found].sort((a, b) => a.id - b.id);
  }

  /** The expression with another node wherever `replace` gives one. */
  substituted(replace: (node: Expression) => Expression | undefined): Expression {
    const copies = new Map<Expression, Expression>();
    for (const node of this.nodes()) {
      const operands = node.operands.map((operand) => copies.get(operand) as Expression);
      copies.set(node, replace(node) ?? (node.operation ? this.graph.apply(node.operation, ...operands) : node));
    }
    return copies.get(this) as Expression;
  }
}

const [A, B, C] = [0, 1, 2].map(() => new Float64Array(1));

/** An operation on plain numbers. */
export function fold(operation: Operation | Lookup, a = 0, b = 0, c = 0): number {
  if (typeof operation !== "string") return operation.at(a, b);
  A[0] = a;
  B[0] = b;
  C[0] = c;
  (KERNELS[operation] as Kernel)(1, A, A, B, C);
  return A[0];
}

/** Makes expressions. Equal ones are one node, and operations on constants are done at once. */
export class Graph {
  private readonly known = new Map<string, Expression>();
  private readonly lookups = new Map<Lookup, number>();

  get size(): number {
    return this.known.size;
  }

  constant(value: number): Expression {
    return this.node(Object.is(value, -0) ? "-0" : String(value), { constant: value });
  }

  variable(name: Variable): Expression {
    return this.node(name, { variable: name });
  }

  apply(operation: Operation | Lookup, ...operands: Expression[]): Expression {
    if (operands.every((operand) => operand.constant !== undefined)) {
      return this.constant(fold(operation, ...operands.map(({ constant }) => constant)));
    }
    const [a, b, c] = operands;
    if (typeof operation !== "string") {
      if (!this.lookups.has(operation)) this.lookups.set(operation, this.lookups.size);
      return this.node(`${this.lookups.get(operation)}(${a.id},${b?.id})`, { operation, operands });
    }
    if (operation === "choose" && (a.constant || a.constant === 0)) return a.constant ? b : c;
    if (["*", "/", "^"].includes(operation) && b.constant === 1) return a;
    if (operation === "*" && a.constant === 1) return b;
    if (operation === "^" && b.constant === 2) return this.apply("*", a, a);
    return this.node(`${operation}(${a.id},${b?.id},${c?.id})`, { operation, operands });
  }

  private node(key: string, { constant, variable, operation, operands = [] }: Partial<Expression>): Expression {
    const node = this.known.get(key) ?? new Expression(this, this.size, constant, variable, operation, operands);
    this.known.set(key, node);
    return node;
  }
}
