import type { SamplePoints, Sampler } from "@dualpore/fem";
import { AXES, type Expression, type Variable } from "./graph.ts";
import { positionNoise } from "./noise.ts";
import { Program } from "./program.ts";

/** What the variables other than the coordinates stand for. */
export interface Bindings {
  /** `t`. Default: 0. */
  readonly time?: number;
  /** Whether `time` will change, so that it must be read at each use. */
  readonly live?: boolean;
  /** `c`. */
  readonly concentration?: Sampler;
  /** Of `random()`. Default: 0. */
  readonly seed?: number;
}

const programs = new WeakMap<Expression, Program>();

function programOf(expression: Expression): Program {
  const program = programs.get(expression) ?? new Program(expression);
  programs.set(expression, program);
  return program;
}

function axisOf(variable: Variable): number {
  return (AXES as readonly Variable[]).indexOf(variable);
}

/** A function of position, for an expression of the coordinates and the time alone. */
export function pointFunction(expression: Expression, time = 0): (x: number, y: number, z: number) => number {
  const program = programOf(expression);
  const axes = program.variables.map(axisOf);
  const values = axes.map(() => time);
  const out = new Float64Array(1);
  return (x, y, z) => {
    for (let k = 0; k < axes.length; k++) if (axes[k] >= 0) values[k] = axes[k] === 0 ? x : axes[k] === 1 ? y : z;
    program.run(values, 1, out);
    return out[0];
  };
}

const factors = new WeakMap<Expression, Expression[]>();

/** The largest parts of an expression that depend on the time and on nothing else. */
function factorsOf(expression: Expression): Expression[] {
  const isOfTime = ({ variables }: Expression): boolean => variables.join() === "t";
  if (isOfTime(expression)) return [expression];
  return expression.nodes().flatMap((node) => (isOfTime(node) ? [] : node.operands.filter(isOfTime)));
}

/** Whether an expression is the same at two times, everywhere. */
export function isSameAt(expression: Expression, first: number, second: number): boolean {
  const own = factors.get(expression) ?? factorsOf(expression);
  factors.set(expression, own);
  return own.every((factor) => pointFunction(factor, first)(0, 0, 0) === pointFunction(factor, second)(0, 0, 0));
}

class ExpressionSampler implements Sampler {
  readonly revision: Sampler["revision"];
  readonly uniformValue: Sampler["uniformValue"];
  private readonly program: Program;
  private concentrations = new Float64Array(0);

  constructor(
    expression: Expression,
    private readonly bindings: Bindings,
  ) {
    const program = programOf(expression);
    const { variables } = program;
    this.program = program;
    const now = (): number => (variables.includes("t") ? (bindings.time ?? 0) : 0);
    let [seen, changes] = [now(), 0];
    const revision = (): number => {
      if (now() !== seen && !isSameAt(expression, seen, now())) changes++;
      seen = now();
      return changes;
    };
    if (!variables.includes("c")) this.revision = revision;
    if (variables.some((variable) => variable !== "t")) return;
    const value = new Float64Array(1);
    this.uniformValue = (): number => {
      program.run(variables.map(now), 1, value);
      return value[0];
    };
  }

  sample(points: SamplePoints, out: Float64Array): void {
    const count = points.cells.length * points.perCell;
    const values = this.program.variables.map((name) => this.valuesOf(name, points, count));
    this.program.run(values, count, out);
  }

  private valuesOf(variable: Variable, points: SamplePoints, count: number): number | Float64Array {
    const { time = 0, seed = 0, concentration } = this.bindings;
    if (variable === "t") return time;
    if (variable === "cell") {
      const cells = new Float64Array(count);
      for (let i = 0; i < count; i++) cells[i] = points.cells[Math.floor(i / points.perCell)];
      return cells;
    }
    if (variable === "random") {
      const axes = AXES.slice(0, points.reference.length / points.perCell);
      const coordinates = axes.map((axis) => points.coordinate(axisOf(axis)));
      return positionNoise(seed, coordinates, count);
    }
    if (variable !== "c") return points.coordinate(axisOf(variable));
    if (!concentration) throw new Error("An expression of c was bound without a concentration");
    if (this.concentrations.length < count) this.concentrations = new Float64Array(count);
    concentration.sample(points, this.concentrations.subarray(0, count));
    return this.concentrations;
  }
}

/** An expression as a coefficient of the forms: a plain number if it is the same everywhere. */
export function bindExpression(expression: Expression, bindings: Bindings = {}): number | Sampler {
  const uniform = expression.variables.every((variable) => variable === "t" && !bindings.live);
  if (uniform) return expression.constant ?? pointFunction(expression, bindings.time)(0, 0, 0);
  return new ExpressionSampler(expression, bindings);
}
