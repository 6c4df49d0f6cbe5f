import { referenceCell, type Shape } from "@dualpore/basis";
import { LAYOUTS } from "./cells.ts";
import type { Embedding } from "./types.ts";

/** Takes points of an embedding's reference piece to the cell's reference coordinates. A point's piece gives one. */
export function embedPoints(
  { shape, corners }: Pick<Embedding, "shape" | "corners">,
  piecePoints: Float64Array,
): Float64Array {
  const pieceDim = referenceCell(shape).dim;
  const dim = pieceDim + 1;
  const count = pieceDim === 0 ? 1 : piecePoints.length / pieceDim;
  const points = new Float64Array(count * dim);
  for (let point = 0; point < count; point++) {
    for (let axis = 0; axis < dim; axis++) {
      let coordinate = corners[axis];
      for (let along = 0; along < pieceDim; along++) {
        coordinate += piecePoints[point * pieceDim + along] * (corners[(along + 1) * dim + axis] - corners[axis]);
      }
      points[point * dim + axis] = coordinate;
    }
  }
  return points;
}

/** The embeddings of a mesh under construction, each stored once for each cell shape. */
export class EmbeddingTable {
  readonly list: Embedding[] = [];
  private readonly byText = new Map<string, number>();
  /** One more than the index, by shape and facet, with and without packed vertices. These spare the inner loops a text key. */
  private readonly byVertices = new Int32Array(LAYOUTS.length << 12);
  private readonly byFacet = new Int32Array(LAYOUTS.length << 3);

  /** A whole facet, with its corners in the reference cell's own order. */
  natural(shape: number, facet: number): number {
    const key = (shape << 3) | facet;
    if (this.byFacet[key] === 0)
      this.byFacet[key] = 1 + this.addWhole(shape, facet, LAYOUTS[shape].reference.facets[facet]);
    return this.byFacet[key] - 1;
  }

  /** A whole facet whose corners are the cell's vertices in `packed`, three bits each, the first lowest. */
  turned(shape: number, facet: number, packed: number): number {
    // Three corners of a facet leave no choice for a fourth.
    const key = (((shape << 3) | facet) << 9) | (packed & 511);
    if (this.byVertices[key] === 0) this.byVertices[key] = 1 + this.addPacked(shape, facet, packed);
    return this.byVertices[key] - 1;
  }

  piece(shape: number, facet: number, pieceShape: Shape, corners: Float64Array, whole: boolean): number {
    const text = `${shape} ${facet} ${corners.join()}`;
    let index = this.byText.get(text);
    if (index === undefined) {
      index = this.list.push({ shape: pieceShape, facet, corners, whole }) - 1;
      this.byText.set(text, index);
    }
    return index;
  }

  private addPacked(shape: number, facet: number, packed: number): number {
    const vertices = LAYOUTS[shape].reference.facets[facet].map((_, corner) => (packed >> (3 * corner)) & 7);
    return this.addWhole(shape, facet, vertices);
  }

  private addWhole(shape: number, facet: number, vertices: number[]): number {
    const { reference } = LAYOUTS[shape];
    const corners = Float64Array.from(vertices.flatMap((vertex) => reference.vertices[vertex]));
    return this.piece(shape, facet, reference.facetShapes[facet], corners, true);
  }
}
