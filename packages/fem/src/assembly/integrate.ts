import type { Mesh } from "@dualpore/mesh";
import { countOf, type Domain } from "../domains/domain.ts";
import { add, type Expression, isZero, type Operand } from "../language/expression.ts";
import type { Batch } from "../language/side.ts";
import { scalarOf } from "../language/tensors.ts";
import { byDomain, integral, integrandsOver, type Term } from "../language/terms.ts";
import { addAt, zeros } from "../lists.ts";
import { integrandOn, measured, Sweep } from "./batches.ts";

type Forms = readonly (readonly Term[])[];

/** Adds each integral to its entity; or `byCell` to its cells, in equal shares. */
function integrateBatch(batch: Batch, integrand: Expression, byCell: boolean, out: Float64Array): void {
  const { math, entities, sides } = batch;
  const scalar = scalarOf(measured(batch, integrandOn(batch, [integrand])));
  if (scalar.factor === 0) return;
  const { weights } = sides[0].rule.quadrature;
  const table = math.varies(scalar) ? weights : Float64Array.of(sumOf(weights));
  const integrals = math.scratch.applyTable(table, table.length, math.dataOf(scalar));
  if (!byCell) addAt(out, entities, scalar.factor, integrals);
  else for (const { cells } of sides) addAt(out, cells, scalar.factor / sides.length, integrals);
}

/** Terms over one domain share a pass. */
function addIntegrals(mesh: Mesh, forms: Forms, byCell: boolean, results: Float64Array[]): Float64Array[] {
  for (const { domain, integrands } of byDomain(forms.flat())) {
    const sums = forms.map((terms) => add(0, ...integrandsOver(domain, terms)));
    new Sweep(mesh, domain, integrands).run((batch) => {
      for (const [i, sum] of sums.entries()) if (!isZero(sum)) integrateBatch(batch, sum, byCell, results[i]);
    });
  }
  return results;
}

/** Each integrand's integral over each cell or facet of the domain's kind; zero outside its subset. */
export function integrateEach(mesh: Mesh, domain: Domain, operands: readonly Operand[]): Float64Array[] {
  return integrateTerms(
    mesh,
    domain.kind,
    operands.map((operand) => [integral(domain, operand)]),
  );
}

export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** The integral of a known scalar. */
export function integrate(mesh: Mesh, domain: Domain, integrand: Operand): number {
  return sumOf(integrateEach(mesh, domain, [integrand])[0]);
}

/** What the known terms of some forms come to on each cell or facet of one kind. Terms of other kinds are left out. */
export function integrateTerms(mesh: Mesh, kind: Domain["kind"], forms: Forms): Float64Array[] {
  const chosen = forms.map((terms) => terms.filter(({ domain }) => domain.kind === kind));
  return addIntegrals(
    mesh,
    chosen,
    false,
    forms.map(() => zeros(countOf(mesh, { kind }))),
  );
}

/** Each cell's share of what the known terms of some forms come to. An interior facet's goes half to either side. They may be added `into` given arrays. */
export function sharesOfCells(
  mesh: Mesh,
  forms: Forms,
  into: Float64Array[] = forms.map(() => zeros(mesh.cellCount)),
): Float64Array[] {
  return addIntegrals(mesh, forms, true, into);
}
