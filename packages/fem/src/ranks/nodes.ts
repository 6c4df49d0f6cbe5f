import { Halo, type MeshPart } from "@dualpore/mesh";
import { indicesWhere, multiples } from "../lists.ts";
import { memo } from "../memo.ts";
import type { Sites } from "../spaces/sites.ts";
import type { Space } from "../spaces/space.ts";

/** Who owns the nodes that a rank holds. The rows of its own nodes are complete when it assembles its part. */
export interface SharedNodes {
  readonly count: number;
  /** This rank's nodes, ascending. */
  readonly own: Int32Array;
  readonly isOwn: Uint8Array;
  readonly halo: Halo;
}

/** The owner of each cell's each node. A site goes whole to the lowest rank that has a cell there. */
function slotOwners(part: MeshPart, { count, cellOffsets, ofSlot }: Sites): Float64Array {
  const ofSite = new Int32Array(count).fill(part.ranks.size);
  const holders = new Int32Array(ofSlot.length);
  for (let cell = 0; cell < part.owners.length; cell++) {
    for (let slot = cellOffsets[cell]; slot < cellOffsets[cell + 1]; slot++) {
      holders[slot] = part.owners[cell];
      ofSite[ofSlot[slot]] = Math.min(ofSite[ofSlot[slot]], part.owners[cell]);
    }
  }
  const owners = new Float64Array(ofSlot.length);
  for (let slot = 0; slot < ofSlot.length; slot++) owners[slot] = ofSite[ofSlot[slot]];
  // Only a cell's owner is sure to see all the cells round its sites.
  new Halo(part, holders, { cellOffsets, cellNodes: multiples(ofSlot.length) }).update(owners);
  return owners;
}

/** Shares out nodes that lie at some sites; by default, one at each. Collective. */
export function shareNodes(part: MeshPart, sites: Sites, cellNodes = sites.ofSlot, count = sites.count): SharedNodes {
  const ofSlot = slotOwners(part, sites);
  const owners = new Int32Array(count);
  for (let slot = 0; slot < cellNodes.length; slot++) owners[cellNodes[slot]] = ofSlot[slot];
  const isOwn = new Uint8Array(count);
  const own = indicesWhere(count, (node) => owners[node] === part.ranks.rank);
  for (let k = 0; k < own.length; k++) isOwn[own[k]] = 1;
  const halo = new Halo(part, owners, { cellOffsets: sites.cellOffsets, cellNodes });
  return { count, own, isOwn, halo };
}

const known = new WeakMap<Space, SharedNodes>();

/** The nodes of a space without ties, on a part of a mesh. Collective when first asked for. */
export function nodesOf(space: Space): SharedNodes {
  const { mesh, sites, cellNodes, nodeCount } = space;
  return memo(known, space, () => shareNodes(mesh.part as MeshPart, sites, cellNodes, nodeCount));
}
