import {
  add,
  type Definition,
  derivativeOf,
  Expression,
  folding,
  inv,
  isFlat,
  linearOperation,
  mul,
  type Operand,
  operation,
  partsOf,
  sub,
} from "./expression.ts";
import type { Side } from "./side.ts";
import {
  contract,
  determinant,
  multiplyTensors,
  polynomial,
  scalarOf,
  scalarTensor,
  sumPolynomials,
  type Tensor,
} from "./tensors.ts";

/** The determinant of a matrix. */
export function det(a: Operand): Expression {
  const definition = operation(({ math }, { rank, entries }) => {
    if (rank === 1) throw new TypeError("det takes a square matrix");
    return scalarTensor(determinant(math, entries.map(scalarOf)));
  });
  const variation: Definition["variation"] = (value, [change]) =>
    change && value.times(transpose(inv(value.operands[0])).dot(change));
  return new Expression({ ...definition, variation }, [a]);
}

function ofScalars(rank: 1 | 2, entries: readonly Operand[]): Expression {
  const definition = linearOperation((_, ...values) => {
    if (values.some((value) => value.rank !== 0)) throw new TypeError("Entries must be scalars");
    return { rank, entries: values.map((value) => value.entries[0]) };
  });
  const differentiate = rank === 1 ? definition.differentiate : undefined;
  return new Expression({ ...definition, differentiate, algebraic: false }, entries);
}

/** A vector of scalars. */
export function vector(entries: readonly Operand[]): Expression {
  return ofScalars(1, entries);
}

/** A square matrix of scalars, by rows, of up to 3 × 3. */
export function matrix(rows: readonly (readonly Operand[])[]): Expression {
  if (rows.length > 3 || rows.some((row) => row.length !== rows.length)) {
    throw new TypeError("matrix takes the rows of a square matrix of up to 3 × 3");
  }
  return ofScalars(2, rows.flat());
}

/** One entry of a vector. */
export function component(a: Expression, index: number): Expression {
  const definition = linearOperation((_, { entries }) => {
    if (!entries[index]) throw new RangeError(`A value of ${entries.length} entries has no component ${index}`);
    return { rank: 0, entries: [entries[index]] };
  });
  return new Expression(definition, [a]);
}

/** A square matrix with its rows and columns swapped. */
export function transpose(a: Expression): Expression {
  const { evaluate } = operation((_, { rank, entries }) => {
    const size = Math.sqrt(entries.length);
    if (rank === 1 || !Number.isInteger(size)) throw new TypeError("transpose takes a square matrix");
    return { rank, entries: entries.map((_, k) => entries[(k % size) * size + Math.floor(k / size)]) };
  });
  return new Expression({ evaluate, linear: "sum" }, [a]);
}

/** The symmetric part of a square matrix, (a + aᵀ)/2. Of `grad(u)` it is the strain. */
export function sym(a: Expression): Expression {
  return a.plus(transpose(a)).times(1 / 2);
}

/** Defines a function of an operand's derivatives along each axis. */
function differential(apply: (side: Side, partials: Tensor[]) => Tensor): Definition {
  return {
    linear: "sum",
    evaluate: (side, [a]) =>
      apply(
        side,
        Array.from({ length: side.dim }, (_, axis) => derivativeOf(a, side, axis)),
      ),
    infer: ([a]) => ({ zero: isFlat(a) }),
  };
}

const GRADIENT: Definition = differential((_, partials) => ({
  rank: partials[0].rank === 0 ? 1 : 2,
  entries: partials[0].entries.flatMap((_, i) => partials.map(({ entries }) => entries[i])),
}));

const GRADIENT_OF_FLUX: Definition = {
  ...GRADIENT,
  evaluate(side, operands) {
    if (side.mesh.affine[side.cells[0]] !== 0) return GRADIENT.evaluate(side, operands);
    throw new TypeError("On cells that are not affine, elements that are vectors have a divergence but no gradient");
  },
};

const DIVERGENCE: Definition = differential(({ math, dim }, partials) => {
  if (partials[0].entries.length !== dim) throw new TypeError(`div takes a vector of ${dim} components`);
  return {
    rank: 0,
    entries: [
      sumPolynomials(
        math,
        partials.map(({ entries }, axis) => entries[axis]),
      ),
    ],
  };
});

/** The gradient of a scalar field, or the matrix ∂aᵢ/∂xⱼ of a vector field. */
export function grad(a: Expression): Expression {
  const isFlux = partsOf([a]).some(({ definition }) => definition.flips);
  return new Expression(isFlux ? GRADIENT_OF_FLUX : GRADIENT, [a]);
}

/** The divergence of a vector field. */
export function div(a: Expression): Expression {
  return new Expression(DIVERGENCE, [a]);
}

/** The unit normal of a facet, pointing out of the cell on whose side it is evaluated. */
export const normal: Expression = new Expression({
  evaluate: (side) => ({ rank: 1, entries: side.normal.map(polynomial) }),
});

/** On facets, the part of a scalar field's gradient that lies along them. */
export function tangentialGrad(a: Expression): Expression {
  return grad(a).minus(normal.times(grad(a).dot(normal)));
}

function onSide(index: number, a: Operand): Expression {
  const evaluate: Definition["evaluate"] = (side, [operand]) => side.ofFacet(index).value(operand);
  return new Expression({ evaluate, sided: true, linear: "sum", infer: folding(([value]) => value) }, [a]);
}

/** The limit from the first cell of an interior facet, which at a hanging interface is the fine one. */
export function plusSide(a: Operand): Expression {
  return onSide(0, a);
}

/** The limit from the second cell of an interior facet. */
export function minusSide(a: Operand): Expression {
  return onSide(1, a);
}

/** {a} = (a⁺ + a⁻)/2. */
export function avg(a: Operand): Expression {
  return mul(1 / 2, add(plusSide(a), minusSide(a)));
}

/** a⁺ − a⁻, which has the shape of a. */
export function difference(a: Operand): Expression {
  return sub(plusSide(a), minusSide(a));
}

const ALONG_NORMAL: Definition = {
  ...operation(({ math }, value, n) =>
    value.rank === 1
      ? { rank: 0, entries: [contract(math, value.entries, n.entries)] }
      : multiplyTensors(math, value, n),
  ),
  linear: "product",
};

/** ⟦u⟧ = u⁺·n⁺ + u⁻·n⁻ of a vector, or the vector ⟦p⟧ = p⁺n⁺ + p⁻n⁻ of a scalar. */
export function jump(a: Operand): Expression {
  return new Expression(ALONG_NORMAL, [difference(a), plusSide(normal)]);
}
