import { BoxTree, writeBox } from "../box-tree.ts";
import { geometryOrder, type MeasuredCells, roundOff } from "../cells.ts";
import { SLACK } from "../interfaces/contact.ts";
import { indicesWhere } from "../names.ts";

/**
 * The marked cells and all that may touch them. Bounding boxes decide, since cells that meet at a hanging interface
 * need not share a node.
 */
export function withNeighbours(cells: MeasuredCells, marked: Uint8Array): Uint8Array {
  const { dim, cellCount, cellSizes } = cells;
  const grown = marked.slice();
  if (!marked.includes(0)) return grown;
  const write = (cell: number, boxes: Float64Array, index: number): void => {
    const margin = 2 * SLACK * cellSizes[cell] + 4 * roundOff(cells, cell);
    writeBox(cells, cell, undefined, geometryOrder(cells, cell) === 2, margin, boxes, index);
  };
  const seeds = indicesWhere(cellCount, (cell) => marked[cell] === 1);
  const boxes = new Float64Array(2 * dim * seeds.length);
  for (let at = 0; at < seeds.length; at++) write(seeds[at], boxes, at);
  const tree = new BoxTree(boxes, dim);
  const box = new Float64Array(2 * dim);
  const hits: number[] = [];
  for (let cell = 0; cell < cellCount; cell++) {
    if (marked[cell]) continue;
    write(cell, box, 0);
    tree.search(box, 0, hits);
    if (hits.length > 0) grown[cell] = 1;
    hits.length = 0;
  }
  return grown;
}

export function ownedBy(owners: Int32Array, rank: number): Uint8Array {
  const marks = new Uint8Array(owners.length);
  for (let cell = 0; cell < owners.length; cell++) if (owners[cell] === rank) marks[cell] = 1;
  return marks;
}
