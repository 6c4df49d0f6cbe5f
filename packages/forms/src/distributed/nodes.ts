import { Halo, type MeshPart } from "@dualpore/mesh";
import type { Patches } from "@dualpore/solvers";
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
  const slots = new Int32Array(ofSlot.length);
  for (let slot = 0; slot < slots.length; slot++) {
    owners[slot] = ofSite[ofSlot[slot]];
    slots[slot] = slot;
  }
  // Only a cell's owner is sure to see all the cells round its sites.
  new Halo(part, holders, { cellOffsets, cellNodes: slots }).update(owners);
  return owners;
}

/** Shares out nodes that lie at some sites; by default, one at each. Collective. */
export function shareNodes(part: MeshPart, sites: Sites, cellNodes = sites.ofSlot, count = sites.count): SharedNodes {
  const ofSlot = slotOwners(part, sites);
  const owners = new Int32Array(count);
  for (let slot = 0; slot < cellNodes.length; slot++) owners[cellNodes[slot]] = ofSlot[slot];
  const isOwn = new Uint8Array(count);
  const own = new Int32Array(count);
  let found = 0;
  for (let node = 0; node < count; node++) {
    if (owners[node] !== part.ranks.rank) continue;
    isOwn[node] = 1;
    own[found++] = node;
  }
  const halo = new Halo(part, owners, { cellOffsets: sites.cellOffsets, cellNodes });
  return { count, own: own.slice(0, found), isOwn, halo };
}

const known = new WeakMap<Space, SharedNodes>();

/** The nodes of a space without ties, on a part of a mesh. Collective when first asked for. */
export function nodesOf(space: Space): SharedNodes {
  const { mesh, sites, cellNodes, nodeCount } = space;
  return memo(known, space, () => shareNodes(mesh.part as MeshPart, sites, cellNodes, nodeCount));
}

/** The patches that hold any of this rank's nodes. */
export function ownPatches({ starts, nodes }: Patches, { isOwn }: SharedNodes): Patches {
  const kept = { starts: new Int32Array(starts.length), nodes: new Int32Array(nodes.length) };
  let [count, end] = [0, 0];
  for (let patch = 0; patch + 1 < starts.length; patch++) {
    let held = 0;
    for (let k = starts[patch]; k < starts[patch + 1]; k++) held |= isOwn[nodes[k]];
    if (!held) continue;
    for (let k = starts[patch]; k < starts[patch + 1]; k++) kept.nodes[end++] = nodes[k];
    kept.starts[++count] = end;
  }
  return { starts: kept.starts.subarray(0, count + 1), nodes: kept.nodes.subarray(0, end) };
}
