import type { Mesh, NodalField } from "@dualpore/mesh";
import type { Chart } from "../chart/line-plot.ts";
import { type LinePlotOptions, type Series, seriesElements, startChart } from "../chart/line-plot.ts";
import { thinCurve } from "../chart/thin.ts";
import { PlotError } from "../errors.ts";
import type { FieldMapOptions, MeshMapOptions } from "../options.ts";
import { fractionOf } from "../scale.ts";
import { coordinateField, type Pattern, samplePatches } from "../scene/patches.ts";
import { drawAxes } from "../svg/axes.ts";
import { Canvas, type Point, plotSize, px, stroke } from "../svg/canvas.ts";
import { axisLabel, drawMarkers } from "./frame.ts";
import { componentOf, extentOf, highestOrder, scalarsOf } from "./values.ts";

/** A field on a 1D mesh, from left to right. Nulls part the pieces of the mesh. */
export interface Profile {
  readonly x: (number | null)[];
  readonly y: (number | null)[];
}

const COLUMNS = 900;

/** Both cells at a vertex give their own value, so a jump shows as a vertical step. */
export function profileOf(field: NodalField, options: FieldMapOptions): Profile {
  const { mesh } = field;
  if (options.cut) throw new PlotError("cut needs a 3D mesh, but this one is 1D");
  const size = 1 + Math.min(12 * highestOrder(field) + 1, Math.ceil(COLUMNS / mesh.cellCount));
  const points = new Float64Array(size).map((_: number, i: number): number => i / (size - 1));
  const pattern: Pattern = { points, size, triangles: [], sides: [], tables: [] };
  const cells = Array.from(mesh.cellCentres.keys());
  cells.sort((a: number, b: number): number => mesh.cellCentres[a] - mesh.cellCentres[b]);
  const patches = { cells, patterns: cells.map((): Pattern => pattern) };
  const xs = samplePatches(coordinateField(mesh), patches).map((x: number): number => (options.xLog ? Math.log(x) : x));
  if (!xs.every(Number.isFinite)) throw new PlotError("xLog needs a mesh that lies at x > 0");
  const ys = scalarsOf(samplePatches(field, patches), field.components, componentOf(field, options));
  const { low, high } = extentOf(xs);
  const column = (high - low) / COLUMNS;
  const curves: Point[][] = [];
  for (let start = 0, reached = -Infinity; start < xs.length; start += size) {
    const flipped = xs[start] > xs[start + size - 1];
    for (let i = 0; i < size; i++) {
      const point = start + (flipped ? size - 1 - i : i);
      if (i === 0 && xs[point] - reached > column) curves.push([]);
      curves[curves.length - 1].push([xs[point], ys[point]]);
      reached = xs[point];
    }
  }
  const kept = curves.flatMap((curve: Point[]): (Point | null)[] => [...thinCurve(curve, column), null]);
  const along = (axis: number): (number | null)[] => kept.map((point): number | null => point?.[axis] ?? null);
  return { x: along(0).map((x): number | null => (options.xLog && x !== null ? Math.exp(x) : x)), y: along(1) };
}

/** Axes that hold all the profiles, and each one's curve for the caller to add. */
export function profileChart(profiles: readonly Profile[], options: FieldMapOptions): [Chart, string[]] {
  const { width, height, label: yLabel, log: yLog, range: yRange, noise, xLog } = options;
  const plot: LinePlotOptions = {
    series: profiles,
    width,
    height,
    xLabel: axisLabel(options, 0),
    yLabel,
    xLog,
    yLog,
    yRange,
    noise,
  };
  const chart = startChart(plot);
  markAlongAxis(chart.canvas, chart.x, options, chart.canvas.plot.height);
  return [chart, profiles.map((profile: Series): string => seriesElements(chart, profile, 0))];
}

function markAlongAxis(canvas: Canvas, x: Chart["x"], options: MeshMapOptions, y: number): void {
  const place = (point: ArrayLike<number>): Point => [fractionOf(x, point[0]) * canvas.plot.width, y];
  drawMarkers(canvas, options.markers ?? [], 1, place);
}

/** A 1D mesh as a strip with a stroke at each vertex. */
export function intervalMap(mesh: Mesh, options: MeshMapOptions): string {
  const canvas = new Canvas({ width: plotSize(options, 440, 360).width, height: 28 });
  const { low, high } = extentOf(mesh.coordinates);
  const x: Chart["x"] = { range: [low, high], log: false, label: axisLabel(options, 0) };
  const strokes = new Set<string>();
  for (let end = 0; end < 2 * mesh.cellCount; end++) {
    const vertex = mesh.cellNodes[mesh.cellOffsets[end >> 1] + (end & 1)];
    strokes.add(`M${px(fractionOf(x, mesh.coordinates[vertex]) * canvas.plot.width)} 0v28`);
  }
  canvas.add(stroke([...strokes].join(""), "#000", 0.6, 'class="mesh"'));
  drawAxes(canvas, x, { range: [0, 1], log: false, label: "", ticks: [] }, false);
  markAlongAxis(canvas, x, options, 14);
  return canvas.finish(options.title);
}
