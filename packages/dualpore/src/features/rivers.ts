import type { LinePlotOptions } from "@dualpore/plot";
import { type RiverPiece, riverPieces } from "@dualpore/porous";
import { noteInPlaceOfMaps, paragraph } from "../core/blocks.ts";
import { figuresOf } from "../core/curves.ts";
import type { Feature } from "../core/feature.ts";
import { isAtRest } from "../core/rest.ts";
import type { Result } from "../core/types.ts";
import { timeText } from "../core/units.ts";
import { pointText } from "../words.ts";

const MOST_PLOTS = 12;

/** A point at which pieces meet. */
interface Junction {
  readonly at: readonly number[];
  readonly pieces: RiverPiece[];
  /** Along the river from its mouth. */
  distance?: number;
}

function lengthOf({ corners: [x0, y0, x1, y1] }: RiverPiece): number {
  return Math.hypot(x1 - x0, y1 - y0);
}

function endsOf(pieces: readonly RiverPiece[]): Map<RiverPiece, Junction[]> {
  const grain = 1e-3 * pieces.reduce((least, piece) => Math.min(least, lengthOf(piece) || least), Infinity);
  const [x0, y0] = pieces[0].corners;
  const junctions = new Map<string, Junction>();
  const junctionAt = (piece: RiverPiece, [x, y]: Float64Array): Junction => {
    const key = `${Math.round((x - x0) / grain)} ${Math.round((y - y0) / grain)}`;
    const junction = junctions.get(key) ?? { at: [x, y], pieces: [] };
    junctions.set(key, junction);
    junction.pieces.push(piece);
    return junction;
  };
  return new Map(pieces.map((piece) => [piece, [0, 2].map((k) => junctionAt(piece, piece.corners.subarray(k)))]));
}

/**
 * The gain of all that lies further from the mouth than each point, by a breadth-first search from the mouth, which is the
 * lowest end. Stretches that do not touch follow each other by their levels.
 */
function accretion(pieces: readonly RiverPiece[]): { x: number[]; y: number[]; mouth: readonly number[] } {
  const ends = endsOf(pieces);
  const isInner = ({ pieces }: Junction): number => Number(pieces.length > 1);
  const starts = [...new Set([...ends.values()].flat())].sort(
    (a, b) => isInner(a) - isInner(b) || Math.fround(a.pieces[0].level) - Math.fround(b.pieces[0].level),
  );
  const lowerEnds = new Map<RiverPiece, number>();
  let length = 0;
  for (const start of starts) {
    if (start.distance !== undefined) continue;
    start.distance = length;
    const queue = [start];
    for (const { pieces, distance = 0 } of queue)
      for (const piece of pieces.filter((each) => !lowerEnds.has(each))) {
        lowerEnds.set(piece, distance);
        length = Math.max(length, distance + lengthOf(piece));
        for (const end of ends.get(piece) ?? [])
          if (end.distance === undefined) queue.push(Object.assign(end, { distance: distance + lengthOf(piece) }));
      }
  }
  const [x, y] = [[0], [0]];
  for (const [{ gain }, distance] of [...lowerEnds].sort((a, b) => b[1] - a[1])) {
    x.push(length - distance);
    y.push(y[y.length - 1] + gain);
  }
  return { x, y, mouth: starts[0].at };
}

/** For each river and drain of a map that carries water, its gain summed downstream. The largest come first. */
export function riverPlots(result: Result): LinePlotOptions[] {
  if (result.mesh.dim !== 2 || noteInPlaceOfMaps(result.mesh) || isAtRest(result)) return [];
  const moved = (pieces: readonly RiverPiece[]): number => pieces.reduce((sum, { gain }) => sum + Math.abs(gain), 0);
  return [...riverPieces(result.solution)]
    .filter(([, pieces]) => pieces.length > 1 && moved(pieces) > 0)
    .sort((a, b) => moved(b[1]) - moved(a[1]))
    .map(([name, pieces]) => {
      const { x, y, mouth } = accretion(pieces);
      const digits = Math.max(0, 3 - Math.floor(Math.log10(x[x.length - 1])));
      const title = `${name}, down to ${pointText(
        mouth.map((part) => Number(part.toFixed(digits))),
        9,
      )}`;
      return { title, xLabel: "distance downstream", yLabel: "gain so far", series: [{ x, y }], height: 200 };
    });
}

/** Where each river gains water, and where it loses it. */
export const rivers = {
  report(result) {
    const plots = riverPlots(result);
    if (plots.length === 0) return [];
    const end = result.summary.time?.end ?? result.summary.transport?.time;
    const which = plots.length > MOST_PLOTS ? ` These are the ${MOST_PLOTS} largest of ${plots.length}.` : "";
    const note = `A curve rises where its river or drain gains water from the rock, and falls where it loses water.${which}`;
    return [
      {
        place: 4,
        heading: `Gain along the rivers${end === undefined ? "" : ` at ${timeText(result, end)}`}`,
        blocks: [...figuresOf(result, plots.slice(0, MOST_PLOTS)), paragraph(note)],
      },
    ];
  },
} satisfies Feature<unknown>;
