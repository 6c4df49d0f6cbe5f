import type { LinePlotOptions, Series } from "@dualpore/plot";
import type { Block } from "./blocks.ts";
import { plotInUnits, type Subject } from "./units.ts";

/** The palette has seven colours, and the eighth curve is dashed. */
export const MOST_CURVES = 8;
const MOST_PLOTS = 6;

/** How far a curve moves, or if it is a flow, how far it gets from zero. */
function sizeOf({ y }: Series, isFlow: boolean): number {
  let [low, high] = isFlow ? [0, 0] : [Infinity, -Infinity];
  for (const value of Array.from(y)) if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return Math.max(0, high - low);
}

/** Curves against t, in as many plots as keep them legible. Of more than those hold, the largest come first. */
export function curvePlots(
  title: string,
  yLabel: string,
  series: readonly Series[],
  options: Omit<LinePlotOptions, "series"> = {},
): LinePlotOptions[] {
  const isCut = series.length > MOST_PLOTS * MOST_CURVES;
  const sizes = new Map(isCut ? series.map((each) => [each, sizeOf(each, yLabel === "net inflow")]) : []);
  const inOrder = series.toSorted((a, b) => (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0));
  const count = Math.min(MOST_PLOTS, Math.ceil(series.length / MOST_CURVES));
  return Array.from({ length: count }, (_, k) => {
    const [from, to] = [k * MOST_CURVES, Math.min(series.length, (k + 1) * MOST_CURVES)];
    const which = to === from + 1 ? to : `${from + 1} to ${to}`;
    const share = count > 1 ? ` (${which} of ${series.length}${isCut ? ", largest first" : ""})` : "";
    return { title: title + share, series: inOrder.slice(from, to), xLabel: "t", yLabel, ...options };
  });
}

/** Plots as figures of the report, with the case's units and dates. */
export function figuresOf(subject: Subject, plots: readonly LinePlotOptions[]): Block[] {
  return plots.map((options) => (plot) => plot.linePlot(plotInUnits(subject, options)));
}
