import { lagrangeBasis } from "@dualpore/basis";
import { geometryOrder, isCurved, LAYOUTS, type MeasuredCells, roundOff } from "./cells.ts";
import { distance, localFacetNodes } from "./element-map.ts";
import { embedPoints } from "./embeddings.ts";
import { cellAndPlace, cellName, MeshError } from "./errors.ts";
import { refuseRepeat } from "./facet-table.ts";
import { mapPoints } from "./geometry.ts";
import { cofactors, completeColumns } from "./matrix.ts";
import type { BareMesh } from "./topology.ts";
import type { Embedding } from "./types.ts";

/** The handedness, ±1, of a piece's axes with the outward normal; 0 if its corners cross. */
function handedness({ corners, facet, shape }: Embedding, cellShape: number): number {
  const { dim, normals } = LAYOUTS[cellShape].reference;
  const axes = new Float64Array(9);
  for (let axis = 0; axis < dim; axis++) {
    for (let by = 1; by < dim; by++) axes[3 * (by - 1) + axis] = corners[by * dim + axis] - corners[axis];
    axes[3 * (dim - 1) + axis] = normals[facet][axis];
    if (shape !== "quadrilateral") continue;
    if (Math.abs(corners[9 + axis] - corners[6 + axis] - axes[axis]) > 0.5) return 0;
  }
  completeColumns(axes, dim);
  return Math.sign(dim === 3 ? cofactors(axes, new Float64Array(9)) : dim === 2 ? axes[8] : axes[0]);
}

function hasNodesOf(cells: MeasuredCells, cell: number, other: number, otherFacet: number): boolean {
  const { cellNodes, cellOffsets } = cells;
  for (const local of localFacetNodes(cells.cellShapes[other], geometryOrder(cells, other), otherFacet)) {
    let at = cellOffsets[cell];
    while (at < cellOffsets[cell + 1] && cellNodes[at] !== cellNodes[cellOffsets[other] + local]) at++;
    if (at === cellOffsets[cell + 1]) return false;
  }
  return true;
}

/** Two cells that share a facet's vertices must bend it alike. */
function checkSameCurve(cells: MeasuredCells, a: number, onA: Embedding, b: number, onB: Embedding): void {
  if (!onA.whole || !onB.whole) return;
  if (hasNodesOf(cells, a, b, onB.facet) && hasNodesOf(cells, b, a, onA.facet)) return;
  const { nodes } = lagrangeBasis(onA.shape, 2);
  const gap = distance(mapPoints(cells, a, embedPoints(onA, nodes)), mapPoints(cells, b, embedPoints(onB, nodes)));
  if (gap <= 1e-6 * cells.cellSizes[a] + 4 * roundOff(cells, a)) return;
  throw new MeshError(
    `The facet between ${cellAndPlace(cells, a)} and ${cellName(cells, b)} is curved differently on its two sides.`,
  );
}

/** Refuses neighbours that lie on the same side of their facet, or that disagree about its shape. */
export function checkNeighbours(
  cells: MeasuredCells,
  { interior, embeddings }: BareMesh,
  orientations: Int8Array,
): void {
  const { plus, minus } = interior;
  const hands = new Int8Array(embeddings.length);
  for (let facet = 0; facet < interior.count; facet++) {
    const a = plus.cells[facet];
    const b = minus.cells[facet];
    const onA = plus.embeddings[facet];
    const onB = minus.embeddings[facet];
    hands[onA] ||= handedness(embeddings[onA], cells.cellShapes[a]);
    hands[onB] ||= handedness(embeddings[onB], cells.cellShapes[b]);
    if (orientations[a] * hands[onA] * orientations[b] * hands[onB] >= 0) {
      refuseRepeat(cells, a, b);
      throw new MeshError(`The mesh is tangled: ${cellAndPlace(cells, b)} is folded over ${cellName(cells, a)}.`);
    }
    if (isCurved(cells, a) || isCurved(cells, b)) checkSameCurve(cells, a, embeddings[onA], b, embeddings[onB]);
  }
}
