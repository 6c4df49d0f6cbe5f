import { lagrangeBasis } from "@dualpore/basis";
import { cellShape } from "./cells.ts";
import { MeshError } from "./errors.ts";
import { locatePoint, type MeshPoint } from "./locate.ts";
import { fromAllRanks, ownsCell } from "./ranks.ts";
import type { CellPoint, Mesh, NodalField } from "./types.ts";

/** A field's values at points of one cell, given in its reference coordinates. Indexed by `point * components + c`. */
export function evaluateField(field: NodalField, cell: number, reference: Float64Array): Float64Array {
  const { values } = lagrangeBasis(cellShape(field.mesh, cell), field.orders[cell]).tabulate(reference);
  return weightedSums(field, cell, values, reference.length / field.mesh.dim);
}

/** A field's values at `count` points of a cell, given the values of the cell's basis functions there. */
function weightedSums(field: NodalField, cell: number, shares: Float64Array, count: number): Float64Array {
  const { components, cellNodes, values } = field;
  const size = shares.length / count;
  const result = new Float64Array(count * components);
  for (let point = 0; point < count; point++) {
    for (let node = 0; node < size; node++) {
      const share = shares[point * size + node];
      const start = cellNodes[field.cellOffsets[cell] + node] * components;
      for (let c = 0; c < components; c++) result[point * components + c] += share * values[start + c];
    }
  }
  return result;
}

/** Where a point lies in a mesh, and for each order the values of the basis functions there. */
interface Probe {
  readonly at: readonly number[];
  readonly found: CellPoint | undefined;
  readonly shares: Float64Array[];
}

/** A run reads its probes at every step, so each array of coordinates is located only once. */
const probes = new WeakMap<Mesh, WeakMap<ArrayLike<number>, Probe>>();

function probeOf(mesh: Mesh, point: ArrayLike<number>): Probe {
  const known = probes.get(mesh) ?? new WeakMap<ArrayLike<number>, Probe>();
  const last = known.get(point);
  if (last?.at.length === point.length && last.at.every((x, axis) => x === point[axis])) return last;
  const probe = { found: locatePoint(mesh, point), at: Array.from(point), shares: [] };
  probes.set(mesh, known.set(point, probe));
  return probe;
}

/** A field's components at a point in space, or `undefined` outside the mesh. */
export function fieldAt(field: NodalField, point: MeshPoint): number[] | undefined {
  const { mesh, orders } = field;
  const { found, shares } = probeOf(mesh, point);
  let own: Float64Array | undefined;
  if (found && ownsCell(mesh, found.cell)) {
    const { cell, reference } = found;
    shares[orders[cell]] ??= lagrangeBasis(cellShape(mesh, cell), orders[cell]).tabulate(reference).values;
    own = weightedSums(field, cell, shares[orders[cell]], 1);
  }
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
