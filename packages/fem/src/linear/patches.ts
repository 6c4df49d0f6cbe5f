import { lagrangeBasis } from "@dualpore/basis";
import { cellShape, type FacetSides } from "@dualpore/mesh";
import type { PairedLayout, Patches, Pattern } from "@dualpore/solvers";
import { holdAll } from "@dualpore/solvers/internal";
import { multiples, pick, put, startsOfKeys } from "../lists.ts";
import { memo } from "../memo.ts";
import type { Space } from "../spaces/space.ts";
import { freeCount } from "./elimination.ts";

/** The most nodes in a patch that is wider than one point. Beyond it the patch costs more than it saves. */
export const LARGEST_PATCH = 256;
/** In blocks a patch has a dense factor, whose cost for each node is the square of this. */
export const LONGEST_DENSE_LINE = 96;

/** The sites of each facet on which nodes have no partner, from both sides and all its pieces. */
function unmatchedSites({ mesh, orders, sites }: Space): Set<number>[] {
  const facets = new Map<number, Set<number>>();
  const { plus, minus } = mesh.interior;
  for (const { entities } of sites.unmatched) {
    for (const piece of entities) {
      const key = 8 * minus.cells[piece] + mesh.embeddings[minus.embeddings[piece]].facet;
      const found = memo(facets, key, () => new Set());
      for (const { cells, embeddings } of [plus, minus] as FacetSides[]) {
        const cell = cells[piece];
        const { facetNodes } = lagrangeBasis(cellShape(mesh, cell), orders[cell]);
        for (const node of facetNodes[mesh.embeddings[embeddings[piece]].facet]) {
          found.add(sites.ofSlot[sites.cellOffsets[cell] + node]);
        }
      }
    }
  }
  return [...facets.values()];
}

function findPatches(space: Space): Patches {
  const { sites, continuous } = space;
  const count = continuous ? freeCount(space) : sites.count;
  const starts = continuous ? multiples(count + 1) : startsOfKeys(count, [sites.ofSlot]);

  const extraNodes: number[] = [];
  const extraEnds: number[] = [];
  for (const members of continuous ? [] : unmatchedSites(space)) {
    const first = extraNodes.length;
    for (const site of members) for (let node = starts[site]; node < starts[site + 1]; node++) extraNodes.push(node);
    if (extraNodes.length - first > LARGEST_PATCH) extraNodes.length = first;
    else extraEnds.push(starts[count] + extraNodes.length);
  }
  const patches = {
    starts: new Int32Array(count + 1 + extraEnds.length),
    nodes: multiples(starts[count] + extraNodes.length),
  };
  patches.starts.set(starts);
  patches.starts.set(extraEnds, count + 1);
  patches.nodes.set(extraNodes, starts[count]);
  return patches;
}

const known = new WeakMap<Space, Patches>();

/**
 * The node patches of a space, over its free nodes: all nodes at one point in space. A jump penalty is local to them,
 * except on a facet whose nodes do not match, which therefore gets an overlapping patch of its own.
 */
export function nodePatches(space: Space): Patches {
  return memo(known, space, () => findPatches(space));
}

/** Whole cells, if the matrix couples nothing across facets and they are not too large; else the node patches. */
export function patchesFor(space: Space, pattern: Pattern): Patches {
  const cells = { starts: space.cellOffsets, nodes: space.cellNodes };
  // Ranks that share a mesh own its nodes patch by patch.
  const possible = !space.continuous && !space.mesh.part && pattern.indices.length <= LARGEST_PATCH * pattern.rows;
  return possible && holdAll(cells, pattern) ? cells : nodePatches(space);
}

/**
 * For a continuous space without ties: the nodes of each line through flat cells, and every other node alone. A long line
 * comes in pieces, each of which begins halfway along the last.
 */
export function linePatches(space: Space): Patches {
  const lines = space.sites.lines?.starts;
  if (!lines) return nodePatches(space);
  const [starts, nodes]: number[][] = [[0], []];
  for (let line = 1; line < lines.length; line++) {
    for (let from = lines[line - 1], to = from; to < lines[line]; from += LONGEST_DENSE_LINE / 2) {
      to = Math.min(from + LONGEST_DENSE_LINE, lines[line]);
      for (let node = from; node < to; node++) nodes.push(node);
      starts.push(nodes.length);
    }
  }
  return { starts: Int32Array.from(starts), nodes: Int32Array.from(nodes) };
}

/**
 * What is relaxed at once: the nodes at one point in space, or where cells are flat, those of a line through them.
 * A line is cut before it has more than `most` nodes.
 */
export function relaxationPatches(
  space: Space,
  most = Number.POSITIVE_INFINITY,
): Patches & Pick<PairedLayout, "enclosed"> {
  const { starts, nodes } = nodePatches(space);
  const { lines, ofSlot, count } = space.sites;
  if (!lines) return { starts, nodes };
  let [line, first] = [0, 0];
  const joined = starts.filter((start, site) => {
    const opensLine = site === lines.starts[line];
    if (opensLine) line++;
    if (opensLine || site > count || starts[site + 1] - first > most) first = start;
    return first === start;
  });
  const enclosed = put(new Int32Array(ofSlot.length), space.cellNodes, pick(new Int32Array(lines.enclosed), ofSlot));
  return { starts: joined, nodes, enclosed: new Uint8Array(enclosed) };
}
