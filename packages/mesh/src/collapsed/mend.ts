import { SHAPES } from "@dualpore/basis";
import { type Cells, FLAT, geometryOrder, LAYOUTS, repeatsNode, roundOff } from "../cells.ts";
import { DisjointSets } from "../disjoint-sets.ts";
import { checkedCells, type FacetList, type MeshInput } from "../input.ts";
import { indicesWhere } from "../names.ts";
import { pick } from "../partition/subset.ts";
import { Columns, solidOf } from "./columns.ts";
import { cellsWithNodes } from "./incidence.ts";
import { remainsOf } from "./remains.ts";

/** An input whose collapsed cells have been replaced. */
export interface MendedInput extends MeshInput {
  /** For each cell, the given one that it is, or is half of. They ascend. */
  readonly parents: Int32Array;
  /** The given cells that had an edge of no length. */
  readonly collapsed: Int32Array;
}

/** The ends, in pairs, of the edges of no length. A simplex that lists a node twice is a slip, and no pinch-out. */
function closedEdges(cells: Cells): number[] {
  const { dim, coordinates, cellCount, cellShapes, cellOffsets, cellNodes } = cells;
  const ends: number[] = [];
  const spans = new Float64Array(12);
  for (let cell = 0; cell < cellCount; cell++) {
    const layout = LAYOUTS[cellShapes[cell]];
    const start = cellOffsets[cell];
    if (!layout || dim === 1 || cellOffsets[cell + 1] - start !== layout.vertexCount) continue;
    const { edgeVertices } = layout;
    let longest = 0;
    for (let edge = 0; 2 * edge < edgeVertices.length; edge++) {
      const from = cellNodes[start + edgeVertices[2 * edge]] * dim;
      const to = cellNodes[start + edgeVertices[2 * edge + 1]] * dim;
      let span = 0;
      for (let axis = 0; axis < dim; axis++) span += Math.abs(coordinates[to + axis] - coordinates[from + axis]);
      spans[edge] = span;
      longest = Math.max(longest, span);
    }
    const noise = FLAT * longest + roundOff(cells, cell);
    for (let edge = 0; 2 * edge < edgeVertices.length; edge++) {
      if (!(spans[edge] <= noise)) continue;
      const [from, to] = [cellNodes[start + edgeVertices[2 * edge]], cellNodes[start + edgeVertices[2 * edge + 1]]];
      if (from !== to || !layout.reference.simplex) ends.push(from, to);
    }
  }
  return ends;
}

type Replaced = Pick<MendedInput, "cellShapes" | "cellOffsets" | "cellNodes" | "parents">;

function replaceCells(cells: Cells, collapsed: ReadonlySet<number>, columns: Columns): Replaced {
  const [shapes, offsets, nodes, parents]: number[][] = [[], [0], [], []];
  for (let cell = 0; cell < cells.cellCount; cell++) {
    const pieces = columns.halvesOf(cell) ?? [solidOf(cells, cell)];
    const left = collapsed.has(cell) ? pieces.flatMap((piece) => remainsOf(piece) ?? [piece]) : pieces;
    for (const { shape, vertices } of left) {
      shapes.push(SHAPES.indexOf(shape));
      offsets.push(nodes.push(...vertices));
      parents.push(cell);
    }
  }
  return {
    cellShapes: Uint8Array.from(shapes),
    cellOffsets: Int32Array.from(offsets),
    cellNodes: Int32Array.from(nodes),
    parents: Int32Array.from(parents),
  };
}

function replaceFacets({ offsets, vertices }: FacetList, replace: (facet: number[]) => number[][]): FacetList {
  const [starts, nodes]: number[][] = [[0], []];
  for (let facet = 0; facet + 1 < offsets.length; facet++) {
    for (const piece of replace(Array.from(vertices.subarray(offsets[facet], offsets[facet + 1]))))
      starts.push(nodes.push(...piece));
  }
  return { offsets: Int32Array.from(starts), vertices: Int32Array.from(nodes) };
}

function mapValues<From, To>(map: ReadonlyMap<string, From> | undefined, change: (value: From) => To): Map<string, To> {
  return new Map(Array.from(map ?? [], ([name, value]) => [name, change(value)]));
}

/**
 * Makes sound, conforming cells of those that collapse where a layer pinches out, for `createMesh` or `meshPart`.
 * The ends of an edge of no length become one node. A cell that then repeats vertices becomes the prism, pyramid,
 * tetrahedron or triangle that is left of it, or is dropped if nothing is. A hexahedron that is none of these (with one,
 * three or two opposite pillars collapsed) is first cut in two prisms, and so is the column of hexahedra that holds it.
 * Regions, boundaries, labels and tags follow. Cells of second order stay as they are.
 */
export function mendCollapsedCells(input: MeshInput): MendedInput {
  const cellCount = input.cellShapes.length;
  const ends = closedEdges({ ...input, cellCount });
  if (ends.length === 0) return { ...input, parents: indicesWhere(cellCount, () => true), collapsed: new Int32Array() };
  const given = checkedCells(input);
  const nodeCount = given.coordinates.length / given.dim;
  const twins = new DisjointSets(nodeCount);
  for (let at = 0; at < ends.length; at += 2) twins.join(ends[at], ends[at + 1]);
  const merge = (node: number): number => (node >= 0 && node < nodeCount ? twins.lowest(node) : node);
  const cells = { ...given, cellNodes: given.cellNodes.map(merge) };
  const collapsed = indicesWhere(cellCount, (cell) => geometryOrder(cells, cell) === 1 && repeatsNode(cells, cell));
  const columns = new Columns(cells, collapsed);
  const mended = { ...input, ...replaceCells(cells, new Set(collapsed), columns) };

  const [before, after] = [cells, mended].map(cellsWithNodes);
  // A facet that never had a cell stays, for `createMesh` to report.
  const survives = (facet: number[]): boolean =>
    facet.length >= input.dim && (after(facet).length > 0 || before(facet).length === 0);
  const piecesOf = (facet: number[]): number[][] => columns.piecesOf([...new Set(facet.map(merge))]).filter(survives);
  const { parents } = mended;
  return {
    ...mended,
    collapsed,
    cellLabels: input.cellLabels && Float64Array.from(parents, (cell) => input.cellLabels?.[cell] ?? cell),
    cellTags: input.cellTags && pick(input.cellTags, parents),
    regions: mapValues(input.regions, (members) => {
      const inside = new Uint8Array(cellCount);
      for (const cell of members) inside[cell] = 1;
      return indicesWhere(parents.length, (cell) => inside[parents[cell]] === 1);
    }),
    boundaries: mapValues(input.boundaries, (list) => replaceFacets(list, piecesOf)),
  };
}
