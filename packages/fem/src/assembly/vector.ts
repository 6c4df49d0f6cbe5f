import { AT_VERTICES, type Domain } from "../domains/domain.ts";
import type { Expression } from "../language/expression.ts";
import type { Scalar } from "../language/scalars.ts";
import type { Batch } from "../language/side.ts";
import type { Basis, Monomial } from "../language/tensors.ts";
import { byDomain, namingMistakes, type Term } from "../language/terms.ts";
import { addAt, addRepeated, zeros } from "../lists.ts";
import type { Unknowns } from "../spaces/field.ts";
import { integrandOn, measured, Sweep } from "./batches.ts";
import { placed } from "./matrix.ts";
import { bilinear } from "./sparsity.ts";

/**
 * The table that takes a coefficient's data to its moments with some basis functions, and that table's width. A uniform
 * coefficient needs only the functions' integrals.
 */
export function weightedTable({ math, sides }: Batch, basis: Basis, coefficient: Scalar): [Float64Array, number] {
  const { weights, size: points } = sides[0].rule.quadrature;
  const { functions } = placed(basis);
  const size = functions.local.length;
  const table = functions.table(basis.derivative);
  const width = math.varies(coefficient) ? points : 1;
  const weighted = new Float64Array(size * width);
  for (let q = 0; q < points; q++) {
    for (let i = 0; i < size; i++)
      weighted[i * width + (q % width)] += coefficient.factor * weights[q] * table[q * size + i];
  }
  return [weighted, width];
}

function addMonomial(
  batch: Batch,
  { test, trial, coefficient }: Monomial,
  unknowns: Unknowns,
  out: Float64Array,
): void {
  if (!test || trial) throw new TypeError("Each term of a linear form needs a test function and no trial function");
  const { math, sides } = batch;
  const { functions, nodes } = placed(test);
  const { weights } = sides[0].rule.quadrature;
  const [stride, offset] = [test.field.components, unknowns.offsetOf(test.field) + test.component];
  const isEven = (weight: number): boolean => Math.abs(weight / weights[0] - 1) < 1e-14;
  if (functions.atNodes && weights.every(isEven)) {
    addRepeated(out.subarray(offset), stride, nodes, coefficient.factor * weights[0], math.dataOf(coefficient));
    return;
  }
  const [weighted, terms] = weightedTable(batch, test, coefficient);
  const moments = math.scratch.applyTable(weighted, terms, math.dataOf(coefficient));
  addAt(out, nodes, 1, moments, stride, offset);
}

/** Adds a linear form to a vector, by default a new one. */
export function assembleVector(
  unknowns: Unknowns,
  terms: readonly Term[],
  out: Float64Array = zeros(unknowns.size),
): Float64Array {
  namingMistakes(terms, (some) =>
    forEachMonomial(unknowns, some, (batch, monomial) => addMonomial(batch, monomial, unknowns, out)),
  );
  return out;
}

/** Gives what adds a linear form over one domain to a vector, with its batches laid out once. */
export function repeatedVector(
  unknowns: Unknowns,
  domain: Domain,
  integrands: readonly Expression[],
): (out: Float64Array) => void {
  const sweep = new Sweep(unknowns.mesh, domain, integrands, unknowns.fields);
  return (out) => visitMonomials(sweep, integrands, (batch, monomial) => addMonomial(batch, monomial, unknowns, out));
}

function visitMonomials(
  sweep: Sweep,
  integrands: readonly Expression[],
  visit: (batch: Batch, monomial: Monomial) => void,
): void {
  sweep.run((batch) => {
    for (const monomial of measured(batch, integrandOn(batch, integrands))) visit(batch, monomial);
  });
}

/** Visits the monomials of a form batch by batch, with the batch's measure in their coefficients. */
export function forEachMonomial(
  { mesh, fields }: Unknowns,
  terms: readonly Term[],
  visit: (batch: Batch, monomial: Monomial) => void,
): void {
  for (const { domain, integrands } of byDomain(terms))
    visitMonomials(new Sweep(mesh, domain, integrands, fields), integrands, visit);
}

/** Adds the diagonal of a bilinear form whose rule lumps it. Returns false, and leaves that unfinished, if it has other entries. */
export function assembleDiagonal(unknowns: Unknowns, terms: readonly Term[], out: Float64Array): boolean {
  let isDiagonal = terms.every(({ domain }) => domain.degree === AT_VERTICES);
  forEachMonomial(unknowns, isDiagonal ? terms : [], (batch, monomial) => {
    const [test, trial] = bilinear(monomial);
    isDiagonal &&= test === trial && placed(test).functions.atNodes;
    if (isDiagonal) addMonomial(batch, { test, coefficient: monomial.coefficient }, unknowns, out);
  });
  return isDiagonal;
}
