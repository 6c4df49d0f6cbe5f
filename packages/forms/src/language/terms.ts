import { type Expression, expressionOf, type Operand } from "./expression.ts";
import { neg } from "./operators.ts";

/** What an integral runs over. */
export interface Domain {
  readonly kind: "cells" | "interior" | "boundary";
  /** Indices of cells, of `mesh.interior` or of `mesh.boundary`. Default: all. */
  readonly subset?: Int32Array;
  /** The quadrature's degree. Default: twice the highest order, and four more where coefficients or Jacobians vary. */
  readonly degree?: number;
}

/** One integral of a form. A form is a list of them. */
export interface Term {
  readonly domain: Domain;
  readonly integrand: Expression;
}

export const CELLS: Domain = { kind: "cells" };
export const INTERIOR_FACETS: Domain = { kind: "interior" };
export const BOUNDARY_FACETS: Domain = { kind: "boundary" };

export function integral(domain: Domain, integrand: Operand): Term {
  return { domain, integrand: expressionOf(integrand) };
}

export function negated(terms: readonly Term[]): Term[] {
  return terms.map(({ domain, integrand }: Term): Term => integral(domain, neg(integrand)));
}

/** The integrands of each distinct domain, so that one pass over it serves them all. */
export function byDomain(terms: readonly Term[]): { domain: Domain; integrands: Expression[] }[] {
  const passes: { domain: Domain; integrands: Expression[] }[] = [];
  for (const { domain, integrand } of terms) {
    const pass = passes.find(
      ({ domain: other }: { domain: Domain }): boolean =>
        other.kind === domain.kind && other.subset === domain.subset && other.degree === domain.degree,
    );
    if (pass) pass.integrands.push(integrand);
    else passes.push({ domain, integrands: [integrand] });
  }
  return passes;
}
