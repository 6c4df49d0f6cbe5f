import { cubeFilling, referenceCell, SHAPES } from "@dualpore/basis";
import { EmbeddingTable } from "../embeddings.ts";
import { emptySides } from "../topology.ts";
import type { Mesh } from "../types.ts";
import type { Box } from "./box.ts";

/** A facet of one of a brick's cells. Cells are counted from the brick's first. */
interface BrickFacet {
  readonly cell: number;
  readonly embedding: number;
  /** The side of the brick that holds it, as twice the axis plus 1 for the high end, or −1. */
  readonly side: number;
  /** The cell across it, and its embedding there; −1 if that cell is the earlier one. */
  readonly other: number;
  readonly otherEmbedding: number;
}

/** Every brick has the same neighbours, so its facets are matched once. */
function brickFacets({ cell: shape, divisions }: Box, embeddings: EmbeddingTable): BrickFacet[] {
  const reference = referenceCell(shape);
  const shapeIndex = SHAPES.indexOf(shape);
  const filling = cubeFilling(shape).map((tile) => tile.vertices);
  const strides = [1, divisions[0], divisions[0] * divisions[1]].map((bricks) => bricks * filling.length);
  const sides = Array.from({ length: 2 * reference.dim }, (_, side) => side);
  return filling.flatMap((vertices, cell) =>
    reference.facets.flatMap((own, facet): BrickFacet[] => {
      const corners = own.map((vertex) => vertices[vertex]);
      const side = sides.findIndex((side) => corners.every((corner) => corner[side >> 1] === (side & 1)));
      const axis = side >> 1;
      const beyond = corners.map((corner) => corner.map((step, along) => (along === axis ? 0 : step)).join());
      const places = filling.map((other) => beyond.map((corner) => other.findIndex((at) => at.join() === corner)));
      const match = places.findIndex((found, other) => (side >= 0 || other > cell) && !found.includes(-1));
      if (match < 0) return [];
      const embedding = embeddings.natural(shapeIndex, facet);
      if (side >= 0 && (side % 2 === 0 || divisions[axis] === 1))
        return [{ cell, embedding, side, other: -1, otherEmbedding: -1 }];
      const otherFacet = reference.facets.findIndex((list) => list.every((vertex) => places[match].includes(vertex)));
      const packed = places[match].reduce((bits, vertex, corner) => bits | (vertex << (3 * corner)), 0);
      const other = match + (side < 0 ? 0 : strides[axis]);
      return [{ cell, embedding, side, other, otherEmbedding: embeddings.turned(shapeIndex, otherFacet, packed) }];
    }),
  );
}

/** A box's facets, in the order that `createMesh` would give them, and the boundary facets on each of its sides. */
export function boxFacets(
  box: Box,
  cellCount: number,
): Pick<Mesh, "embeddings" | "interior" | "boundary"> & { sides: Int32Array[] } {
  const { dim, facets: cellFacets } = referenceCell(box.cell);
  const embeddings = new EmbeddingTable();
  const facets = brickFacets(box, embeddings);
  const [nx, ny = 1, nz = 1] = box.divisions;
  const brickCount = nx * ny * nz;
  const perSide = (axis: number): number => facets.filter(({ side }) => side === 2 * axis).length;
  const outerCount = box.divisions.reduce((sum, count, axis) => sum + (2 * perSide(axis) * brickCount) / count, 0);
  const count = (cellCount * cellFacets.length - outerCount) / 2;
  const [plus, minus, outer] = [emptySides(count), emptySides(count), emptySides(outerCount)];
  const sides = Array.from({ length: 2 * dim }, (): number[] => []);
  let [inside, outside] = [0, 0];

  /** `walls` has a bit for each side of the box that the brick touches. */
  function listBrick(first: number, walls: number): void {
    for (let at = 0; at < facets.length; at++) {
      const { cell, embedding, side, other, otherEmbedding } = facets[at];
      if (side >= 0 && (walls >> side) & 1) {
        sides[side].push(outside);
        outer.cells[outside] = first + cell;
        outer.embeddings[outside++] = embedding;
      } else if (other >= 0) {
        plus.cells[inside] = first + cell;
        plus.embeddings[inside] = embedding;
        minus.cells[inside] = first + other;
        minus.embeddings[inside++] = otherEmbedding;
      }
    }
  }

  const ends = (step: number, steps: number): number => (step === 0 ? 1 : 0) | (step === steps - 1 ? 2 : 0);
  for (let row = 0, first = 0, perBrick = cellCount / brickCount; row < ny * nz; row++) {
    const walls = (ends(row % ny, ny) << 2) | (ends(Math.floor(row / ny), nz) << 4);
    for (let step = 0; step < nx; step++, first += perBrick) listBrick(first, walls | ends(step, nx));
  }
  return {
    embeddings: embeddings.list,
    interior: { count, plus, minus },
    boundary: { count: outerCount, ...outer },
    sides: sides.map((members) => new Int32Array(members)),
  };
}
