import { type Expression, kernelOf, type Variable } from "./graph.ts";
import type { Kernel } from "./kernels.ts";
import { BLOCK, Register } from "./register.ts";

interface Step {
  readonly operation: Expression["operation"];
  readonly kernel: Kernel;
  readonly out: Register;
  readonly operands: readonly Register[];
}

function isOrdering(operation: Expression["operation"]): boolean {
  return operation === "<" || operation === "<=";
}

function isUniform({ uniform }: Register): boolean {
  return uniform;
}

/** Points that follow each other lie close together, so most blocks fall within one piece of a piecewise formula. */
function perform({ operation, kernel, out, operands }: Step, n: number): void {
  const [a, b, c] = operands;
  const ordering = isOrdering(operation);
  if (ordering && a.high < b.low) out.hold(1);
  else if (ordering && a.low > b.high) out.hold(0);
  else if (operation === "choose" && a.uniform && !Number.isNaN(a.low)) out.copy(a.low ? b : c, n);
  else if (operands.every(isUniform)) {
    kernel(1, out.values, a.values, b?.values, c?.values);
    out.hold(out.values[0]);
  } else {
    kernel(n, out.values, a.spread(), b?.spread(), c?.spread());
    out.vary();
  }
}

/** An expression laid out as steps over registers, to be run on many points. */
export class Program {
  /** The variables that `run` takes, in order. */
  readonly variables: Variable[] = [];
  private readonly inputs: { readonly register: Register; readonly compared: boolean }[] = [];
  private readonly steps: Step[] = [];
  private readonly result: Register;

  constructor(expression: Expression) {
    const nodes = expression.nodes();
    const lastUser = new Map<Expression, Expression>();
    const compared = new Set<Expression>();
    for (const node of nodes) {
      for (const operand of node.operands) {
        lastUser.set(operand, node);
        if (isOrdering(node.operation)) compared.add(operand);
      }
    }
    const registers = new Map<Expression, Register>();
    const registerOf = (node: Expression): Register => registers.get(node) as Register;
    const free: Register[] = [];
    for (const node of nodes) {
      for (const operand of new Set(node.operands)) {
        if (operand.operation && lastUser.get(operand) === node) free.push(registerOf(operand));
      }
      const out = (node.operation && free.pop()) || new Register(node.constant ?? 0);
      registers.set(node, out);
      const { operation, operands } = node;
      if (operation)
        this.steps.push({ operation, kernel: kernelOf(operation), out, operands: operands.map(registerOf) });
      else if (node.variable) {
        this.variables.push(node.variable);
        this.inputs.push({ register: out, compared: compared.has(node) });
      }
    }
    this.result = registerOf(expression);
  }

  /** Fills `out[0 .. count]`. Each variable has one value for all points, or one for each. */
  run(values: readonly (number | Float64Array)[], count: number, out: Float64Array): void {
    const { inputs, steps, result } = this;
    for (let start = 0; start < count; start += BLOCK) {
      const n = Math.min(BLOCK, count - start);
      for (let k = 0; k < inputs.length; k++) {
        const value = values[k];
        if (typeof value === "number") inputs[k].register.hold(value);
        else inputs[k].register.load(value.subarray(start, start + n), inputs[k].compared);
      }
      for (const step of steps) perform(step, n);
      if (result.uniform) out.fill(result.low, start, start + n);
      else out.set(result.values.subarray(0, n), start);
    }
  }
}
