// Each pass over a mesh needs the Jacobians of its cells, so the rows that are uniform over a cell are kept: all of an affine
// cell's, and in layers of upright cells those of x and y. On a grid most of their entries are zero, or the same in all cells,
// and whatever is made of them then costs nothing.

import { lagrangeBasis } from "@dualpore/basis";
import { cellShape, geometryOrder, type Mesh } from "@dualpore/mesh";
import { CELLS } from "../domains/domain.ts";
import { groupsOf } from "../domains/groups.ts";
import { memo } from "../memo.ts";
import { type Arithmetic, constant, type Scalar } from "./scalars.ts";

/** One value for all cells that count, or one for each cell. */
type Entry = number | Float64Array;

/** The derivatives of one coordinate. They hold in the affine cells, or `everywhere`. */
interface Row {
  readonly entries: readonly Entry[];
  readonly everywhere: boolean;
}

/** Entries that differ by this share of a cell's extent differ by the round-off of its coordinates. */
const ROUND_OFF = 1e-11;

/** The vertex to which a reference cell's edge runs from its first along an axis, and one over its length. */
function edgeAlong(mesh: Mesh, cell: number, axis: number): [to: number, scale: number] {
  const { dim } = mesh;
  const { nodes, size } = lagrangeBasis(cellShape(mesh, cell), 1);
  const step = (vertex: number, along: number): number => nodes[vertex * dim + along] - nodes[along];
  const axes = [0, 1, 2].slice(0, dim);
  const to = [...Array(size).keys()].find((vertex) =>
    axes.every((along) => (step(vertex, along) !== 0) === (along === axis)),
  );
  return [to as number, 1 / step(to as number, axis)];
}

/** How far along axis `row` each of some cells runs, from its first vertex to another, times a scale. */
function measure(
  { dim, coordinates, cellNodes, cellOffsets }: Mesh,
  cells: Int32Array,
  row: number,
  to: number,
  scale: number,
  out: Float64Array,
): void {
  for (let e = 0; e < cells.length; e++) {
    const first = cellOffsets[cells[e]];
    out[cells[e]] =
      scale * (coordinates[cellNodes[first + to] * dim + row] - coordinates[cellNodes[first] * dim + row]);
  }
}

function widen(extents: Float64Array, values: Float64Array): void {
  for (let cell = 0; cell < values.length; cell++) extents[cell] = Math.max(extents[cell], Math.abs(values[cell]));
}

/** Whether all cells that count have one value. */
function allHave(value: number, values: Float64Array, extents: Float64Array, counts: Uint8Array): boolean {
  let cell = 0;
  while (cell < values.length && (Math.abs(values[cell] - value) <= ROUND_OFF * extents[cell] || !counts[cell])) cell++;
  return cell === values.length;
}

/** Whether these derivatives put a coordinate of every node of some alike cells in its place. */
function fits(mesh: Mesh, cells: Int32Array, row: number, columns: Float64Array[], extents: Float64Array): boolean {
  const { dim, coordinates, cellNodes, cellOffsets } = mesh;
  const { nodes, size } = lagrangeBasis(cellShape(mesh, cells[0]), geometryOrder(mesh, cells[0]));
  for (const cell of cells) {
    const first = cellOffsets[cell];
    const origin = coordinates[cellNodes[first] * dim + row];
    const slack = ROUND_OFF * extents[cell] + 8 * Number.EPSILON * Math.abs(origin);
    for (let node = 1; node < size; node++) {
      let miss = coordinates[cellNodes[first + node] * dim + row] - origin;
      for (let axis = 0; axis < dim; axis++) miss -= columns[axis][cell] * (nodes[node * dim + axis] - nodes[axis]);
      if (Math.abs(miss) > slack) return false;
    }
  }
  return true;
}

/** Keyed by an array that is a mesh's own, but that its copies with other names share. */
const known = new WeakMap<Uint8Array, Row[]>();

function rowsOf(mesh: Mesh): Row[] {
  const { dim, cellCount, affine } = mesh;
  const groups = groupsOf(mesh, CELLS, []).map(({ entities }) => entities);
  const axes = [0, 1, 2].slice(0, dim);
  const [extents, ...columns] = [0, ...axes].map(() => new Float64Array(cellCount));
  return axes.map((row) => {
    extents.fill(0);
    for (const [axis, values] of columns.entries()) {
      for (const cells of groups) measure(mesh, cells, row, ...edgeAlong(mesh, cells[0], axis), values);
      widen(extents, values);
    }
    const everywhere = groups.every((cells) => affine[cells[0]] === 1 || fits(mesh, cells, row, columns, extents));
    const counts = everywhere ? new Uint8Array(cellCount).fill(1) : affine;
    const entries = columns.map(
      (values) =>
        [0, values[counts.indexOf(1)]].find((value) => allHave(value, values, extents, counts)) ?? values.slice(),
    );
    return { entries, everywhere };
  });
}

/** ∂xᵢ/∂ξⱼ of a batch of alike cells, by rows; undefined where it varies within them. */
export function uniformJacobian(mesh: Mesh, cells: Int32Array, math: Arithmetic): (Scalar | undefined)[] {
  // A batch of no cells stands for any, so none of its entries may vanish.
  if (cells.length === 0) return Array.from({ length: mesh.dim ** 2 }, () => ({ factor: 1, data: math.array(false) }));
  return memo(known, mesh.affine, () => rowsOf(mesh)).flatMap(({ entries, everywhere }) =>
    entries.map((entry) => {
      if (!(everywhere || mesh.affine[cells[0]])) return undefined;
      if (typeof entry === "number") return constant(entry);
      const data = math.scratch.gather(entry, cells);
      const slack = ROUND_OFF * Math.abs(data[0]);
      return math.scratch.firstOutside(1, data, data[0] - slack, data[0] + slack) < 0
        ? constant(data[0])
        : { factor: 1, data };
    }),
  );
}
