// Finds the rows of the cells' Jacobians that are uniform over a cell: all of an affine cell's, and in layers of upright cells
// those of x and y. On a grid most of their entries are zero, or the same in all cells, and whatever is made of them then
// costs nothing.

import { lagrangeBasis, type Shape } from "@dualpore/basis";
import { cellShape, geometryOrder, isThin, type Mesh } from "@dualpore/mesh";
import { CELLS } from "../domains/domain.ts";
import { groupsOf } from "../domains/groups.ts";
import { memo } from "../memo.ts";
import { type Arithmetic, constant, type Scalar } from "./scalars.ts";

/** The derivatives of one coordinate. They are uniform in each affine cell, or `everywhere`. */
interface Row {
  /** The value of each derivative that is the same in all of those cells. */
  readonly constants: readonly (number | undefined)[];
  readonly everywhere: boolean;
}

/** Entries that differ by this share of a cell's extent differ by the round-off of its coordinates. */
const ROUND_OFF = 1e-11;
/** So many cells are examined at a time, which keeps their entries in cache. */
const CHUNK = 4096;

/** The vertex to which a reference cell's edge runs from its first along an axis, and one over its length. */
type Edge = readonly [to: number, scale: number];

const edges = new Map<Shape, Edge[]>();

function edgesOf(shape: Shape, dim: number): Edge[] {
  const { nodes, size } = lagrangeBasis(shape, 1);
  const step = (vertex: number, along: number): number => nodes[vertex * dim + along] - nodes[along];
  const axes = [0, 1, 2].slice(0, dim);
  return axes.map((axis) => {
    const to = [...Array(size).keys()].findIndex((vertex) =>
      axes.every((along) => (step(vertex, along) !== 0) === (along === axis)),
    );
    return [to, 1 / step(to, axis)];
  });
}

/** The derivatives of coordinate `row` at the first vertex of some alike cells. */
function measure(mesh: Mesh, cells: Int32Array, row: number, columns: readonly Float64Array[]): void {
  const { dim, coordinates, cellNodes, cellOffsets } = mesh;
  const shape = cellShape(mesh, cells[0]);
  const [[a, perA], [b, perB] = [0, 0], [c, perC] = [0, 0]] = memo(edges, shape, () => edgesOf(shape, dim));
  const [alongA, alongB, alongC] = columns;
  for (let e = 0; e < cells.length; e++) {
    const first = cellOffsets[cells[e]];
    const origin = coordinates[cellNodes[first] * dim + row];
    alongA[e] = perA * (coordinates[cellNodes[first + a] * dim + row] - origin);
    if (dim > 1) alongB[e] = perB * (coordinates[cellNodes[first + b] * dim + row] - origin);
    if (dim > 2) alongC[e] = perC * (coordinates[cellNodes[first + c] * dim + row] - origin);
  }
}

/** Fills `columns` with a row of the Jacobians of some alike cells, and `extents` with each cell's greatest entry. */
function measureRow(mesh: Mesh, cells: Int32Array, row: number, columns: Float64Array[], extents: Float64Array): void {
  measure(mesh, cells, row, columns);
  extents.fill(0);
  for (const values of columns)
    for (let e = 0; e < cells.length; e++) extents[e] = Math.max(extents[e], Math.abs(values[e]));
}

function allHave(value: number, values: Float64Array, extents: Float64Array, count: number): boolean {
  for (let e = 0; e < count; e++) if (Math.abs(values[e] - value) > ROUND_OFF * extents[e]) return false;
  return true;
}

/** Whether the derivatives at the first vertex put a coordinate of every node of some alike cells in its place. */
function fits(mesh: Mesh, cells: Int32Array, row: number, columns: Float64Array[], extents: Float64Array): boolean {
  const { dim, coordinates, cellNodes, cellOffsets } = mesh;
  const { nodes, size } = lagrangeBasis(cellShape(mesh, cells[0]), geometryOrder(mesh, cells[0]));
  measureRow(mesh, cells, row, columns, extents);
  for (let e = 0; e < cells.length; e++) {
    const first = cellOffsets[cells[e]];
    const origin = coordinates[cellNodes[first] * dim + row];
    const slack = ROUND_OFF * extents[e] + 8 * Number.EPSILON * Math.abs(origin);
    for (let node = 1; node < size; node++) {
      let miss = coordinates[cellNodes[first + node] * dim + row] - origin;
      for (let axis = 0; axis < dim; axis++) miss -= columns[axis][e] * (nodes[node * dim + axis] - nodes[axis]);
      if (Math.abs(miss) > slack) return false;
    }
  }
  return true;
}

/** Keyed by an array that is a mesh's own, but that its copies with other names share. */
const known = new WeakMap<Uint8Array, Row[]>();

function rowsOf(mesh: Mesh): Row[] {
  const { dim, affine } = mesh;
  const chunks = groupsOf(mesh, CELLS, [])
    .filter(({ entities }) => !isThin(mesh, entities[0]))
    .flatMap(({ entities }) =>
      Array.from({ length: Math.ceil(entities.length / CHUNK) }, (_, k) =>
        entities.subarray(k * CHUNK, (k + 1) * CHUNK),
      ),
    );
  const axes = [0, 1, 2].slice(0, dim);
  const [extents, ...columns] = [0, ...axes].map(() => new Float64Array(CHUNK));
  return axes.map((row) => {
    const everywhere = chunks.every((cells) => affine[cells[0]] === 1 || fits(mesh, cells, row, columns, extents));
    let candidates: number[][] = [];
    for (const cells of chunks.filter(([first]) => everywhere || affine[first])) {
      measureRow(mesh, cells, row, columns, extents);
      candidates = columns.map((values, axis) =>
        (candidates[axis] ?? [0, values[0]]).filter((value) => allHave(value, values, extents, cells.length)),
      );
      if (candidates.every(({ length }) => length === 0)) break;
    }
    return { constants: axes.map((axis) => candidates[axis]?.[0]), everywhere };
  });
}

/** ∂xᵢ/∂ξⱼ of a batch of alike cells, by rows; undefined where it varies within them. */
export function uniformJacobian(mesh: Mesh, cells: Int32Array, math: Arithmetic): (Scalar | undefined)[] {
  // A batch of no cells stands for any, so none of its entries may vanish.
  if (cells.length === 0) return Array.from({ length: mesh.dim ** 2 }, () => ({ factor: 1, data: math.array(false) }));
  return memo(known, mesh.affine, () => rowsOf(mesh)).flatMap(({ constants, everywhere }, row) => {
    if (!(everywhere || mesh.affine[cells[0]])) return constants.map(() => undefined);
    const columns = constants.includes(undefined) ? constants.map(() => math.scratch.take(cells.length)) : [];
    if (columns.length > 0) measure(mesh, cells, row, columns);
    return constants.map((value, axis) => {
      if (value !== undefined) return constant(value);
      const data = columns[axis];
      const slack = ROUND_OFF * Math.abs(data[0]);
      return math.scratch.firstOutside(1, data, data[0] - slack, data[0] + slack) < 0
        ? constant(data[0])
        : { factor: 1, data };
    });
  });
}
