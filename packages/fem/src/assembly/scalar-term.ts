import { type Mesh, ownsCell } from "@dualpore/mesh";
import { CELLS, cellsOf, type Domain } from "../domains/domain.ts";
import { Expression, mul, type Operand } from "../language/expression.ts";
import { constant } from "../language/scalars.ts";
import { scalarTensor } from "../language/tensors.ts";
import { integral, type Term } from "../language/terms.ts";
import { bestOfRanks } from "../ranks/sums.ts";
import { sumOf } from "./integrate.ts";

/** Its integral over a cell is one, by any rule. */
const UNIT_DENSITY: Expression = new Expression({
  evaluate: ({ math, geometry, rule }) =>
    scalarTensor(math.reciprocal(math.multiply(constant(sumOf(rule.quadrature.weights)), geometry.measure))),
});

/**
 * A term that is a plain number and no integral, for the equation of a scalar unknown. It counts in one cell of the
 * domain that it is `beside`. Where ranks share the mesh, all must call it.
 */
export function scalarTerm(mesh: Mesh, value: Operand, beside: Domain = CELLS): Term {
  const own = cellsOf(mesh, beside).find((cell) => ownsCell(mesh, cell)) ?? -1;
  const { cell } = bestOfRanks(mesh, { cell: own, score: 0 });
  return integral(
    { ...CELLS, subset: Int32Array.from(cell < 0 ? [] : [cell]), degree: Math.min(0, beside.degree ?? 0) },
    mul(value, UNIT_DENSITY),
  );
}
