import type { ElementSet, Msh } from "@dualpore/gmsh-parser";
import { type FacetList, type Mesh, memberCount } from "@dualpore/mesh";
import { quote } from "../errors.ts";

/** Name → for each element set of the dimension, the ascending indices of the elements that bear the name. */
type Members = Map<string, Int32Array[]>;

/** A group goes by its name, or by its number if it has none. Groups of one name are joined. */
function membersByName(msh: Msh, sets: readonly ElementSet[], dim: number): Members {
  const parts = new Map<string, number[]>();
  for (const group of msh.groups) {
    if (group.dim !== dim) continue;
    const name = group.name ?? String(group.tag);
    const tags = parts.get(name);
    if (tags) tags.push(group.tag);
    else parts.set(name, [group.tag]);
  }
  return new Map(
    Array.from(parts, ([name, tags]) => [name, sets.map((set) => union(tags.map((tag) => set.groups.get(tag))))]),
  );
}

function union(lists: readonly (Int32Array | undefined)[]): Int32Array {
  if (lists.length === 1) return lists[0] ?? new Int32Array(0);
  const all = Int32Array.from(lists.flatMap((list) => Array.from(list ?? []))).sort();
  return all.filter((element, i) => i === 0 || element !== all[i - 1]);
}

const totalLength = (lists: readonly Int32Array[]): number => lists.reduce((sum, list) => sum + list.length, 0);

/** The cells of each group, numbered through `sets` one after another. */
export function collectRegions(msh: Msh, sets: readonly ElementSet[], dim: number): Map<string, Int32Array> {
  const regions = new Map<string, Int32Array>();
  for (const [name, members] of membersByName(msh, sets, dim)) {
    const cells = new Int32Array(totalLength(members));
    for (let i = 0, next = 0, first = 0; i < sets.length; first += sets[i++].tags.length) {
      for (let k = 0; k < members[i].length; k++) cells[next++] = first + members[i][k];
    }
    regions.set(name, cells);
  }
  return regions;
}

/** Names the regions that no element is in, each with the likeliest cause. */
export function emptyRegionWarnings(msh: Msh, regions: ReadonlyMap<string, Int32Array>, dim: number): string[] {
  const causeFor = (tag: number): string => {
    if (tag === 0) return "its tag is 0, which stands for no group; number the groups from 1";
    if (msh.version !== "2.2" && msh.geometryDim === undefined)
      return "the file has no $Entities, which ties elements to groups; save it as version 2.2, in meshio as gmsh22";
    return "a boolean operation may have renumbered its geometry; define the group after it";
  };
  return msh.groups
    .filter((group) => group.dim === dim && regions.get(group.name ?? "")?.length === 0)
    .map(({ name = "", tag }) => `the region ${quote(name)} has no cells: ${causeFor(tag)}`);
}

/** The facets of each group one dimension below the cells. Those on nodes that no cell uses are left out, with a warning. */
export function collectBoundaries(
  msh: Msh,
  dim: number,
  renumbered: Int32Array,
): { boundaries: Map<string, FacetList>; warnings: string[] } {
  const sets = msh.elements.filter((set) => set.type.dim === dim - 1);
  const boundaries = new Map<string, FacetList>();
  const warnings: string[] = [];
  for (const [name, members] of membersByName(msh, sets, dim - 1)) {
    const facets = facetsOnCells(sets, members, renumbered);
    boundaries.set(name, facets);
    const listed = totalLength(members);
    const lost = listed - (facets.offsets.length - 1);
    if (lost === 0) continue;
    warnings.push(
      `${lost} of the ${listed} facets of ${quote(name)} touch no cell and are left out; ` +
        "a part of the geometry may be in no physical group, so that Gmsh did not save its cells",
    );
  }
  return { boundaries, warnings };
}

function facetsOnCells(sets: readonly ElementSet[], members: readonly Int32Array[], renumbered: Int32Array): FacetList {
  const offsets = new Int32Array(totalLength(members) + 1);
  const vertices = new Int32Array(4 * totalLength(members));
  let count = 0;
  sets.forEach(({ type, nodes }, i) => {
    const corners = type.shape === "quadrilateral" ? 4 : type.dim + 1;
    for (const element of members[i]) {
      let used = true;
      for (let k = 0; k < corners; k++) {
        vertices[offsets[count] + k] = renumbered[nodes[element * type.nodeCount + k]];
        used &&= vertices[offsets[count] + k] >= 0;
      }
      offsets[count + 1] = offsets[count] + corners;
      if (used) count++;
    }
  });
  return { offsets: offsets.subarray(0, count + 1), vertices: vertices.subarray(0, offsets[count]) };
}

/** A condition reaches only the facets of a group that are on the boundary. Names the groups that have others too. */
export function interiorWarnings(mesh: Mesh, listed: ReadonlyMap<string, FacetList>): string[] {
  return [...listed].flatMap(([name, { offsets }]) => {
    const total = offsets.length - 1;
    const inside = total - memberCount(mesh, "boundaries", name);
    if (inside === 0 || (inside === total && mesh.interfaces?.has(name))) return [];
    return `${inside} of the ${total} facets of ${quote(name)} are not on the mesh's boundary; no boundary condition applies to them`;
  });
}
