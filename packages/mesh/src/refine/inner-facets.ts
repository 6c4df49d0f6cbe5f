import { type BareMesh, MOST_FACETS, slotAt } from "../topology.ts";
import type { Mesh } from "../types.ts";
import type { Subdivision } from "./subdivision.ts";

const pairKey = (a: number, b: number): string => `${Math.min(a, b)} ${Math.max(a, b)}`;

/**
 * For each interior facet of the children, the facet of a named interface that it is a part of, or −1. It is known by
 * both its sides, since a coarse facet may lie against several, and refinement may turn which side is the finer.
 */
export function interfaceParents(mesh: Mesh, children: BareMesh, cutOf: (cell: number) => Subdivision): Int32Array {
  const named = new Map<string, number>();
  for (const facets of mesh.interfaces?.values() ?? []) {
    for (const facet of facets) {
      named.set(pairKey(slotAt(mesh, mesh.interior.plus, facet), slotAt(mesh, mesh.interior.minus, facet)), facet);
    }
  }
  const parentSlots = new Int32Array(MOST_FACETS * children.cellCount).fill(-1);
  for (let parent = 0, first = 0; parent < mesh.cellCount; first += cutOf(parent++).childCount) {
    for (const { child, facet, parentFacet } of cutOf(parent).outerFacets) {
      parentSlots[MOST_FACETS * (first + child) + facet] = MOST_FACETS * parent + parentFacet;
    }
  }
  const { count, plus, minus } = children.interior;
  return Int32Array.from({ length: count }, (_, facet) => {
    const slot = parentSlots[slotAt(children, plus, facet)];
    return slot < 0 ? -1 : (named.get(pairKey(slot, parentSlots[slotAt(children, minus, facet)])) ?? -1);
  });
}
