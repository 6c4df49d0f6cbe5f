// A finite element in Ciarlet's sense: some functions on a reference cell, and the values that determine one of them.

import { lagrangeBasis, referenceCell, type Shape } from "@dualpore/basis";

/** A function's value at a point of the reference cell. Of a vector, it is the product with a `direction`. */
export interface DegreeOfFreedom {
  readonly at: readonly number[];
  readonly direction?: readonly number[];
}

/** An element of one order on one reference cell. */
export interface ElementDefinition {
  /** The order of the Lagrange basis that holds all its functions. */
  readonly degree: number;
  /** The values at a point of some independent functions that span it. Vectors are carried into cells by Piola's map. */
  span(point: readonly number[]): readonly (number | readonly number[])[];
  /**
   * Neighbours share those that lie at one point of their facet. If there are more than functions, the best of those
   * inside the cell are chosen.
   */
  readonly dofs: readonly DegreeOfFreedom[];
}

/** A family of finite elements. It gives undefined for a shape or an order that it lacks. */
export interface Element {
  readonly name: string;
  define(shape: Shape, order: number): ElementDefinition | undefined;
}

/** Where the degrees of freedom of a basis lie. */
export interface NodalBasis {
  readonly size: number;
  readonly nodes: Float64Array;
  readonly facetNodes: readonly Int32Array[];
}

/** The basis that is dual to an element's degrees of freedom. */
export interface ElementBasis extends NodalBasis {
  readonly degree: number;
  readonly dofs: readonly DegreeOfFreedom[];
  readonly isVector: boolean;
  /** Each function at the nodes of the Lagrange basis of that degree, component after component at each. */
  readonly functions: readonly Float64Array[];
}

/** Beside the largest entry, a pivot that is round-off. */
const SINGULAR = 1e-11;

export function pointsOf(coordinates: Float64Array, dim: number): number[][] {
  return Array.from({ length: coordinates.length / dim }, (_, i) => [...coordinates.subarray(i * dim, (i + 1) * dim)]);
}

function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, x, axis) => sum + x * b[axis], 0);
}

/**
 * Combines the columns, by Gauss–Jordan elimination, until each is one in a row of its own and zero in those of the others.
 * The rows come from the first list while it lasts. Returns each column's row, or undefined if the matrix is singular.
 */
function eliminate(columns: Float64Array[], lists: readonly (readonly number[])[]): number[] | undefined {
  const least = SINGULAR * Math.max(...columns.map((column) => column.reduce((a, b) => Math.max(a, Math.abs(b)), 0)));
  const rows = columns.map(() => -1);
  for (const step of columns.keys()) {
    let [size, pivot, row] = [0, 0, 0];
    for (const [k, column] of columns.entries()) {
      for (const i of rows[k] < 0 ? lists[Number(step >= lists[0].length)] : [])
        if (Math.abs(column[i]) > size) [size, pivot, row] = [Math.abs(column[i]), k, i];
    }
    if (!(size > least)) return undefined;
    const unit = columns[pivot].map((value) => value / columns[pivot][row]);
    for (const column of columns) {
      const factor = column[row];
      for (let i = 0; factor !== 0 && i < column.length; i++) column[i] -= factor * unit[i];
    }
    [columns[pivot], rows[pivot]] = [unit, row];
  }
  return rows;
}

/** Throws a RangeError for an element that does not exist there, or that is not well defined. */
export function elementBasis(element: Element, shape: Shape, order: number): ElementBasis {
  const { name } = element;
  const definition = element.define(shape, order);
  if (!definition) throw new RangeError(`There is no ${name} element of order ${order} on a ${shape}`);
  const fault = (cause: string): RangeError => new RangeError(`The ${name} element on a ${shape} ${cause}`);
  const { degree, span, dofs: given } = definition;
  const { dim, normals, facets, vertices, centre } = referenceCell(shape);
  const valuesAt = (point: readonly number[]): number[][] => span(point).map((value) => [value].flat());
  const isVector = typeof span(centre)[0] !== "number";
  if (given.some(({ at, direction }) => at.length !== dim || direction?.length !== (isVector ? dim : undefined)))
    throw fault(`needs ${dim} coordinates for each degree of freedom, and a direction just if its values are vectors`);

  const lagrange = lagrangeBasis(shape, degree);
  const [atDofs, atNodes] = [given.map(({ at }) => at), pointsOf(lagrange.nodes, dim)].map((all) => all.map(valuesAt));
  const anywhere = centre.map((x, axis) => x * Math.cos(axis + 1) ** 2);
  const shares = lagrange.tabulate(Float64Array.from(anywhere)).values;
  for (const [k, value] of valuesAt(anywhere).entries()) {
    const gaps = value.map((part, c) => atNodes.reduce((gap, there, i) => gap - shares[i] * there[k][c], part));
    if (!(Math.hypot(...gaps) < 1e-9 * (1 + Math.hypot(...value))))
      throw fault(`has a function beyond degree ${degree}`);
  }
  const columns = atNodes[0].map((_, k) =>
    Float64Array.from([
      ...given.map(({ direction = [1] }, i) => dot(direction, atDofs[i][k])),
      ...atNodes.flatMap((there) => there[k]),
    ]),
  );
  const isOn = (facet: number, { at }: DegreeOfFreedom): boolean =>
    Math.abs(dot(normals[facet], at) - dot(normals[facet], vertices[facets[facet][0]])) < 1e-12;
  const lists = [true, false].map((wanted) =>
    [...given.keys()].filter((i) => facets.some((_, facet) => isOn(facet, given[i])) === wanted),
  );
  const rows = lists[0].length <= columns.length ? eliminate(columns, lists) : undefined;
  if (!rows) throw fault(`has ${columns.length} functions, which its degrees of freedom do not determine one to one`);

  const sorted = [...rows.keys()].sort((a, b) => rows[a] - rows[b]);
  const dofs = sorted.map((k) => given[rows[k]]);
  return {
    degree,
    dofs,
    isVector,
    size: dofs.length,
    nodes: Float64Array.from(dofs.flatMap(({ at }) => at)),
    facetNodes: facets.map((_, facet) => Int32Array.from(dofs.keys()).filter((i) => isOn(facet, dofs[i]))),
    functions: sorted.map((k) => columns[k].subarray(given.length)),
  };
}
