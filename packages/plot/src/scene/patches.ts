import { lagrangeBasis, SHAPES } from "@dualpore/basis";
import { geometryOrder, type Mesh, type NodalField } from "@dualpore/mesh";

/** A flat piece of a reference cell, split into triangles small enough to be shaded linearly. */
export interface Pattern {
  /** Reference coordinates. */
  readonly points: Float64Array;
  readonly size: number;
  readonly triangles: readonly number[];
  /** The points along each side that is a mesh line. */
  readonly sides: readonly number[][];
  /** The values of the cell's basis at the points, by order, once they have been needed. */
  readonly tables: Float64Array[];
}

/** What is drawn of a mesh: for each patch, a pattern placed in a cell. No two patches share a point. */
export interface Patches {
  readonly cells: ArrayLike<number>;
  readonly patterns: readonly Pattern[];
}

/** How many times to divide each side of a patch that spans this share of a cell. */
export type Detail = (cell: number, share: number) => number;

/** Divides a triangle or a parallelogram, whose corners are in the reference cell's order, `n` times along each side. */
export function subdivide(corners: readonly (readonly number[])[], n: number): Pattern {
  const [origin, first, second] = corners;
  const triangular = corners.length === 3;
  const points: number[] = [];
  const rows: number[][] = [];
  const triangles: number[] = [];
  let size = 0;
  for (let j = 0; j <= n; j++) {
    const row: number[] = [];
    const below = rows[j - 1];
    for (let i = 0; i <= (triangular ? n - j : n); i++) {
      for (let axis = 0; axis < origin.length; axis++) {
        points.push(origin[axis] + ((first[axis] - origin[axis]) * i + (second[axis] - origin[axis]) * j) / n);
      }
      row.push(size++);
      if (j > 0 && i + 1 < below.length) triangles.push(below[i], below[i + 1], row[i]);
      if (j > 0 && i > 0) triangles.push(below[i], row[i], row[i - 1]);
    }
    rows.push(row);
  }
  const left = rows.map((row: number[]): number => row[0]);
  const right = rows.map((row: number[]): number => row[row.length - 1]);
  const sides = triangular ? [rows[0], left, right] : [rows[0], left, right, rows[n]];
  return { points: Float64Array.from(points), size, triangles, sides, tables: [] };
}

/** Patches on `cells`, where those of one kind and one detail share their pattern. */
export function sharedPatches(
  cells: ArrayLike<number>,
  kinds: ArrayLike<number>,
  cornersOf: (kind: number) => readonly (readonly number[])[],
  detail: Detail,
): Patches {
  const known: Pattern[][] = [];
  const patterns: Pattern[] = [];
  for (let i = 0; i < cells.length; i++) {
    const n = detail(cells[i], 1);
    known[kinds[i]] ??= [];
    known[kinds[i]][n] ??= subdivide(cornersOf(kinds[i]), n);
    patterns.push(known[kinds[i]][n]);
  }
  return { cells, patterns };
}

/** The mesh's own coordinates, so that points are placed by the code that evaluates fields. */
export function coordinateField(mesh: Mesh): NodalField {
  const orders = new Uint8Array(mesh.cellCount);
  for (let cell = 0; cell < mesh.cellCount; cell++) orders[cell] = geometryOrder(mesh, cell);
  const { cellOffsets, cellNodes } = mesh;
  return { mesh, components: mesh.dim, orders, cellOffsets, cellNodes, values: mesh.coordinates };
}

/** The field's components at every point of every patch. */
export function samplePatches(field: NodalField, { cells, patterns }: Patches): Float64Array {
  const { components, orders, cellOffsets, cellNodes, values } = field;
  let count = 0;
  for (const pattern of patterns) count += pattern.size;
  const samples = new Float64Array(count * components);
  for (let patch = 0, at = 0; patch < patterns.length; patch++) {
    const cell = cells[patch];
    const { points, size, tables } = patterns[patch];
    tables[orders[cell]] ??= lagrangeBasis(SHAPES[field.mesh.cellShapes[cell]], orders[cell]).tabulate(points).values;
    const table = tables[orders[cell]];
    const start = cellOffsets[cell];
    const nodes = cellOffsets[cell + 1] - start;
    for (let point = 0; point < size; point++) {
      for (let component = 0; component < components; component++) {
        let sum = 0;
        for (let node = 0; node < nodes; node++) {
          sum += table[point * nodes + node] * values[cellNodes[start + node] * components + component];
        }
        samples[at++] = sum;
      }
    }
  }
  return samples;
}

/** How far a cell's nodes reach along an axis: to the top if `sign` is 1, to the bottom if it is −1. */
export function cellReach(mesh: Mesh, cell: number, axis: number, sign: 1 | -1): number {
  let reach = -Infinity;
  for (let i = mesh.cellOffsets[cell]; i < mesh.cellOffsets[cell + 1]; i++) {
    reach = Math.max(reach, sign * mesh.coordinates[mesh.cellNodes[i] * mesh.dim + axis]);
  }
  return sign * reach;
}
