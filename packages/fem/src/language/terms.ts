import type { Domain } from "../domains/domain.ts";
import { type Expression, expressionOf, isZero, type Operand } from "./expression.ts";

/** One integral of a form. A form is a list of them. */
export interface Term {
  readonly domain: Domain;
  readonly integrand: Expression;
}

/** The integral of a scalar over a domain, as a term of a form. */
export function integral(domain: Domain, integrand: Operand): Term {
  return { domain, integrand: expressionOf(integrand) };
}

/** The terms with their integrands changed, but for those that then vanish. Whatever else a term holds is kept. */
export function mapTerms<T extends Term>(terms: readonly T[], change: (integrand: Expression) => Expression): T[] {
  return terms
    .map((term) => ({ ...term, integrand: change(term.integrand) }))
    .filter((term) => !isZero(term.integrand));
}

function sameDomain(a: Domain, b: Domain): boolean {
  return a.kind === b.kind && a.subset === b.subset && a.degree === b.degree;
}

/** The integrands over one domain, but for those that are known to vanish. */
export function integrandsOver(domain: Domain, terms: readonly Term[]): Expression[] {
  return terms.flatMap((term) => (sameDomain(term.domain, domain) && !isZero(term.integrand) ? [term.integrand] : []));
}

/** The integrands of each distinct domain, so that one pass over it serves them all. */
export function byDomain(terms: readonly Term[]): { domain: Domain; integrands: Expression[] }[] {
  const passes: { domain: Domain; integrands: Expression[] }[] = [];
  for (const { domain, integrand } of terms) {
    if (isZero(integrand) || passes.some((pass) => sameDomain(pass.domain, domain))) continue;
    passes.push({ domain, integrands: integrandsOver(domain, terms) });
  }
  return passes;
}
