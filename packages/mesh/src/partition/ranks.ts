import { boundingBox } from "../geometry.ts";
import type { Mesh } from "../types.ts";

/** What goes to one other rank and what comes from it. Both must agree on the lengths. */
export interface RankMessage {
  readonly rank: number;
  readonly send: Float64Array;
  readonly receive: Float64Array;
}

/** The processes that share a mesh, such as the `world` of `@dualpore/petsc`. All must make the same calls in turn. */
export interface Ranks {
  readonly rank: number;
  readonly size: number;
  /** Every rank's value, in the order of the ranks. */
  gather<Value>(value: Value): Value[];
  exchange(messages: readonly RankMessage[]): void;
}

/** What makes a mesh one rank's part of a larger one. Its cells keep the order that they have in the whole. */
export interface MeshPart {
  readonly ranks: Ranks;
  /** The rank that owns each cell. The cells of other ranks are ghosts. */
  readonly owners: Int32Array;
  /** Each cell's index in the whole mesh before any refinement, and its index among the cells that came from that one. */
  readonly origins: Float64Array;
  readonly places: Int32Array;
  /** The whole mesh's bounding box, and how many members each name has in it. After refinement, `trimPart` renews both. */
  readonly bounds: { readonly min: readonly number[]; readonly max: readonly number[] };
  readonly counts: Readonly<Record<"regions" | "boundaries", ReadonlyMap<string, number>>>;
  /** Until `trimPart`, 1 for the outer of two ghost layers, whose cells may lack neighbours. */
  readonly rim?: Uint8Array;
}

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
export function memberCount(mesh: Mesh, kind: "regions" | "boundaries", name: string): number {
  return (mesh.part ? mesh.part.counts[kind].get(name) : mesh[kind].get(name)?.length) ?? 0;
}

/** A part with its bounds and counts found anew, or a whole mesh as it is. Collective. */
export function recounted(mesh: Mesh): Mesh {
  if (!mesh.part) return mesh;
  const count = (names: Mesh["regions"], cells?: Int32Array): Map<string, number> => {
    const own = Array.from(names.values(), (members) =>
      members.reduce((sum, member) => sum + Number(ownsCell(mesh, cells ? cells[member] : member)), 0),
    );
    const totals = sumOverRanks(mesh, own);
    return new Map(Array.from(names.keys(), (name, at) => [name, totals[at]]));
  };
  const counts = { regions: count(mesh.regions), boundaries: count(mesh.boundaries, mesh.boundary.cells) };
  const bounds = fromAllRanks(mesh, boundingBox({ ...mesh, part: undefined })).reduce((a, b) => ({
    min: a.min.map((low, axis) => Math.min(low, b.min[axis])),
    max: a.max.map((high, axis) => Math.max(high, b.max[axis])),
  }));
  return { ...mesh, part: { ...mesh.part, bounds, counts } };
}

/** What a part has until `recounted` has seen it. */
export const UNCOUNTED: Pick<MeshPart, "bounds" | "counts"> = {
  bounds: { min: [], max: [] },
  counts: { regions: new Map(), boundaries: new Map() },
};
