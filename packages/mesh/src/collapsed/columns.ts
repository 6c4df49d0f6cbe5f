import { referenceCell } from "@dualpore/basis";
import { type Cells, cellShape, geometryOrder } from "../cells.ts";
import { cellsWithNodes } from "./incidence.ts";
import { keyOf, remainsOf, type Solid } from "./remains.ts";

/** A hexahedron's pillars join its two facets on `axis`. The cut goes through pillars 0 and 3, or 1 and 2. */
interface Cut {
  readonly axis: number;
  readonly diagonal: number;
}

/** By the diagonal, the pillars of each half. */
const HALVES = [
  [
    [0, 1, 3],
    [3, 2, 0],
  ],
  [
    [0, 1, 2],
    [3, 2, 1],
  ],
];

export function solidOf(cells: Cells, cell: number): Solid {
  const nodes = cells.cellNodes.subarray(cells.cellOffsets[cell], cells.cellOffsets[cell + 1]);
  return { shape: cellShape(cells, cell), vertices: Array.from(nodes) };
}

/** The nodes at the low ends of the pillars, and at the high ends. */
function endsOf({ shape, vertices }: Solid, axis: number): number[][] {
  const { facets } = referenceCell(shape);
  return [0, 1].map((side) => facets[2 * axis + side].map((vertex) => vertices[vertex]));
}

/** Along the axis with the most collapsed pillars, and through the fewest of them. */
function bestCut(solid: Solid): Cut {
  const closed = [0, 1, 2].map((axis) => {
    const [low, high] = endsOf(solid, axis);
    return low.map((node, pillar) => Number(node === high[pillar]));
  });
  const counts = closed.map((pillars) => pillars.reduce((sum, one) => sum + one));
  const axis = counts.indexOf(Math.max(...counts));
  const [a, b, c, d] = closed[axis];
  return { axis, diagonal: a + d <= b + c ? 0 : 1 };
}

/**
 * Cuts hexahedra in two prisms along their pillars, and with each all those above and below it, so that the sides stay
 * whole and the ends match. Pyramids about a point inside would spare the neighbours, but tangle in a thin, warped cell.
 */
export class Columns {
  private readonly cells: Cells;
  private readonly cuts = new Map<number, Cut>();
  /** The two triangles of each quadrilateral that is cut. */
  private readonly triangles = new Map<string, number[][]>();

  /** Cuts the columns of those `collapsed` cells that are of no shape as they stand. */
  constructor(cells: Cells, collapsed: Iterable<number>) {
    this.cells = cells;
    const having = cellsWithNodes(cells);
    for (const cell of collapsed) {
      const solid = solidOf(cells, cell);
      if (this.canCut(cell) && !remainsOf(solid)) this.cutColumn(cell, bestCut(solid), having);
    }
  }

  /** A cell's two prisms, which may repeat vertices, if it is cut. */
  halvesOf(cell: number): Solid[] | undefined {
    const cut = this.cuts.get(cell);
    if (!cut) return undefined;
    const ends = endsOf(solidOf(this.cells, cell), cut.axis);
    return HALVES[cut.diagonal].map((half) => ({
      shape: "prism",
      vertices: ends.flatMap((end) => half.map((pillar) => end[pillar])),
    }));
  }

  /** A facet's two triangles if it is cut, or else the facet. */
  piecesOf(facet: number[]): number[][] {
    return this.triangles.get(keyOf(facet)) ?? [facet];
  }

  private canCut(cell: number): boolean {
    return (
      !this.cuts.has(cell) && cellShape(this.cells, cell) === "hexahedron" && geometryOrder(this.cells, cell) === 1
    );
  }

  private cutColumn(first: number, firstCut: Cut, having: (nodes: number[]) => number[]): void {
    this.cuts.set(first, firstCut);
    const column = [first];
    for (const cell of column) {
      const { axis, diagonal } = this.cuts.get(cell) as Cut;
      for (const end of endsOf(solidOf(this.cells, cell), axis)) {
        const key = keyOf(end);
        if (new Set(end).size < 4 || this.triangles.has(key)) continue;
        this.triangles.set(
          key,
          HALVES[diagonal].map((half) => half.map((pillar) => end[pillar])),
        );
        for (const next of having(end).filter((other) => this.canCut(other))) {
          const facets = [0, 1, 2].flatMap((along) => endsOf(solidOf(this.cells, next), along));
          const facet = facets.findIndex((nodes) => keyOf(nodes) === key);
          if (facet < 0) continue;
          const pillar = facets[facet].indexOf(end[diagonal]);
          this.cuts.set(next, { axis: facet >> 1, diagonal: Math.min(pillar, 3 - pillar) });
          column.push(next);
        }
      }
    }
  }
}
