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
  return terms.map(({ domain, integrand }) => integral(domain, neg(integrand)));
}

function sameDomain(a: Domain, b: Domain): boolean {
  return a.kind === b.kind && a.subset === b.subset && a.degree === b.degree;
}

/** The integrands over one domain, but for those that are known to vanish. */
export function integrandsOver(domain: Domain, terms: readonly Term[]): Expression[] {
  return terms.flatMap((term) => (sameDomain(term.domain, domain) && !term.integrand.zero ? [term.integrand] : []));
}

/** The integrands of each distinct domain, so that one pass over it serves them all. */
export function byDomain(terms: readonly Term[]): { domain: Domain; integrands: Expression[] }[] {
  const passes: { domain: Domain; integrands: Expression[] }[] = [];
  for (const { domain, integrand } of terms) {
    if (integrand.zero || passes.some((pass) => sameDomain(pass.domain, domain))) continue;
    passes.push({ domain, integrands: integrandsOver(domain, terms) });
  }
  return passes;
}
