import { assembleVector } from "@dualpore/fem";
import { Nodes } from "@dualpore/fem/internal";
import { Groups, Ranges } from "@dualpore/solvers";
import type { TransportModel } from "../model.ts";
import type { LinearCells } from "./cells.ts";

/** The initial c with each cell's solute, within the values that the data takes in that cell, and its overall range. */
export function projectInitial(
  { mesh, layers }: TransportModel,
  cells: LinearCells,
): { values: Float64Array; bounds: Float64Array } {
  const { offsets, cellOfNode, capacities, equation, count, workspace } = cells;
  // The moments take the mass matrix's own quadrature, so that a constant stays one.
  const moments = assembleVector(
    cells.unknowns,
    equation.substitute(equation.mass, (_, k) => ({ c: layers[k].initial })),
  );
  const ranges = new Ranges(count);
  for (const [k, { initialData }] of layers.entries()) {
    new Nodes(cells.bySite).forEach(initialData, (value, _, cell) => {
      if (Number.isFinite(value)) ranges.include(k * mesh.cellCount + cell, value);
    });
  }
  const overall = new Ranges(1);
  for (let cell = 0; cell < count; cell++) {
    for (let i = offsets[cell]; i < offsets[cell + 1]; i++) ranges.include(cell, moments[i] / capacities[i]);
    overall.include(0, ranges.low(cell), ranges.high(cell));
  }
  const values = new Float64Array(cells.size);
  cells.inverseMass.apply(moments, values);
  const ownCells = { rows: count, columns: count, starts: offsets, indices: cellOfNode };
  workspace.scope(() => new Groups(workspace, ownCells).limit(values, capacities, ranges));
  return { values, bounds: Float64Array.of(overall.low(0), overall.high(0)) };
}
