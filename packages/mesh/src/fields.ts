import { lagrangeBasis } from "@dualpore/basis";
import { cellShape } from "./cells.ts";
import { MeshError } from "./errors.ts";
import { locatePoint } from "./locate.ts";
import { fromAllRanks, ownsCell } from "./ranks.ts";
import type { Mesh, NodalField } from "./types.ts";

/** A field's values at points of one cell, given in its reference coordinates. Indexed by `point * components + c`. */
export function evaluateField(field: NodalField, cell: number, reference: Float64Array): Float64Array {
  const { mesh, components, cellNodes, values } = field;
  const basis = lagrangeBasis(cellShape(mesh, cell), field.orders[cell]);
  const shares = basis.tabulate(reference).values;
  const count = reference.length / mesh.dim;
  const result = new Float64Array(count * components);
  for (let point = 0; point < count; point++) {
    for (let node = 0; node < basis.size; node++) {
      const share = shares[point * basis.size + node];
      const start = cellNodes[field.cellOffsets[cell] + node] * components;
      for (let c = 0; c < components; c++) result[point * components + c] += share * values[start + c];
    }
  }
  return result;
}

/** A field's components at a point in space, or `undefined` outside the mesh. */
export function fieldAt(field: NodalField, point: ArrayLike<number>): number[] | undefined {
  const { mesh } = field;
  const found = locatePoint(mesh, point);
  const own = found && ownsCell(mesh, found.cell) ? evaluateField(field, found.cell, found.reference) : undefined;
  return fromAllRanks(mesh, own && Array.from(own)).find(Boolean);
}

/** The field that is constant in each cell. `values` has the same number of components for each; with no cells, one. */
export function cellField(mesh: Mesh, values: Float64Array): NodalField {
  const { cellCount } = mesh;
  const components = values.length + cellCount === 0 ? 1 : values.length / cellCount;
  if (!Number.isInteger(components) || components === 0) {
    throw new MeshError(`${values.length} values cannot be shared evenly among ${cellCount} cells.`);
  }
  const cellOffsets = new Int32Array(cellCount + 1);
  for (let cell = 0; cell <= cellCount; cell++) cellOffsets[cell] = cell;
  const cellNodes = cellOffsets.subarray(0, cellCount);
  return { mesh, components, orders: new Uint8Array(cellCount), cellOffsets, cellNodes, values };
}
