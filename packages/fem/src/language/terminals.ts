import { type Mesh, type NodalField, ownsCell } from "@dualpore/mesh";
import { type Domain, marksOf } from "../domains/domain.ts";
import { memo } from "../memo.ts";
import type { Field, Unknowns } from "../spaces/field.ts";
import type { Space } from "../spaces/space.ts";
import { type Coefficient, type Sampler, sample } from "./coefficient.ts";
import { type Definition, Expression, uniform } from "./expression.ts";
import { vector } from "./operators.ts";
import { constant, type Scalar } from "./scalars.ts";
import type { Side } from "./side.ts";
import { contract, type Polynomial, polynomial, scalarTensor, type Tensor } from "./tensors.ts";

/** One component of a field, or with `axis` its derivative along that axis of the reference cell. */
type Entry = (side: Side, component: number, axis: number) => Polynomial;

function fieldDefinition(orders: Uint8Array, components: number, isVector: boolean, entry: Entry): Definition {
  const tensorOf = (of: (component: number) => Polynomial): Tensor => ({
    rank: isVector ? 1 : 0,
    entries: Array.from({ length: components }, (_, c) => of(c)),
  });
  const differentiate = (side: Side, axis: number): Tensor => {
    const { dim, math, geometry } = side;
    const chainRule = Array.from({ length: dim }, (_, k) => polynomial(geometry.inverse[k * dim + axis]));
    return tensorOf((c) =>
      contract(
        math,
        chainRule,
        chainRule.map((factor, k) => (factor.length > 0 ? entry(side, c, k) : [])),
      ),
    );
  };
  return {
    orders,
    differentiate,
    evaluate: (side) => tensorOf((c) => entry(side, c, -1)),
    evaluateSome: (side, wanted) => tensorOf((c) => (wanted(c) ? entry(side, c, -1) : [])),
  };
}

/** A field whose elements are vectors. Its `entry` gives a reference component, or after those a derivative of one. */
function fluxDefinition({ orders, element }: Space, entry: Entry): Definition {
  const carried = ({ dim, math, geometry }: Side, reference: (k: number) => Polynomial): Tensor => {
    const parts = Array.from({ length: dim }, (_, k) => reference(k));
    const rowOf = (i: number): Polynomial[] => geometry.piola.slice(i * dim, (i + 1) * dim).map(polynomial);
    return { rank: 1, entries: parts.map((_, i) => contract(math, rowOf(i), parts)) };
  };
  return {
    orders,
    flips: element?.flips,
    evaluate: (side) => carried(side, (k) => entry(side, 0, k)),
    // This leaves out the derivatives of the Jacobian, which cancel in a divergence.
    differentiate(side, axis) {
      const { dim, math, geometry } = side;
      const chainRule = Array.from({ length: dim }, (_, j) => polynomial(geometry.inverse[j * dim + axis]));
      const partials = (k: number): Polynomial[] => chainRule.map((_, j) => entry(side, 0, dim + k * dim + j));
      return carried(side, (k) => contract(math, chainRule, partials(k)));
    },
  };
}

function definitionOf({ space, components, isVector }: Field, entry: Entry): Definition {
  return space.element?.isVector
    ? fluxDefinition(space, entry)
    : fieldDefinition(space.orders, components, isVector, entry);
}

function ownCells({ mesh, math, cells }: Side): Scalar {
  const data = math.array(false);
  for (let e = 0; e < cells.length; e++) data[e] = Number(ownsCell(mesh, cells[e]));
  return { factor: 1, data };
}

const ARGUMENTS = { test: new WeakMap<Field, Expression>(), trial: new WeakMap<Field, Expression>() };

function argument(role: "test" | "trial", field: Field): Expression {
  const definition = definitionOf(field, (side, component, axis) => {
    const basis = side.basis(field, component, axis);
    const [test, trial] = role === "test" ? [basis, undefined] : [undefined, basis];
    if (!basis || (field.space.isGlobal && axis >= 0)) return [];
    // The ranks' shares of a scalar's equation are added up, so each must count its own cells alone.
    const isShared = role === "test" && field.space.isGlobal && side.mesh.part;
    return [{ coefficient: isShared ? ownCells(side) : constant(1), test, trial }];
  });
  // One expression for each field lets `replace` find it.
  return memo(ARGUMENTS[role], field, () => new Expression({ ...definition, role, support: field.space.on?.kind }));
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
  const entry: Entry = (side, component, axis) => polynomial(side.interpolate(field, component, axis));
  const input = { source: field, state: (): Float64Array => field.values };
  return new Expression({ ...fieldDefinition(field.orders, field.components, field.components > 1, entry), input });
}

/** A known field as a vector, even if it has one component, as a velocity in 1D does. */
export function knownVector(field: NodalField): Expression {
  return field.components === 1 ? vector([known(field)]) : known(field);
}

/** Each field's trial function, with what stands for its values in a vector. Those are read at each assembly. */
export function stateIn(unknowns: Unknowns, vector: Float64Array): Map<Expression, Expression> {
  return new Map(unknowns.fields.map((field) => [trial(field), knownIn(field, unknowns.part(vector, field))]));
}

/** A field with these values at its nodes, such as its part of a solution. They are read at each assembly. */
export function knownIn(field: Field, values: Float64Array): Expression {
  const { space, components, isVector } = field;
  if (![space.realNodeCount, space.nodeCount].includes(values.length / components))
    throw new RangeError(`The field has ${space.realNodeCount * components} values, not ${values.length}`);
  if (space.isGlobal) return parameter(() => values[0]);
  if (space.element) {
    const entry: Entry = (side, component, axis) => polynomial(side.interpolateIn(field, values, component, axis));
    return new Expression({ ...definitionOf(field, entry), input: { source: values, state: () => values } });
  }
  const { mesh, orders, cellOffsets, cellNodes } = space;
  return (isVector ? knownVector : known)({ mesh, components, orders, cellOffsets, cellNodes, values });
}

function sampled(source: Coefficient, limit: boolean): Expression {
  if (typeof source === "number") return uniform(source);
  const { revision, uniformValue } = source as Sampler;
  if (uniformValue) return parameter(uniformValue.bind(source));
  const value = (side: Side): Scalar => {
    const { math, cells, mesh } = side;
    if (source instanceof Float64Array) {
      if (source.length !== mesh.cellCount) {
        throw new RangeError(`A coefficient has ${source.length} values for ${mesh.cellCount} cells`);
      }
      return { factor: 1, data: math.scratch.gather(source, cells) };
    }
    const data = math.array(true);
    if (data.length > 0) sample(source, side.samplePoints(limit), data);
    return math.simplify({ factor: 1, data });
  };
  return new Expression({
    rough: !(source instanceof Float64Array),
    input: { source, state: revision?.bind(source) },
    evaluate: (side) => scalarTensor(value(side)),
  });
}

/** A property of the medium. On a facet it is the limit from inside each cell, so it may jump there. */
export function coefficient(source: Coefficient): Expression {
  return sampled(source, true);
}

/** A value that is given on facets, such as a boundary pressure, and is taken exactly there. */
export function boundaryValue(source: Coefficient): Expression {
  return sampled(source, false);
}

/** A number that is the same everywhere, and is read anew at each assembly, as the length of a time step is. */
export function parameter(read: () => number): Expression {
  return new Expression({
    input: { source: read, state: read },
    // A batch of no cells lays out a matrix, which must have room for terms that are zero only for now.
    evaluate: ({ math }) => scalarTensor(math.count > 0 ? constant(read()) : { factor: 1, data: math.array(false) }),
    differentiate: () => scalarTensor(constant(0)),
    infer: () => ({ flat: true, uniform: true }),
  });
}

/** One coordinate of the point: 0 for x, 1 for y and 2 for z. */
export function coordinate(axis: number): Expression {
  return boundaryValue({ sample: (points, out) => out.set(points.coordinate(axis)), revision: () => 0 });
}

/** A cell's longest edge. */
export const cellSize: Expression = new Expression({
  evaluate: (side) => side.value(coefficient(side.mesh.cellSizes)),
});

/** A cell's extent across a facet, which on a stretched cell may be far below its size. */
export const cellHeight: Expression = new Expression({ evaluate: (side) => scalarTensor(side.geometry.height) });

/** One value for each cell or facet of the kind that it is integrated over. They are asked for at each use. */
export function onEntities(values: () => Float64Array): Expression {
  return new Expression({
    evaluate: ({ math, entities }) => scalarTensor({ factor: 1, data: math.scratch.gather(values(), entities) }),
  });
}

/** One on a domain, and zero on the other cells or facets of its kind. It may stand only in integrals of that kind. */
export function indicator(mesh: Mesh, domain: Domain): Expression {
  if (!domain.subset) return uniform(1);
  // On a part, all ranks must make the same terms.
  if (domain.subset.length === 0 && !mesh.part) return uniform(0);
  const marks = marksOf(mesh, domain);
  return onEntities(() => marks);
}
