import type { Mesh } from "@dualpore/mesh";
import { FormatError } from "../errors.ts";
import { stretchEvenly, whyUnfit } from "./grid/stretch.ts";
import { type GridSize, product } from "./script/box.ts";

/**
 * Stretches a grid property (x fastest, top layer first) over the mesh's bounding box and reads it at each cell's centre.
 * A 2D mesh is a vertical section of a grid with ny = 1 or nx = 1, or a map of one with nz = 1.
 * @throws {FormatError} if the grid does not fit the values or the mesh's dimension.
 */
export function sampleGrid(
  mesh: Mesh,
  values: ArrayLike<number>,
  grid: GridSize,
  fileName: string = "GRDECL",
): Float64Array {
  const fault = whyNoGrid(grid, values.length) ?? whyUnfit(grid, mesh.dim);
  if (fault) throw new FormatError(fileName, `the grid of ${grid.join(" × ")} cells ${fault}`);
  return Float64Array.from(stretchEvenly(mesh, grid), (cell) => values[cell]);
}

function whyNoGrid(grid: GridSize, count: number): string | undefined {
  if (grid.length !== 3 || !grid.every((cells) => Number.isInteger(cells) && cells > 0)) {
    return "must have three whole numbers above zero";
  }
  return product(grid) === count ? undefined : `needs ${product(grid)} values, but there are ${count}`;
}
