import type { Expression, Variable } from "./graph.ts";
import { KERNELS, type Kernel } from "./kernels.ts";

/** Points taken at a time: enough to hide the cost of a step, few enough for the registers to stay in cache. */
const BLOCK = 256;

interface Step {
  readonly kernel: Kernel;
  readonly out: Float64Array;
  readonly operands: readonly Float64Array[];
}

/** An expression laid out as steps over registers, to be run on many points. */
export class Program {
  /** The variables that `run` takes, in order. */
  readonly variables: Variable[] = [];
  private readonly inputs: Float64Array[] = [];
  private readonly steps: Step[] = [];
  private readonly result: Float64Array;

  constructor(expression: Expression) {
    const nodes = expression.nodes();
    const lastUser = new Map<Expression, Expression>();
    for (const node of nodes) for (const operand of node.operands) lastUser.set(operand, node);
    const registers = new Map<Expression, Float64Array>();
    const registerOf = (node: Expression): Float64Array => registers.get(node) as Float64Array;
    const free: Float64Array[] = [];
    for (const node of nodes) {
      for (const operand of new Set(node.operands)) {
        if (operand.operation && lastUser.get(operand) === node) free.push(registerOf(operand));
      }
      const out = (node.operation && free.pop()) || new Float64Array(BLOCK).fill(node.constant ?? 0);
      registers.set(node, out);
      if (node.operation) {
        this.steps.push({ kernel: KERNELS[node.operation], out, operands: node.operands.map(registerOf) });
      } else if (node.variable) {
        this.variables.push(node.variable);
        this.inputs.push(out);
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
        const input = inputs[k];
        if (typeof value === "number") for (let i = 0; i < n; i++) input[i] = value;
        else for (let i = 0; i < n; i++) input[i] = value[start + i];
      }
      for (const step of steps) step.kernel(n, step.out, step.operands[0], step.operands[1], step.operands[2]);
      for (let i = 0; i < n; i++) out[start + i] = result[i];
    }
  }
}
