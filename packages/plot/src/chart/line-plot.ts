import { PlotError } from "../errors.ts";
import { formatNumber } from "../numbers.ts";
import { fixedScale, fractionOf, NOISE, type Range, type Scale, scaleAround, type Tick, valueAt } from "../scale.ts";
import { type Axis, drawAxes } from "../svg/axes.ts";
import { Canvas, type Point, pathThrough, plotSize } from "../svg/canvas.ts";
import { drawLegend, type LegendEntry } from "../svg/legend.ts";
import {
  COLOURS,
  checkPen,
  type Dash,
  lineElement,
  MARKERS,
  type Marker,
  markerElement,
  type Pen,
} from "../svg/symbols.ts";
import { thinCurve } from "./thin.ts";

/** One curve. A null, a NaN, or a value that a log axis cannot show leaves a gap. */
export interface Series {
  /** Its name in the legend. Without one it has no entry. */
  readonly label?: string;
  readonly x: ArrayLike<number | null>;
  readonly y: ArrayLike<number | null>;
  /** `true` gives each series a shape of its own. */
  readonly marker?: Marker | boolean;
  readonly dash?: Dash;
  /** An index into the colour-blind-safe palette, a CSS colour name or `#rrggbb`. Default: the series' own index. */
  readonly colour?: number | string;
}

/** What `linePlot` draws. */
export interface LinePlotOptions {
  readonly series: readonly Series[];
  readonly title?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  readonly xLog?: boolean;
  readonly yLog?: boolean;
  readonly xRange?: Range;
  readonly yRange?: Range;
  /** Values to mark on the x axis, in place of round ones. */
  readonly xTicks?: readonly number[];
  /** What stands at each of `xTicks` in place of its number, such as a date. */
  readonly xTickLabels?: readonly string[];
  /** Where all y values differ by less than this share of their size, they are shown as level. Default: 1e-8. */
  readonly noise?: number;
  /** The size of the area inside the axes, in pixels. Default: 420 × 280. */
  readonly width?: number;
  readonly height?: number;
}

export interface Chart {
  readonly canvas: Canvas;
  readonly x: Axis;
  readonly y: Axis;
}

const DASHES: readonly Dash[] = ["solid", "dashed", "dotted", "dash-dot"];

function shown(value: number | null, log: boolean): value is number {
  return value !== null && Number.isFinite(value) && (!log || value > 0);
}

function dataScale(
  lists: readonly ArrayLike<number | null>[],
  log: boolean,
  padding: number,
  noise: number = NOISE,
): Scale {
  let low = Infinity;
  let high = -Infinity;
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      const value = list[i];
      if (!shown(value, log)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  if (low > high) return { range: log ? [1, 10] : [0, 1], log };
  if (high - low <= noise * Math.abs(high)) return scaleAround(high, log, 1);
  const tight: Scale = { range: [low, high], log };
  return { range: [valueAt(tight, -padding), valueAt(tight, 1 + padding)], log };
}

function penOf({ colour, dash, marker }: Series, index: number): Pen {
  const choice = colour ?? index;
  return checkPen({
    colour: typeof choice === "number" ? (COLOURS[choice % COLOURS.length] ?? String(choice)) : choice,
    dash: dash ?? DASHES[colour === undefined ? Math.floor(index / COLOURS.length) % DASHES.length : 0],
    marker: marker === true ? MARKERS[index % MARKERS.length] : marker || (dash === "none" ? "circle" : undefined),
  });
}

/** The series' unbroken stretches, in pixels. */
function curvesOf({ canvas: { plot }, x, y }: Chart, series: Series): Point[][] {
  const curves: Point[][] = [[]];
  for (let i = 0; i < series.x.length; i++) {
    const a = series.x[i];
    const b = series.y[i];
    const curve = curves[curves.length - 1];
    if (shown(a, x.log) && shown(b, y.log)) {
      curve.push([fractionOf(x, a) * plot.width, (1 - fractionOf(y, b)) * plot.height]);
    } else if (curve.length > 0) curves.push([]);
  }
  return curves;
}

/** Draws axes that hold all the series, and no curve yet. */
export function startChart(options: LinePlotOptions): Chart {
  const { series, xLog = false, yLog = false, xRange, yRange } = options;
  for (const [i, { x, y, label }] of series.entries()) {
    if (x.length !== y.length) {
      throw new PlotError(`series ${label ? `"${label}"` : i + 1} has ${x.length} x values but ${y.length} y values`);
    }
  }
  const marked = series.some((one: Series, i: number): boolean => penOf(one, i).marker !== undefined);
  const xs = series.map((one: Series): Series["x"] => one.x);
  const ys = series.map((one: Series): Series["y"] => one.y);
  const across = xRange ? fixedScale("xRange", xRange, xLog) : dataScale(xs, xLog, marked ? 0.05 : 0);
  const up = yRange ? fixedScale("yRange", yRange, yLog) : dataScale(ys, yLog, 0.06, options.noise);
  const ticks = options.xTicks
    ?.map(
      (value: number, i: number): Tick => ({
        at: fractionOf(across, value),
        label: options.xTickLabels?.[i] ?? formatNumber(value),
      }),
    )
    .filter(({ at }: Tick): boolean => at >= 0 && at <= 1);
  const chart = {
    canvas: new Canvas(plotSize(options, 420, 280)),
    x: { ...across, label: options.xLabel ?? "", ticks },
    y: { ...up, label: options.yLabel ?? "" },
  };
  drawAxes(chart.canvas, chart.x, chart.y, true);
  return chart;
}

export function seriesElements(chart: Chart, series: Series, index: number): string {
  const pen = penOf(series, index);
  const curves = curvesOf(chart, series);
  const path = curves.map((curve: Point[]): string => pathThrough(thinCurve(curve, 0.5))).join("");
  if (pen.marker) return lineElement(path, pen) + markerElement(curves.flat(), pen);
  // A point between two gaps has no line to show it.
  const lone = curves.filter((curve: Point[]): boolean => curve.length === 1).flat();
  return lineElement(path, pen) + markerElement(lone, { ...pen, marker: "circle" });
}

/** Draws curves on linear or log axes, with a legend that covers none of them. Returns a standalone SVG. */
export function linePlot(options: LinePlotOptions): string {
  const { series, title } = options;
  const chart = startChart(options);
  const elements = series.map((one: Series, i: number): string => seriesElements(chart, one, i));
  chart.canvas.add(chart.canvas.clipped(elements.join("")));
  const entries = series.flatMap((one: Series, i: number): LegendEntry[] =>
    one.label ? [{ label: one.label, pen: penOf(one, i) }] : [],
  );
  drawLegend(
    chart.canvas,
    entries,
    series.flatMap((one: Series): Point[][] => curvesOf(chart, one)),
  );
  return chart.canvas.finish(title, title ?? options.yLabel);
}
