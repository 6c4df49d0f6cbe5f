import type { Table } from "@dualpore/io";
import type { LinePlotOptions } from "@dualpore/plot";
import { type Block, paragraph, type Section, tableBlock } from "../../core/blocks.ts";
import { calendarIn, onCalendar } from "../../core/dates.ts";
import type { Comparison, Result, Summary } from "../../core/types.ts";
import { plotInUnits } from "../../core/units.ts";
import { MISFIT_FILE } from "../../file-names.ts";
import { plural, rounded } from "../../words.ts";
import { byKind, diagnosticPlots, residualMap, scatterPlots } from "./calibration.ts";

const MOST_PLOTTED = 12;
const MOST_MARKERS = 400;
/** Up to so many series each have plots of full size. */
const FEW_SERIES = 3;
const GRID = { most: 48, columns: 4, markers: 60, size: { width: 215, height: 120 } };
/** 60 days, in seconds. */
const LONGEST_TEST = 60 * 86_400;

export function headline({ misfit }: Summary): string | undefined {
  return misfit && `Misfit: RMSE ${rounded(misfit.rmse, 4)} over ${plural(misfit.count, "measured value")}`;
}

export function table({ misfit }: Summary): Table {
  const rows = Object.entries(misfit?.observations ?? {}).map(([name, { count, rmse, bias }]) => [
    name,
    count,
    rmse,
    bias,
  ]);
  return { columns: ["Observation", "values", "RMSE", "model − measured"], rows };
}

/** A logger's thousands of rows would hide the curve. */
function thinnedTo(most: number, list: readonly number[]): number[] {
  return list.filter((_, i) => i % Math.ceil(list.length / most) === 0);
}

function plotsInTime(
  { name, of, times = [], measured, modelled, curve }: Comparison,
  markers = MOST_MARKERS,
): LinePlotOptions[] {
  const thinned = (list: readonly number[]): number[] => thinnedTo(markers, list);
  const [first, last] = [times[0], times[times.length - 1]];
  const xLog = !/^(c|effluent)/.test(of) && last > 100 * (times.find((time) => time > 0) ?? last);
  const x = thinned(times);
  const steps = (curve?.times ?? []).map((time, i) => [time, curve?.values[i] ?? 0]);
  const line = [...steps.filter(([time]) => time > first && time < last), ...x.map((time, i) => [time, 0, i])];
  const shown = thinned(modelled);
  line.sort(([a], [b]) => a - b);
  const points = { x, marker: true, dash: "none" } as const;
  const residuals = thinned(modelled.map((value, i) => value - measured[i]));
  const model = { x: line.map(([time]) => time), y: line.map(([, value, i]) => shown[i] ?? value) };
  return [
    {
      title: name,
      yLabel: of,
      series: [
        { label: "measured", y: thinned(measured), ...points },
        { label: "model", dash: "solid" as const, ...model },
      ],
    },
    {
      title: `${name}: residuals`,
      yLabel: `${of}: model − measured`,
      series: [
        { y: residuals, ...points },
        { x: [x.find((time) => !xLog || time > 0) ?? 0, last], y: [0, 0], dash: "dotted" as const },
      ],
    },
  ].map((plot) => ({ ...plot, xLabel: "t", xLog }));
}

/** A pumping test is read on a log axis, and a record of months by its dates. */
function isRecord(summary: Summary): boolean {
  return (calendarIn(summary)?.seconds ?? 0) * (summary.time?.end ?? 0) > LONGEST_TEST;
}

/**
 * For `linePlot` of `@dualpore/plot`: the model against the measurements, each plot followed by that of its residuals.
 * With the `summary`, a record of months is plotted against its dates.
 */
export function comparisonPlots(comparisons: readonly Comparison[], summary?: Summary): LinePlotOptions[] {
  if (!comparisons[0]?.times) return byKind(comparisons).flatMap(([kind, some]) => scatterPlots(kind, some));
  const plots = comparisons.slice(0, MOST_PLOTTED).flatMap((each) => plotsInTime(each));
  const calendar = summary && isRecord(summary) && calendarIn(summary);
  return calendar ? plots.map((plot) => onCalendar({ ...plot, xLog: false }, calendar)) : plots;
}

/** Small plots of many series in a grid. If there are too many, those that match worst stay. */
function hydrographs(comparisons: readonly Comparison[], shown: (plot: LinePlotOptions) => LinePlotOptions): Block[] {
  const misfitOf = ({ measured, modelled, sigma }: Comparison): number =>
    modelled.reduce((sum, value, i) => sum + ((value - measured[i]) / sigma) ** 2, 0) / modelled.length;
  const worst = new Set(comparisons.toSorted((a, b) => misfitOf(b) - misfitOf(a)).slice(0, GRID.most));
  const plots = comparisons
    .filter((each) => worst.has(each))
    .map((each) => {
      const [{ series, ...plot }] = plotsInTime(each, GRID.markers);
      return shown({ ...plot, ...GRID.size, series: series.map(({ label: _, ...rest }) => rest) });
    });
  const which =
    worst.size < comparisons.length ? ` These are the ${worst.size} of ${comparisons.length} that match worst.` : "";
  return [
    paragraph(`Points are measured, and lines are the model.${which}`),
    ({ linePlot, panelGrid }) => panelGrid(plots.map(linePlot), { columns: GRID.columns, labels: false }),
  ];
}

export function report(result: Result): Section[] {
  const { summary, comparisons } = result;
  if (!comparisons) return [];
  const rows = comparisons.flatMap(({ name, times, measured, modelled, sigma }) =>
    measured.map((value, i) => [name, times?.[i] ?? null, value, modelled[i], modelled[i] - value, sigma]),
  );
  const columns = ["observation", "t", "measured", "model", "residual", "sigma"];
  const isLong = isRecord(summary);
  const shown = (plot: LinePlotOptions): LinePlotOptions =>
    plotInUnits(result, isLong ? { ...plot, xLog: false } : plot);
  const figure =
    (options: LinePlotOptions): Block =>
    (plot) =>
      plot.linePlot(shown(options));
  const inTime = comparisons.filter(({ times }) => times);
  const isFew = inTime.length > 0 && inTime.length <= FEW_SERIES;
  const blocks = [
    ...byKind(isFew ? [] : comparisons).flatMap(([kind, some]) => [
      ...scatterPlots(kind, some).map(figure),
      ...residualMap(result, kind, some),
    ]),
    ...(isFew ? comparisonPlots(comparisons).map(figure) : []),
    ...(isLong ? [] : diagnosticPlots(result).map(figure)),
    ...(inTime.length > FEW_SERIES ? hydrographs(inTime, shown) : []),
    ...tableBlock(table(summary), `${headline(summary)}.`),
    paragraph(`${MISFIT_FILE} has every value.`),
  ];
  return [{ place: 1, heading: "Measured and modelled", blocks, files: new Map([[MISFIT_FILE, { columns, rows }]]) }];
}
