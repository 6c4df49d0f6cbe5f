// Assembly into a PairedMatrix, which holds two like systems on one discontinuous space side by side.

import {
  type Links,
  type PairedLayout,
  type PairedLocals,
  PairedMatrix,
  type PairedProduct,
  type Workspace,
} from "@dualpore/solvers";
import { CELLS, INTERIOR_FACETS } from "../domains/domain.ts";
import type { Batch } from "../language/side.ts";
import type { Basis, Monomial, Polynomial } from "../language/tensors.ts";
import { test } from "../language/terminals.ts";
import { byDomain, integrandsOver, type Term } from "../language/terms.ts";
import type { Field, Unknowns } from "../spaces/field.ts";
import { integrandOn, measured, Sweep } from "./batches.ts";
import { placed, productOf } from "./matrix.ts";
import { bilinear } from "./sparsity.ts";
import { isSymmetric } from "./symmetry.ts";

/** Where a basis function lies in a node's block: in which of the two systems, and which of its components it is. */
export type PairedPlace = (basis: Basis) => { readonly lane: number; readonly line: number };

/** A zero matrix that links the nodes of each cell, and those on each interior facet. */
export function emptyPairedMatrix(
  workspace: Workspace,
  field: Field,
  layout: Omit<PairedLayout, "links">,
): PairedMatrix {
  const { space } = field;
  const links = [CELLS, INTERIOR_FACETS].flatMap((domain) =>
    new Sweep(space.mesh, { ...domain, degree: 0 }, [test(field)]).whole().flatMap(({ entities, sides }) => {
      const nodes = sides.map((side) => side.functionsOf(space, false).nodes);
      return nodes.map((rows, i) => ({ count: entities.length, rows, columns: nodes[nodes.length - 1 - i] }));
    }),
  );
  return new PairedMatrix(workspace, { ...layout, links });
}

/** Whether a paired matrix has room for a monomial: only last components join the lanes, and no derivative joins cells. */
function hasRoom(monomial: Monomial, place: PairedPlace, last: number): boolean {
  const [test, trial] = bilinear(monomial);
  const [row, column] = [place(test), place(trial)];
  const withinPattern = test.side === trial.side || (test.derivative < 0 && trial.derivative < 0);
  return withinPattern && (row.lane === column.lane || (row.line === last && column.line === last));
}

function pairedLocals(batch: Batch, place: PairedPlace, own: Polynomial, schur: Polynomial): PairedLocals[] {
  const locals: { links: Links; products: PairedProduct[] }[] = [];
  for (const monomials of [own, schur]) {
    for (const monomial of measured(batch, monomials)) {
      const [test, trial] = bilinear(monomial);
      const [row, column] = [place(test), place(trial)];
      const [rows, columns] = [placed(test).nodes, placed(trial).nodes];
      let at = locals.findIndex(({ links }) => links.rows === rows && links.columns === columns);
      if (at < 0) at = locals.push({ links: { count: batch.math.count, rows, columns }, products: [] }) - 1;
      locals[at].products.push({
        lane: row.lane,
        part: monomials === schur ? "standIn" : row.lane === column.lane ? "own" : "cross",
        product: productOf(batch, monomial, row.line, column.line),
      });
    }
  }
  return locals;
}

/**
 * Adds a form's `terms`, and those by which the approximation of its Schur complement differs from its last block.
 * Returns false, and leaves the matrix unfinished, if the form is not symmetric or the matrix has no room for a term.
 */
export function addPairedTerms(
  matrix: PairedMatrix,
  { mesh, fields }: Unknowns,
  place: PairedPlace,
  terms: readonly Term[],
  schur: readonly Term[],
): boolean {
  let fits = true;
  matrix.add((add) => {
    for (const { domain, integrands } of byDomain([...terms, ...schur])) {
      new Sweep(mesh, domain, integrands, fields).run((batch) => {
        if (!fits) return;
        const [own, extra] = [terms, schur].map((form) => integrandOn(batch, integrandsOver(domain, form)));
        fits = own.every((monomial) => hasRoom(monomial, place, mesh.dim)) && isSymmetric(batch, own);
        if (fits) add(pairedLocals(batch, place, own, extra));
      });
    }
  });
  return fits;
}
