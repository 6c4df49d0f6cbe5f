// Zero-thickness interface elements. They are ordinary cells to every form, so all that holds in cells holds in them too.

import { referenceCell, SHAPES } from "@dualpore/basis";
import { cellCentre, type MeasuredCells } from "../cells.ts";
import { EmbeddingTable } from "../embeddings.ts";
import { MeshError } from "../errors.ts";
import { pick, positions } from "../partition/subset.ts";
import { recounted } from "../ranks.ts";
import type { FacetSides, Junction, Mesh } from "../types.ts";
import { difference, dot, type Ridge, ridgeFinder, ridgesOf, type Stretch, sharedStretches } from "./ridges.ts";
import { joined, keyOf, normalsOf, typicalWidth, withCellsIn } from "./sheet.ts";

/** A list of facet sides that is being added to. */
class GrowingSides {
  readonly cells: number[] = [];
  readonly embeddings: number[] = [];

  constructor(private readonly old: FacetSides) {}

  /** Returns the new side's index. */
  add(cell: number, embedding: number): number {
    this.embeddings.push(embedding);
    return this.old.cells.length + this.cells.push(cell) - 1;
  }

  all(): FacetSides {
    return { cells: joined(this.old.cells, this.cells), embeddings: joined(this.old.embeddings, this.embeddings) };
  }
}

/** The thin cells, and the places of their facets in the reference cells. */
class Sheet {
  readonly cells: MeasuredCells;
  readonly normals: Float64Array;
  readonly table = new EmbeddingTable();
  /** For each interior facet of the bulk, which of the thin cells lies in it, or −1. */
  private readonly places: Int32Array;

  constructor(
    private readonly bulk: Mesh,
    facets: Int32Array,
  ) {
    this.cells = withCellsIn(bulk, facets);
    this.normals = normalsOf(bulk, this.cells, facets);
    this.places = positions(facets, bulk.interior.count);
  }

  cellIn(facet: number): number {
    return this.bulk.cellCount + this.places[facet];
  }

  /** The embedding of a thin cell's face towards the plus side, 0, or the minus side, 1. */
  face(facet: number, side: number): number {
    const shape = this.cells.cellShapes[this.cellIn(facet)];
    return (
      this.bulk.embeddings.length + this.table.natural(shape, referenceCell(SHAPES[shape]).facets.length - 2 + side)
    );
  }

  /** The embedding of a stretch of a thin cell's end. If it is `turned`, it runs across from the minus side. */
  end({ facet, local }: Ridge, [from, to]: Stretch = [0, 1], turned = false): number {
    const shape = this.cells.cellShapes[this.cellIn(facet)];
    const { vertices, facets, facetShapes, dim } = referenceCell(SHAPES[shape]);
    const [first, second] = facets[local].map((vertex) => vertices[vertex].slice(0, -1));
    const points = dim === 2 ? [first] : [from, to].map((share) => first.map((x, k) => x + share * (second[k] - x)));
    const corners = (turned ? [1, 0] : [0, 1]).flatMap((across) => points.flatMap((point) => [...point, across]));
    const whole = Math.abs(to - from) === 1;
    const index = this.table.piece(shape, local, facetShapes[local], Float64Array.from(corners), whole);
    return this.bulk.embeddings.length + index;
  }

  /** Whether the plus side of one thin cell goes on as the minus side of the next. */
  isTurned(a: Ridge, b: Ridge): boolean {
    const { cells, bulk } = this;
    const along = difference(a.to, a.from);
    const [[outA, normalA], [outB, normalB]] = [a, b].map(({ facet, from }) => {
      const out = difference(from, cellCentre(cells, this.cellIn(facet)));
      const share = dot(out, along) / dot(along, along) || 0;
      const first = this.places[facet] * bulk.dim;
      return [out.map((x, k) => x - share * along[k]), Array.from(this.normals.subarray(first, first + bulk.dim))];
    });
    return dot(outA, outB) * dot(normalA, normalB) > dot(outA, normalB) * dot(normalA, outB);
  }
}

/** For each of the thin cells' ridges that lies on the boundary, a boundary facet beside it. A `preferred` one wins. */
function facetsAtEnds(bulk: Mesh, find: (ridge: Ridge) => number[], preferred: readonly string[]): Map<number, number> {
  const scores = new Int32Array(bulk.boundary.count);
  for (const [name, facets] of bulk.boundaries)
    for (const facet of facets) scores[facet] += preferred.includes(name) ? bulk.boundaries.size : 1;
  const found = new Map<number, number>();
  for (let facet = 0; facet < bulk.boundary.count; facet++) {
    for (const ridge of ridgesOf(bulk, bulk.boundary, facet).flatMap(find))
      if (!(scores[found.get(ridge) ?? -1] >= scores[facet])) found.set(ridge, facet);
  }
  return found;
}

/** Every name, with the new members that stand beside its old ones. `sources` has the old member for each new one. */
function inherited(names: Mesh["regions"], oldCount: number, sources: ArrayLike<number>): Map<string, Int32Array> {
  const heirs = new Map<number, number[]>();
  for (let k = 0; k < sources.length; k++) heirs.set(sources[k], [...(heirs.get(sources[k]) ?? []), oldCount + k]);
  const added = (members: Int32Array): Int32Array =>
    Int32Array.from(Array.from(members).flatMap((member) => heirs.get(member) ?? [])).sort();
  return new Map(Array.from(names, ([name, members]) => [name, joined(members, added(members))]));
}

function facetsOf(bulk: Mesh, names: readonly string[]): Int32Array {
  const lists = names.map((name) => {
    const facets = bulk.interfaces?.get(name);
    if (!facets) throw new MeshError(`The mesh has no interface "${name}".`);
    return Array.from(facets);
  });
  const { part } = bulk;
  const facets = Int32Array.from(new Set(lists.flat())).sort();
  if (!part) return facets;
  return facets.sort((a, b) => {
    const [first, second] = [keyOf(bulk, part, a), keyOf(bulk, part, b)];
    return first[0] - second[0] || first[1] - second[1];
  });
}

/**
 * The mesh with a cell of no thickness in each facet of some interfaces, such as fractures. Its own cells and facets keep
 * their numbers. A thin cell has the regions of the cell on its plus side, and its end on the boundary has the names of a
 * facet beside it: where two differ, those of the one with a `preferred` name. Name and partition the mesh first. Collective.
 */
export function withThinCells(mesh: Mesh, names: readonly string[], preferred: readonly string[] = []): Mesh {
  const bulk = mesh.thin?.bulk ?? mesh;
  const { interior, part } = bulk;
  const facets = facetsOf(bulk, names);
  const sheet = new Sheet(bulk, facets);
  const turnedIn = { cells: interior.minus.cells.slice(), embeddings: interior.minus.embeddings.slice() };
  const [plus, minus, outer] = [interior.plus, turnedIn, bulk.boundary].map((sides) => new GrowingSides(sides));
  for (const facet of facets) {
    plus.add(sheet.cellIn(facet), sheet.face(facet, 1));
    minus.add(interior.minus.cells[facet], interior.minus.embeddings[facet]);
    [turnedIn.cells[facet], turnedIn.embeddings[facet]] = [sheet.cellIn(facet), sheet.face(facet, 0)];
  }

  const ridges = Array.from(facets).flatMap((facet) => ridgesOf(bulk, interior.plus, facet));
  const find = ridgeFinder(ridges, bulk.dim);
  const [neighbours, ends] = [ridges.map(find), facetsAtEnds(bulk, find, preferred)];
  const cellOf = (ridge: number): number => sheet.cellIn(ridges[ridge].facet);
  for (const ridge of ends.keys()) outer.add(cellOf(ridge), sheet.end(ridges[ridge]));
  const junctions: Junction[] = [];
  const linksAt = ridges.map((): number[] => []);
  for (const [first, others] of neighbours.entries()) {
    for (const second of others.filter((other) => other > first)) {
      // As at any hanging facet, the finer cell is on the plus side.
      const [from, to] = (sharedStretches(ridges[first], ridges[second]) as Stretch[])[0];
      const [a, b] = to - from === 1 ? [first, second] : [second, first];
      const stretches = sharedStretches(ridges[a], ridges[b]);
      if (!stretches) continue;
      const facet = plus.add(cellOf(a), sheet.end(ridges[a], stretches[0]));
      minus.add(cellOf(b), sheet.end(ridges[b], stretches[1], sheet.isTurned(ridges[a], ridges[b])));
      for (const ridge of [a, b]) linksAt[ridge].push(facet);
      const common = others.filter((other) => neighbours[second].includes(other));
      if (common.length > 0 || ends.has(a)) junctions.push({ facet, cells: [a, b, ...common].map(cellOf) });
    }
  }

  const crossings = Array.from(bulk.interfaces ?? [], ([name, own]): [string, Int32Array] => {
    const met = Array.from(own).flatMap((facet) => ridgesOf(bulk, interior.plus, facet).flatMap(find));
    const seen = new Set(ends.keys());
    // An interface that only ends at a ridge does not bar the way there.
    const barred = met.filter((ridge) => seen.has(ridge) || !seen.add(ridge));
    const within = new Set(own);
    const links = new Set(barred.concat(met.filter((k) => within.has(ridges[k].facet))).flatMap((k) => linksAt[k]));
    return [name, Int32Array.from(links).sort()];
  });
  const hosts = pick(interior.plus.cells, facets);
  const keys = part ? Array.from(facets, (facet) => keyOf(bulk, part, facet)) : [];
  const [origins, places] = [0, 1].map((k) => keys.map((key) => key[k]));
  return recounted({
    ...bulk,
    ...sheet.cells,
    embeddings: [...bulk.embeddings, ...sheet.table.list],
    interior: { count: interior.count + plus.cells.length, plus: plus.all(), minus: minus.all() },
    boundary: { count: bulk.boundary.count + ends.size, ...outer.all() },
    ...(bulk.cellTags && { cellTags: joined(bulk.cellTags, pick(bulk.cellTags, hosts)) }),
    regions: inherited(bulk.regions, bulk.cellCount, hosts),
    boundaries: inherited(bulk.boundaries, bulk.boundary.count, [...ends.values()]),
    ...(part && {
      part: {
        ...part,
        owners: joined(part.owners, pick(part.owners, hosts)),
        origins: joined(part.origins, origins),
        places: joined(part.places, places),
      },
    }),
    thin: {
      bulk,
      facets,
      cells: new Map(
        names.map((name) => [name, Int32Array.from(bulk.interfaces?.get(name) ?? [], (facet) => sheet.cellIn(facet))]),
      ),
      preferred,
      width: typicalWidth(bulk, sheet.cells, facets),
      normals: sheet.normals,
      junctions,
      crossings: new Map(crossings),
    },
  });
}

/** Whether a cell is one of a mesh's thin cells. */
export function isThin({ thin }: Pick<Mesh, "thin">, cell: number): boolean {
  return thin !== undefined && cell >= thin.bulk.cellCount;
}
