import type { NodalField } from "@dualpore/mesh";
import { bisect, range as steps, tickStep } from "d3-array";
import { checkPositive, PlotError } from "../errors.ts";
import { formatNumber } from "../numbers.ts";
import type { ContourLevels, FieldMapOptions, PointSet } from "../options.ts";
import { NOISE } from "../scale.ts";
import { type Scene, sceneOf } from "../scene/scene.ts";
import { project } from "../scene/view.ts";
import { INK, type Point, pathThrough, px, type Size, stroke, textElement } from "../svg/canvas.ts";
import { simplified, stations } from "../svg/polyline.ts";
import { textWidth } from "../text.ts";
import { componentOf, extentOf, highestOrder, imageValues } from "./values.ts";

/** A line along which a field has one value. A closed one ends with its first point. */
export interface Contour {
  readonly level: number;
  readonly points: readonly (readonly number[])[];
}

const MOST_LEVELS = 500;
/** A figure leaves out its shortest contours beyond this many points, which only a field of noise has. */
const MOST_POINTS = 12_000;
const LABEL_SIZE = 10;

/** Ascending. Automatic ones suit most of the map, and not the funnel round a well. Of too many, every tenth is kept. */
function levelsOf(values: Float64Array, wanted: ContourLevels, isSolid: boolean): number[] {
  const { low, high, size } = extentOf(values);
  if (!(high - low > NOISE * size)) return [];
  if (typeof wanted === "object") return [...new Set(wanted)].sort((a, b) => a - b);
  const stride = 2 * Math.floor(values.length / 8000) + 1;
  const strided = Float64Array.from({ length: Math.ceil(values.length / stride) }, (_, i) => values[i * stride]);
  const sample = strided.filter(Number.isFinite).sort();
  const most = sample[Math.floor(0.99 * sample.length)] - sample[Math.floor(0.01 * sample.length)] || 0;
  const interval =
    wanted === true ? tickStep(0, Math.max(most, (high - low) / 4), 12) : checkPositive("contours", wanted, Infinity);
  if ((high - low) / interval > MOST_LEVELS) return levelsOf(values, 10 * interval, isSolid);
  // A level that the field only touches, as on a boundary or a plateau with that value, would follow round-off.
  const margin = 2e-3 * (high - low);
  // A face of a solid is a small share of its picture, and a head that is given there is met only weakly.
  const [near, share] = isSolid ? [interval / 10, 0.08] : [interval / 50, 0.2];
  const isPlateau = (level: number): boolean =>
    bisect(sample, level + near) - bisect(sample, level - near) > share * sample.length;
  return steps(Math.ceil((low + margin) / interval), Math.floor((high - margin) / interval) + 1)
    .map((count) => Number((count * interval).toPrecision(12)))
    .filter((level) => !isPlateau(level));
}

/** How many levels each value reaches; −1 for NaN. */
function bandsOf(values: Float64Array, levels: readonly number[]): Int16Array {
  const bounds = Float64Array.from([Number.NaN, ...levels, Number.NaN]);
  const bands = new Int16Array(values.length);
  for (let i = 0, band = 0; i < values.length; i++) {
    const value = values[i];
    while (value >= bounds[band + 1]) band++;
    while (value < bounds[band]) band--;
    bands[i] = Number.isNaN(value) ? -1 : band;
  }
  return bands;
}

/** The squares of four samples that are inside the mesh and not all in one band, by their first sample. */
function crossedSquares(bands: Int16Array, { width, height }: Size): number[] {
  const squares: number[] = [];
  for (let i = 0; i < width * (height - 1) - 1; i++) {
    const a = bands[i];
    const b = bands[i + 1];
    const c = bands[i + width];
    const d = bands[i + width + 1];
    if ((a !== b || a !== c || a !== d) && (a | b | c | d) >= 0 && i % width < width - 1) squares.push(i);
  }
  return squares;
}

/** Each level's pieces, from the edge between two samples at which one starts to that at which it ends. Marching squares. */
function piecesOf(values: Float64Array, size: Size, levels: readonly number[]): Map<number, number>[] {
  const { width } = size;
  const pieces = levels.map(() => new Map<number, number>());
  const bands = bandsOf(values, levels);
  for (const i of crossedSquares(bands, size)) {
    const round = [bands[i], bands[i + 1], bands[i + width + 1], bands[i + width]];
    // Edge 2i runs to the right of sample i, and 2i + 1 down from it.
    const edges = [2 * i, 2 * i + 3, 2 * (i + width), 2 * i + 1];
    for (let level = Math.min(...round); level < Math.max(...round); level++) {
      const isAbove = (corner: number): boolean => round[corner % 4] > level;
      for (let from = 0; from < 4; from++) {
        if (isAbove(from) || !isAbove(from + 1)) continue;
        let to = from + 1;
        while (isAbove(to + 1)) to++;
        pieces[level].set(edges[from], edges[to % 4]);
      }
    }
  }
  return pieces;
}

/** The contours of an image of the scene, in the figure's pixels. */
export function traced(
  { raster, view, solid }: Scene,
  values: Float64Array,
  wanted: ContourLevels,
): { level: number; points: Point[] }[] {
  const levels = levelsOf(values, wanted, Boolean(solid));
  const [across, down] = [view.width / raster.width, view.height / raster.height];
  return piecesOf(values, raster, levels).flatMap((next, index) => {
    const level = levels[index];
    const pointOn = (edge: number): Point => {
      const [i, isDown] = [edge >> 1, edge & 1];
      const share = (level - values[i]) / (values[i + (isDown ? raster.width : 1)] - values[i]);
      const [x, y] = [i % raster.width, Math.floor(i / raster.width)];
      return [(x + 0.5 + (1 - isDown) * share) * across, (y + 0.5 + isDown * share) * down];
    };
    const reached = new Set(next.values());
    const starts = [...next.keys()];
    return [...starts.filter((edge) => !reached.has(edge)), ...starts].flatMap((start) => {
      const points: Point[] = [];
      for (let edge: number | undefined = start; edge !== undefined; ) {
        points.push(pointOn(edge));
        const following = next.get(edge);
        next.delete(edge);
        edge = following;
      }
      const kept = points.length > 2 ? simplified(points, 0.2 * across) : [];
      // A loop round a single sample may shrink to its start.
      return kept.some(([x, y]) => x !== kept[0][0] || y !== kept[0][1]) ? [{ level, points: kept }] : [];
    });
  });
}

/**
 * The contours of a field on a 2D mesh or on a `cut`, in the mesh's coordinates. They are those that `fieldMap` would
 * draw, found on a grid that is 2000 samples across unless `width`, `height` or `resolution` say otherwise.
 */
export function contourLines(field: NodalField, options: FieldMapOptions = {}): Contour[] {
  const { dim } = field.mesh;
  if (dim !== (options.cut ? 3 : 2)) throw new PlotError("contours need a 2D mesh, or a cut of a 3D one");
  const scene = sceneOf(field.mesh, highestOrder(field), { width: 1000, height: 1000, ...options });
  const { view, plane } = scene;
  const inSpace = (point: Point): number[] =>
    view.box.min.map((least, axis) => {
      const k = view.axes.indexOf(axis);
      return k < 0 ? Number(plane?.at) : least + (point[k] - view.origin[k]) / view.steps[k][k];
    });
  const lines = traced(scene, imageValues(scene, field, componentOf(field, options)), options.contours || true);
  return lines.map(({ level, points }) => ({ level, points: points.map(inSpace) }));
}

/** The contours' lines; and their labels, which belong above all other lines and keep clear of the markers. */
export function contourElements(
  scene: Scene,
  values: Float64Array,
  wanted: ContourLevels,
  markers: readonly PointSet[],
): [lines: string, labels: string] {
  const { width, height } = scene.view;
  let budget = MOST_POINTS;
  const lines = traced(scene, values, wanted)
    .map((line) => ({ ...line, stops: stations(line.points, 5) }))
    .sort((a, b) => b.stops.length - a.stops.length)
    .filter(({ points }) => {
      budget -= points.length;
      return budget > 0;
    });
  const placed = markers.flatMap(({ points, names }) =>
    points
      .filter(({ length }) => length === scene.mesh.dim)
      .map((point) => ({ at: Array.from(project(scene.view, point)), reach: names ? 26 : 5 })),
  );
  const labels = lines.map(({ level, stops }) => {
    const text = formatNumber(level, 8);
    const reach = textWidth(text, LABEL_SIZE) / 2 + 3;
    const half = Math.ceil(reach / 5);
    const middle = stops.length / 2;
    for (const i of steps(half, stops.length - half).sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle))) {
      const [[x0, y0], [x, y], [x1, y1]] = [stops[i - half], stops[i], stops[i + half]];
      const isStraight = Math.hypot(x1 - x0, y1 - y0) > 9.5 * half;
      const isInside = Math.min(x0, x1, y0, y1, width - x0, width - x1, height - y0, height - y1) > 5;
      const isFree = placed.every((other) => Math.hypot(other.at[0] - x, other.at[1] - y) > reach + other.reach);
      if (!(isStraight && isInside && isFree)) continue;
      placed.push({ at: [x, y], reach });
      const turn = ` transform="rotate(${px((Math.atan((y1 - y0) / (x1 - x0)) * 180) / Math.PI)} ${px(x)} ${px(y)})"`;
      return textElement(text, x, y, { size: LABEL_SIZE, align: 0.5, halo: true }, ` class="level"${turn}`);
    }
    return "";
  });
  const path = lines.map(({ points }) => pathThrough(points)).join("");
  return [path && stroke(path, INK, 0.8, 'class="contours" stroke-linejoin="round"'), labels.join("")];
}
