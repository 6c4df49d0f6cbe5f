import type { Mesh } from "@dualpore/mesh";
import { fillAt, multiples, pick } from "../lists.ts";

/** What an integral runs over. */
export interface Domain {
  readonly kind: "cells" | "interior" | "boundary";
  /** Indices of cells, of `mesh.interior` or of `mesh.boundary`. Default: all. */
  readonly subset?: Int32Array;
  /** The quadrature's degree. Default: twice the highest order, and four more where coefficients or Jacobians vary. */
  readonly degree?: number;
}

/** As a `degree`, the rule with a point at each vertex. It makes the mass matrix of order 1 diagonal. */
export const AT_VERTICES = -1;

/** Every cell. */
export const CELLS: Domain = { kind: "cells" };
/** Every facet between two cells. At a hanging interface each fine facet counts once. */
export const INTERIOR_FACETS: Domain = { kind: "interior" };
/** Every facet of the boundary. */
export const BOUNDARY_FACETS: Domain = { kind: "boundary" };

function membersOf(names: ReadonlyMap<string, Int32Array>, noun: string, name: string): Int32Array {
  const members = names.get(name);
  if (members) return members;
  const known = [...names.keys()].map((other) => `"${other}"`).join(", ");
  throw new RangeError(`The mesh has no ${noun} "${name}"; it has ${known || "none"}`);
}

/** The cells of a region. Throws a RangeError if the mesh has none of that name. */
export function namedRegion(mesh: Mesh, name: string): Domain {
  return { kind: "cells", subset: membersOf(mesh.regions, "region", name) };
}

/** The facets of a boundary. Throws a RangeError if the mesh has none of that name. */
export function namedBoundary(mesh: Mesh, name: string): Domain {
  return { kind: "boundary", subset: membersOf(mesh.boundaries, "boundary", name) };
}

/** The interior facets of an interface. Throws a RangeError if the mesh has none of that name. */
export function namedInterface(mesh: Mesh, name: string): Domain {
  return { kind: "interior", subset: membersOf(mesh.interfaces ?? new Map(), "interface", name) };
}

/** How many cells or facets of a domain's kind the mesh has. */
export function countOf(mesh: Mesh, { kind }: Domain): number {
  return kind === "cells" ? mesh.cellCount : mesh[kind].count;
}

/** A domain's cells, or those beside its facets. A cell may come more than once. */
export function cellsOf(mesh: Mesh, domain: Domain): Int32Array {
  const entities = domain.subset ?? multiples(countOf(mesh, domain));
  if (domain.kind === "cells") return entities;
  if (domain.kind === "boundary") return pick(mesh.boundary.cells, entities);
  return Int32Array.from([mesh.interior.plus, mesh.interior.minus].flatMap(({ cells }) => [...pick(cells, entities)]));
}

/** One for each cell or facet of the domain, and zero for the others of its kind. */
export function marksOf(mesh: Mesh, domain: Domain): Float64Array {
  const marks = new Float64Array(countOf(mesh, domain));
  if (!domain.subset) return marks.fill(1);
  fillAt(marks, domain.subset, 1);
  return marks;
}

/** A domain, with all the items whose own domains hold it. */
export interface Overlap<Item> {
  readonly domain: Domain;
  readonly items: readonly Item[];
}

function thoseWith(mark: number, marks: Float64Array, entities: Int32Array): Int32Array {
  const kept = new Int32Array(entities.length);
  let count = 0;
  for (let i = 0; i < entities.length; i++) if (marks[entities[i]] === mark) kept[count++] = entities[i];
  return kept.slice(0, count);
}

/** Cuts the domains of some items, all of one kind, into pieces that do not overlap. Each takes its finest rule. */
export function overlaps<Item extends { readonly domain: Domain }>(
  mesh: Mesh,
  items: readonly Item[],
): Overlap<Item>[] {
  let pieces: { subset?: Int32Array; items: Item[] }[] = [{ items: [] }];
  for (const item of items) {
    const { subset } = item.domain;
    if (subset?.length === 0) continue;
    const marks = subset && marksOf(mesh, item.domain);
    pieces = pieces.flatMap((piece) => {
      const joined = [...piece.items, item];
      if (!marks || piece.subset === subset) return { subset: piece.subset, items: joined };
      const all = piece.subset ?? multiples(marks.length);
      const inside = piece.subset ? thoseWith(1, marks, all) : subset;
      const outside = thoseWith(0, marks, all);
      return [
        { subset: inside, items: joined },
        { subset: outside, items: piece.items },
      ].filter((part) => part.subset.length > 0);
    });
  }
  return pieces.flatMap(({ subset, items: held }) => {
    const degree = Math.max(...held.map(({ domain }) => domain.degree ?? 0));
    return held.length > 0 ? { domain: { kind: held[0].domain.kind, subset, degree }, items: held } : [];
  });
}

export const KINDS: readonly Domain["kind"][] = ["cells", "interior", "boundary"];
