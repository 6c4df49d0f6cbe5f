import { type MeasuredCells, measureCells } from "./cells.ts";
import { connectCells } from "./connect.ts";
import { curveOrder } from "./curve-order.ts";
import { formatPoint, MeshError } from "./errors.ts";
import { type FacetTable, UNMATCHED } from "./facet-table.ts";
import { checkedCells, type FacetList, type MeshInput } from "./input.ts";
import { type BareMesh, slotAt } from "./topology.ts";
import type { Mesh } from "./types.ts";

/** The cells in the order of a space-filling curve, and each old cell's new index. */
function sortCells(cells: MeasuredCells): { sorted: MeasuredCells; newIndices: Int32Array } {
  const { dim, cellCount } = cells;
  const order = curveOrder(cells.cellCentres, dim);
  const newIndices = new Int32Array(cellCount);
  const cellShapes = new Uint8Array(cellCount);
  const cellOffsets = new Int32Array(cellCount + 1);
  const cellNodes = new Int32Array(cells.cellNodes.length);
  const cellLabels = new Float64Array(cellCount);
  for (let cell = 0, end = 0; cell < cellCount; cell++) {
    const old = order[cell];
    newIndices[old] = cell;
    cellShapes[cell] = cells.cellShapes[old];
    cellLabels[cell] = cells.cellLabels ? cells.cellLabels[old] : old;
    for (let at = cells.cellOffsets[old]; at < cells.cellOffsets[old + 1]; at++) cellNodes[end++] = cells.cellNodes[at];
    cellOffsets[cell + 1] = end;
  }
  const { coordinates } = cells;
  const sorted = measureCells({ dim, coordinates, cellCount, cellShapes, cellOffsets, cellNodes, cellLabels });
  return { sorted, newIndices };
}

/** Sorts in place, and returns the distinct indices. */
function ascendingSet(indices: Int32Array): Int32Array {
  let count = 0;
  indices.sort();
  for (let at = 0; at < indices.length; at++)
    if (at === 0 || indices[at] !== indices[at - 1]) indices[count++] = indices[at];
  return indices.slice(0, count);
}

function findFacets(
  mesh: BareMesh,
  table: FacetTable,
  lists: ReadonlyMap<string, FacetList>,
  warnings: string[],
): Pick<Mesh, "boundaries" | "interfaces"> {
  const { dim, coordinates, boundary, interior } = mesh;
  const indexOfSlot = new Map<number, number>();
  for (let index = 0; index < boundary.count; index++)
    indexOfSlot.set(slotAt(mesh, boundary, index, table.stride), index);
  const boundaries = new Map<string, Int32Array>();
  const interfaces = new Map<string, number[]>();
  const namesOfSlot = new Map<number, string[]>();
  for (const [name, { offsets, vertices }] of lists) {
    const stray = vertices.find((node) => !(node >= 0 && node * dim < coordinates.length));
    if (stray !== undefined) {
      throw new MeshError(
        `Nodes run from 0 to ${coordinates.length / dim - 1}, but boundary "${name}" has node ${stray}.`,
      );
    }
    const members: number[] = [];
    const inner = new Set<number>();
    const lost: number[] = [];
    for (let facet = 0; facet + 1 < offsets.length; facet++) {
      const slot = table.find(vertices.subarray(offsets[facet], offsets[facet + 1]));
      if (slot < 0) lost.push(vertices[offsets[facet]]);
      else if (table.partners[slot] === UNMATCHED) members.push(indexOfSlot.get(slot) as number);
      else inner.add(slot);
    }
    if (inner.size > 0) interfaces.set(name, []);
    for (const slot of inner) namesOfSlot.set(slot, [...(namesOfSlot.get(slot) ?? []), name]);
    boundaries.set(name, ascendingSet(Int32Array.from(members)));
    if (lost.length === 0) continue;
    const place = formatPoint(coordinates.subarray(lost[0] * dim, (lost[0] + 1) * dim));
    warnings.push(
      `Boundary "${name}" lists facets that no cell has (${lost.length}, the first at ${place}). They are left out.`,
    );
  }
  if (interfaces.size === 0) return { boundaries };
  // One pass serves all the names, of which a map of fractures may have thousands.
  for (const sides of [interior.plus, interior.minus]) {
    for (let at = 0; at < interior.count; at++)
      for (const name of namesOfSlot.get(slotAt(mesh, sides, at, table.stride)) ?? []) interfaces.get(name)?.push(at);
  }
  const sorted = Array.from(interfaces, ([name, facets]) => [name, ascendingSet(Int32Array.from(facets))] as const);
  return { boundaries, interfaces: new Map(sorted) };
}

/**
 * Builds a mesh from nodes and cells. Neighbours are found by their shared vertices, and then by geometry where facets
 * overlap without sharing them. Throws `MeshError` for a mesh that no solver could use.
 */
export function createMesh(input: MeshInput): Mesh {
  const given = measureCells(checkedCells(input));
  const { sorted, newIndices } = input.sort ? sortCells(given) : { sorted: given, newIndices: undefined };
  const { mesh, table, warnings } = connectCells(sorted, undefined, input.conforming);
  const regions = new Map<string, Int32Array>();
  for (const [name, members] of input.regions ?? []) {
    regions.set(name, ascendingSet(new Int32Array(newIndices ? members.map((cell) => newIndices[cell]) : members)));
  }
  const facets = input.boundaries?.size
    ? findFacets(mesh, table, input.boundaries, warnings)
    : { boundaries: new Map() };
  const cellTags = input.cellTags?.slice();
  if (cellTags && newIndices) for (const [old, tag] of cellTags.slice().entries()) cellTags[newIndices[old]] = tag;
  return { ...mesh, ...(cellTags && { cellTags }), regions, ...facets, warnings };
}
