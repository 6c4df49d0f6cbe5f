import type { Mesh } from "@dualpore/mesh";
import { cellsOf, countOf, type Domain } from "../domains/domain.ts";
import { add, type Expression, isZero, type Operand } from "../language/expression.ts";
import type { Batch } from "../language/side.ts";
import { scalarOf } from "../language/tensors.ts";
import { byDomain, integral, integrandsOver, namingMistakes, type Term } from "../language/terms.ts";
import { addAt, fillAt, zeros } from "../lists.ts";
import { memo } from "../memo.ts";
import { netAndGross } from "../ranks/sums.ts";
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

/** The cells that some terms reach, each once; or undefined if they are so many that a list would save nothing. */
export function fewCellsOf(mesh: Mesh, terms: readonly Term[]): Int32Array | undefined {
  const domains = byDomain(terms).map(({ domain }) => domain);
  const count = domains.reduce((sum, domain) => sum + (domain.subset?.length ?? countOf(mesh, domain)), 0);
  if (count > mesh.cellCount / 8) return undefined;
  return Int32Array.from(new Set(domains.flatMap((domain) => [...cellsOf(mesh, domain)]))).sort();
}

const rooms = new WeakMap<Mesh, Float64Array>();

/**
 * The sum of the shares that `addShares` gives to some cells, by default all, and the same with each share taken as positive.
 * Its work is in proportion to those cells, as a model may have hundreds of local terms. Collective on a part.
 */
export function sumShares(
  mesh: Mesh,
  cells: Int32Array | undefined,
  addShares: (shares: Float64Array) => void,
): [net: number, gross: number] {
  const room = memo(rooms, mesh, () => new Float64Array(mesh.cellCount));
  if (cells) fillAt(room, cells, 0);
  else room.fill(0);
  addShares(room);
  return netAndGross(mesh, room, cells);
}

/** What some known terms come to, and that with each cell's share taken as positive. Collective on a part. */
export function netAndGrossOf(mesh: Mesh, terms: readonly Term[]): [net: number, gross: number] {
  return sumShares(mesh, fewCellsOf(mesh, terms), (shares) =>
    namingMistakes(terms, (some) => sharesOfCells(mesh, [some], [shares])),
  );
}

/** The sum of some known terms over the whole mesh. Where ranks share the mesh, all must call it. */
export function total(mesh: Mesh, terms: readonly Term[]): number {
  return netAndGrossOf(mesh, terms)[0];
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
