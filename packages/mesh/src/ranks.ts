import { boundingBox } from "./geometry.ts";
import type { Mesh, MeshPart } from "./types.ts";

/** Whether a cell counts on this rank. Every cell of a whole mesh does. */
export function ownsCell({ part }: Mesh, cell: number): boolean {
  return !part || part.owners[cell] === part.ranks.rank;
}

/** The value of each rank that shares the mesh; for a whole mesh, this one alone. Collective. */
export function fromAllRanks<Value>({ part }: Mesh, value: Value): Value[] {
  return part ? part.ranks.gather(value) : [value];
}

/** Each number added up over the ranks, with the same rounding on all. Collective. */
export function sumOverRanks(mesh: Mesh, values: readonly number[]): number[] {
  const all = fromAllRanks(mesh, values);
  return values.map((_, at) => all.reduce((sum, list) => sum + list[at], 0));
}

/** The largest of the ranks' numbers. Collective. */
export function maxOverRanks(mesh: Mesh, value: number): number {
  return fromAllRanks(mesh, value).reduce((most, other) => Math.max(most, other));
}

/** How many cells or facets bear a name, in the whole mesh. */
export function memberCount(mesh: Mesh, kind: "regions" | "boundaries" | "interfaces", name: string): number {
  return (mesh.part ? mesh.part.counts[kind].get(name) : mesh[kind]?.get(name)?.length) ?? 0;
}

/** A part with its bounds and counts found anew, or a whole mesh as it is. Collective. */
export function recounted(mesh: Mesh): Mesh {
  if (!mesh.part) return mesh;
  const count = (names: Mesh["regions"], cells?: Int32Array): Map<string, number> => {
    if (names.size === 0) return new Map();
    const own = Array.from(names.values(), (members) =>
      members.reduce((sum, member) => sum + Number(ownsCell(mesh, cells ? cells[member] : member)), 0),
    );
    const totals = sumOverRanks(mesh, own);
    return new Map(Array.from(names.keys(), (name, at) => [name, totals[at]]));
  };
  const counts = {
    regions: count(mesh.regions),
    boundaries: count(mesh.boundaries, mesh.boundary.cells),
    interfaces: count(mesh.interfaces ?? new Map(), mesh.interior.plus.cells),
  };
  const bounds = fromAllRanks(mesh, boundingBox({ ...mesh, part: undefined })).reduce((a, b) => ({
    min: a.min.map((low, axis) => Math.min(low, b.min[axis])),
    max: a.max.map((high, axis) => Math.max(high, b.max[axis])),
  }));
  return { ...mesh, part: { ...mesh.part, bounds, counts } };
}

/** What a part has until `recounted` has seen it. */
export const UNCOUNTED: Pick<MeshPart, "bounds" | "counts"> = {
  bounds: { min: [], max: [] },
  counts: { regions: new Map(), boundaries: new Map(), interfaces: new Map() },
};
