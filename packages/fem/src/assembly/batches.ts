import { cellShape, type Mesh } from "@dualpore/mesh";
import type { Domain } from "../domains/domain.ts";
import { type Group, groupsOf, orderRange } from "../domains/groups.ts";
import { type Expression, partsOf } from "../language/expression.ts";
import { Arithmetic, sharedScratch } from "../language/scalars.ts";
import { type Batch, Side } from "../language/side.ts";
import { type Rule, ruleFor } from "../language/tables.ts";
import { multiplyPolynomials, type Polynomial, polynomial, sumPolynomials } from "../language/tensors.ts";
import { integrandsOver, type Term } from "../language/terms.ts";
import type { Field } from "../spaces/field.ts";

/** Points in a batch: enough to hide the cost of walking the form, few enough to stay in cache. */
const BATCH_POINTS = 32768;
const BATCH_ENTITIES = 8192;

interface Cut {
  readonly group: Group;
  readonly first: number;
  readonly last: number;
}

function ordersIn(parts: readonly Expression[]): Uint8Array[] {
  return parts.flatMap(({ definition: { orders } }) => (orders ? [orders] : []));
}

/** A degree that is exact for products of two fields, with a margin where coefficients or Jacobians vary. */
export function defaultDegree(mesh: Mesh, integrands: readonly Expression[]): number {
  const parts = partsOf(integrands);
  const highest = Math.max(0, ...ordersIn(parts).map((orders) => orderRange(orders).highest));
  const rough = orderRange(mesh.affine).lowest === 0 || parts.some(({ definition }) => definition.rough);
  return 2 * highest + (rough ? 4 : 0);
}

/** The terms, each with the rule that it would be assembled by. Forms that are derived from them then share it. */
export function withRules<T extends Term>(mesh: Mesh, terms: readonly T[]): T[] {
  return terms.map((term) => {
    const { domain } = term;
    const degree = domain.degree ?? defaultDegree(mesh, integrandsOver(domain, terms));
    return { ...term, domain: { ...domain, degree } };
  });
}

/** The groups of a domain, and the means to cut batches from them. */
export class Sweep {
  readonly groups: readonly Group[];
  private readonly mesh: Mesh;
  private readonly fields: readonly Field[];
  private readonly degree: number;
  private wholeGroups: Batch[] | undefined;

  constructor(mesh: Mesh, domain: Domain, integrands: readonly Expression[], fields: readonly Field[] = []) {
    this.mesh = mesh;
    this.fields = fields;
    this.degree = domain.degree ?? defaultDegree(mesh, integrands);
    const parts = partsOf(integrands);
    this.groups = groupsOf(mesh, domain, [
      ...ordersIn(parts),
      ...parts.flatMap(({ definition }) => definition.flips ?? []),
    ]);
  }

  /** Entities `first` to `last` of a group. Its scalars last as long as the present scope of the scratch. */
  batch(group: Group, first: number, last: number): Batch {
    const { mesh, fields } = this;
    const entities = group.entities.subarray(first, last);
    const math = new Arithmetic(entities.length, this.rule(group, 0).quadrature.size);
    const sides: Side[] = [];
    const batch = { mesh, entities, math, sides, fields };
    for (const [index, { cells }] of group.sides.entries()) {
      sides.push(new Side(batch, cells.subarray(first, last), cells[0], this.rule(group, index)));
    }
    return batch;
  }

  /** Each group as one batch, for its nodes alone. */
  whole(): Batch[] {
    this.wholeGroups ??= this.groups.map((group) => this.batch(group, 0, group.entities.length));
    return this.wholeGroups;
  }

  run(visit: (batch: Batch) => void): void {
    for (const { group, first, last } of this.cuts())
      sharedScratch().scope(() => visit(this.batch(group, first, last)));
  }

  /** The batches of all groups in the mesh's order, so that neighbours are visited while they are in cache. */
  private cuts(): Cut[] {
    const cuts: Cut[] = [];
    for (const group of this.groups) {
      const step = Math.min(BATCH_ENTITIES, Math.ceil(BATCH_POINTS / this.rule(group, 0).quadrature.size));
      for (let first = 0; first < group.entities.length; first += step) cuts.push({ group, first, last: first + step });
    }
    return cuts.sort((a, b) => a.group.entities[a.first] - b.group.entities[b.first]);
  }

  private rule(group: Group, side: number): Rule {
    const { cells, embedding } = group.sides[side];
    const placement = embedding === undefined ? undefined : this.mesh.embeddings[embedding];
    return ruleFor(cellShape(this.mesh, cells[0]), placement, this.degree);
  }
}

/** The sum of some scalar integrands on a batch. */
export function integrandOn({ math, sides: [side] }: Batch, integrands: readonly Expression[]): Polynomial {
  const parts = integrands.map((integrand) => {
    const { rank, entries } = side.value(integrand);
    if (rank !== 0) throw new TypeError("An integrand must be a scalar");
    return entries[0];
  });
  return sumPolynomials(math, parts);
}

const measures = new WeakMap<Batch, Polynomial>();

/** An integrand times the batch's measure, so that only the reference weights remain. */
export function measured(batch: Batch, integrand: Polynomial): Polynomial {
  if (integrand.length === 0) return integrand;
  const measure = measures.get(batch) ?? polynomial(batch.sides[0].geometry.measure);
  measures.set(batch, measure);
  return multiplyPolynomials(batch.math, integrand, measure);
}

/** Evaluates an expression all over a domain, for the checks that it holds. */
export function evaluateOver(mesh: Mesh, domain: Domain, expression: Expression): void {
  new Sweep(mesh, domain, [expression]).run(({ sides: [side] }) => side.value(expression));
}
