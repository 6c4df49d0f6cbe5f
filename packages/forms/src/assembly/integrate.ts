import type { Mesh } from "@dualpore/mesh";
import { type Expression, expressionOf, type Operand } from "../language/expression.ts";
import { scalarOf } from "../language/tensors.ts";
import type { Domain } from "../language/terms.ts";
import { addAt } from "../lists.ts";
import { integrandOn, measured, Sweep } from "./batches.ts";
import type { Batch } from "./side.ts";

function integrateBatch(batch: Batch, integrand: Expression, out: Float64Array): void {
  const { math, entities, sides } = batch;
  const scalar = scalarOf(measured(batch, integrandOn(batch, [integrand])));
  const { factor, data } = scalar;
  if (!data) return;
  const { weights } = sides[0].rule.quadrature;
  const table = math.varies(scalar) ? weights : Float64Array.of(sumOf(weights));
  addAt(out, entities, factor, math.scratch.applyTable(table, table.length, data));
}

/** Each integrand's integral over each cell or facet of the domain's kind; zero outside its subset. */
export function integrateEach(mesh: Mesh, domain: Domain, operands: readonly Operand[]): Float64Array[] {
  const integrands = operands.map(expressionOf);
  const count = domain.kind === "cells" ? mesh.cellCount : mesh[domain.kind].count;
  const results = integrands.map(() => new Float64Array(count));
  if (integrands.every(({ zero }) => zero === true)) return results;
  new Sweep(mesh, domain, integrands).run((batch) => {
    for (const [i, integrand] of integrands.entries()) integrateBatch(batch, integrand, results[i]);
  });
  return results;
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
