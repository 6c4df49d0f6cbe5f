import { boundingBox, type Mesh } from "@dualpore/mesh";
import { FormatError } from "../errors.ts";

/** The cells of an Eclipse grid along x, y and z. */
export type GridSize = readonly [nx: number, ny: number, nz: number];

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
  const fault = whyUnfit(grid, values.length, mesh.dim);
  if (fault) throw new FormatError(fileName, `the grid of ${grid.join(" × ")} cells ${fault}`);
  const { dim, cellCount, cellCentres } = mesh;
  const { min, max } = boundingBox(mesh);
  const axes = gridAxes(grid, dim);
  const strides = [1, grid[0], grid[0] * grid[1]];
  const sampled = new Float64Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++) {
    let index = 0;
    for (let axis = 0; axis < dim; axis++) {
      const cells = grid[axes[axis]];
      const fraction = (cellCentres[cell * dim + axis] - min[axis]) / (max[axis] - min[axis]);
      const step = Math.max(0, Math.min(cells - 1, Math.floor(fraction * cells)));
      index += strides[axes[axis]] * (axes[axis] === 2 ? cells - 1 - step : step);
    }
    sampled[cell] = values[index];
  }
  return sampled;
}

function whyUnfit(grid: GridSize, count: number, dim: number): string | undefined {
  if (grid.length !== 3 || !grid.every((cells) => Number.isInteger(cells) && cells > 0)) {
    return "must have three whole numbers above zero";
  }
  const total = grid[0] * grid[1] * grid[2];
  if (total !== count) return `needs ${total} values, but there are ${count}`;
  if (grid.filter((cells) => cells > 1).length <= dim) return undefined;
  return `does not fit a ${dim}D mesh; ${dim === 2 ? "ny or nz" : "two of nx, ny and nz"} must be 1`;
}

/** The grid's axis along each of the mesh's axes. Axes one cell thick are dropped, y first and x last. */
function gridAxes(grid: GridSize, dim: number): number[] {
  const dropped = [1, 2, 0].filter((axis) => grid[axis] === 1).slice(0, 3 - dim);
  return [0, 1, 2].filter((axis) => !dropped.includes(axis));
}
