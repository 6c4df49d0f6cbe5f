import type { CornerPoints } from "../grid/corners.ts";

/** Depths that are closer than this, in metres, are one. */
export const SAME_DEPTH = 1e-6;
/** A corner may move by this share of its cell's thickness to meet another. That spares the mesh its worst slivers. */
const LEEWAY = 0.01;

/** The cells of one column that go into the mesh, from the first layer on. */
export interface Column {
  readonly index: number;
  readonly cells: number[];
  /** The pillars at its corners, with i fastest. Pillars that coincide have one number. */
  readonly pillars: number[];
  /** Eight for each cell. Those of one pillar are numbered in a row, in the direction of k. */
  readonly nodes: Int32Array;
}

/** A column's depths, eight for each cell and signed so that they grow with k, and how far each may move. */
export interface Levels {
  readonly depths: Float64Array;
  readonly leeways: Float64Array;
}

/** Which cells needed which mending. */
export type Oddities = Record<"overlap" | "gap" | "tangle", Set<number>>;

/** How a column's cells are stacked. */
export interface Stacking {
  readonly downwards: number;
  /** Whether PINCH joins two cells of a column that are so far apart, across those between them. */
  bridges(upper: number, lower: number, gap: number): boolean;
}

/** A column's depths, made to follow one another. */
export function levelsOf(grid: CornerPoints, cells: number[], stacking: Stacking, odd: Oddities): Levels {
  const layer = grid.size[0] * grid.size[1];
  const depths = new Float64Array(8 * cells.length);
  const leeways = new Float64Array(depths.length);
  cells.forEach((cell, at) => {
    const depth = (corner: number): number => stacking.downwards * grid.depth(cell, corner);
    const above = [0, 1, 2, 3].map((corner) => (at > 0 ? depths[8 * at - 4 + corner] : depth(corner)));
    const gap = above.reduce((sum, bottom, corner) => sum + depth(corner) - bottom, 0) / 4;
    const adjacent = cells[at - 1] === cell - layer;
    const bridged = at > 0 && !adjacent && stacking.bridges(cells[at - 1], cell, gap);
    const slack = LEEWAY * Math.abs(grid.thickness(cell));
    for (let corner = 0, slot = 8 * at; corner < 4; corner++, slot++) {
      const between = depth(corner) - above[corner];
      // A gap between one layer and the next may be the rounding of the file's numbers. Any other is a seal.
      const closes = bridged || between < (adjacent ? slack : SAME_DEPTH);
      const top = closes ? above[corner] : depth(corner);
      const bottom = Math.max(top, depth(corner + 4));
      if (between < -slack || depth(corner + 4) - depth(corner) < -slack) odd.overlap.add(cell);
      if (adjacent && !closes) odd.gap.add(cell);
      [depths[slot], depths[slot + 4]] = [top, bottom];
      leeways[slot + 4] = bottom - top > SAME_DEPTH ? LEEWAY * (bottom - top) : slack;
      leeways[slot] = Math.min(leeways[slot + 4], closes ? slack : LEEWAY * between);
    }
  });
  return { depths, leeways };
}

/** Gives the columns their nodes, pillar by pillar, and returns the coordinates. */
export function numberNodes(
  grid: CornerPoints,
  columns: readonly Column[],
  levels: readonly Levels[],
  downwards: number,
): number[] {
  const around = new Map<number, [column: number, corner: number][]>();
  columns.forEach(({ pillars }, column) => {
    for (const [corner, pillar] of pillars.entries())
      around.set(pillar, [...(around.get(pillar) ?? []), [column, corner]]);
  });
  const coordinates: number[] = [];
  for (const [pillar, corners] of around) {
    const entries = corners.flatMap(([column, corner]) => {
      const { depths, leeways } = levels[column];
      return Array.from({ length: depths.length / 4 }, (_, side) => {
        const slot = 4 * side + corner;
        return { nodes: columns[column].nodes, slot, depth: depths[slot], leeway: leeways[slot] };
      });
    });
    entries.sort((a, b) => a.depth - b.depth || a.leeway - b.leeway);
    let [first, last, leeway] = [Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY, 0];
    for (const entry of entries) {
      leeway = Math.min(leeway, entry.leeway);
      if (entry.depth - last > SAME_DEPTH && entry.depth - first > leeway) {
        const depth = downwards * entry.depth;
        coordinates.push(grid.along(pillar, 0, depth), grid.along(pillar, 1, depth), 0 - depth);
        [first, leeway] = [entry.depth, entry.leeway];
      }
      last = entry.depth;
      entry.nodes[entry.slot] = coordinates.length / 3 - 1;
    }
  }
  return coordinates;
}
