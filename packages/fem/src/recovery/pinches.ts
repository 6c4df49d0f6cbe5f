import type { Mesh } from "@dualpore/mesh";
import { multiples, pick, root, unite } from "../lists.ts";
import type { Space } from "../spaces/space.ts";
import { cellsAt, facetsBetween, linksOn } from "./equilibration.ts";

/** Below this contrast across a facet, the jumps tell the error. */
const SHARP = 5;
/** Whether a group of cells has a less permeable neighbour, and whether a more permeable one. */
const [ABOVE, BELOW] = [1, 2];

function sharpFacets({ interior: { plus, minus } }: Mesh, mobilities: Float64Array): Uint8Array {
  const sharp = new Uint8Array(plus.cells.length);
  for (let facet = 0; facet < sharp.length; facet++) {
    const here = plus.cells[facet];
    const there = minus.cells[facet];
    if (mobilities[here] > SHARP * mobilities[there] || mobilities[there] > SHARP * mobilities[here]) sharp[facet] = 1;
  }
  return sharp;
}

/** Marks the nodes round which two groups of alike cells are each sharply more permeable than their neighbours, if there are any. */
export function pinchedNodes(space: Space, mobilities: Float64Array): Uint8Array | undefined {
  const { cellNodes, nodeCount, mesh } = space;
  const sharp = sharpFacets(mesh, mobilities);
  if (!sharp.includes(1)) return undefined;
  const [suspects, pinched] = [new Uint8Array(nodeCount), new Uint8Array(nodeCount)];
  const across = linksOn(space, sharp);
  for (let link = 0; link < across.plus.length; link++) suspects[cellNodes[across.plus[link]]] = 1;
  const { facets, plus, minus } = linksOn(space, facetsBetween(mesh, cellsAt(space, suspects)), suspects);
  const parents = multiples(cellNodes.length);
  for (let link = 0; link < facets.length; link++) if (!sharp[facets[link]]) unite(parents, plus[link], minus[link]);
  const ranks = new Uint8Array(cellNodes.length);
  const [here, there] = [mesh.interior.plus, mesh.interior.minus].map(({ cells }) => pick(cells, across.facets));
  const uppers = across.plus.map((slot, link) => {
    const isAbove = mobilities[here[link]] > mobilities[there[link]];
    const upper = root(parents, isAbove ? slot : across.minus[link]);
    ranks[upper] |= ABOVE;
    ranks[root(parents, isAbove ? across.minus[link] : slot)] |= BELOW;
    return upper;
  });
  suspects.fill(0);
  for (let link = 0; link < uppers.length; link++) {
    const group = uppers[link];
    if (ranks[group] !== ABOVE) continue;
    ranks[group] = 0;
    pinched[cellNodes[group]] = suspects[cellNodes[group]];
    suspects[cellNodes[group]] = 1;
  }
  return pinched.includes(1) ? pinched : undefined;
}
