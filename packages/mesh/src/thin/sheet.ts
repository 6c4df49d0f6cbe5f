// The thin cells themselves: one in each facet of some interfaces.

import { lagrangeBasis, referenceCell, SHAPES, type Shape } from "@dualpore/basis";
import { geometryOrder, isCurved, type MeasuredCells, measureCells } from "../cells.ts";
import { embedPoints } from "../embeddings.ts";
import { FacetPlane, mapPoints } from "../geometry.ts";
import { ownsCell, sumOverRanks } from "../ranks.ts";
import type { Mesh, MeshPart } from "../types.ts";

/** By the shape of a facet, that shape times an interval. The interval is its last axis. */
const EXTRUDED: Partial<Record<Shape, Shape>> = {
  point: "interval",
  interval: "quadrilateral",
  triangle: "prism",
  quadrilateral: "hexahedron",
};

/** More than the cells of any mesh before it is refined. */
const ORIGINS = 2 ** 26;

/** The two numbers by which all ranks know the thin cell in a facet. They sort after those of all other cells. */
export function keyOf({ interior, embeddings }: Mesh, { origins, places }: MeshPart, facet: number): [number, number] {
  const [plus, minus] = [interior.plus.cells[facet], interior.minus.cells[facet]];
  const side = 6 * places[plus] + embeddings[interior.plus.embeddings[facet]].facet;
  return [ORIGINS * (1 + origins[plus]) + origins[minus], 64 * side + (places[minus] % 64)];
}

export function joined<List extends Uint8Array | Int32Array | Float64Array>(
  first: List,
  more: ArrayLike<number>,
): List {
  const all = new (first.constructor as new (length: number) => List)(first.length + more.length);
  all.set(first);
  all.set(more, first.length);
  return all;
}

/** The cells of a mesh, followed by one with no thickness in each of some interior facets. */
export function withCellsIn(mesh: Mesh, facets: Int32Array): MeasuredCells {
  const { dim, interior } = mesh;
  const [coordinates, shapes, offsets, nodes]: number[][] = [[], [], [], []];
  for (const facet of facets) {
    const [host, piece] = [interior.plus.cells[facet], mesh.embeddings[interior.plus.embeddings[facet]]];
    const shape = EXTRUDED[piece.shape] as Shape;
    const basis = lagrangeBasis(shape, isCurved(mesh, host) ? geometryOrder(mesh, host) : 1);
    for (let node = 0; node < basis.size; node++) {
      nodes.push((mesh.coordinates.length + coordinates.length) / dim);
      coordinates.push(
        ...mapPoints(mesh, host, embedPoints(piece, basis.nodes.slice(node * dim, (node + 1) * dim - 1))),
      );
    }
    shapes.push(SHAPES.indexOf(shape));
    offsets.push(mesh.cellNodes.length + nodes.length);
  }
  const cells = measureCells({
    dim,
    coordinates: joined(mesh.coordinates, coordinates),
    cellCount: mesh.cellCount + facets.length,
    cellShapes: joined(mesh.cellShapes, shapes),
    cellOffsets: joined(mesh.cellOffsets, offsets),
    cellNodes: joined(mesh.cellNodes, nodes),
  });
  cells.affine.set(mesh.affine);
  for (const [k, facet] of facets.entries()) {
    const host = interior.plus.cells[facet];
    cells.affine[mesh.cellCount + k] = Number(mesh.affine[host] || (dim < 3 && !isCurved(mesh, host)));
    if (dim === 1) cells.cellSizes[mesh.cellCount + k] = mesh.cellSizes[host];
  }
  return cells;
}

/** The unit normal of each thin cell, which points out of the cell on the plus side of its facet. */
export function normalsOf(mesh: Mesh, cells: MeasuredCells, facets: Int32Array): Float64Array {
  const { dim, interior } = mesh;
  const [own, whole] = [new FacetPlane(), new FacetPlane()];
  const normals = new Float64Array(facets.length * dim);
  for (const [k, facet] of facets.entries()) {
    const cell = mesh.cellCount + k;
    whole.moveTo(mesh, interior.plus.cells[facet], mesh.embeddings[interior.plus.embeddings[facet]].facet);
    own.moveTo(cells, cell, referenceCell(SHAPES[cells.cellShapes[cell]]).facets.length - 1);
    const sign = Math.sign(own.normal.reduce((sum, part, axis) => sum + part * whole.normal[axis], 0));
    for (let axis = 0; axis < dim; axis++) normals[k * dim + axis] = sign * own.normal[axis];
  }
  return normals;
}

/** The power of two that is nearest to the typical size of the thin cells, so that all ranks find the same. Collective. */
export function typicalWidth(mesh: Mesh, { cellSizes }: MeasuredCells, facets: Int32Array): number {
  const own = Array.from(cellSizes.subarray(mesh.cellCount)).filter((_, k) =>
    ownsCell(mesh, mesh.interior.plus.cells[facets[k]]),
  );
  const [sum, count] = sumOverRanks(mesh, [own.reduce((all, size) => all + Math.log2(size), 0), own.length]);
  return 2 ** Math.round(sum / count + 0.01 || 0);
}
