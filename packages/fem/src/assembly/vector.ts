import type { Batch } from "../language/side.ts";
import type { Monomial } from "../language/tensors.ts";
import { byDomain, type Term } from "../language/terms.ts";
import { addAt, addRepeated, zeros } from "../lists.ts";
import type { Unknowns } from "../spaces/field.ts";
import { integrandOn, measured, Sweep } from "./batches.ts";
import { placed } from "./matrix.ts";
import { bilinear } from "./sparsity.ts";
import { isSymmetric } from "./symmetry.ts";

function addMonomial(
  { math, sides }: Batch,
  { test, trial, coefficient }: Monomial,
  unknowns: Unknowns,
  out: Float64Array,
): void {
  if (!test || trial) throw new TypeError("Each term of a linear form needs a test function and no trial function");
  const { functions, nodes } = test.side.functionsOf(test.field.space, test.derivative >= 0);
  const { weights, size: points } = sides[0].rule.quadrature;
  const [stride, offset] = [test.field.components, unknowns.offsetOf(test.field) + test.component];
  const isEven = (weight: number): boolean => Math.abs(weight / weights[0] - 1) < 1e-14;
  if (functions.atNodes && weights.every(isEven)) {
    addRepeated(out.subarray(offset), stride, nodes, coefficient.factor * weights[0], math.dataOf(coefficient));
    return;
  }
  const size = functions.local.length;
  const table = functions.table(test.derivative);
  // A uniform coefficient needs only the functions' integrals.
  const terms = math.varies(coefficient) ? points : 1;
  const weighted = new Float64Array(size * terms);
  for (let q = 0; q < points; q++) {
    for (let i = 0; i < size; i++)
      weighted[i * terms + (q % terms)] += coefficient.factor * weights[q] * table[q * size + i];
  }
  const moments = math.scratch.applyTable(weighted, terms, math.dataOf(coefficient));
  addAt(out, nodes, 1, moments, stride, offset);
}

/** Adds a linear form to a vector, by default a new one. */
export function assembleVector(
  unknowns: Unknowns,
  terms: readonly Term[],
  out: Float64Array = zeros(unknowns.size),
): Float64Array {
  for (const { domain, integrands } of byDomain(terms)) {
    new Sweep(unknowns.mesh, domain, integrands, unknowns.fields).run((batch) => {
      for (const monomial of measured(batch, integrandOn(batch, integrands)))
        addMonomial(batch, monomial, unknowns, out);
    });
  }
  return out;
}

/**
 * Adds a bilinear form in one field whose rule lumps it: the entries on the diagonal to `own`, and those between a node's
 * components to `cross`. Returns false, and leaves them unfinished, if it is not symmetric or joins two nodes.
 */
export function assembleLumped(
  unknowns: Unknowns,
  terms: readonly Term[],
  own: Float64Array,
  cross: Float64Array,
): boolean {
  let fits = true;
  for (const { domain, integrands } of byDomain(terms)) {
    new Sweep(unknowns.mesh, domain, integrands, unknowns.fields).run((batch) => {
      const monomials = integrandOn(batch, integrands);
      fits &&=
        isSymmetric(batch, monomials) && monomials.flatMap(bilinear).every((basis) => placed(basis).functions.atNodes);
      for (const { test, trial, coefficient } of fits ? measured(batch, monomials) : [])
        addMonomial(batch, { test, coefficient }, unknowns, test?.component === trial?.component ? own : cross);
    });
  }
  return fits;
}
