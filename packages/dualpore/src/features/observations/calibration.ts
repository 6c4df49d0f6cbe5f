// The figures by which a reviewer takes in many observations at once.

import type { LinePlotOptions, PointSet } from "@dualpore/plot";
import { type Block, noteInPlaceOfMaps } from "../../core/blocks.ts";
import type { Comparison, Result } from "../../core/types.ts";
import { LARGE, wholeView } from "../../core/views.ts";
import { rounded } from "../../words.ts";
import { isPumpingTest, logDerivative, testSteps } from "../history.ts";
import { potentialStyle, potentialsOf } from "../maps/heads.ts";
import { landmarks } from "../maps/site.ts";

const MOST_POINTS = 1500;
const MOST_NAMED = 40;
const MOST_IN_TEST = 4;
/** From a model that is far too low to one that is far too high. */
const CLASSES = [
  { colour: "#08519c", marker: "square", hollow: false },
  { colour: "#3182bd", marker: "square", hollow: true },
  { colour: "#1a1a1a", marker: "circle", hollow: true },
  { colour: "#de2d26", marker: "triangle", hollow: true },
  { colour: "#a50f15", marker: "triangle", hollow: false },
] as const;
/** A derivative takes its neighbours from at least this far away in ln t, so that a logger's noise does not swamp it. */
const SMOOTHING = 0.25;

/** The observations of each quantity. A well's head is a head like any other. */
export function byKind(comparisons: readonly Comparison[]): [string, Comparison[]][] {
  const kindOf = ({ of }: Comparison): string => of.replace(/^h[12]$/, "head").replace(/^p[12]$/, "pressure");
  const kinds = [...new Set(comparisons.map(kindOf))];
  return kinds.map((kind) => [kind, comparisons.filter((each) => kindOf(each) === kind)]);
}

/** All the values of one quantity against the measured ones, and their residuals. */
export function scatterPlots(of: string, some: readonly Comparison[]): LinePlotOptions[] {
  const [x, y] = (["measured", "modelled"] as const).map((key) => {
    const all = some.flatMap((each) => each[key]);
    return all.filter((_, i) => i % Math.ceil(all.length / MOST_POINTS) === 0);
  });
  const ends = [Math.min(...x), Math.max(...x)];
  const plot = (yLabel: string, values: number[], ideal: number[]): LinePlotOptions => ({
    title: of,
    xLabel: "measured",
    yLabel,
    series: [
      { x, y: values, marker: true, dash: "none" },
      { x: ends, y: ideal, dash: "dotted" },
    ],
  });
  const residuals = y.map((value, i) => value - x[i]);
  return some.length > 1 ? [plot("model", y, ends), plot("model − measured", residuals, [0, 0])] : [];
}

/** Each borehole's mean residual over the heads, in classes of half and one and a half times their root mean square. */
export function residualMap(result: Result, of: string, some: readonly Comparison[]): Block[] {
  const { mesh, summary } = result;
  const placed = some.flatMap(({ name, at }) =>
    at ? { name, at, bias: summary.misfit?.observations[name].bias as number } : [],
  );
  const size = Math.sqrt(placed.reduce((sum, { bias }) => sum + bias ** 2, 0) / placed.length);
  if (mesh.dim === 1 || placed.length < 3 || !(size > 0) || noteInPlaceOfMaps(mesh)) return [];
  const edges = [-1.5, -0.5, 0.5, 1.5].map((share) => Number((share * size).toPrecision(1)));
  const view = { ...wholeView(result), ...(mesh.dim === 3 && { cut: { axis: "z" } as const, exaggeration: 1 }) };
  const markers = CLASSES.flatMap((style, k): PointSet[] => {
    const members = placed.filter(({ bias }) => edges.filter((edge) => edge <= bias).length === k);
    const [from, to] = [edges[k - 1], edges[k]].map((edge) => (edge === undefined ? undefined : rounded(edge)));
    const label = from && to ? `${from} to ${to}` : to ? `below ${to}` : `above ${from}`;
    const points = members.map(({ at }) => (at.length < mesh.dim ? [...at, 0] : at));
    const names = placed.length <= MOST_NAMED ? members.map(({ name }) => name) : [];
    return members.length > 0 ? [{ ...style, label, points, names }] : [];
  });
  const [potential] = potentialsOf(result);
  const title = `Model − measured ${of}${some[0].times ? ", on average" : ""}`;
  const style = { ...potentialStyle(result, potential), ...view, ...LARGE, facets: landmarks(result, view) };
  return [(plot) => plot.fieldMap(potential.field(), { title, ...style, markers })];
}

/** For each drawdown of a pumping test, while the first rate lasts: it and its derivative, measured and modelled alike. */
export function diagnosticPlots(result: Result): LinePlotOptions[] {
  const { everyStep, comparisons = [] } = result;
  if (!everyStep || !isPumpingTest(result)) return [];
  const [from, to] = testSteps(everyStep).map((step) => everyStep.times[step]);
  const drawdowns = comparisons.filter(({ of }) => of === "drawdown").slice(0, MOST_IN_TEST);
  return drawdowns.flatMap(({ name, times = [], measured, modelled }) => {
    // Rows that crowd in ln t add nothing to the picture.
    const binOf = (i: number): number => Math.floor(40 * Math.log(times[i] - from));
    const rows = [...times.keys()].filter((i) => times[i] > from && times[i] <= to && binOf(i) !== binOf(i - 1));
    const x = rows.map((i) => times[i] - from);
    if (!(x.length > 4 && x[x.length - 1] > 10 * x[0])) return [];
    const [seen, model] = [measured, modelled].map((values) => rows.map((i) => values[i]));
    const least = Math.max(...seen) / 1e3;
    const series = [
      { label: "measured", y: seen, marker: "circle", dash: "none", colour: 0 },
      { label: "model", y: model, dash: "solid", colour: 0 },
      {
        label: "measured, derivative",
        y: logDerivative(x, seen, SMOOTHING),
        marker: "triangle",
        dash: "none",
        colour: 1,
      },
      { label: "model, derivative", y: logDerivative(x, model, SMOOTHING), dash: "dashed", colour: 1 },
    ] as const;
    if (!(least > 0)) return [];
    return {
      title: `${name}: the drawdown and its derivative by ln t`,
      xLabel: from === 0 ? "t" : `t − ${rounded(from)}`,
      yLabel: "drawdown",
      xLog: true,
      yLog: true,
      series: series.map((each) => ({ ...each, x, y: each.y.map((value) => (Number(value) > least ? value : null)) })),
    };
  });
}
