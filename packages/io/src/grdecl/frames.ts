import type { CornerPoints } from "./grid/corners.ts";

function dot(a: readonly number[], b: readonly number[]): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** Three unit vectors at right angles: along a cell's i, along its layer, and across its layer. */
function frameOf(grid: CornerPoints, cell: number): number[][] {
  const frame: number[][] = [];
  for (const edge of grid.edges(cell)) {
    const rest = frame.reduce((left, unit) => left.map((x, axis) => x - dot(left, unit) * unit[axis]), edge);
    frame.push(rest.map((x) => x / Math.hypot(...rest)));
  }
  // A cell that was mended may have had no extent along one of them.
  return frame.flat().every(Number.isFinite) ? frame : [0, 1, 2].map((i) => [0, 1, 2].map((j) => Number(i === j)));
}

/** The rows of the tensors that have the given principal values along the grid's own axes. */
export function alongGrid(grid: CornerPoints, cells: Int32Array, principal: readonly Float64Array[]): Float64Array[][] {
  const upper = [0, 1, 2].map((i) => [0, 1, 2].map((j) => new Float64Array(j < i ? 0 : cells.length)));
  cells.forEach((cell, at) => {
    for (const [axis, unit] of frameOf(grid, cell).entries()) {
      for (let i = 0; i < 3; i++)
        for (let j = i; j < 3; j++) upper[i][j][at] += principal[axis][at] * unit[i] * unit[j];
    }
  });
  return upper.map((row, i) => row.map((entry, j) => (j < i ? upper[j][i] : entry)));
}

/** Whether a diagonal tensor makes a cell's resistance along its layer differ by a tenth or more from the deck's. */
export function isAskew(grid: CornerPoints, cell: number, diagonal: readonly number[]): boolean {
  return frameOf(grid, cell)
    .slice(0, 2)
    .some((unit, along) => {
      const resistance = unit.reduce((sum, x, axis) => sum + (x * x) / diagonal[axis], 0);
      return Math.abs(resistance * diagonal[along] - 1) > 0.1;
    });
}
