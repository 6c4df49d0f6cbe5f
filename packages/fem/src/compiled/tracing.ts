// An integrand is evaluated once in the usual way, but whatever may change stands in it as a symbol, and what is done to
// the symbols is noted.

import type { NodalField } from "@dualpore/mesh";
import type { Expression } from "../language/expression.ts";
import { uniformValue } from "../language/inputs.ts";
import { Arithmetic, applyTo, constant, type Pointwise, type Scalar, type WithSlopes } from "../language/scalars.ts";
import { type Batch, Side } from "../language/side.ts";
import { gatherNodes } from "../language/tables.ts";
import { scalarTensor, type Tensor } from "../language/tensors.ts";
import { identity, memo } from "../memo.ts";
import { Operation, productOf, resultsOf, sumOf, uniformOperation } from "./operations.ts";
import { gather, keysOf, type Stencil, stencilAt } from "./stencil.ts";

/** A term that cannot be compiled, or would take too much memory. */
export class NotTraceable extends Error {}

/** A known `scale` times the result of an operation, if there is one. Scales stay apart, as they can be summed beforehand. */
export interface Scaled {
  readonly scale: Scalar;
  readonly operation?: Operation;
}

/** Arithmetic in which some scalars are symbols. */
export class Tracing extends Arithmetic {
  private readonly symbols = new Map<Float64Array, Required<Scaled>>();
  private readonly columns = new Map<Float64Array, Operation>();
  readonly one: Operation = uniformOperation(() => 1);

  symbol(operation: Operation, { factor, data }: Scalar = constant(1)): Scalar {
    const token = new Float64Array(0);
    this.symbols.set(token, { scale: { factor: 1, data }, operation });
    return { factor, data: token };
  }

  split(scalar: Scalar): Scaled {
    const symbol = scalar.data && this.symbols.get(scalar.data);
    return symbol ? { ...symbol, scale: { ...symbol.scale, factor: scalar.factor } } : { scale: scalar };
  }

  override multiply(a: Scalar, b: Scalar): Scalar {
    const [x, y] = [this.split(a), this.split(b)];
    const scale = super.multiply(x.scale, y.scale);
    const operation = x.operation && y.operation ? productOf(x.operation, y.operation) : (x.operation ?? y.operation);
    return operation && scale.factor !== 0 ? this.symbol(operation, scale) : scale;
  }

  override add(a: Scalar, b: Scalar): Scalar {
    const [x, y] = [this.split(a), this.split(b)];
    if (!(x.operation || y.operation) || a.data === b.data || a.factor === 0 || b.factor === 0) return super.add(a, b);
    const data = x.scale.data === y.scale.data ? x.scale.data : null;
    const [first, second] = [x, y].map((each) => (data ? (each.operation ?? this.one) : this.withScale(each)));
    return this.symbol(sumOf(a.factor, first, b.factor, second), { factor: 1, data });
  }

  override reciprocal(a: Scalar): Scalar {
    return this.split(a).operation ? this.map(a, "reciprocal") : super.reciprocal(a);
  }

  override map(a: Scalar, apply: Pointwise): Scalar {
    if (!this.split(a).operation) return super.map(a, apply);
    const loop: WithSlopes = ([x], [out]) => {
      for (let i = 0; i < out.length; i++) out[i] = applyTo(apply, x[i]);
    };
    return this.apply(loop, [a], 1)[0];
  }

  override combine(a: Scalar, b: Scalar, apply: (a: number, b: number) => number): Scalar {
    if (!(this.split(a).operation || this.split(b).operation)) return super.combine(a, b, apply);
    const loop: WithSlopes = ([x, y], [out]) => {
      for (let i = 0; i < out.length; i++) out[i] = apply(x[i], y[i]);
    };
    return this.apply(loop, [a, b], 1)[0];
  }

  override apply(loop: WithSlopes, scalars: readonly Scalar[], count: number): Scalar[] {
    const parts = scalars.map((scalar) => this.split(scalar));
    if (!parts.some(({ operation }) => operation)) return super.apply(loop, scalars, count);
    const operands = parts.map((part) => this.withScale(part));
    // Adding a column of zeros spreads a uniform operand over the points.
    const zeros = operands.every(({ isUniform }) => isUniform) ? this.one : this.column(this.dataOf(constant(1)));
    const whole = operands.map((operand, k) => {
      const { factor } = parts[k].scale;
      return factor === 1 && operand.isUniform === zeros.isUniform ? operand : sumOf(factor, operand, 0, zeros);
    });
    return resultsOf(loop, whole, count).map((result) => this.symbol(result));
  }

  /** All but the factor. */
  private withScale({ scale: { data }, operation }: Scaled): Operation {
    if (!data) return operation ?? this.one;
    return operation ? productOf(operation, this.column(data)) : this.column(data);
  }

  private column(data: Float64Array): Operation {
    const run = (this.count * this.points) / data.length;
    const keep = (points: Int32Array, values: Float64Array): void => {
      for (let j = 0; j < points.length; j++) values[j] = data[Math.floor(points[j] / run)];
    };
    return memo(this.columns, data, () => new Operation([], () => {}, { readsUnknowns: false, keys: data, keep }));
  }
}

/** What the sides of all a term's batches share. */
export interface Trace {
  /** The sources of the unknowns' values. */
  readonly unknowns: ReadonlySet<object>;
  /** The parts whose values are taken as they are now. */
  readonly frozen: Set<Expression>;
}

/** A set of bits: what an expression holds. */
const HOLDS = { parameter: 1, field: 2, unknown: 4 };

class TracedSide extends Side {
  declare readonly math: Tracing;
  private readonly held = new Map<Expression, number>();
  private readonly traced = new Map<Expression, Tensor>();
  private readonly readings = new Map<string, Scalar>();

  constructor(
    batch: Batch,
    private readonly plain: Side,
    private readonly trace: Trace,
  ) {
    super(batch, plain.cells, plain.cells[0], plain.rule);
  }

  override get geometry(): Side["geometry"] {
    return this.plain.geometry;
  }

  override value(expression: Expression): Tensor {
    return memo(this.traced, expression, () => {
      const { definition, operands, traits } = expression;
      const holds = this.holdings(expression);
      const isOpaque = definition.isOpaque?.(this) ?? false;
      if (holds & HOLDS.parameter && traits.uniform && (isOpaque || operands.length === 0)) {
        const read = (definition.input?.state as () => number) ?? ((): number => uniformValue(expression));
        return scalarTensor(this.math.symbol(uniformOperation(read, Boolean(holds & HOLDS.unknown))));
      }
      if (holds > 0 && !isOpaque) return definition.evaluate(this, operands);
      if (holds > HOLDS.parameter) throw new NotTraceable();
      this.trace.frozen.add(expression);
      return this.plain.value(expression);
    });
  }

  override basis(...[field, component, derivative]: Parameters<Side["basis"]>): ReturnType<Side["basis"]> {
    if (derivative >= 0 && !this.rule.embedding) throw new NotTraceable();
    return super.basis(field, component, derivative);
  }

  override interpolate(field: NodalField, component: number, derivative: number): Scalar {
    const { math, rule, cells, trace } = this;
    const order = field.orders[cells[0]];
    if (order === 0 && derivative >= 0) return constant(0);
    if (derivative >= 0 && !rule.embedding) throw new NotTraceable();
    return memo(this.readings, `${identity(field)} ${component} ${derivative}`, () => {
      const functions = rule.functions(order, derivative >= 0);
      const nodes = gatherNodes(field, cells, functions.local);
      const reading = { functions, nodes, derivative, stride: field.components, offset: component };
      let stencil: Stencil;
      const keep = (points: Int32Array): void => {
        stencil = stencilAt(reading, points, math.points);
      };
      const leaf = { readsUnknowns: trace.unknowns.has(field), keys: keysOf(reading, math.count * math.points), keep };
      const run = ({ values }: Operation): void => gather(stencil, Number(derivative < 0), field.values, values);
      return math.symbol(new Operation([], run, leaf));
    });
  }

  override interpolateIn(): Scalar {
    throw new NotTraceable();
  }

  private holdings(expression: Expression): number {
    return memo(this.held, expression, () => {
      const { role, input, steady, orders } = expression.definition;
      const own = orders ? HOLDS.field : expression.traits.uniform ? HOLDS.parameter : 0;
      if (role) return HOLDS.unknown;
      if (input) return own | (this.trace.unknowns.has(input.source) ? HOLDS.unknown : 0);
      return steady ? 0 : expression.operands.reduce((all, operand) => all | this.holdings(operand), 0);
    });
  }
}

/** The same batch, on which parameters and known fields are symbols. */
export function tracedBatch(plain: Batch, trace: Trace): Batch & { readonly math: Tracing } {
  const sides: Side[] = [];
  const batch = { ...plain, sides, math: new Tracing(plain.math.count, plain.math.points) };
  sides.push(...plain.sides.map((side) => new TracedSide(batch, side, trace)));
  return batch;
}
