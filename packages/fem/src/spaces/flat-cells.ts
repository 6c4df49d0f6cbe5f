import { referenceCell, SHAPES, type Shape } from "@dualpore/basis";
import { cellShape, isThin, type Mesh } from "@dualpore/mesh";
import { memo } from "../memo.ts";

/** Edges of a reference cell that run the same way. */
export interface Direction {
  readonly step: readonly number[];
  readonly edges: [number, number][];
}

/** A cell is flat if it is at most this thick, as a share of its longest edge. */
const THIN = 0.36;
/** Its volume over that of a box of its thickness and its longest edge. Below this it is a needle or a sliver. */
const FULL = 0.25;
const SAMPLES = 512;

const known = new Map<Shape, Direction[]>();

export function directionsOf(shape: Shape): Direction[] {
  return memo(known, shape, () => {
    const { edges, vertices } = referenceCell(shape);
    const directions = new Map<string, Direction>();
    for (const [a, b] of edges) {
      const along = vertices[b].map((x, axis) => x - vertices[a][axis]);
      const sign = along.find(Boolean) as number;
      const step = along.map((x) => sign * x);
      memo(directions, `${step}`, () => ({ step, edges: [] })).edges.push([a, b]);
    }
    return [...directions.values()];
  });
}

function offset({ coordinates, cellNodes, dim }: Mesh, first: number, a: number, b: number, axis: number): number {
  return axis < dim
    ? coordinates[cellNodes[first + b] * dim + axis] - coordinates[cellNodes[first + a] * dim + axis]
    : 0;
}

function longestOf(mesh: Mesh, first: number, { edges }: Direction): number {
  let most = 0;
  for (let k = 0; k < edges.length; k++) {
    let square = 0;
    for (let axis = 0; axis < mesh.dim; axis++) square += offset(mesh, first, edges[k][0], edges[k][1], axis) ** 2;
    most = Math.max(most, square);
  }
  return Math.sqrt(most);
}

/** The area or volume that the edges from a cell's vertex to some others span. */
function spanAt(mesh: Mesh, first: number, corner: readonly number[]): number {
  const from = corner[0];
  let volume = 0;
  for (let i = mesh.dim === 2 ? 2 : 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    const cross =
      offset(mesh, first, from, corner[1], j) * offset(mesh, first, from, corner[2], k) -
      offset(mesh, first, from, corner[1], k) * offset(mesh, first, from, corner[2], j);
    volume += cross * (mesh.dim === 2 ? 1 : offset(mesh, first, from, corner[3], i));
  }
  return Math.abs(volume);
}

/** By shape: each vertex, followed by the other ends of its edges. */
const CORNERS = SHAPES.map(referenceCell).map(({ vertices, edges }) =>
  vertices.map((_, vertex) => [vertex, ...edges.flatMap(([a, b]) => (a === vertex ? b : b === vertex ? a : []))]),
);

/** Whether the edges at some vertex span this much. Near a pinch-out, those at others may span nothing. */
function spans(mesh: Mesh, cell: number, least: number): boolean {
  const corners = CORNERS[mesh.cellShapes[cell]];
  for (let k = 0; k < (mesh.affine[cell] ? 1 : corners.length); k++)
    if (spanAt(mesh, mesh.cellOffsets[cell], corners[k]) >= least) return true;
  return false;
}

/** Which of its shape's directions crosses a flat cell, or -1 if it is not flat. */
export function thinDirection(mesh: Mesh, cell: number, directions: readonly Direction[]): number {
  if (isThin(mesh, cell)) return directions.findIndex(({ step }) => step.at(-1) === 1);
  const first = mesh.cellOffsets[cell];
  const size = mesh.cellSizes[cell];
  let thinnest = -1;
  let thickness = THIN * size;
  for (let k = 0; k < directions.length; k++) {
    const length = longestOf(mesh, first, directions[k]);
    thinnest = length < thickness ? k : thinnest;
    thickness = Math.min(length, thickness);
  }
  return thinnest >= 0 && spans(mesh, cell, FULL * thickness * size ** (mesh.dim - 1)) ? thinnest : -1;
}

/** A flat cell's thickness, and any other's longest edge. */
export function thicknessOf(mesh: Mesh, cell: number): number {
  const directions = directionsOf(cellShape(mesh, cell));
  const thin = thinDirection(mesh, cell, directions);
  return thin < 0 ? mesh.cellSizes[cell] : longestOf(mesh, mesh.cellOffsets[cell], directions[thin]);
}

/** Whether a sample of the cells has enough flat ones to slow a solver: a sixth at 3 : 1, or one in 200 at 100 : 1. */
export function hasFlatCells(mesh: Mesh): boolean {
  if (mesh.thin) return true;
  const samples = Math.min(SAMPLES, mesh.cellCount);
  let aspects = 0;
  for (let k = 0; k < samples; k++) {
    const cell = Math.floor((k * mesh.cellCount) / samples);
    const aspect = mesh.cellSizes[cell] / thicknessOf(mesh, cell);
    if (aspect > 1) aspects += aspect;
  }
  return aspects >= samples / 2;
}
