// Compares a drawing with its graph, to tell the user what snapping has done to it. Each kind of change is one warning.

import { DisjointSets } from "../disjoint-sets.ts";
import { formatPoint } from "../errors.ts";
import type { Graph } from "./graph.ts";
import type { Narrow } from "./narrows.ts";
import { between, distance, finderOf, lengthOf, ringArea, separation } from "./plane.ts";
import { type Drawing, type DrawnSide, isRim, type Shape, sidesOf, subjectOf } from "./shapes.ts";

/** A gap below this share of `snap` is taken for the round-off of the file's digits. */
const ROUND_OFF = 1e-3;
/** The share by which a length or an area may change without a word. */
const SLIGHT = 0.01;
const MOST_LISTED = 5;

function figure(value: number): number {
  return Number(value.toPrecision(3));
}

function listed(items: readonly string[]): string {
  const rest = items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more`] : [];
  return [...items.slice(0, MOST_LISTED), ...rest].join("; ");
}

function gapText({ segment, width, shapes: [a, b] }: Narrow): string {
  const place = a === b ? `in ${subjectOf(a)}` : `between ${subjectOf(a)} and ${subjectOf(b)}`;
  return `${figure(width)} ${place} at ${formatPoint(between(...segment, 0.5))}`;
}

/** The gaps that must be bridged to join some strands, by Kruskal's method. */
function bridges(strands: readonly DrawnSide[][], owners: readonly Shape[], touching: number): Narrow[] {
  const gapOf = (a: number, b: number): Narrow & { a: number; b: number } => {
    let [segment, width] = [strands[a][0].segment, Infinity];
    for (const first of strands[a]) {
      for (const second of width > touching ? strands[b] : []) {
        const slack = distance(...first.segment) + distance(...second.segment);
        if (distance(first.segment[0], second.segment[0]) - slack > width) continue;
        const link = separation(first.segment, second.segment);
        if (distance(...link) < width) [segment, width] = [link, distance(...link)];
      }
    }
    return { a, b, segment, width, shapes: [a, b].map((strand) => owners[strands[strand][0].path]) };
  };
  const joined = new DisjointSets(strands.length);
  return strands
    .flatMap((_, b) => strands.slice(0, b).map((_, a) => gapOf(a, b)))
    .sort((first, second) => first.width - second.width)
    .filter(({ a, b, width }) => {
      const isApart = joined.lowest(a) !== joined.lowest(b);
      joined.join(a, b);
      return isApart && width > touching;
    });
}

/** The places at which polygons or walls meet in the graph, but not in the drawing. */
function closedGaps(drawing: Drawing, { points, edges, placed }: Graph, snap: number): Narrow[] {
  const { owners } = drawing;
  // A path is listed twice for each time that it comes to a vertex. A line along a rim is a boundary, and closes nothing.
  const visits = points.map((): number[] => []);
  for (const [path, own] of placed.entries())
    if (owners[path].kind === "line") for (const end of [own[0], own[own.length - 1]]) visits[end].push(path);
  for (const { ends, paths } of edges) {
    const isOnRim = paths.some((path) => isRim(owners[path]));
    for (const end of ends) visits[end].push(...paths.filter((path) => !isOnRim || owners[path].kind !== "line"));
  }
  const sides = sidesOf(drawing, ({ isBarrier }) => isBarrier);
  const near = finderOf(sides.map(({ segment }) => segment));
  return points.flatMap((point, vertex) => {
    if (visits[vertex].length < 4) return [];
    const strands: DrawnSide[][] = [];
    for (const side of near(point, point, 2 * snap)
      .sort((a, b) => a - b)
      .map((at) => sides[at])) {
      const count = visits[vertex].filter((path) => path === side.path).length;
      const before = strands.at(-1)?.at(-1);
      if (count < 2) continue;
      if (before?.path === side.path && (count < 4 || before.at === side.at - 1)) strands.at(-1)?.push(side);
      else strands.push([side]);
    }
    return bridges(strands, owners, ROUND_OFF * snap).filter(({ width }) => width < 2 * snap);
  });
}

/** The widest gap of each pair of shapes. Those of walls come first, as the least of them changes a flow. */
function widestOfPairs(gaps: readonly Narrow[]): Narrow[] {
  const walls = ({ shapes }: Narrow): number => Number(shapes.some(({ kind }) => kind === "line"));
  const pairs = new Map(gaps.toSorted((a, b) => a.width - b.width).map((gap) => [`${gap.shapes.map(subjectOf)}`, gap]));
  return [...pairs.values()].sort((a, b) => walls(b) - walls(a) || b.width - a.width);
}

/** The lines and rings whose size has changed, from the most changed down. */
function resized({ shapes, paths, owners }: Drawing, { points, edges, placed }: Graph): string[] {
  const lengths = new Map<Shape, number>();
  for (const { ends, paths: along } of edges)
    for (const shape of new Set(along.map((path) => owners[path])))
      lengths.set(shape, (lengths.get(shape) ?? 0) + distance(points[ends[0]], points[ends[1]]));
  const sizes = shapes.flatMap((shape) => {
    const own = shape.parts.flat();
    if (shape.kind === "line") {
      const drawn = own.reduce((sum, path) => sum + lengthOf(paths[path]), 0);
      return { subject: `the length of ${subjectOf(shape)}`, drawn, left: lengths.get(shape) ?? 0 };
    }
    return own.map((path) => ({
      subject: `the area of ${subjectOf(shape)}${own.length > 1 ? ` at ${formatPoint(paths[path][0])}` : ""}`,
      drawn: Math.abs(ringArea(paths[path])),
      left: Math.abs(ringArea(placed[path].map((vertex) => points[vertex]))),
    }));
  });
  const change = ({ drawn, left }: (typeof sizes)[number]): number => Math.abs(left / drawn - 1);
  return sizes
    .filter((size) => change(size) > SLIGHT)
    .sort((a, b) => change(b) - change(a))
    .map(({ subject, drawn, left }) => `${subject} from ${figure(drawn)} to ${figure(left)}`);
}

export function snapWarnings(drawing: Drawing, graph: Graph, snap: number, kept: readonly Narrow[]): string[] {
  const cause = `points within ${figure(snap)} of each other are one, which`;
  const [closed, changed] = [widestOfPairs(closedGaps(drawing, graph, snap)).map(gapText), resized(drawing, graph)];
  return [
    closed.length > 0 && `${cause} closes a gap of ${listed(closed)}. If a gap is meant, give a smaller "snap"`,
    changed.length > 0 && `${cause} changes ${listed(changed)}. If that matters, give a smaller "snap"`,
    kept.length > 0 &&
      `water can pass a gap of ${listed(kept.map(gapText))}. A "snap" above a gap's width closes it, and one below confirms it`,
  ].filter((warning) => warning !== false);
}
