import { fromAllRanks, type Mesh, ownsCell, sumOverRanks } from "@dualpore/mesh";
import { pointFunction } from "../expression/evaluate.ts";
import type { Expression } from "../expression/graph.ts";
import { pointText } from "../words.ts";

export function centreText({ dim, cellCentres }: Mesh, cell: number, digits = 6): string {
  return pointText(cellCentres.subarray(cell * dim, (cell + 1) * dim), digits);
}

/** An expression's value at each cell's centre. */
export function atCentres(expression: Expression, { dim, cellCount, cellCentres }: Mesh): Float64Array {
  const valueAt = pointFunction(expression);
  const values = new Float64Array(cellCount);
  for (let cell = 0, i = 0; cell < cellCount; cell++, i += dim) {
    values[cell] = valueAt(cellCentres[i], dim > 1 ? cellCentres[i + 1] : 0, dim > 2 ? cellCentres[i + 2] : 0);
  }
  return values;
}

/** The cells of the whole mesh, or those that are marked. Collective. */
export function countCells(mesh: Mesh, marked?: Uint8Array): number {
  if (!mesh.part && !marked) return mesh.cellCount;
  let count = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) if (marked?.[cell] !== 0 && ownsCell(mesh, cell)) count++;
  return sumOverRanks(mesh, [count])[0];
}

export function onAnyRank(mesh: Mesh, holds: boolean): boolean {
  return fromAllRanks(mesh, holds).includes(true);
}
