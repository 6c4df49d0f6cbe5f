import type { Cells } from "../cells.ts";
import { indicesWhere } from "../names.ts";
import type { FacetSides, Mesh } from "../types.ts";
import type { NodeLayout } from "./halo.ts";

type List = Uint8Array | Int32Array | Float64Array;

/** The chosen entries of a list that has `width` numbers for each. */
export function pick<Values extends List>(values: Values, chosen: Int32Array, width = 1): Values {
  const picked = new (values.constructor as new (length: number) => Values)(chosen.length * width);
  if (width === 1 && values instanceof Int32Array) pickIndices(values, chosen, picked as Int32Array);
  else if (width === 1 && values instanceof Uint8Array) pickMarks(values, chosen, picked as Uint8Array);
  else {
    for (let at = 0; at < chosen.length; at++)
      for (let c = 0; c < width; c++) picked[at * width + c] = values[chosen[at] * width + c];
  }
  return picked;
}

/** The usual cases, in loops that see one type of array and so are several times quicker. */
function pickIndices(values: Int32Array, chosen: Int32Array, out: Int32Array): void {
  for (let at = 0; at < chosen.length; at++) out[at] = values[chosen[at]];
}

function pickMarks(values: Uint8Array, chosen: Int32Array, out: Uint8Array): void {
  for (let at = 0; at < chosen.length; at++) out[at] = values[chosen[at]];
}

/** Where each number below `count` is among the chosen, or −1. */
export function positions(chosen: Int32Array, count: number): Int32Array {
  const found = new Int32Array(count).fill(-1);
  for (let at = 0; at < chosen.length; at++) found[chosen[at]] = at;
  return found;
}

export function pickLayout({ cellOffsets, cellNodes }: NodeLayout, chosen: Int32Array): NodeLayout {
  const offsets = new Int32Array(chosen.length + 1);
  for (let at = 0; at < chosen.length; at++) {
    offsets[at + 1] = offsets[at] + cellOffsets[chosen[at] + 1] - cellOffsets[chosen[at]];
  }
  const nodes = new Int32Array(offsets[chosen.length]);
  for (let at = 0, end = 0; at < chosen.length; at++) {
    for (let slot = cellOffsets[chosen[at]]; end < offsets[at + 1]; ) nodes[end++] = cellNodes[slot++];
  }
  return { cellOffsets: offsets, cellNodes: nodes };
}

/** The chosen cells with only their own nodes, and the new number of each old node. */
export function pickCells(cells: Cells, chosen: Int32Array): { cells: Cells; newNodes: Int32Array } {
  const { dim, coordinates } = cells;
  const { cellOffsets, cellNodes } = pickLayout(cells, chosen);
  const used = new Uint8Array(coordinates.length / dim);
  for (let slot = 0; slot < cellNodes.length; slot++) used[cellNodes[slot]] = 1;
  const nodes = indicesWhere(used.length, (node) => used[node] === 1);
  const newNodes = positions(nodes, used.length);
  return {
    newNodes,
    cells: {
      dim,
      coordinates: pick(coordinates, nodes, dim),
      cellCount: chosen.length,
      cellShapes: pick(cells.cellShapes, chosen),
      cellOffsets,
      cellNodes: pick(newNodes, cellNodes),
    },
  };
}

/** Every name, with those of its members that have a new number. */
export function pickNames(names: Mesh["regions"], renumbered: Int32Array): Map<string, Int32Array> {
  return new Map(Array.from(names, ([name, members]) => [name, pick(renumbered, members).filter((at) => at >= 0)]));
}

/**
 * Some of a mesh's cells, in ascending order. Where a neighbour is left out there is no facet at all, so a cut is
 * never taken for a wall. With `walled`, only the cells that it marks keep their boundary facets.
 */
export function subMesh(mesh: Mesh, chosen: Int32Array, walled?: Uint8Array): Mesh {
  const { interior, boundary } = mesh;
  const newCells = positions(chosen, mesh.cellCount);
  const { plus, minus } = interior;
  const inner = indicesWhere(interior.count, (at) => newCells[plus.cells[at]] >= 0 && newCells[minus.cells[at]] >= 0);
  const outer = indicesWhere(
    boundary.count,
    (at) => newCells[boundary.cells[at]] >= 0 && walled?.[boundary.cells[at]] !== 0,
  );
  const side = ({ cells, embeddings }: FacetSides, facets: Int32Array): FacetSides => ({
    cells: pick(newCells, pick(cells, facets)),
    embeddings: pick(embeddings, facets),
  });
  return {
    ...pickCells(mesh, chosen).cells,
    affine: pick(mesh.affine, chosen),
    cellSizes: pick(mesh.cellSizes, chosen),
    cellCentres: pick(mesh.cellCentres, chosen, mesh.dim),
    embeddings: mesh.embeddings,
    interior: { count: inner.length, plus: side(plus, inner), minus: side(minus, inner) },
    boundary: { count: outer.length, ...side(boundary, outer) },
    ...(mesh.cellTags && { cellTags: pick(mesh.cellTags, chosen) }),
    regions: pickNames(mesh.regions, newCells),
    boundaries: pickNames(mesh.boundaries, positions(outer, boundary.count)),
    ...(mesh.interfaces && { interfaces: pickNames(mesh.interfaces, positions(inner, interior.count)) }),
    warnings: mesh.warnings,
  };
}
