import { type Cells, cellCentre, type MeasuredCells } from "./cells.ts";

/** A mesh that cannot be used, or a request that makes no sense for one. The message gives the cause and the place. */
export class MeshError extends Error {
  override readonly name = "MeshError";
}

export function formatPoint(point: ArrayLike<number>): string {
  return `(${Array.from(point, (coordinate) => Number(coordinate.toPrecision(9))).join(", ")})`;
}

/** A cell as its author knows it: by its number in their file, if there is one. */
export function cellName({ cellLabels }: Pick<Cells, "cellLabels">, cell: number): string {
  return cellLabels ? `element ${cellLabels[cell]}` : `cell ${cell}`;
}

export function cellAndPlace(cells: MeasuredCells, cell: number): string {
  return `${cellName(cells, cell)} at ${formatPoint(cellCentre(cells, cell))}`;
}
