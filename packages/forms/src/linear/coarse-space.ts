import { lagrangeBasis, type Shape } from "@dualpore/basis";
import { cellShape } from "@dualpore/mesh";
import { type BlockMatrix, type Links, linkPattern, type Pattern, type Workspace } from "@dualpore/solvers";
import { type Group, groupsOf, orderRange } from "../assembly/groups.ts";
import { gatherNodes } from "../assembly/tables.ts";
import { CELLS, INTERIOR_FACETS } from "../language/terms.ts";
import { indicesWhere } from "../lists.ts";
import { findSites, type Sites } from "../spaces/sites.ts";
import type { Space } from "../spaces/space.ts";

/** For each node of a basis, the vertices whose linear functions are not zero there, and their values. */
function vertexWeights(shape: Shape, order: number): { vertices: number[]; weights: number[] }[] {
  const { nodes, size } = lagrangeBasis(shape, order);
  const linear = lagrangeBasis(shape, 1);
  const { values } = linear.tabulate(nodes);
  return Array.from({ length: size }, (_: unknown, node: number): { vertices: number[]; weights: number[] } => {
    const row = values.subarray(node * linear.size, (node + 1) * linear.size);
    const vertices = [...row.keys()].filter((vertex: number): boolean => Math.abs(row[vertex]) > 1e-12);
    return { vertices, weights: vertices.map((vertex: number): number => row[vertex]) };
  });
}

/** The values, at a space's own nodes, of the piecewise linear functions that have one value at each of `vertices`. */
export function linearInterpolation(space: Space, vertices: Sites): { pattern: Pattern; values: Float64Array } {
  const { mesh, orders, cellOffsets, cellNodes, realNodeCount } = space;
  const groups = groupsOf(mesh, CELLS, [orders]);
  const starts = new Int32Array(realNodeCount + 1);
  const tables = groups.map(({ entities }: { entities: Int32Array }): ReturnType<typeof vertexWeights> => {
    const table = vertexWeights(cellShape(mesh, entities[0]), orders[entities[0]]);
    for (let e = 0; e < entities.length; e++) {
      for (let i = 0; i < table.length; i++)
        starts[cellNodes[cellOffsets[entities[e]] + i] + 1] = table[i].vertices.length;
    }
    return table;
  });
  for (let node = 0; node < realNodeCount; node++) starts[node + 1] += starts[node];
  const indices = new Int32Array(starts[realNodeCount]);
  const values = new Float64Array(indices.length);
  for (const [g, table] of tables.entries()) {
    const { entities } = groups[g];
    for (let e = 0; e < entities.length; e++) {
      const cell = entities[e];
      for (let i = 0; i < table.length; i++) {
        const first = starts[cellNodes[cellOffsets[cell] + i]];
        const { vertices: local, weights } = table[i];
        for (let k = 0; k < local.length; k++) {
          indices[first + k] = vertices.ofSlot[vertices.cellOffsets[cell] + local[k]];
          values[first + k] = weights[k];
        }
      }
    }
  }
  return { pattern: { rows: realNodeCount, columns: vertices.count, starts, indices }, values };
}

/** Beside the strongest facets of both its cells, the share below which a facet's penalty is weak. */
const WEAK = 0.1;

/** A matrix's entries between each node of `rows` and that of `columns`, one for each component. */
export type Entries = (rows: Int32Array, columns: Int32Array) => Float64Array;

export function entriesOf({ height: size, values, pattern: { starts, indices } }: BlockMatrix): Entries {
  return (rows: Int32Array, columns: Int32Array): Float64Array => {
    const entries = new Float64Array(rows.length * size);
    for (let e = 0; e < rows.length; e++) {
      let k = starts[rows[e]];
      while (k < starts[rows[e] + 1] - 1 && indices[k] !== columns[e]) k++;
      for (let i = 0; i < size; i++) entries[e * size + i] = values[(k * size + i) * size + i];
    }
    return entries;
  };
}

/** For each interior facet, a node on its plus side and the one that meets it; or node 0 twice, if none meet. */
function meetingNodes({ mesh, sites, cellOffsets, cellNodes }: Space): [Int32Array, Int32Array] {
  const [rows, columns] = [new Int32Array(mesh.interior.count), new Int32Array(mesh.interior.count)];
  for (const { group, pairs } of sites.contacts) {
    const { entities, sides } = group;
    const [{ cells: plus }, { cells: minus }] = sides;
    for (let e = 0; pairs.length > 0 && e < plus.length; e++) {
      rows[entities[e]] = cellNodes[cellOffsets[plus[e]] + pairs[0]];
      columns[entities[e]] = cellNodes[cellOffsets[minus[e]] + pairs[1]];
    }
  }
  return [rows, columns];
}

/**
 * Marks the interior facets whose penalty in a discontinuous space's matrix is not weak in any component, or returns
 * undefined if that is all of them. Weak are the short facets of stretched cells, and those between two islands of high
 * permeability. A jump there costs so little that no smoother would find it.
 */
export function firmFacets(space: Space, entries: Entries): Uint8Array | undefined {
  const { cellCount, interior } = space.mesh;
  const [plus, minus] = [interior.plus.cells, interior.minus.cells];
  const [rows, columns] = meetingNodes(space);
  const ties = entries(rows, columns);
  const size = ties.length / interior.count;
  const firm = new Uint8Array(interior.count).fill(1);
  for (let i = 0; i < size; i++) {
    const strongest = new Float64Array(cellCount);
    for (let f = 0; f < interior.count; f++) {
      const tie = rows[f] === columns[f] ? 0 : Math.abs(ties[f * size + i]);
      ties[f * size + i] = tie;
      if (tie > strongest[plus[f]]) strongest[plus[f]] = tie;
      if (tie > strongest[minus[f]]) strongest[minus[f]] = tie;
    }
    for (let f = 0; f < interior.count; f++) {
      if (ties[f * size + i] < WEAK * Math.min(strongest[plus[f]], strongest[minus[f]])) firm[f] = 0;
    }
  }
  return firm.includes(0) ? firm : undefined;
}

export function isLinear({ orders }: Space): boolean {
  return orderRange(orders).highest === 1;
}

/** The vertices of the coarse space. With `firm`, they stay apart across the other facets. */
export function coarseVertices(space: Space, firm?: Uint8Array): Sites {
  const { mesh } = space;
  return isLinear(space) && !firm ? space.sites : findSites(mesh, new Uint8Array(mesh.cellCount).fill(1), firm);
}

/** For each node of a discontinuous space, the coarse vertices of its cell and of the facets that it lies on. */
export function coarseReach(workspace: Workspace, space: Space, vertices: Sites, firm?: Uint8Array): Pattern {
  const { mesh, orders } = space;
  const corners = { cellOffsets: vertices.cellOffsets, cellNodes: vertices.ofSlot };
  const link = (from: Group["sides"][number], to: Group["sides"][number]): Links => {
    const localNodes = ({ cells, embedding }: Group["sides"][number], order: number): Int32Array => {
      const { size, facetNodes } = lagrangeBasis(cellShape(mesh, cells[0]), order);
      return embedding === undefined
        ? Int32Array.from(new Array(size).keys())
        : facetNodes[mesh.embeddings[embedding].facet];
    };
    return {
      count: from.cells.length,
      rows: gatherNodes(space, from.cells, localNodes(from, orders[from.cells[0]])),
      columns: gatherNodes(corners, to.cells, localNodes(to, 1)),
    };
  };
  const links = groupsOf(mesh, CELLS, [orders]).map(({ sides: [side] }: Group): Links => link(side, side));
  // Across a firm facet the vertices are the cell's own.
  const subset = firm && indicesWhere(firm.length, (facet: number): boolean => firm[facet] === 0);
  for (const { sides } of subset ? groupsOf(mesh, { ...INTERIOR_FACETS, subset }, [orders]) : [])
    links.push(link(sides[0], sides[1]), link(sides[1], sides[0]));
  return linkPattern(workspace, space.nodeCount, vertices.count, links);
}
