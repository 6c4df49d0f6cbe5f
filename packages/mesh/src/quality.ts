import type { Shape } from "@dualpore/basis";
import { cellCentre, LAYOUTS } from "./cells.ts";
import { MeshError } from "./errors.ts";
import { FacetPlane } from "./geometry.ts";
import type { Mesh } from "./types.ts";

/** The worst value of a measure, with the cell that has it and that cell's centre. */
export interface WorstCell {
  readonly worst: number;
  readonly cell: number;
  readonly at: number[];
}

/** How fit a mesh is for the method. A cell's size is its longest edge. */
export interface MeshQuality {
  /** The number of cells of each shape that the mesh has. */
  readonly cellsByShape: Partial<Record<Shape, number>>;
  /** The interior facets that are only a part of a facet on one side or both. */
  readonly hangingFacets: number;
  readonly smallestSize: number;
  readonly largestSize: number;
  /** Inscribed diameter over size, from the vertices: 1 for a cube, 0.58 for an equilateral triangle. Lower is worse. */
  readonly shapeRegularity: WorstCell & { readonly mean: number };
  /** A cell's size over that of a smaller neighbour. Higher is worse. */
  readonly neighbourSizeRatio: WorstCell;
}

/** Exact for simplices and parallelepipeds. For other cells, that of the largest ball about the centre. */
function inscribedDiameter(mesh: Mesh, cell: number, plane: FacetPlane): number {
  const { facetCount, reference } = LAYOUTS[mesh.cellShapes[cell]];
  let nearest = Infinity;
  let inverseSum = 0;
  for (let facet = 0; facet < facetCount; facet++) {
    const { depth } = plane.moveTo(mesh, cell, facet);
    nearest = Math.min(nearest, depth);
    inverseSum += 1 / depth;
  }
  return 2 * (reference.simplex ? facetCount / inverseSum : nearest);
}

function shapeRegularity(mesh: Mesh): MeshQuality["shapeRegularity"] {
  const plane = new FacetPlane();
  let [worst, worstCell, sum] = [Infinity, 0, 0];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const regularity = inscribedDiameter(mesh, cell, plane) / mesh.cellSizes[cell];
    sum += regularity;
    if (regularity < worst) [worst, worstCell] = [regularity, cell];
  }
  return { worst, cell: worstCell, at: cellCentre(mesh, worstCell), mean: sum / mesh.cellCount };
}

function neighbourSizeRatio(mesh: Mesh): WorstCell {
  const { cellSizes, interior } = mesh;
  let [worst, cell] = [1, 0];
  for (let facet = 0; facet < interior.count; facet++) {
    const a = interior.plus.cells[facet];
    const b = interior.minus.cells[facet];
    const ratio = Math.max(cellSizes[a] / cellSizes[b], cellSizes[b] / cellSizes[a]);
    if (ratio > worst) [worst, cell] = [ratio, cellSizes[a] > cellSizes[b] ? a : b];
  }
  return { worst, cell, at: cellCentre(mesh, cell) };
}

/** Measures a mesh's shape regularity and local quasi-uniformity, on which the method's error bounds rest. */
export function meshQuality(mesh: Mesh): MeshQuality {
  const { cellShapes, cellSizes, embeddings, interior } = mesh;
  if (mesh.cellCount === 0) throw new MeshError("This rank's part has no cells to measure.");
  const counts = LAYOUTS.map(() => 0);
  for (const shape of cellShapes) counts[shape]++;
  const shapes = LAYOUTS.map(({ reference }, shape): [Shape, number] => [reference.shape, counts[shape]]);
  return {
    cellsByShape: Object.fromEntries(shapes.filter(([, count]) => count > 0)),
    hangingFacets: interior.minus.embeddings.reduce((count, index) => count + Number(!embeddings[index].whole), 0),
    smallestSize: cellSizes.reduce((a, b) => Math.min(a, b)),
    largestSize: cellSizes.reduce((a, b) => Math.max(a, b)),
    shapeRegularity: shapeRegularity(mesh),
    neighbourSizeRatio: neighbourSizeRatio(mesh),
  };
}
