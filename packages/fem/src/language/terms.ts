import type { Domain } from "../domains/domain.ts";
import { type Expression, expressionOf, isZero, type Operand } from "./expression.ts";

/** One integral of a form. A form is a list of them. */
export interface Term {
  readonly domain: Domain;
  readonly integrand: Expression;
  /** What messages call it. Default: its place in its form. */
  readonly name?: string;
}

/** Throws a TypeError for a field that lives on a part of the mesh, and would have no clear value in this integral. */
function checkSupports({ kind }: Domain, integrand: Expression): void {
  const parts = new Set([integrand]);
  for (const { definition, operands } of parts) {
    const { support, sided } = definition;
    if (support === "cells" && kind === "interior")
      throw new TypeError(
        "On interior facets a field of a region needs a side: write jump(u), or avg(u).times(2) where it lives on one side alone",
      );
    if (support && support !== "cells" && kind === "cells")
      throw new TypeError("A field that lives on facets can stand only in integrals over facets");
    if (!sided) for (const operand of operands) parts.add(operand);
  }
}

/** The integral of a scalar over a domain, as a term of a form. */
export function integral(domain: Domain, integrand: Operand, name?: string): Term {
  if (typeof integrand !== "number") checkSupports(domain, expressionOf(integrand));
  return { domain, integrand: expressionOf(integrand), ...(name !== undefined && { name }) };
}

/** The terms, each with a name that says its place among them if it has no other. `whose` follows that name. */
export function named<T extends Term>(terms: readonly T[], whose = ""): T[] {
  return terms.map((term, i) => (term.name ? term : { ...term, name: `term ${i + 1}${whose}` }));
}

const PLACES = { cells: "cells", interior: "interior facets", boundary: "the boundary" };

/** The words that end a message about a named term. */
export function inTerm({ name, domain }: Term): string {
  return `(in ${name}, over ${PLACES[domain.kind]})`;
}

/** Does some work on a form. If that meets a mistake, each term is tried alone, so that the message can name the one at fault. */
export function namingMistakes<T extends Term, Result>(
  terms: readonly T[],
  work: (terms: readonly T[]) => Result,
): Result {
  try {
    return work(terms);
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    const { message } = error;
    const fault = named(terms).find((term) => {
      try {
        work([term]);
        return false;
      } catch (own) {
        return (own as Error).message === message;
      }
    });
    if (fault) error.message = `${message} ${inTerm(fault)}`;
    throw error;
  }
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
