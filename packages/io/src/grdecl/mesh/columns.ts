import type { Column } from "./nodes.ts";
import { type Block, cutBlock, orientation, type Slab } from "./pieces.ts";
import { cutting, type Face, ladder, type Rung, Walls } from "./walls.ts";

/** A column's corners, in order round it. */
const AROUND = [0, 1, 3, 2];
/** The two ways to cut it in three-sided columns. The cut runs from the last corner of each to its first. */
const HALVES = [
  [
    [0, 1, 3],
    [3, 2, 0],
  ],
  [
    [1, 3, 2],
    [2, 0, 1],
  ],
];

/** One cell of the grid as cells of a mesh. */
export interface CutCell {
  readonly slabs: Slab[];
  /** Whether a part of it was flat or inside out, and is missing. */
  readonly tangled: boolean;
  /** Its faces towards lower i, higher i, lower j, higher j, lower k and higher k. */
  faces(side: number): Face[];
}

/** By the sum of two neighbouring corners' bits, the side of a cell that is between them. */
const SIDES: Record<number, number> = { 5: 0, 10: 1, 3: 2, 12: 3 };

function slabOf({ nodes }: Column, at: number, corners: readonly number[]): Slab {
  const [top, bottom] = [0, 4].map((side) => corners.map((corner) => nodes[8 * at + side + corner]));
  return { top, bottom };
}

/**
 * Makes a conforming mesh of a grid's columns. A column of sound hexahedra that match their neighbours stays so. Any other
 * is cut in two along a diagonal, and its cells further, until they share whole faces with the cells that they touch.
 */
export class ColumnCutter {
  private readonly coordinates: number[];
  private readonly walls: Walls;
  /** The columns beside the wall between two pillars. */
  private readonly beside = new Map<string, Column[]>();
  /** The orientation of a sound cell. */
  private readonly sign: number;

  constructor(columns: readonly Column[], coordinates: number[]) {
    this.coordinates = coordinates;
    this.walls = new Walls(coordinates);
    let votes = 0;
    for (const column of columns) {
      const pillars = AROUND.map((corner) => column.pillars[corner]);
      for (const [at, pillar] of pillars.entries()) {
        const key = wallKey(pillar, pillars[(at + 1) % 4]);
        this.beside.set(key, [...(this.beside.get(key) ?? []), column]);
      }
      for (const half of HALVES[0]) votes += orientation(slabOf(column, 0, half), coordinates);
    }
    this.sign = votes < 0 ? -1 : 1;
  }

  /** Each of a column's cells. */
  cut(column: Column): CutCell[] {
    const isSound = (slab: Slab): boolean => orientation(slab, this.coordinates) === this.sign;
    const others = this.rungsRound(column, AROUND);
    const whole = column.cells.map((_, at) => slabOf(column, at, AROUND));
    const isPlain = (slab: Slab): boolean =>
      slab.top.every((node, corner) => slab.bottom[corner] === node + 1) &&
      others.every((rungs, side) => cutting(...rungsOf(slab, side), rungs).length === 0) &&
      isSound(slab);
    if (whole.every(isPlain)) {
      return whole.map((slab) => ({
        slabs: [slab],
        tangled: false,
        faces: (side) => facesOf([[AROUND, this.block(slab, others)]], side),
      }));
    }
    const halves = this.halvesOf(column, isSound).map((corners) => ({
      corners,
      others: this.rungsRound(column, corners),
    }));
    return column.cells.map((_, at) => {
      const blocks = halves.map(({ corners, others }): [number[], Block] => [
        corners,
        this.block(slabOf(column, at, corners), others),
      ]);
      const all = blocks.flatMap(([, block]) => cutBlock(block, this.coordinates));
      const slabs = all.filter(isSound);
      return { slabs, tangled: slabs.length < all.length, faces: (side) => facesOf(blocks, side) };
    });
  }

  /** Along the diagonal that leaves the fewest cells inside out, as one of the two does in a column with a dent. */
  private halvesOf(column: Column, isSound: (slab: Slab) => boolean): number[][] {
    const ways = HALVES.map((halves) =>
      halves.filter((corners) => new Set(corners.map((corner) => column.pillars[corner])).size === 3),
    );
    const [first, second] = ways.map((halves) => {
      const slabs = halves.flatMap((corners) => column.cells.map((_, at) => slabOf(column, at, corners)));
      return slabs.filter((slab) => slab.top.join() !== slab.bottom.join() && !isSound(slab)).length;
    });
    return ways[first <= second ? 0 : 1];
  }

  /** For each side of a loop of corners, the rungs of the column beyond it, in order, with their lower node first. */
  private rungsRound(column: Column, corners: readonly number[]): Rung[][] {
    return corners.map((corner, at) => {
      const pillars = [corner, corners[(at + 1) % corners.length]].map((end) => column.pillars[end]);
      const other = this.beside.get(wallKey(pillars[0], pillars[1]))?.find((beside) => beside !== column);
      const [from, to] = pillars.map((pillar) => other?.pillars.indexOf(pillar) ?? 0);
      const rungs: Rung[] = [];
      for (let slot = 0; other && slot < other.nodes.length; slot += 4) {
        const [rung, last] = [ordered(other.nodes[slot + from], other.nodes[slot + to]), rungs.at(-1)];
        if (rung[0] !== last?.[0] || rung[1] !== last[1]) rungs.push(rung);
      }
      return rungs;
    });
  }

  private block(slab: Slab, others: readonly Rung[][]): Block {
    const { top, bottom } = slab;
    const sides = others.map((rungs, side) => {
      const [upper, lower] = rungsOf(slab, side);
      const through = cutting(upper, lower, rungs);
      const turn = (nodes: number[]): number[] => (upper[0] === top[side] ? nodes : nodes.reverse());
      return {
        faces: this.walls.faces(upper, lower, through).map(turn),
        crossings: [upper, lower].map((rung) => turn(this.walls.along(rung, through))),
      };
    });
    const caps = [top, bottom].map((loop, end) =>
      capFaces(
        loop,
        sides.map(({ crossings }) => crossings[end]),
      ),
    );
    return { top, bottom, sides: sides.map(({ faces }) => faces), caps };
  }
}

function ordered(a: number, b: number): Rung {
  return a < b ? [a, b] : [b, a];
}

function wallKey(a: number, b: number): string {
  return ordered(a, b).join();
}

function rungsOf({ top, bottom }: Slab, side: number): [Rung, Rung] {
  const next = (side + 1) % top.length;
  return [ordered(top[side], top[next]), ordered(bottom[side], bottom[next])];
}

/** A top or a bottom in triangles, where its edges hold `crossings`. Only a three-sided one has any. */
function capFaces(loop: readonly number[], crossings: readonly number[][]): Face[] {
  if (crossings.every((nodes) => nodes.length === 0)) return [[...loop]];
  const [a, b, c] = loop;
  const [left, right, base] = [[...crossings[0].toReversed(), a], [...crossings[1], c], crossings[2]];
  const faces = [[left[0], b, right[0]], ...ladder(left, right)].flatMap(([p, q, r, s]) =>
    s === undefined
      ? [[p, q, r]]
      : [
          [p, q, s],
          [q, r, s],
        ],
  );
  // The last face has the edge from c to a, which is a wall too where two pillars of a column are one.
  const apex = faces.pop()?.find((node) => node !== a && node !== c) as number;
  const chain = [c, ...base, a];
  return [...faces, ...chain.slice(1).map((node, at) => [chain[at], node, apex])];
}

function facesOf(blocks: readonly [corners: readonly number[], block: Block][], side: number): Face[] {
  return blocks.flatMap(([corners, { sides, caps }]) => {
    if (side >= 4) return caps[side - 4];
    return sides
      .filter((_, at) => SIDES[(1 << corners[at]) + (1 << corners[(at + 1) % corners.length])] === side)
      .flat();
  });
}
