import { lagrangeBasis } from "@dualpore/basis";
import { type Cells, cellShape, geometryOrder, LAYOUTS, type MeasuredCells } from "./cells.ts";
import { completeColumns } from "./matrix.ts";
import type { Mesh } from "./types.ts";

/** Writes where a cell's map takes one point, given the geometry basis's values there from `values[first]` on. */
export function mapTabulated(
  cells: Cells,
  cell: number,
  values: Float64Array,
  first: number,
  out: Float64Array,
  at: number,
): void {
  const { dim, coordinates, cellOffsets, cellNodes } = cells;
  const start = cellOffsets[cell];
  for (let axis = 0; axis < dim; axis++) {
    // Differences keep their digits at map coordinates, and keep a point on a plane x = c exactly on it.
    const origin = coordinates[cellNodes[start] * dim + axis];
    let offset = 0;
    for (let node = 1; start + node < cellOffsets[cell + 1]; node++) {
      offset += values[first + node] * (coordinates[cellNodes[start + node] * dim + axis] - origin);
    }
    out[at + axis] = origin + offset;
  }
}

/** Takes points from a cell's reference coordinates into space, `dim` numbers each. */
export function mapPoints(
  mesh: Pick<Mesh, "dim" | "coordinates" | "cellCount" | "cellShapes" | "cellOffsets" | "cellNodes">,
  cell: number,
  reference: Float64Array,
): Float64Array {
  const basis = lagrangeBasis(cellShape(mesh, cell), geometryOrder(mesh, cell));
  const { values } = basis.tabulate(reference);
  const points = new Float64Array(reference.length);
  for (let point = 0; point * mesh.dim < points.length; point++) {
    mapTabulated(mesh, cell, values, point * basis.size, points, point * mesh.dim);
  }
  return points;
}

function usedRange(
  coordinates: Float64Array,
  dim: number,
  axis: number,
  used: Uint8Array,
): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let node = 0; node < used.length; node++) {
    if (used[node] === 0) continue;
    if (coordinates[node * dim + axis] < low) low = coordinates[node * dim + axis];
    if (coordinates[node * dim + axis] > high) high = coordinates[node * dim + axis];
  }
  return [low, high];
}

/** The smallest box that holds the cells' nodes. Nodes that no cell uses do not count. */
export function boundingBox(mesh: Mesh): { min: number[]; max: number[] } {
  const { min, max } = mesh.part?.bounds ?? boxes.get(mesh) ?? measureBox(mesh);
  return { min: [...min], max: [...max] };
}

const boxes = new WeakMap<Mesh, ReturnType<typeof boundingBox>>();

function measureBox(mesh: Mesh): ReturnType<typeof boundingBox> {
  const { dim, coordinates, cellNodes } = mesh;
  const used = new Uint8Array(coordinates.length / dim);
  for (let at = 0; at < cellNodes.length; at++) used[cellNodes[at]] = 1;
  const ranges = Array.from({ length: dim }, (_, axis) => usedRange(coordinates, dim, axis, used));
  const box = { min: ranges.map(([low]) => low), max: ranges.map(([, high]) => high) };
  boxes.set(mesh, box);
  return box;
}

/** The mean plane of one facet at a time, from its vertices alone. */
export class FacetPlane {
  /** The mean of the vertices, and the outward unit normal, both padded with zeros to three numbers. */
  readonly centre = new Float64Array(3);
  readonly normal = new Float64Array(3);
  /** Its area; its length in 2D; 1 in 1D. */
  area = 0;
  /** Its extent the short way across. */
  width = 0;
  /** How far it is from the centre of its cell. */
  depth = 0;
  private readonly corners = new Float64Array(12);
  private readonly axes = new Float64Array(9);

  moveTo(cells: MeasuredCells, cell: number, facet: number): this {
    const { dim, coordinates, cellNodes, cellOffsets, cellCentres } = cells;
    const { cornerCounts, facetVertices } = LAYOUTS[cells.cellShapes[cell]];
    const cornerCount = cornerCounts[facet];
    const { centre, normal, corners, axes } = this;
    for (let axis = 0; axis < dim; axis++) {
      let sum = 0;
      for (let corner = 0; corner < cornerCount; corner++) {
        const node = cellNodes[cellOffsets[cell] + facetVertices[4 * facet + corner]];
        corners[3 * corner + axis] = coordinates[node * dim + axis];
        sum += corners[3 * corner + axis] - corners[axis];
      }
      centre[axis] = corners[axis] + sum / cornerCount;
    }
    for (let axis = 0; axis < 3; axis++) {
      // A quadrilateral's diagonals span twice its area, as a triangle's edges do.
      axes[axis] = corners[3 * (cornerCount === 4 ? 3 : 1) + axis] - corners[axis];
      axes[3 + axis] = corners[6 + axis] - corners[(cornerCount === 4 ? 3 : 0) + axis];
    }
    completeColumns(axes, dim - 1);
    const across = 3 * (dim - 1);
    const span = this.columnLength(across);
    let height = 0;
    for (let axis = 0; axis < dim; axis++)
      height += (centre[axis] - cellCentres[cell * dim + axis]) * axes[across + axis];
    for (let axis = 0; axis < dim; axis++) normal[axis] = axes[across + axis] / (height < 0 ? -span : span);
    this.depth = Math.abs(height) / span;
    this.area = dim === 3 ? span / 2 : span;
    if (dim === 3) this.width = this.area / Math.max(this.columnLength(0), this.columnLength(3));
    else this.width = dim === 2 ? span : this.depth;
    return this;
  }

  private columnLength(start: number): number {
    return Math.sqrt(this.axes[start] ** 2 + this.axes[start + 1] ** 2 + this.axes[start + 2] ** 2);
  }
}
