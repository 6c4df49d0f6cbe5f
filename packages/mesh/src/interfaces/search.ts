import type { Shape } from "@dualpore/basis";
import { LAYOUTS, type MeasuredCells, roundOff } from "../cells.ts";
import type { EmbeddingTable } from "../embeddings.ts";
import { cellName, formatPoint, MeshError } from "../errors.ts";
import type { FacetTable } from "../facet-table.ts";
import type { Joint } from "../topology.ts";
import { findContact, type Piece, SLACK, type Tolerances } from "./contact.ts";
import { LooseFacets, NEAR } from "./loose-facets.ts";
import { measure, outline, snap, throughCorners } from "./polygon.ts";

const SHAPE_BY_CORNERS: Shape[] = ["point", "interval", "triangle", "quadrilateral"];

type Pair = [fine: number, coarse: number];

/** Finds, by geometry, the interfaces among the facets that their vertices left unmatched. */
export class InterfaceSearch {
  readonly joints: Joint[] = [];
  readonly warnings: string[] = [];
  private readonly cells: MeasuredCells;
  private readonly embeddings: EmbeddingTable;
  private readonly wallsKnown: boolean;
  private readonly loose: LooseFacets;
  /** The share of each loose facet that others lie against. */
  private readonly covered: Float64Array;
  private readonly odd: Record<"crack" | "near" | "unlike", Pair[]> = { crack: [], near: [], unlike: [] };

  /** If `wallsKnown`, the table has marked the whole boundary, so every unmatched facet must be in an interface. */
  constructor(cells: MeasuredCells, table: FacetTable, embeddings: EmbeddingTable, wallsKnown: boolean) {
    this.cells = cells;
    this.embeddings = embeddings;
    this.wallsKnown = wallsKnown;
    this.loose = new LooseFacets(cells, table);
    this.covered = new Float64Array(this.loose.slots.length);
    this.loose.forEachPair((fine, coarse, facing) => this.compare(fine, coarse, facing));
    this.checkCover();
    this.warn();
  }

  private tolerances(fine: number, coarse: number): Tolerances {
    const { cells, loose } = this;
    const thin = Math.min(loose.thicknesses[fine], loose.thicknesses[coarse]);
    const noise = Math.max(roundOff(cells, loose.cell(fine)), roundOff(cells, loose.cell(coarse)));
    // Refinement magnifies a mismatch that was tolerated before it, and has no walls to mistake for interfaces.
    const allowed = this.wallsKnown ? Infinity : SLACK * cells.cellSizes[loose.cell(coarse)];
    return {
      roundOff: noise,
      touching: Math.min(allowed, thin / 1000) + 4 * noise,
      near: NEAR * Math.max(loose.thicknesses[fine], loose.thicknesses[coarse]),
    };
  }

  private compare(fine: number, coarse: number, facing: boolean): void {
    const contact = findContact(this.loose.map(fine), this.loose.map(coarse), this.tolerances(fine, coarse));
    if (!contact || (!facing && contact.kind === "near")) return;
    if (!facing) throw new MeshError(`Cells overlap: ${this.describe([fine, coarse])} fill the same space.`);
    if (!("pieces" in contact)) {
      this.odd[contact.kind].push([fine, coarse]);
      return;
    }
    const crack = contact.kind === "same" && !this.wallsKnown;
    if (crack) this.odd.crack.push([fine, coarse]);
    for (const piece of contact.pieces) {
      this.covered[fine] += measure(outline(piece.onFine)) / this.loose.map(fine).cell.volume;
      this.covered[coarse] += measure(outline(piece.onCoarse)) / this.loose.map(coarse).cell.volume;
      if (!crack) this.join(fine, coarse, piece, contact.kind !== "crossing", contact.kind === "same");
    }
  }

  private join(fine: number, coarse: number, piece: Piece, wholeFine: boolean, wholeCoarse: boolean): void {
    this.joints.push({
      plusSlot: this.loose.slots[fine],
      plusEmbedding: this.embed(fine, piece.onFine, wholeFine),
      minusSlot: this.loose.slots[coarse],
      minusEmbedding: this.embed(coarse, piece.onCoarse, wholeCoarse),
    });
  }

  private embed(loose: number, onFacet: number[][], whole: boolean): number {
    const shape = this.cells.cellShapes[this.loose.cell(loose)];
    const facet = this.loose.facet(loose);
    if (onFacet === this.loose.map(loose).cell.vertices) return this.embeddings.natural(shape, facet);
    const { facets, vertices } = LAYOUTS[shape].reference;
    const facetCorners = facets[facet].map((vertex) => vertices[vertex]);
    const corners = onFacet.flatMap((point) => throughCorners(facetCorners, point)).map((x) => snap(x, 1e-15));
    return this.embeddings.piece(shape, facet, SHAPE_BY_CORNERS[onFacet.length - 1], new Float64Array(corners), whole);
  }

  private isCovered(loose: number): boolean {
    if (this.cells.rim?.[this.loose.cell(loose)]) return true;
    const noise = roundOff(this.cells, this.loose.cell(loose)) / this.loose.thicknesses[loose];
    return Math.abs(this.covered[loose] - 1) <= 20 * (SLACK + noise);
  }

  private checkCover(): void {
    const unlike = this.odd.unlike.find((pair) => !pair.every((loose) => this.isCovered(loose)));
    if (unlike) {
      throw new MeshError(
        `The facets of ${this.describe(unlike)} overlap, but cannot be joined: they are curved or warped differently. ` +
          "Let the fine facets subdivide the coarse one's own map, or make the mesh conforming there.",
      );
    }
    this.covered.forEach((share, loose) => {
      if ((share === 0 && !this.wallsKnown) || this.isCovered(loose)) return;
      const name = cellName(this.cells, this.loose.cell(loose));
      throw new MeshError(
        `Other cells cover ${Number((100 * share).toPrecision(6))}% of the facet of ${name} at ` +
          `${formatPoint(this.loose.centre(loose))}. A facet must lie wholly on the boundary or wholly against neighbours.`,
      );
    });
  }

  private warn(): void {
    const { crack } = this.odd;
    const near = this.odd.near.filter(([fine, coarse]) => this.covered[fine] === 0 && this.covered[coarse] === 0);
    const count = (pairs: Pair[]): string => `${pairs.length} ${pairs.length === 1 ? "pair" : "pairs"} of facets`;
    if (crack.length > 0) {
      this.warnings.push(
        `Coincident nodes leave a crack along ${count(crack)}, first between ${this.describe(crack[0])}. ` +
          "Both sides count as boundary. If that is not meant, merge the nodes.",
      );
    }
    if (near.length > 0) {
      this.warnings.push(
        `A narrow gap or overlap separates ${count(near)}, first between ${this.describe(near[0])}. ` +
          "Both sides count as boundary. If they should meet, move the nodes of one onto the other.",
      );
    }
  }

  private describe(pair: Pair): string {
    const [fine, coarse] = pair.map((loose) => cellName(this.cells, this.loose.cell(loose)));
    return `${fine} and ${coarse} at ${formatPoint(this.loose.centre(pair[0]))}`;
  }
}
