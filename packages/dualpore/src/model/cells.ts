import type { Mesh } from "@dualpore/mesh";
import { pointFunction } from "../expression/evaluate.ts";
import type { Expression } from "../expression/graph.ts";

export function centreOf({ dim, cellCentres }: Mesh, cell: number): Float64Array {
  return cellCentres.subarray(cell * dim, (cell + 1) * dim);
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
