import { referenceCell, SHAPES, type Shape } from "@dualpore/basis";
import type { Mesh } from "./types.ts";

/** A mesh's cells, before anything is known of their neighbours. */
export interface Cells
  extends Pick<Mesh, "dim" | "coordinates" | "cellCount" | "cellShapes" | "cellOffsets" | "cellNodes"> {
  readonly cellLabels?: ArrayLike<number>;
  /** In a rank's part of a mesh, 1 for the cells whose neighbours may be missing. */
  readonly rim?: Uint8Array;
}

export type MeasuredCells = Cells & Pick<Mesh, "affine" | "cellSizes" | "cellCentres">;

/** The reference cells by shape index, with flat lists for the inner loops. */
export const LAYOUTS = SHAPES.map((shape) => {
  const reference = referenceCell(shape);
  return {
    reference,
    vertexCount: reference.vertices.length,
    facetCount: reference.facets.length,
    cornerCounts: Int32Array.from(reference.facets, (facet) => facet.length),
    /** Four places for each facet. */
    facetVertices: Int32Array.from(reference.facets.flatMap((facet) => [...facet, -1, -1, -1].slice(0, 4))),
    edgeVertices: Int32Array.from(reference.edges.flat()),
  };
});

/** A cell's shape. */
export function cellShape(mesh: Pick<Mesh, "cellShapes">, cell: number): Shape {
  return SHAPES[mesh.cellShapes[cell]];
}

/** The order of a cell's map: 1 if its nodes are its vertices, and 2 if it has more. */
export function geometryOrder(mesh: Pick<Mesh, "cellShapes" | "cellOffsets">, cell: number): 1 | 2 {
  return mesh.cellOffsets[cell + 1] - mesh.cellOffsets[cell] > LAYOUTS[mesh.cellShapes[cell]].vertexCount ? 2 : 1;
}

export function isCurved(cells: MeasuredCells, cell: number): boolean {
  return !cells.affine[cell] && geometryOrder(cells, cell) === 2;
}

export function repeatsNode({ cellOffsets, cellNodes }: Cells, cell: number): boolean {
  for (let at = cellOffsets[cell] + 1; at < cellOffsets[cell + 1]; at++) {
    for (let before = cellOffsets[cell]; before < at; before++) if (cellNodes[before] === cellNodes[at]) return true;
  }
  return false;
}

/** Below this share of its size, a cell has no thickness. */
export const FLAT = 1e-13;

/** How far round-off, or a file's 16 digits, may have moved a cell's nodes. It matters at map coordinates. */
export function roundOff({ dim, coordinates, cellOffsets, cellNodes }: Cells, cell: number): number {
  const first = cellNodes[cellOffsets[cell]] * dim;
  let magnitude = 0;
  for (let axis = 0; axis < dim; axis++) magnitude = Math.max(magnitude, Math.abs(coordinates[first + axis]));
  return 8 * Number.EPSILON * magnitude;
}

/** Each cell's size and centre, with every cell marked as affine until `inspectCells` finds otherwise. */
export function measureCells(cells: Cells): MeasuredCells {
  const { dim, coordinates, cellCount, cellShapes, cellOffsets, cellNodes } = cells;
  const cellSizes = new Float64Array(cellCount);
  const cellCentres = new Float64Array(cellCount * dim);
  for (let cell = 0; cell < cellCount; cell++) {
    const { vertexCount, edgeVertices } = LAYOUTS[cellShapes[cell]];
    const start = cellOffsets[cell];
    let longest = 0;
    for (let edge = 0; edge < edgeVertices.length; edge += 2) {
      const from = cellNodes[start + edgeVertices[edge]] * dim;
      const to = cellNodes[start + edgeVertices[edge + 1]] * dim;
      const x = coordinates[to] - coordinates[from];
      const y = dim > 1 ? coordinates[to + 1] - coordinates[from + 1] : 0;
      const z = dim > 2 ? coordinates[to + 2] - coordinates[from + 2] : 0;
      longest = Math.max(longest, x * x + y * y + z * z);
    }
    cellSizes[cell] = Math.sqrt(longest);
    for (let axis = 0; axis < dim; axis++) {
      const origin = coordinates[cellNodes[start] * dim + axis];
      let sum = 0;
      for (let at = start + 1; at < start + vertexCount; at++) sum += coordinates[cellNodes[at] * dim + axis] - origin;
      cellCentres[cell * dim + axis] = origin + sum / vertexCount;
    }
  }
  return { ...cells, cellSizes, cellCentres, affine: new Uint8Array(cellCount).fill(1) };
}

export function cellCentre({ dim, cellCentres }: MeasuredCells, cell: number): number[] {
  return Array.from(cellCentres.subarray(cell * dim, (cell + 1) * dim));
}
