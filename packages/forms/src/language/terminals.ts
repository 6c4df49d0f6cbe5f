import type { NodalField } from "@dualpore/mesh";
import type { Side } from "../assembly/side.ts";
import type { Coefficient, SamplePoints } from "../coefficient.ts";
import type { Field } from "../spaces/field.ts";
import type { Expression } from "./expression.ts";
import { vector } from "./operators.ts";
import { constant, type Scalar } from "./scalars.ts";
import { type Polynomial, polynomial, scalarTensor, type Tensor } from "./tensors.ts";

/** An expression with `components` entries that has reference derivatives. */
function fieldExpression(
  orders: Uint8Array,
  components: number,
  isVector: boolean,
  entry: (side: Side, component: number, derivative: number) => Polynomial,
): Expression {
  const differentiate = (side: Side, derivative: number): Tensor => ({
    rank: isVector ? 1 : 0,
    entries: Array.from({ length: components }, (_, c) => entry(side, c, derivative)),
  });
  return { operands: [], orders, differentiate, evaluate: (side) => differentiate(side, -1) };
}

function argument(role: "test" | "trial", field: Field): Expression {
  const entry = (side: Side, component: number, derivative: number): Polynomial => {
    const basis = side.basis(field, component, derivative);
    if (!basis) return [];
    const [test, trial] = role === "test" ? [basis, undefined] : [undefined, basis];
    return [{ coefficient: constant(1), test, trial }];
  };
  return fieldExpression(field.space.orders, field.components, field.isVector, entry);
}

/** The test functions of a field. They are zero in a system that leaves the field out. */
export function test(field: Field): Expression {
  return argument("test", field);
}

/** The unknown of a field. It is zero in a system that leaves the field out. */
export function trial(field: Field): Expression {
  return argument("trial", field);
}

/** A field whose values are known. They are read at each assembly. */
export function known(field: NodalField): Expression {
  const entry = (side: Side, component: number, derivative: number): Polynomial =>
    polynomial(side.interpolate(field, component, derivative));
  return fieldExpression(field.orders, field.components, field.components > 1, entry);
}

/** A known field as a vector, even if it has one component, as a velocity in 1D does. */
export function knownVector(field: NodalField): Expression {
  return field.components === 1 ? vector([known(field)]) : known(field);
}

function sample(
  source: Exclude<Coefficient, number | Float64Array>,
  points: SamplePoints,
  out: Float64Array,
  dim: number,
): void {
  if (typeof source !== "function") {
    source.sample(points, out);
    return;
  }
  const [x, y, z] = [0, 1, 2].map((axis) => (axis < dim ? points.coordinate(axis) : null));
  for (let i = 0; i < out.length; i++) out[i] = source(x ? x[i] : 0, y ? y[i] : 0, z ? z[i] : 0);
}

function sampled(source: Coefficient, limit: boolean): Expression {
  const value = (side: Side): Scalar => {
    if (typeof source === "number") return constant(source);
    const { math, cells, mesh } = side;
    if (source instanceof Float64Array) {
      if (source.length !== mesh.cellCount) {
        throw new RangeError(`A coefficient has ${source.length} values for ${mesh.cellCount} cells`);
      }
      return { factor: 1, data: math.scratch.gather(source, cells) };
    }
    const data = math.array(true);
    if (data.length > 0) sample(source, side.samplePoints(limit), data, side.dim);
    return math.simplify({ factor: 1, data });
  };
  const rough = typeof source !== "number" && !(source instanceof Float64Array);
  return { operands: [], rough, zero: source === 0, evaluate: (side) => scalarTensor(value(side)) };
}

/** A property of the medium. On a facet it is the limit from inside each cell, so it may jump there. */
export function coefficient(source: Coefficient): Expression {
  return sampled(source, true);
}

/** A value that is given on facets, such as a boundary pressure, and is taken exactly there. */
export function boundaryValue(source: Coefficient): Expression {
  return sampled(source, false);
}

/** A cell's longest edge. */
export const cellSize: Expression = {
  operands: [],
  evaluate: (side) => side.value(coefficient(side.mesh.cellSizes)),
};

/** A cell's extent across a facet, which on a stretched cell may be far below its size. */
export const cellHeight: Expression = {
  operands: [],
  evaluate: (side) => scalarTensor(side.geometry.height),
};
