import { lagrangeBasis, type Shape } from "@dualpore/basis";
import { cellShape } from "@dualpore/mesh";
import type { BlockMatrix, Pattern } from "@dualpore/solvers";
import { groupsOf, orderRange } from "../assembly/groups.ts";
import { CELLS } from "../language/terms.ts";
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

/** For each component, the entry of a discontinuous space's matrix that ties the two sides of each interior facet. */
function facetTies({ mesh, sites, cellOffsets, cellNodes }: Space, matrix: BlockMatrix): Float64Array {
  const { height: size, values } = matrix;
  const { starts, indices } = matrix.pattern;
  const ties = new Float64Array(mesh.interior.count * size);
  for (const { group, pairs } of sites.contacts) {
    const [{ cells: plus }, { cells: minus }] = group.sides;
    for (let e = 0; pairs.length > 0 && e < plus.length; e++) {
      const row = cellNodes[cellOffsets[plus[e]] + pairs[0]];
      const column = cellNodes[cellOffsets[minus[e]] + pairs[1]];
      let k = starts[row];
      while (k < starts[row + 1] - 1 && indices[k] !== column) k++;
      for (let i = 0; i < size; i++) ties[group.entities[e] * size + i] = Math.abs(values[(k * size + i) * size + i]);
    }
  }
  return ties;
}

/** Marks the interior facets that are not weak in any component, or returns undefined if that is all of them. */
function firmFacets(space: Space, matrix: BlockMatrix): Uint8Array | undefined {
  const { cellCount, interior } = space.mesh;
  const [plus, minus, size] = [interior.plus.cells, interior.minus.cells, matrix.height];
  const ties = facetTies(space, matrix);
  const firm = new Uint8Array(interior.count).fill(1);
  for (let i = 0; i < size; i++) {
    const strongest = new Float64Array(cellCount);
    for (let f = 0; f < interior.count; f++) {
      const tie = ties[f * size + i];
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

/**
 * The vertices of the coarse space. Given a discontinuous space's matrix, they stay apart across weak facets: the
 * short ones of stretched cells, and those between two islands of high permeability. A jump there costs so little that
 * no smoother would find it.
 */
export function coarseVertices(space: Space, matrix?: BlockMatrix): Sites {
  const { mesh } = space;
  const firm = matrix && !space.continuous ? firmFacets(space, matrix) : undefined;
  return isLinear(space) && !firm ? space.sites : findSites(mesh, new Uint8Array(mesh.cellCount).fill(1), firm);
}
