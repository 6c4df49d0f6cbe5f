import { cubeFilling, referenceCell, SHAPES } from "@dualpore/basis";
import { type MeasuredCells, measureCells } from "../cells.ts";
import { checkMeshSize } from "../input.ts";
import type { Box } from "./box.ts";

/** The coordinate so many divisions along an axis. The last is exactly the origin plus the length. */
export function planeAt({ lengths, divisions, origin, growth }: Box, axis: number, steps: number): number {
  const start = origin?.[axis] ?? 0;
  if (steps === divisions[axis]) return start + lengths[axis];
  const rate = Math.log(growth?.[axis] ?? 1);
  if (rate === 0) return start + (lengths[axis] * steps) / divisions[axis];
  return start + lengths[axis] * (Math.expm1(rate * steps) / Math.expm1(rate * divisions[axis]));
}

// Each loop below is a small function of its own, and whole rows are copied where they can be: a box is often the
// first thing that a program makes, and its cost is then mostly the wait for the engine's optimizer.

function fillStrided(out: Float64Array, value: number, start: number, end: number, stride: number): void {
  for (let at = start; at < end; at += stride) out[at] = value;
}

/** Points on a grid with x fastest. `shifts` places each of a site's points, in steps from the site. */
function gridPoints(box: Box, from: readonly number[], counts: number[], shifts: number[][]): Float64Array {
  const dim = box.lengths.length;
  const points = new Float64Array(counts.reduce((product, count) => product * count, shifts.length * dim));
  for (let axis = 0, slab = shifts.length * dim; axis < dim; slab *= counts[axis++]) {
    for (let site = 0; site < counts[axis]; site++) {
      points.copyWithin(site * slab, 0, slab);
      for (let point = 0; point < shifts.length; point++) {
        const coordinate = planeAt(box, axis, from[axis] + site + shifts[point][axis]);
        fillStrided(points, coordinate, site * slab + point * dim + axis, (site + 1) * slab, shifts.length * dim);
      }
    }
  }
  return points;
}

/** Continues the numbers before `period` up to `end`, each `step` more than the one a period before. */
function repeatShifted(out: Int32Array, period: number, end: number, step: number): void {
  for (let at = period; at < end; at++) out[at] = out[at - period] + step;
}

/** The nodes and cells, with their sizes and centres, of so many `divisions` of a box from the brick at `from`. */
export function boxCells(box: Box, from: readonly number[], divisions: readonly number[]): MeasuredCells {
  const { lengths } = box;
  const { dim, edges, vertices } = referenceCell(box.cell);
  const filling = cubeFilling(box.cell).map((tile) => tile.vertices);
  const cellCount = divisions.reduce((product, count) => product * count, filling.length);
  checkMeshSize(cellCount, cellCount * vertices.length);

  const nodeCounts = divisions.map((count) => count + 1);
  const strides = [1, nodeCounts[0], nodeCounts[0] * nodeCounts[1]];
  const brick = filling.flat().map((corner) => corner.reduce((sum, step, axis) => sum + step * strides[axis], 0));
  const cellNodes = new Int32Array(cellCount * vertices.length);
  cellNodes.set(brick);
  for (let axis = 0, period = brick.length; axis < dim; period *= divisions[axis++]) {
    repeatShifted(cellNodes, period, period * divisions[axis], strides[axis]);
  }
  const cellOffsets = new Int32Array(cellCount + 1);
  repeatShifted(cellOffsets, 1, cellCount + 1, vertices.length);
  const coordinates = gridPoints(box, from, nodeCounts, [vertices[0]]);
  const cellShapes = new Uint8Array(cellCount).fill(SHAPES.indexOf(box.cell));
  const cells = { dim, coordinates, cellCount, cellShapes, cellOffsets, cellNodes };
  if (box.growth?.some((ratio) => ratio !== 1)) return measureCells(cells);

  const spacings = lengths.map((length, axis) => length / box.divisions[axis]);
  const edgeLengths = edges.map(([from, to]) =>
    Math.hypot(...spacings.map((spacing, axis) => spacing * (filling[0][to][axis] - filling[0][from][axis]))),
  );
  const centres = filling.map((corners) =>
    lengths.map((_, axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length),
  );
  return {
    ...cells,
    affine: new Uint8Array(cellCount).fill(1),
    cellSizes: new Float64Array(cellCount).fill(Math.max(...edgeLengths)),
    cellCentres: gridPoints(box, from, [...divisions], centres),
  };
}
