import { LAYOUTS, type MeasuredCells } from "./cells.ts";
import type { EmbeddingTable } from "./embeddings.ts";
import { type FacetTable, JOINED } from "./facet-table.ts";
import type { FacetSides, Mesh } from "./types.ts";

/** An interior facet that was found by geometry and not by its vertices. */
export interface Joint {
  readonly plusSlot: number;
  readonly plusEmbedding: number;
  readonly minusSlot: number;
  readonly minusEmbedding: number;
}

/** A mesh but for its names and warnings. */
export type BareMesh = Omit<Mesh, "regions" | "boundaries" | "interfaces" | "warnings">;

export const MOST_FACETS = 6;

/** The cell and its facet at one side of a listed facet, as one number: `cell * stride + facet`. */
export function slotAt({ embeddings }: BareMesh, sides: FacetSides, index: number, stride = MOST_FACETS): number {
  return sides.cells[index] * stride + embeddings[sides.embeddings[index]].facet;
}

export function emptySides(count: number): FacetSides {
  return { cells: new Int32Array(count), embeddings: new Int32Array(count) };
}

/** Which of its own vertices `other` has at each corner of a facet of `cell`, three bits each. */
function packCorners(cells: MeasuredCells, cell: number, facet: number, other: number): number {
  const { cellNodes, cellOffsets } = cells;
  const { cornerCounts, facetVertices } = LAYOUTS[cells.cellShapes[cell]];
  const start = cellOffsets[other];
  let packed = 0;
  for (let corner = 0; corner < cornerCounts[facet]; corner++) {
    const node = cellNodes[cellOffsets[cell] + facetVertices[4 * facet + corner]];
    let vertex = 0;
    while (cellNodes[start + vertex] !== node) vertex++;
    packed |= vertex << (3 * corner);
  }
  return packed;
}

/** Marks the joints' slots, and returns how many there are. */
function markJoined(partners: Int32Array, joints: Joint[]): number {
  const slots = new Set(joints.flatMap((joint) => [joint.plusSlot, joint.minusSlot]));
  for (const slot of slots) partners[slot] = JOINED;
  return slots.size;
}

/** Lists the interior facets in the order of their plus cells, and the boundary facets in the order of their slots. */
export function listFacets(
  cells: MeasuredCells,
  table: FacetTable,
  embeddings: EmbeddingTable,
  found: Joint[],
): BareMesh {
  const { dim, coordinates, cellCount, cellShapes, cellOffsets, cellNodes, affine, cellSizes, cellCentres } = cells;
  const { partners, stride, pairCount } = table;
  const joints = found.toSorted((a, b) => a.plusSlot - b.plusSlot || a.minusSlot - b.minusSlot);
  const count = pairCount + joints.length;
  const outerCount = table.facetCount - 2 * pairCount - markJoined(partners, joints);
  const [plus, minus, outer] = [emptySides(count), emptySides(count), emptySides(outerCount)];
  let inside = 0;
  let outside = 0;
  let joint = 0;

  function listCell(cell: number): void {
    const shape = cellShapes[cell];
    for (let facet = 0, slot = cell * stride; facet < LAYOUTS[shape].facetCount; facet++, slot++) {
      const partner = partners[slot];
      if (partner > slot) {
        const other = (partner / stride) | 0;
        const packed = packCorners(cells, cell, facet, other);
        plus.cells[inside] = cell;
        plus.embeddings[inside] = embeddings.natural(shape, facet);
        minus.cells[inside] = other;
        minus.embeddings[inside++] = embeddings.turned(cellShapes[other], partner - other * stride, packed);
      } else if (partner === JOINED) {
        for (; joint < joints.length && joints[joint].plusSlot === slot; joint++) {
          plus.cells[inside] = cell;
          plus.embeddings[inside] = joints[joint].plusEmbedding;
          minus.cells[inside] = (joints[joint].minusSlot / stride) | 0;
          minus.embeddings[inside++] = joints[joint].minusEmbedding;
        }
      } else if (partner < 0) {
        outer.cells[outside] = cell;
        outer.embeddings[outside++] = embeddings.natural(shape, facet);
      }
    }
  }

  for (let cell = 0; cell < cellCount; cell++) listCell(cell);
  return {
    ...{ dim, coordinates, cellCount, cellShapes, cellOffsets, cellNodes, affine, cellSizes, cellCentres },
    embeddings: embeddings.list,
    interior: { count, plus, minus },
    boundary: { count: outerCount, ...outer },
  };
}
