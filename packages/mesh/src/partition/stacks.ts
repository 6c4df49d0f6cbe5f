import { LAYOUTS, type MeasuredCells } from "../cells.ts";
import { DisjointSets } from "../disjoint-sets.ts";
import { bisectPoints } from "./bisection.ts";
import { pick } from "./subset.ts";

/** An edge below this share of its cell's longest is a part of a pillar. */
const SHORT = 0.1;
/** A stack with more than this share of a rank's cells may be cut, for the sake of balance. */
const LARGEST = 1 / 4;

/** Joins the nodes of each pillar, and lists the cells that have a part of one. */
function findPillars(cells: MeasuredCells): { pillars: DisjointSets; flat: number[] } {
  const { dim, coordinates, cellShapes, cellOffsets, cellNodes, cellSizes } = cells;
  const pillars = new DisjointSets(coordinates.length / dim);
  const flat: number[] = [];
  for (let cell = 0; cell < cells.cellCount; cell++) {
    const { edgeVertices } = LAYOUTS[cellShapes[cell]];
    for (let edge = 0; edge < edgeVertices.length; edge += 2) {
      const from = cellNodes[cellOffsets[cell] + edgeVertices[edge]];
      const to = cellNodes[cellOffsets[cell] + edgeVertices[edge + 1]];
      let square = 0;
      for (let axis = 0; axis < dim; axis++)
        square += (coordinates[to * dim + axis] - coordinates[from * dim + axis]) ** 2;
      if (square >= (SHORT * cellSizes[cell]) ** 2) continue;
      pillars.join(from, to);
      if (flat.at(-1) !== cell) flat.push(cell);
    }
  }
  return { pillars, flat };
}

/** For each cell, the first of its stack: the flat cells whose lowest and highest pillars are the same. */
function firstOfStacks(cells: MeasuredCells): Int32Array {
  const { cellShapes, cellOffsets, cellNodes } = cells;
  const { pillars, flat } = findPillars(cells);
  const firsts = new Int32Array(cells.cellCount).map((_, cell) => cell);
  const known = new Map<number, number>();
  for (const cell of flat) {
    let [low, high] = [Infinity, 0];
    for (let vertex = 0; vertex < LAYOUTS[cellShapes[cell]].vertexCount; vertex++) {
      const pillar = pillars.lowest(cellNodes[cellOffsets[cell] + vertex]);
      low = Math.min(low, pillar);
      high = Math.max(high, pillar);
    }
    const key = low * cells.coordinates.length + high;
    firsts[cell] = known.get(key) ?? cell;
    known.set(key, firsts[cell]);
  }
  return firsts;
}

/** Each cell's rank. A stack of flat cells goes whole to one, since the ties across it are too strong to cut. */
export function ownersByStack(cells: MeasuredCells, ranks: number): Int32Array {
  const { dim, cellCount, cellCentres } = cells;
  const firsts = firstOfStacks(cells);
  const sizes = new Int32Array(cellCount);
  for (const first of firsts) sizes[first]++;
  const leaders = firsts.map((first, cell) => (sizes[first] > (LARGEST * cellCount) / ranks ? cell : first));
  return pick(bisectPoints(pick(cellCentres, leaders, dim), dim, ranks), leaders);
}
