import { lagrangeBasis, type Shape } from "@dualpore/basis";
import { cellShape } from "@dualpore/mesh";
import {
  type BlockMatrix,
  blockMatrix,
  type LinearOperator,
  type Links,
  linkPattern,
  multigrid,
  type Pattern,
  type Workspace,
} from "@dualpore/solvers";
import { CELLS, INTERIOR_FACETS } from "../domains/domain.ts";
import { type Group, groupsOf, orderRange, uniformOrders } from "../domains/groups.ts";
import { gatherNodes } from "../language/tables.ts";
import { fillAt, indicesWhere, lengthsToStarts, multiples, pick, put } from "../lists.ts";
import { Ghosts } from "../ranks/ghosts.ts";
import { findSites, type Sites } from "../spaces/sites.ts";
import type { Space } from "../spaces/space.ts";
import { linePatches } from "./patches.ts";

/** The vertices whose linear functions are not zero at a node, and their values. */
interface VertexWeights {
  readonly vertices: number[];
  readonly weights: number[];
}

function cornersOf({ cellOffsets, ofSlot }: Sites): Parameters<typeof gatherNodes>[0] {
  return { cellOffsets, cellNodes: ofSlot };
}

function vertexWeights(shape: Shape, order: number): VertexWeights[] {
  const { nodes, size } = lagrangeBasis(shape, order);
  const linear = lagrangeBasis(shape, 1);
  const { values } = linear.tabulate(nodes);
  return Array.from({ length: size }, (_, node) => {
    const row = values.subarray(node * linear.size, (node + 1) * linear.size);
    const vertices = [...row.keys()].filter((vertex) => Math.abs(row[vertex]) > 1e-12);
    return { vertices, weights: vertices.map((vertex) => row[vertex]) };
  });
}

/** The values, at a space's own nodes, of the piecewise linear functions that have one value at each of `vertices`. */
export function linearInterpolation(space: Space, vertices: Sites): { pattern: Pattern; values: Float64Array } {
  const { mesh, orders, realNodeCount } = space;
  const lengths = new Int32Array(realNodeCount + 1);
  const rows = groupsOf(mesh, CELLS, [orders]).flatMap(({ entities }) =>
    vertexWeights(cellShape(mesh, entities[0]), orders[entities[0]]).map((row, local) => ({
      ...row,
      cells: entities,
      nodes: gatherNodes(space, entities, Int32Array.of(local)),
    })),
  );
  // At a hanging facet a continuous space's node may be a vertex of one cell and not of another. The shortest row holds.
  rows.sort((a, b) => b.weights.length - a.weights.length);
  for (const { nodes, weights } of rows) put(lengths, nodes, new Int32Array(nodes.length).fill(weights.length));
  for (const row of space.continuous ? rows : []) {
    const holds = indicesWhere(row.nodes.length, (k) => lengths[row.nodes[k]] === row.weights.length);
    [row.cells, row.nodes] = [pick(row.cells, holds), pick(row.nodes, holds)];
  }
  const starts = lengthsToStarts(lengths);
  const indices = new Int32Array(starts[realNodeCount]);
  const values = new Float64Array(indices.length);
  for (const { cells, nodes, vertices: local, weights } of rows) {
    const firsts = pick(starts, nodes);
    for (const [k, weight] of weights.entries()) {
      put(indices.subarray(k), firsts, gatherNodes(cornersOf(vertices), cells, Int32Array.of(local[k])));
      fillAt(values.subarray(k), firsts, weight);
    }
  }
  return { pattern: { rows: realNodeCount, columns: vertices.count, starts, indices }, values };
}

/** Beside the strongest facets of both its cells, the share below which a facet's penalty is weak. */
const WEAK = 0.1;

/** A matrix's entries between each node of `rows` and that of `columns`, one for each component. */
export type Entries = (rows: Int32Array, columns: Int32Array) => Float64Array;

export function entriesOf({ height: size, values, pattern: { starts, indices } }: BlockMatrix): Entries {
  return (rows, columns) => {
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
function meetingNodes(space: Space): Int32Array[] {
  return [0, 1].map((side) => {
    const nodes = new Int32Array(space.mesh.interior.count);
    for (const { group, pairs } of space.sites.contacts) {
      if (pairs.length > 0)
        put(nodes, group.entities, gatherNodes(space, group.sides[side].cells, pairs.subarray(side, side + 1)));
    }
    return nodes;
  });
}

/** One component's penalties. A facet on which no nodes meet has none. */
function penaltiesOf(entries: Float64Array, component: number, rows: Int32Array, columns: Int32Array): Float64Array {
  const size = entries.length / rows.length;
  const penalties = new Float64Array(rows.length);
  for (let f = 0; f < rows.length; f++)
    penalties[f] = rows[f] === columns[f] ? 0 : Math.abs(entries[f * size + component]);
  return penalties;
}

function raiseAt(greatest: Float64Array, cells: Int32Array, values: Float64Array): void {
  for (let f = 0; f < cells.length; f++) greatest[cells[f]] = Math.max(greatest[cells[f]], values[f]);
}

function unmarkWeak(
  firm: Uint8Array,
  penalties: Float64Array,
  strongest: Float64Array,
  plus: Int32Array,
  minus: Int32Array,
): void {
  for (let f = 0; f < firm.length; f++)
    firm[f] &= penalties[f] < WEAK * Math.min(strongest[plus[f]], strongest[minus[f]]) ? 0 : 1;
}

/**
 * Marks the interior facets whose penalty in a discontinuous space's matrix is not weak in any component, or returns
 * undefined if that is all of them. Weak are the short facets of stretched cells, and those between two islands of high
 * permeability. A jump there costs so little that no smoother would find it. Collective on a part.
 */
export function firmFacets(space: Space, components: number, entries: Entries): Uint8Array | undefined {
  const { cellCount, interior } = space.mesh;
  const [plus, minus] = [interior.plus.cells, interior.minus.cells];
  const [rows, columns] = meetingNodes(space);
  const ties = entries(rows, columns);
  const firm = new Uint8Array(interior.count).fill(1);
  const ghosts = Ghosts.ofCells(space.mesh);
  for (let i = 0; i < components; i++) {
    const penalties = penaltiesOf(ties, i, rows, columns);
    const strongest = new Float64Array(cellCount);
    for (const cells of [plus, minus]) raiseAt(strongest, cells, penalties);
    ghosts.update(strongest);
    unmarkWeak(firm, penalties, strongest, plus, minus);
  }
  return firm.includes(0) ? firm : undefined;
}

export function isLinear({ orders }: Space): boolean {
  return orderRange(orders).highest === 1;
}

/** The vertices of the coarse space. With `firm`, they stay apart across the other facets. */
export function coarseVertices(space: Space, firm?: Uint8Array): Sites {
  const { mesh } = space;
  return isLinear(space) && !firm ? space.sites : findSites(mesh, uniformOrders(mesh.cellCount, 1), firm);
}

/** For each node of a discontinuous space, the coarse vertices of its cell and of the facets that it lies on. */
export function coarseReach(workspace: Workspace, space: Space, vertices: Sites, firm?: Uint8Array): Pattern {
  const { mesh, orders } = space;
  const link = (from: Group["sides"][number], to: Group["sides"][number]): Links => {
    const localNodes = ({ cells, embedding }: Group["sides"][number], order: number): Int32Array => {
      const { size, facetNodes } = lagrangeBasis(cellShape(mesh, cells[0]), order);
      return embedding === undefined ? multiples(size) : facetNodes[mesh.embeddings[embedding].facet];
    };
    return {
      count: from.cells.length,
      rows: gatherNodes(space, from.cells, localNodes(from, orders[from.cells[0]])),
      columns: gatherNodes(cornersOf(vertices), to.cells, localNodes(to, 1)),
    };
  };
  const links = groupsOf(mesh, CELLS, [orders]).map(({ sides: [side] }) => link(side, side));
  // Across a firm facet the vertices are the cell's own.
  const subset = firm && indicesWhere(firm.length, (facet) => firm[facet] === 0);
  for (const { sides } of subset ? groupsOf(mesh, { ...INTERIOR_FACETS, subset }, [orders]) : [])
    links.push(link(sides[0], sides[1]), link(sides[1], sides[0]));
  return linkPattern(workspace, space.nodeCount, vertices.count, links);
}

/** The linear functions on which a two-level method corrects. */
export interface CoarseSpace {
  readonly vertices: Sites;
  /** Marks the facets across which they are continuous. Default: all. */
  readonly firm?: Uint8Array;
  readonly prolongation: BlockMatrix;
}

/** The coarse space for the matrix that `entries` reads. Collective on a part. */
export function coarseSpace(workspace: Workspace, space: Space, entries: Entries, components: number): CoarseSpace {
  const firm = space.continuous ? undefined : firmFacets(space, components, entries);
  const vertices = coarseVertices(space, firm);
  const { pattern, values } = linearInterpolation(space, vertices);
  return { vertices, firm, prolongation: blockMatrix(workspace, pattern, values) };
}

/**
 * Above order 1 a link's size says little of its strength, so aggregation starts from the linear functions. What they
 * cannot follow across flat cells is relaxed line by line.
 */
export function multigridFromLinear(matrix: BlockMatrix, space: Space, linear: Space): LinearOperator {
  const { pattern, values } = linearInterpolation(space, linear.sites);
  return multigrid(matrix, {
    prolongation: blockMatrix(matrix.workspace, pattern, values),
    patches: linePatches(space),
  });
}
