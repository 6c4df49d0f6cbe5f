import { measureCells } from "../cells.ts";
import { createMesh } from "../create.ts";
import { curveOrder } from "../curve-order.ts";
import { checkedCells, type FacetList, type MeshInput } from "../input.ts";
import { indicesWhere } from "../names.ts";
import { recounted, UNCOUNTED } from "../ranks.ts";
import type { Mesh, Ranks } from "../types.ts";
import { ownedBy, withNeighbours } from "./layers.ts";
import { ownersByStack } from "./stacks.ts";
import { pick, pickCells, pickLayout, pickNames, positions } from "./subset.ts";

/** The facets whose vertices all have new numbers. */
function pickFacets({ offsets, vertices }: FacetList, newNodes: Int32Array): FacetList {
  const kept = indicesWhere(offsets.length - 1, (facet) => {
    for (let at = offsets[facet]; at < offsets[facet + 1]; at++) if (!(newNodes[vertices[at]] >= 0)) return false;
    return true;
  });
  const { cellOffsets, cellNodes } = pickLayout({ cellOffsets: offsets, cellNodes: vertices }, kept);
  return { offsets: cellOffsets, vertices: pick(newNodes, cellNodes) };
}

/**
 * This rank's part of `createMesh(input)` with two layers of ghosts. Every rank gives the whole input, and finds the
 * facets of its own part only. Refine it if need be, and then call `trimPart`. If there are more ranks than cells,
 * the last ranks get none. Collective.
 */
export function meshPart(input: MeshInput, ranks: Ranks): Mesh {
  const whole = measureCells(checkedCells(input));
  const { dim, cellCount, cellCentres } = whole;
  const allOwners = ownersByStack(whole, Math.min(ranks.size, cellCount));
  const inner = withNeighbours(whole, ownedBy(allOwners, ranks.rank));
  const held = withNeighbours(whole, inner);
  const order = input.sort ? curveOrder(cellCentres, dim) : indicesWhere(cellCount, () => true);
  const origins = indicesWhere(cellCount, (at) => held[order[at]] === 1);
  const chosen = pick(order, origins);
  const { cells, newNodes } = pickCells(whole, chosen);
  const rim = pick(inner, chosen).map((mark) => 1 - mark);

  // A named facet is taken only on the inner cells' nodes, where any cell that has it is sure to be held.
  const innerNodes = new Int32Array(newNodes.length).fill(-1);
  for (const cell of chosen) {
    for (let at = whole.cellOffsets[cell]; inner[cell] && at < whole.cellOffsets[cell + 1]; at++) {
      innerNodes[whole.cellNodes[at]] = newNodes[whole.cellNodes[at]];
    }
  }
  const mesh = createMesh({
    ...cells,
    rim,
    conforming: input.conforming,
    cellTags: input.cellTags && pick(input.cellTags, chosen),
    cellLabels: Float64Array.from(chosen, (cell) => input.cellLabels?.[cell] ?? cell),
    regions: pickNames(input.regions ?? new Map(), positions(chosen, cellCount)),
    boundaries: new Map(Array.from(input.boundaries ?? [], ([name, list]) => [name, pickFacets(list, innerNodes)])),
  });
  const part = {
    ranks,
    owners: pick(allOwners, chosen),
    origins: Float64Array.from(origins),
    places: new Int32Array(chosen.length),
    ...UNCOUNTED,
    rim,
  };
  const inside = new Set(ranks.gather([...(mesh.interfaces?.keys() ?? [])]).flat());
  const names = [...mesh.boundaries.keys()].filter((name) => inside.has(name));
  const interfaces = new Map(names.map((name) => [name, mesh.interfaces?.get(name) ?? new Int32Array(0)]));
  return recounted({ ...mesh, ...(interfaces.size > 0 && { interfaces }), part });
}
