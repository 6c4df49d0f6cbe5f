import { type Cells, geometryOrder, LAYOUTS, measureCells } from "../cells.ts";
import { MeshError } from "../errors.ts";
import { checkMeshSize } from "../input.ts";
import { cellsWhere, indicesWhere, nonZero, type PointTest } from "../names.ts";
import { inheritPart, onlyWalls } from "../partition/refine-part.ts";
import { pick } from "../partition/subset.ts";
import { withThinCells } from "../thin/thin-cells.ts";
import type { Mesh, ThinCells } from "../types.ts";
import { interfaceParents } from "./inner-facets.ts";
import { LatticeNodes } from "./nodes.ts";
import { reconnect } from "./reconnect.ts";
import { Subdivision } from "./subdivision.ts";

type CutOf = (cell: number) => Subdivision;

function markedCells(mesh: Mesh, marked: PointTest | Uint8Array): Uint8Array {
  if (typeof marked === "function") {
    const marks = new Uint8Array(mesh.cellCount);
    for (const cell of cellsWhere(mesh, marked)) marks[cell] = 1;
    return marks;
  }
  if (marked.length === mesh.cellCount) return marked;
  throw new MeshError(`The mesh has ${mesh.cellCount} cells, but there are ${marked.length} marks.`);
}

/** A cell that is not marked is cut by a factor of 1, and is its own only child. */
function subdivisions(mesh: Mesh, marks: Uint8Array, factor: number): CutOf {
  const made: Subdivision[] = [];
  return (cell: number): Subdivision => {
    const shape = mesh.cellShapes[cell];
    const order = geometryOrder(mesh, cell);
    const key = 4 * shape + 2 * (order - 1) + (marks[cell] ? 1 : 0);
    made[key] ??= new Subdivision(LAYOUTS[shape].reference, order, marks[cell] ? factor : 1);
    return made[key];
  };
}

/** The cells and their nodes after the cut. It refuses too many, before any lattice is made if it can. */
function countChildren(mesh: Mesh, cut: Int32Array, cutOf: CutOf, factor: number): [cells: number, nodes: number] {
  const { dim, cellOffsets } = mesh;
  const nodesCut = cut.reduce((sum, cell) => sum + cellOffsets[cell + 1] - cellOffsets[cell], 0);
  let [cells, nodes] = [mesh.cellCount - cut.length, cellOffsets[mesh.cellCount] - nodesCut];
  // Only a pyramid has more children than these.
  checkMeshSize(cells + cut.length * factor ** dim, nodes + nodesCut * factor ** dim);
  for (const cell of cut) {
    cells += cutOf(cell).childCount;
    nodes += cutOf(cell).childNodes.length;
  }
  checkMeshSize(cells, nodes);
  return [cells, nodes];
}

interface Children extends Cells {
  readonly parents: Int32Array;
}

/** Copies the old cells `from` up to `to`, which stay whole, to the children from `first` on. */
function keepWhole(old: Cells, from: number, to: number, children: Children, first: number): void {
  const { cellOffsets, parents } = children;
  const shift = cellOffsets[first] - old.cellOffsets[from];
  children.cellShapes.set(old.cellShapes.subarray(from, to), first);
  children.cellNodes.set(old.cellNodes.subarray(old.cellOffsets[from], old.cellOffsets[to]), cellOffsets[first]);
  for (let parent = from, cell = first; parent < to; parent++, cell++) {
    parents[cell] = parent;
    cellOffsets[cell + 1] = old.cellOffsets[parent + 1] + shift;
  }
}

function makeChildren(mesh: Mesh, cut: Int32Array, cutOf: CutOf, cellCount: number, nodeCount: number): Children {
  const lattice = new LatticeNodes(mesh, cut, cutOf);
  const { dim } = mesh;
  const old = { ...mesh, cellNodes: lattice.nodes };
  const [parents, cellOffsets, cellNodes] = [cellCount, cellCount + 1, nodeCount].map((size) => new Int32Array(size));
  const cellShapes = new Uint8Array(cellCount);
  const children = { dim, coordinates: lattice.coordinates, cellCount, cellShapes, cellOffsets, cellNodes, parents };
  for (let k = 0, from = 0, cell = 0; ; k++) {
    const parent = k < cut.length ? cut[k] : mesh.cellCount;
    if (parent > from) keepWhole(old, from, parent, children, cell);
    if (k === cut.length) return children;
    cell += parent - from;
    from = parent + 1;
    const { childCount, childShapes, childSizes, childNodes } = cutOf(parent);
    for (let at = 0; at < childNodes.length; at++)
      cellNodes[cellOffsets[cell] + at] = lattice.nodeAt(parent, childNodes[at]);
    for (let child = 0; child < childCount; child++, cell++) {
      parents[cell] = parent;
      cellShapes[cell] = childShapes[child];
      cellOffsets[cell + 1] = cellOffsets[cell] + childSizes[child];
    }
  }
}

/** The children's boundary facets, as bits for each cell, and the old boundary facet that each is a part of, in order. */
function inheritBoundary(mesh: Mesh, cutOf: CutOf, ofCells: Int32Array): { walls: Uint8Array; parents: number[] } {
  const { boundary, embeddings } = mesh;
  const walls = new Uint8Array(ofCells.length);
  const parents: number[] = [];
  const onFacet = new Int32Array(6);
  for (let first = 0, index = 0; index < boundary.count; ) {
    const parent = boundary.cells[index];
    first = ofCells.indexOf(parent, first);
    onFacet.fill(-1);
    for (; index < boundary.count && boundary.cells[index] === parent; index++) {
      onFacet[embeddings[boundary.embeddings[index]].facet] = index;
    }
    for (const { child, facet, parentFacet } of cutOf(parent).outerFacets) {
      if (onFacet[parentFacet] < 0) continue;
      walls[first + child] |= 1 << facet;
      parents.push(onFacet[parentFacet]);
    }
  }
  return { walls, parents };
}

function inheritNames(
  names: ReadonlyMap<string, Int32Array>,
  oldCount: number,
  parents: ArrayLike<number>,
): Map<string, Int32Array> {
  const inherited = new Map<string, Int32Array>();
  for (const [name, members] of names) {
    const isMember = new Uint8Array(oldCount);
    for (const member of members) isMember[member] = 1;
    inherited.set(
      name,
      indicesWhere(parents.length, (child) => isMember[parents[child]] === 1),
    );
  }
  return inherited;
}

/** Cuts the cells on both sides of each marked thin cell, and makes the thin cells anew. */
function refineAround({ bulk, facets, cells, preferred }: ThinCells, marks: Uint8Array, factor: number): Mesh {
  const own = marks.slice(0, bulk.cellCount);
  for (const [k, facet] of facets.entries())
    for (const sides of [bulk.interior.plus, bulk.interior.minus])
      own[sides.cells[facet]] ||= marks[bulk.cellCount + k];
  return withThinCells(refineMesh(bulk, own, factor), [...cells.keys()], preferred);
}

/**
 * Cuts every edge of the marked cells in `factor` parts, and leaves hanging nodes where their neighbours stay whole.
 * `marked` is a test of a cell's centre, or a flag for each cell. A cell's `factor ** dim` children take its place in
 * the order of cells, and keep its shape, orientation, curvature and names. A pyramid's are more, and some
 * are tetrahedra. Cracks stay cracks.
 */
export function refineMesh(mesh: Mesh, marked: PointTest | Uint8Array, factor: number): Mesh {
  if (!Number.isInteger(factor) || factor < 1) {
    throw new MeshError(`A refinement factor must be a whole number, 1 or more, but it is ${factor}.`);
  }
  const marks = markedCells(mesh, marked);
  if (mesh.thin) return refineAround(mesh.thin, marks, factor);
  const cut = nonZero(marks);
  const cutOf = subdivisions(mesh, marks, factor);
  const [cellCount, nodeCount] = countChildren(mesh, cut, cutOf, factor);
  if (cellCount === mesh.cellCount) return mesh;
  const { parents, ...cells } = makeChildren(mesh, cut, cutOf, cellCount, nodeCount);
  const boundary = inheritBoundary(mesh, cutOf, parents);
  const part = mesh.part && inheritPart(mesh.part, parents);
  const children = reconnect(mesh, marks, measureCells({ ...cells, rim: part?.rim }), parents, boundary.walls);
  return {
    ...children,
    ...(part && { part, boundary: onlyWalls(children, boundary.walls) }),
    ...(mesh.cellTags && { cellTags: pick(mesh.cellTags, parents) }),
    regions: inheritNames(mesh.regions, mesh.cellCount, parents),
    boundaries: inheritNames(mesh.boundaries, mesh.boundary.count, boundary.parents),
    ...(mesh.interfaces && {
      interfaces: inheritNames(mesh.interfaces, mesh.interior.count, interfaceParents(mesh, children, cutOf)),
    }),
    warnings: mesh.warnings,
  };
}
