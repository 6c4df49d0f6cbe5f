// A space on a part of a mesh keeps the nodes that lie there. All others become one spare node, which is tied to zero.

import { type Domain, marksOf } from "../domains/domain.ts";
import type { Tie } from "./constraints.ts";
import { forEachSlot, type Space } from "./space.ts";

/** The functions of a space on some cells or facets alone. */
export function restricted(space: Space, on: Domain): Space {
  const { mesh, cellOffsets } = space;
  if (on.kind !== "cells" && (!space.continuous || space.element))
    throw new RangeError("A space on facets must be of continuous Lagrange elements");
  if (mesh.part || space.virtualStarts)
    throw new RangeError("A space on a part of a mesh needs the whole mesh in one process, and no virtual nodes");
  const numbers = new Int32Array(space.nodeCount).fill(-1);
  let spare = 0;
  forEachSlot(space, on, (slot) => {
    if (numbers[space.cellNodes[slot]] < 0) numbers[space.cellNodes[slot]] = spare++;
  });
  if (spare === 0) throw new RangeError("The domain that a space is on has no cells or facets");
  const cellNodes = space.cellNodes.map((node) => (numbers[node] < 0 ? spare : numbers[node]));
  for (const [cell, isInside] of on.kind === "cells" ? marksOf(mesh, on).entries() : [])
    if (!isInside) cellNodes.fill(spare, cellOffsets[cell], cellOffsets[cell + 1]);
  const ties = space.ties
    .filter(({ index, masters }) => [index, ...masters.keys()].every((node) => numbers[node] >= 0))
    .map(({ index, masters }): Tie => {
      const renumbered = Array.from(masters, ([node, weight]) => [numbers[node], weight] as const);
      return { index: numbers[index], masters: new Map(renumbered), value: 0 };
    });
  ties.push({ index: spare, masters: new Map(), value: 0 });
  return { ...space, on, cellNodes, realNodeCount: spare + 1, nodeCount: spare + 1, ties };
}
